"""Changing a filing before it is filed."""

from django.http import HttpResponse
from django.shortcuts import get_object_or_404

from filings.formats import long_date
from filings.inputs import ReasonForm
from filings.notice.calendar import today
from filings.pages import Request, bound, form_page
from filings.tariff.models import Document
from filings.workflow import drafting, effects, forms, remarks, rules
from filings.workflow.models import Filing, Status
from filings.workflow.views.reading import filing_or_404


def _consequence(filing: Filing) -> str:
    if filing.status == Status.RELEASED:
        return "Its package is out. If that has been uploaded, record it as filed instead: a change voids it."
    return "Any change takes the filing out of review and voids its approval." if filing.open_review else ""


def edit(request: Request, pk: int) -> HttpResponse:
    filing = rules.EDIT.require(filing_or_404(pk), request.user)
    return form_page(
        request,
        bound(request, forms.FilingForm, instance=filing),
        lambda form: drafting.edit_details(by=request.user, filing=form.record()),
        title="Edit the filing",
        intro=_consequence(filing),
        back=filing,
    )


def _edit_letter(request: Request, pk: int) -> HttpResponse:
    filing, restored = rules.EDIT.require(filing_or_404(pk), request.user), "standard" in request.GET
    return form_page(
        request,
        bound(request, forms._LetterForm, instance=filing, restored=restored),
        lambda form: drafting.edit_details(by=request.user, filing=form.record()),
        title="Edit the transmittal letter",
        intro=_consequence(filing),
        template="workflow/letter.html",
        restored=restored,
        back=filing,
    )


def edit_statement(request: Request, pk: int, document: int) -> HttpResponse:
    filing = rules.EDIT.require(filing_or_404(pk), request.user)
    statement = get_object_or_404(Document, pk=document, filings=filing, kind=Document.Kind.STATEMENT)
    return form_page(
        request,
        bound(request, forms.StatementForm, instance=statement),
        lambda form: drafting.edit_document(by=request.user, filing=filing, document=form.record()),
        title=f"Edit the wording of {statement}",
        intro=_consequence(filing),
        back=filing,
    )


def move(request: Request, pk: int) -> HttpResponse:
    filing = rules.EDIT.require(filing_or_404(pk), request.user)
    earliest = filing.earliest_effective(today())
    return form_page(
        request,
        bound(request, forms.MoveForm, initial={"effective": filing.effective}),
        lambda form: drafting.move_effective_date(by=request.user, filing=filing, **form.cleaned_data),
        title="Move the date or recalculate",
        intro=f"Rates are recalculated from the current inputs. Filed today, the earliest lawful "
        f"effective date is {long_date(earliest)}. {_consequence(filing)}",
        submit="Recalculate",
        back=filing,
    )


def abandon(request: Request, pk: int) -> HttpResponse:
    filing = rules.EDIT.require(filing_or_404(pk), request.user)
    return form_page(
        request,
        bound(request, ReasonForm),
        lambda form: drafting.abandon(by=request.user, filing=filing, **form.cleaned_data),
        title=f"Abandon {filing}",
        intro=f"Its history is kept, and its numbers become free for the next draft. {_consequence(filing)}",
        submit="Abandon the filing",
        back=filing,
    )


def state_effects(request: Request, pk: int) -> HttpResponse:
    filing = rules.EDIT.require(filing_or_404(pk), request.user)
    return form_page(
        request,
        bound(request, forms.EffectsForm, instance=filing),
        lambda form: effects.state_effects(
            by=request.user,
            filing=form.record(),
            changes=forms.kept_rows(form.changes),
            effects=forms.kept_rows(form.effects),
        ),
        title="Changes and effects",
        intro=f"16 NYCRR 720-2.2 asks for these, and they print in the letter. {_consequence(filing)}",
        template="workflow/effects.html",
        back=filing,
    )


def give_reason(request: Request, pk: int, warning: str) -> HttpResponse:
    request.user.require(*remarks.ROLES)
    filing = filing_or_404(pk)
    found = remarks.warning_of(filing, warning)
    consequence = "" if found.needs_no_approval else _consequence(filing)
    return form_page(
        request,
        bound(request, ReasonForm, initial={"reason": found.reason or ""}),
        lambda form: remarks.give_reason(
            by=request.user, filing=filing, warning=warning, **form.cleaned_data
        ),
        title="Why go ahead despite this warning?",
        intro=f"{found.finding.message} {consequence}",
        submit="Record the reason",
        back=filing,
    )
