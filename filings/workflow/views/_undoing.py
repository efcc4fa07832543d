"""Putting a mistake right."""

from typing import Any

from django import forms
from django.http import HttpResponse

from filings.inputs import ReasonForm
from filings.pages import Request, bound, form_page
from filings.workflow import _undoing, rules
from filings.workflow.forms import SubmissionForm
from filings.workflow.models import Filing
from filings.workflow.views.reading import filing_or_404


class CorrectionForm(SubmissionForm):
    reason = forms.CharField(label="What the mistake was", max_length=2000)


class UploadedForm(CorrectionForm):
    version = forms.TypedChoiceField(label="Package that was uploaded", coerce=int)
    field_order = ["version"]

    def __init__(self, *args: Any, filing: Filing, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["version"].choices = [  # type: ignore[attr-defined]
            (each.number, f"Version {each.number}, made ready to file by {each.release.by}")
            for each in reversed(_undoing.void_releases(filing))
        ]


def withdraw_approval(request: Request, pk: int) -> HttpResponse:
    filing = rules._WITHDRAW_APPROVAL.require(filing_or_404(pk), request.user)
    return form_page(
        request,
        bound(request, ReasonForm),
        lambda form: _undoing.withdraw_approval(by=request.user, filing=filing, **form.cleaned_data),
        title=f"Withdraw your approval of {filing}",
        intro="It goes back to the analyst as a draft, with your reason, and must be sent for review again.",
        submit="Withdraw the approval",
        back=filing,
        done="Approval withdrawn.",
    )


def correct_submission(request: Request, pk: int) -> HttpResponse:
    filing = rules.CORRECT.require(filing_or_404(pk), request.user)
    initial = {name: getattr(filing.submission.current, name) for name in SubmissionForm.base_fields}
    return form_page(
        request,
        bound(request, CorrectionForm, initial=initial),
        lambda form: _undoing.correct_submission(by=request.user, filing=filing, **form.cleaned_data),
        title=f"Correct the submission of {filing}",
        intro="The notice is judged again. The history keeps what was first recorded, and managers are told.",
        submit="Correct it",
        back=filing,
        done="Corrected.",
    )


def record_uploaded(request: Request, pk: int) -> HttpResponse:
    filing = rules._RECORD_UPLOADED.require(filing_or_404(pk), request.user)
    return form_page(
        request,
        bound(request, UploadedForm, filing=filing),
        lambda form: _undoing.record_uploaded(by=request.user, filing=filing, **form.cleaned_data),
        title=f"Record an earlier package of {filing} as filed",
        intro="The Commission has that package, so every edit made since is undone. "
        "A change that is still wanted needs a new filing.",
        submit="Undo the edits and record as filed",
        back=filing,
        done="Recorded as filed.",
    )
