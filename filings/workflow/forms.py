from typing import Any

from django import forms
from django.utils.text import normalize_newlines

from filings.inputs import DayField, field_for
from filings.pages import RecordForm
from filings.tariff.models import Document, case_number
from filings.workflow import _letter
from filings.workflow._placeholders import KNOWN
from filings.workflow.aftermath import NOTED
from filings.workflow.drafting import DETAILS
from filings.workflow.effects import FACTS
from filings.workflow.models import Change, ClassEffect, Disposition, Filing, Submission


class FilingForm(RecordForm[Filing]):
    sections = {"order_case": "If it is filed under an order or special permission"}

    class Meta(RecordForm.Meta):
        model = Filing
        fields = DETAILS


class _LetterForm(RecordForm[Filing]):
    """Shows the standard wording where the filing has none of its own, and keeps only what differs."""

    class Meta(RecordForm.Meta):
        model = Filing
        fields = ["letter_date", "letter_opening", "explanation", "letter_closing", "letter_copies"]
        labels = {"letter_opening": "Opening", "letter_closing": "Closing"}
        help_texts = {
            "letter_opening": f"The list of documents follows it. The letter fills in {KNOWN}.",
            "explanation": "The amounts and the effect on bills follow it, from the filing's own figures.",
            "letter_closing": "The signature follows it.",
            "letter_copies": "One to a line. Empty it to send no copies.",
        }

    def __init__(self, *args: Any, restored: bool = False, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        filing = self.instance
        self.standard = _letter.standard_wording(filing.schedule.company)
        self.fields["explanation"].widget.attrs["rows"] = 8
        for name, text in self.standard.items():
            if restored or getattr(filing, name) == self._unset(name):
                self.initial[name] = text
        if restored:
            self.initial["explanation"] = _letter.standard_explanation(filing.documents.all())

    def clean(self) -> dict[str, Any]:
        given = self.cleaned_data
        for name in given.keys() & {*self.standard, "explanation"}:
            given[name] = _as_typed(given[name] or "")
            if name == "explanation" and given[name] == _as_typed(self.instance.explanation):
                given[name] = self.instance.explanation
            elif name in self.standard and given[name] == _as_typed(self.standard[name]):
                given[name] = self._unset(name)
        return given

    def _unset(self, name: str) -> str | None:
        return None if name == "letter_copies" else ""


def _as_typed(text: str) -> str:
    """A browser sends its own line ends, which are no edit."""
    return normalize_newlines(text).strip()


class StatementForm(RecordForm[Document]):
    class Meta(RecordForm.Meta):
        model = Document
        fields = ["number", "title", "authority", "body", "issued_by"]
        labels = {"number": "Statement number", "body": "Notes below the rates"}


class MoveForm(forms.Form):
    effective = DayField(label="Effective date")
    authority = forms.CharField(
        required=False,
        max_length=500,
        help_text="Needed to leave a date that the tariff fixes: the order, permission or advice relied on.",
    )


class DecisionForm(forms.Form):
    digest = forms.CharField(widget=forms.HiddenInput)
    comment = forms.CharField(
        required=False, max_length=4000, widget=forms.Textarea({"rows": 3}), help_text="Needed for a return."
    )


class SubmissionForm(forms.Form):
    filed_on = DayField(label="Date filed")
    submission_id = forms.CharField(
        max_length=20,
        validators=Submission._meta.get_field("submission_id").validators,
        help_text="The number that the Electronic Tariff System gave you.",
    )
    late_reason = forms.CharField(
        label="Reason, if it was filed on short notice", required=False, max_length=2000
    )


class CommentForm(forms.Form):
    text = forms.CharField(label="Add to the discussion", max_length=4000, widget=forms.Textarea({"rows": 2}))


class EffectsForm(RecordForm[Filing]):
    """With the rows of its two tables."""

    class Meta(RecordForm.Meta):
        model = Filing
        fields = FACTS

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.changes = self._table(Change, "changes")
        self.effects = self._table(ClassEffect, "effects")

    def is_valid(self) -> bool:
        return all([super().is_valid(), self.changes.is_valid(), self.effects.is_valid()])

    def _table(self, model: type[Change | ClassEffect], name: str) -> "forms.BaseFormSet[Any]":
        row = forms.modelform_factory(model, exclude=[], formfield_callback=field_for)
        initial = list(getattr(self.instance, name).values(*row.base_fields))
        table = forms.formset_factory(row, extra=0 if initial else 1, can_delete=True)
        return table(self.data if self.is_bound else None, prefix=name, initial=initial)


def kept_rows(table: "forms.BaseFormSet[Any]") -> list[Any]:
    """The unsaved records of a table's rows, less those left empty or deleted."""
    return [row.instance for row in table if row.cleaned_data and row not in table.deleted_forms]


class DispositionForm(forms.Form):
    day = DayField()
    documents = forms.ModelMultipleChoiceField(Document.objects.none(), widget=forms.CheckboxSelectMultiple)
    supplement = forms.IntegerField(label="Supplement number", required=False, min_value=1, max_value=999_999)
    case = forms.CharField(label="Case number", required=False, validators=[case_number])
    reason = forms.CharField(required=False, max_length=2000, widget=forms.Textarea({"rows": 3}))

    DAY_LABELS = {
        Disposition.Kind.ACCEPTED: "Date received",
        Disposition.Kind.SUSPENDED: "Suspended to",
        Disposition.Kind.POSTPONED: "Postponed to",
        Disposition.Kind.CANCELLED: "Cancelled effective",
    }

    def __init__(self, *args: Any, filing: Filing, kind: Disposition.Kind, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["day"].label = self.DAY_LABELS.get(kind, f"Date {kind}")
        documents = filing.documents.all()
        self.fields["documents"].queryset = self.initial["documents"] = documents  # type: ignore[attr-defined]
        if kind not in NOTED:
            del self.fields["supplement"], self.fields["case"]
        if kind not in NOTED or len(documents) == 1:
            del self.fields["documents"]
        if kind == Disposition.Kind.ACCEPTED:
            del self.fields["reason"]


class StampedCopyForm(forms.Form):
    file = forms.FileField(label="Stamped copy", help_text="A PDF from the Commission, or a zip of them.")
