from collections.abc import Iterable
from dataclasses import asdict, replace
from datetime import date
from typing import Any

from django import forms

from filings._notice_basis import NoticeBasisField
from filings.inputs import DayField, FigureField, LinesField
from filings.notice.periods import MOST_NOTICE_DAYS
from filings.pages import rows_of
from filings.printing.statement import Rate
from filings.statements._lines import carried_from
from filings.statements.in_effect import ALL_CLASSES, means_all
from filings.statements.typed import Content
from filings.tariff.choices import ScheduleField


class RateForm(forms.Form):
    label = forms.CharField(label="Line, as printed", max_length=100)
    classes = LinesField(help_text=f"With commas, or “{ALL_CLASSES}”")
    unit = forms.CharField(label="Per", max_length=40, help_text="kWh, kW, therm, percent")
    rate = FigureField(label="Rate ($ or %)")
    starts = DayField(label="First day", required=False, help_text="If not the statement's")
    ends = DayField(label="Last day", required=False, help_text="If it has one")
    continuing = forms.BooleanField(required=False, help_text="Added to the new rate")

    def clean_classes(self) -> tuple[str, ...]:
        """Every class is asked for in a word, so that an empty cell never bills everyone."""
        names = self.cleaned_data["classes"]
        if not names:
            raise forms.ValidationError("Name the classes.")
        return () if all(map(means_all, names)) else tuple(names)


RateFormSet = forms.formset_factory(RateForm, extra=1, can_delete=True, max_num=100, validate_max=True)


def rates_in(formset: "forms.BaseFormSet[Any]", effective: date) -> list[Rate]:
    rows = (replace(Rate(**row), starts=row["starts"] or effective) for row in rows_of(formset))
    return [carried_from(row, effective) for row in rows]


def as_rows(rates: Iterable[Rate], effective: date) -> list[dict[str, Any]]:
    return [
        asdict(each)
        | {"classes": each.classes or [ALL_CLASSES]}
        | {"starts": each.starts if each.starts > effective else each.since}
        for each in rates
    ]


class ContentForm(forms.Form):
    schedule = ScheduleField()
    type = forms.CharField(label="Statement type", max_length=30, help_text="Its code, such as SBC or RAM.")
    title = forms.CharField(max_length=200, help_text="Such as System Benefits Charge (SBC) Statement.")
    effective = DayField(label="Effective date")
    authority = forms.CharField(
        max_length=200, required=False, help_text="The leaf or rule that provides for it."
    )
    notes = forms.CharField(
        label="Notes below the rates", max_length=4000, required=False, widget=forms.Textarea({"rows": 2})
    )

    def content(self, formset: "forms.BaseFormSet[Any]") -> Content:
        wording = {name: self.cleaned_data[name] for name in ContentForm.base_fields if name != "schedule"}
        return Content(**wording, rates=rates_in(formset, wording["effective"]))


class NoticeForm(forms.Form):
    notice_days = forms.IntegerField(
        label="Days of notice",
        min_value=0,
        max_value=MOST_NOTICE_DAYS,
        help_text="As its leaf or order requires.",
    )
    notice_basis = NoticeBasisField()


class TypedForm(NoticeForm, ContentForm):
    field_order = ["schedule", "type", "title", "effective", "notice_days", "notice_basis"]


class ChangeForm(NoticeForm):
    edition = forms.IntegerField(widget=forms.HiddenInput)


class AlreadyFiledForm(forms.Form):
    number = forms.IntegerField(label="Statement number", min_value=1, max_value=99_999)
    filed_on = DayField(label="Date filed", required=False, help_text="Needed if it has yet to take effect.")
    submission_id = forms.CharField(
        max_length=20, required=False, help_text="This, or an order, is needed if it has yet to take effect."
    )
    order_case = forms.CharField(
        label="Case number", max_length=20, required=False, help_text="If the Commission ordered it."
    )


class PastForm(AlreadyFiledForm, ContentForm):
    evidence = forms.CharField(label="Copied from", max_length=200, help_text="Where a manager can check it.")
    field_order = [
        "schedule",
        "type",
        "number",
        "title",
        "effective",
        *("filed_on", "submission_id", "order_case"),
        "authority",
        "evidence",
    ]


class DecisionForm(forms.Form):
    comment = forms.CharField(
        required=False, max_length=2000, widget=forms.Textarea({"rows": 2}), help_text="Needed to decline."
    )


class InEffectForm(forms.Form):
    schedule = ScheduleField()
    first = DayField(label="On, or from")
    last = DayField(label="Through", required=False)
    service_class = forms.CharField(
        label="Class", required=False, max_length=100, widget=forms.TextInput({"list": "classes", "size": 10})
    )
    statement_type = forms.CharField(
        label="Type", required=False, max_length=30, widget=forms.TextInput({"size": 6})
    )
