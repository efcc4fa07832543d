from django import forms

from filings.inputs import DayField
from filings.pages import RecordForm
from filings.tariff.models import Document
from filings.workflow.drafting import DETAILS
from filings.workflow.models import Filing, Submission


class FilingForm(RecordForm[Filing]):
    sections = {"order_case": "If it is filed under an order or special permission"}

    class Meta(RecordForm.Meta):
        model = Filing
        fields = DETAILS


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
