from collections.abc import Iterable, Mapping
from typing import Any

from django import forms

from calculations.decoupling.models import OpeningEntry, RecordedStatement
from calculations.mechanisms.forms import ByGroupMixin
from filings.inputs import DayField, FigureField, field_for
from filings.tariff.choices import ScheduleField


class InterimForm(forms.Form):
    effective = DayField(label="Effective date")


class WhatIfForm(forms.Form):
    forecast_percent = FigureField(
        label="Change the forecast by (percent)",
        required=False,
        min_value=-99,
        max_value=1000,
        decimal_places=4,
    )
    deposit_rate = FigureField(
        label="Deposit rate from next month (percent)",
        required=False,
        min_value=0,
        max_value=100,
        decimal_places=4,
    )
    rest_of_year_percent = FigureField(
        label="Project the year's end: bill the months to come this far above target (percent)",
        required=False,
        min_value=-100,
        max_value=1000,
        decimal_places=4,
        help_text="0 is on target, and -2 is two percent below it.",
    )

    def clean(self) -> None:
        if not self.errors and all(value is None for value in self.cleaned_data.values()):
            raise forms.ValidationError("Fill in at least one thing to try.")


class OpeningForm(ByGroupMixin, forms.ModelForm[OpeningEntry]):
    class Meta:
        model = OpeningEntry
        fields = ["kind", "evidence"]
        widgets = {"kind": forms.RadioSelect}

    def __init__(self, *args: Any, groups: Iterable[str], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        groups = list(groups)
        heading = "Dollars owed by customers; a credit in parentheses"
        self.add_groups(heading, groups, dict.fromkeys(groups, "0"), decimal_places=2)


class RecordedStatementForm(ByGroupMixin, forms.ModelForm[RecordedStatement]):
    class Meta:
        model = RecordedStatement
        formfield_callback = field_for
        fields = [
            "rate_year",
            "kind",
            "number",
            "effective",
            "last_month",
            "filed_on",
            "submission_id",
            "order_case",
            "evidence",
        ]
        labels = {"rate_year": "Rate year that it reconciles"}
        help_texts = {"rate_year": "It replaces an earlier statement of the same kind for that year."}

    def __init__(self, *args: Any, rates: Mapping[str, Any], by_group: bool = False, **kwargs: Any) -> None:
        """With `by_group`, an interim may leave groups without a rate."""
        super().__init__(*args, **kwargs)
        years: Any = self.fields["rate_year"]
        years.queryset, years.empty_label = (
            self.instance.mechanism.rate_years.all(),
            "One before the first rate year kept here",
        )
        years.disabled = self.fields["kind"].disabled = self.instance.run is not None
        is_partial = by_group and (not self.is_bound or self["kind"].data == "interim")
        heading = "Its new rates, in dollars per unit or in percent; a credit in parentheses"
        self.add_groups(heading, rates, rates, required=not is_partial, decimal_places=12)


class ProposalDecisionForm(forms.Form):
    comment = forms.CharField(
        required=False, max_length=2000, widget=forms.Textarea({"rows": 2}), help_text="Needed to decline."
    )


class TriggerDecisionForm(forms.Form):
    will_file = forms.TypedChoiceField(
        label="Decision",
        choices=[("yes", "File an interim adjustment"), ("no", "Do not file one for this")],
        coerce=lambda answer: answer == "yes",
        widget=forms.RadioSelect,
    )
    reason = forms.CharField(widget=forms.Textarea({"rows": 3}), max_length=2000)


class ImportForm(forms.Form):
    file = forms.FileField(label="Input folder, as a zip")
    name = forms.CharField(label="Name of the new mechanism", max_length=100)
    schedule = ScheduleField(required=False, empty_label="The one that the folder names, added if need be")
