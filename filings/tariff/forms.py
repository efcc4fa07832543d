from datetime import date
from typing import Any

from django import forms

from filings.inputs import DayField
from filings.pages import RecordForm
from filings.reading.values import case_numbers
from filings.tariff.choices import ScheduleField
from filings.tariff.models import HIGHEST_NUMBER, Company, Schedule, case_number
from filings.tariff.notes import ACTS
from filings.tariff.register import bare_leaf
from filings.tariff.search import Standing


class CompanyForm(RecordForm[Company]):
    logo_file = forms.FileField(
        label="Logo",
        required=False,
        help_text="Optional. A PNG or JPEG of up to 2 MB.",
        widget=forms.FileInput({"accept": "image/png,image/jpeg"}),
    )
    remove_logo = forms.BooleanField(label="Remove the logo", required=False)
    sections = {"address": "Transmittal letters"}

    class Meta(RecordForm.Meta):
        model = Company
        fields = [
            *("name", "officer_name", "officer_title", "place", "address", "logo_file", "remove_logo"),
            *("signer_name", "signer_title", "contact_name", "contact_title", "contact_phone"),
            *("contact_email", "copy_list"),
        ]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if not self.instance.logo_id:
            del self.fields["remove_logo"]


class ScheduleForm(RecordForm[Schedule]):
    class Meta(RecordForm.Meta):
        model = Schedule
        fields = ["company", "number", "service"]


class CaseField(forms.CharField):
    """Takes 13-m-0061, Case 13-M-0061, and a paper-era case's five digits."""

    def to_python(self, value: Any) -> str:
        text = super().to_python(value) or ""
        return next(iter(case_numbers(f"Case {text}")), text)


class AsOfForm(forms.Form):
    on = DayField(label="As of", required=False)
    leaf = forms.CharField(label="From leaf", required=False, max_length=30)

    def clean_leaf(self) -> str:
        return bare_leaf(self.cleaned_data["leaf"])


class PeriodForm(forms.Form):
    first = DayField(label="From")
    last = DayField(label="To")

    def clean_last(self) -> date:
        last: date = self.cleaned_data["last"]
        if last < self.cleaned_data.get("first", last):
            raise forms.ValidationError("Give the earlier date first.")
        return last


class SearchForm(forms.Form):
    words = forms.CharField(required=False, max_length=300, widget=forms.SearchInput({"size": 34}))
    schedule = ScheduleField(required=False, empty_label="All")
    on = DayField(label="As of", required=False)
    case = CaseField(required=False, max_length=30, widget=forms.TextInput({"size": 10}))
    status = forms.ChoiceField(choices=[("", "Any"), *Standing.choices], required=False)


class ActForm(forms.Form):
    kind = forms.ChoiceField(
        label="What happened", choices=[(kind.value, kind.capitalize()) for kind in ACTS]
    )
    day = DayField(label="Date", help_text="The new effective date, or the date of the cancellation.")
    case = CaseField(label="Case number", required=False, validators=[case_number])


class NoteForm(ActForm):
    supplement = forms.IntegerField(
        label="Supplement number", required=False, min_value=1, max_value=HIGHEST_NUMBER
    )


class RulingForm(forms.Form):
    governs = forms.TypedChoiceField(label="Which governs", coerce=int, widget=forms.RadioSelect)
    reason = forms.CharField(widget=forms.Textarea({"rows": 3}), max_length=2000)

    def __init__(self, *args: Any, choices: list[tuple[int, str]], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["governs"].choices = choices  # type: ignore[attr-defined]
