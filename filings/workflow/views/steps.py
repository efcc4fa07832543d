"""From review to filing, and the comments on the way."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.views.decorators.http import require_POST

from filings.notice.calendar import today
from filings.pages import Request, act, bound, form_page
from filings.workflow import forms, remarks, rules, transitions
from filings.workflow.checks import _objection_to_uploading
from filings.workflow.models import Comment
from filings.workflow.views.reading import filing_or_404


@require_POST
def send(request: Request, pk: int) -> HttpResponse:
    filing = filing_or_404(pk)
    return act(
        request,
        lambda: transitions.send_for_review(by=request.user, filing=filing),
        back=filing,
        done="Sent for review.",
    )


@require_POST
def slip(request: Request, pk: int) -> HttpResponse:
    filing, form = rules.EDIT.require(filing_or_404(pk), request.user), forms.MoveForm(request.POST)
    if not form.is_valid():
        return redirect("move_filing", pk)
    return act(
        request,
        lambda: transitions.move_and_resend(by=request.user, filing=filing, **form.cleaned_data),
        back=filing,
        done="Moved, recalculated and sent for review.",
    )


@require_POST
def decide(request: Request, pk: int) -> HttpResponse:
    rules.DECIDE.require_role(request.user)
    filing, form = filing_or_404(pk), forms.DecisionForm(request.POST)
    if not form.is_valid():
        messages.error(request, "The decision was not recorded. A comment holds up to 4,000 characters.")
        return redirect(filing)
    approving = request.POST.get("outcome") == "approve"
    decision = transitions.approve if approving else transitions.return_to_analyst
    return act(
        request,
        lambda: decision(by=request.user, filing=filing, **form.cleaned_data),
        back=filing,
        done="Approved." if approving else "Returned to the analyst.",
    )


@require_POST
def release(request: Request, pk: int) -> HttpResponse:
    filing = filing_or_404(pk)

    def let_out() -> str:
        transitions.release(by=request.user, filing=filing)
        return reverse("filing", args=[pk], query={"download": 1})

    return act(request, let_out, back=filing, follow=True)


def record_filed(request: Request, pk: int) -> HttpResponse:
    filing = rules.RECORD.require(filing_or_404(pk), request.user)
    intro = "After this its documents cannot be changed."
    if objection := _objection_to_uploading(filing):
        intro = f"{objection} If it is uploaded already, record it here, and then correct it."
    return form_page(
        request,
        bound(request, forms.SubmissionForm, initial={"filed_on": today()}),
        lambda form: transitions.record_filed(by=request.user, filing=filing, **form.cleaned_data).filing,
        title=f"Record {filing} as filed",
        intro=intro,
        submit="Record as filed",
        back=filing,
        done="Recorded as filed.",
    )


@require_POST
def comment(request: Request, pk: int) -> HttpResponse:
    request.user.require(*remarks.ROLES)
    filing = filing_or_404(pk)
    return form_page(
        request,
        bound(request, forms.CommentForm),
        lambda form: remarks.add_comment(by=request.user, filing=filing, **form.cleaned_data).filing,
        title=f"Comment on {filing}",
        submit="Post",
        back=filing,
    )


@require_POST
def resolve(request: Request, pk: int, comment: int) -> HttpResponse:
    found = get_object_or_404(Comment, pk=comment, filing=pk)
    return act(request, lambda: remarks.resolve_comment(by=request.user, comment=found), back=found.filing)
