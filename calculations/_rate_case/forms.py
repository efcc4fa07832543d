from typing import Any

from django import forms
from django.db.models import Q
from django.db.models.functions import Left

from calculations._rate_case.models import MOST_YEARS, ORDER, RateCase
from filings.inputs import DayField
from filings.notice.calendar import today
from filings.pages import RecordForm
from filings.tariff.models import Document
from filings.tariff.templatetags.register import subject

_YEARS = [f"year_{n}" for n in range(1, MOST_YEARS + 1)]


def _discarding() -> forms.BooleanField:
    label = "Discard the present drafts, with their edits, reasons and approvals"
    return forms.BooleanField(label=label, required=False)


class CaseForm(RecordForm[RateCase]):
    chosen = forms.MultipleChoiceField(
        label="Leaves", widget=forms.CheckboxSelectMultiple, error_messages={"required": "Tick at least one."}
    )

    class Meta(RecordForm.Meta):
        model = RateCase
        fields = ["title", *ORDER, "layout"]
        widgets = {"layout": forms.RadioSelect}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        case = self.instance
        for number, name in enumerate(_YEARS, 1):
            self.fields[name] = DayField(label=f"Rate year {number} begins", required=number == 1)
        self.initial.update(zip(_YEARS, case.days, strict=False), chosen=case.leaves)
        if case.pk and case.standing():
            self.fields["discard_drafts"] = _discarding()
        standing = Q(ends=None) | Q(ends__gt=today())
        priced = Q(body__regex=r"[$%¢]|[0-9]\.[0-9][0-9]|cent") | Q(series__in=case.leaves)
        leaves = case.schedule.documents.filed().filter(standing, priced, kind=Document.Kind.REVISION)
        openings = leaves.in_book_order().defer("body").annotate(opening=Left("body", 110))
        chosen: Any = self.fields["chosen"]
        chosen.choices = {each.series: f"Leaf {each.series}: {subject(each)}" for each in openings}

    @property
    def years(self) -> list[forms.BoundField]:
        return [self[name] for name in _YEARS]

    def clean(self) -> None:
        super().clean()
        given = self.cleaned_data
        self.instance.years = [given[name].isoformat() for name in _YEARS if given.get(name)]
        self.instance.leaves = given.get("chosen", [])


class WorkbookForm(forms.Form):
    workbook = forms.FileField(label="The workbook, filled in")

    def __init__(self, *args: Any, has_drafts: bool, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if has_drafts:
            self.fields["discard_drafts"] = _discarding()
