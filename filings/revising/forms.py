from typing import Any

from django import forms
from django.db.models import QuerySet

from filings._notice_basis import NoticeBasisField
from filings.inputs import DayField
from filings.notice.periods import MOST_NOTICE_DAYS
from filings.pages import RecordForm
from filings.revising.drafts import EDITED, MOST_CHARACTERS
from filings.tariff.forms import ActForm
from filings.tariff.models import HIGHEST_NUMBER, Document, Schedule
from filings.workflow.models import Filing


class InsertForm(forms.Form):
    leaf = forms.CharField(label="Leaf number", max_length=30, help_text="81.2 goes between 81.1 and 82.")
    effective = DayField(label="Initial effective date")


class DraftForm(RecordForm[Document]):
    # Spaces at the start are the first line's indent.
    body = forms.CharField(
        label="Text", widget=forms.Textarea, required=False, strip=False, max_length=MOST_CHARACTERS
    )

    class Meta(RecordForm.Meta):
        model = Document
        fields = EDITED
        labels = {"number": "Revision", "supersedes": "Superseding"}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["effective"].disabled = self.instance.filings.exists()
        if self.instance.kind == Document.Kind.SUPPLEMENT:
            self.fields["number"].label = "Supplement number"
            del self.fields["supersedes"]


class FilingChoiceForm(forms.Form):
    documents = forms.ModelMultipleChoiceField(
        Document.objects.none(),
        error_messages={
            "required": "Tick at least one draft.",
            "invalid_choice": "One of those has just been discarded, or put in a filing.",
        },
    )
    filing = forms.ModelChoiceField(Filing.objects.none(), required=False, empty_label="A new filing")
    title = forms.CharField(label="Title, for a new filing", required=False, max_length=200)
    effective = DayField(
        label="Effective date, for a new filing", required=False, help_text="If empty, the drafts' latest."
    )

    def __init__(self, *args: Any, schedule: Schedule, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        fields: Any = self.fields
        fields["documents"].queryset = schedule.documents.drafts().filter(filings=None)
        fields["filing"].queryset = schedule.filings.unfiled()


class TargetsField(forms.ModelMultipleChoiceField[Document]):
    def label_from_instance(self, obj: Document) -> str:
        return f"{obj} ({obj.term or 'never in force'})"


class _SupplementForm(ActForm):
    targets = TargetsField(
        Document.objects.none(), label="Leaves and statements", widget=forms.CheckboxSelectMultiple
    )
    effective = DayField(label="The supplement's own effective date")

    field_order = ["targets"]

    def __init__(self, *args: Any, candidates: QuerySet[Document], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        fields: Any = self.fields
        fields["targets"].queryset = candidates
        fields["kind"].label = "They are"


class DraftSupplementForm(_SupplementForm):
    notice_days = forms.IntegerField(
        label="Days of notice",
        initial=1,
        min_value=0,
        max_value=MOST_NOTICE_DAYS,
        help_text="As the order allows.",
    )
    notice_basis = NoticeBasisField()


class RecordSupplementForm(_SupplementForm):
    number = forms.IntegerField(label="Supplement number", min_value=1, max_value=HIGHEST_NUMBER)


class TargetsForm(forms.Form):
    leaves = forms.CharField(
        label="List every revision of these leaves or statement types instead",
        required=False,
        max_length=2000,
    )
