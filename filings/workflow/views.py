from base64 import b64encode

from django.contrib import messages
from django.http import Http404, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from filings.audit.models import Event
from filings.formats import long_date
from filings.inputs import ReasonForm
from filings.notice.calendar import today
from filings.notice.periods import earliest_effective
from filings.pages import Request, act, bound, download, form_page, paged
from filings.printing.overlay import page_pictures
from filings.refusal import Refusal
from filings.staff.models import Role
from filings.tariff.models import Document
from filings.workflow import checks, drafting, forms, package, rules, transitions
from filings.workflow.models import Filing, Status, commission_calendar
from filings.workflow.registry import source_of

PAGES_SHOWN = 12
VOIDS_APPROVAL = "Any change takes the filing out of review and voids its approval."


def _filing(pk: int) -> Filing:
    return get_object_or_404(Filing.objects.with_status(), pk=pk)


def filings(request: Request) -> HttpResponse:
    page, calendar = paged(request, Filing.objects.with_status()), commission_calendar()
    rows = [(filing, filing.file_by(calendar)) for filing in page]
    return render(request, "workflow/filings.html", {"page": page, "rows": rows})


def filing(request: Request, pk: int) -> HttpResponse:
    filing = _filing(pk)
    review, file_by = filing.latest_review, filing.file_by(commission_calendar())
    unfiled = filing.status in rules.UNFILED
    context = {
        "filing": filing,
        "review": review,
        "unfiled": unfiled,
        "file_by": file_by,
        "days_left": (file_by - today()).days,
        "may": rules.allowed(filing, request.user),
        "why_not_decide": rules.DECIDE.objection(filing, request.user),
        "findings": checks.findings(filing) if unfiled and filing.status != Status.RELEASED else [],
        "panels": [
            (each, source_of(each).panel, source_of(each).figures(each)) for each in filing.documents.all()
        ],
        "decision_form": forms.DecisionForm(initial={"digest": review and review.digest}),
        "events": Event.objects.about(filing),
    }
    return render(request, "workflow/filing.html", context)


def pages(request: Request, pk: int) -> HttpResponse:
    """Pictures of the PDFs, fetched after the page so that it does not wait for them."""
    filing, shown, room = _filing(pk), [], PAGES_SHOWN
    try:
        files = package.to_show(filing)
    except Refusal as refusal:
        return render(request, "_problems.html", {"problems": refusal.problems})
    for file in files:
        pictures, count = page_pictures(file.content, most=room)
        room -= len(pictures)
        shown.append(
            {"name": file.name, "count": count, "pictures": [b64encode(p).decode() for p in pictures]}
        )
    return render(request, "workflow/_pages.html", {"filing": filing, "files": shown})


def file(request: Request, pk: int, index: int) -> HttpResponseBase:
    files = package.to_show(_filing(pk))
    if index >= len(files):
        raise Http404
    return download(files[index].content, files[index].name, inline=True)


def download_package(request: Request, pk: int) -> HttpResponseBase:
    archive = package.released(_filing(pk))
    return download(archive.content, archive.name)


def edit(request: Request, pk: int) -> HttpResponse:
    filing = rules.EDIT.require(_filing(pk), request.user)
    return form_page(
        request,
        bound(request, forms.FilingForm, instance=filing),
        lambda form: drafting.edit_details(by=request.user, filing=form.record()),
        title="Edit the filing",
        intro=VOIDS_APPROVAL,
        back=filing,
    )


def edit_statement(request: Request, pk: int, document: int) -> HttpResponse:
    filing = rules.EDIT.require(_filing(pk), request.user)
    statement = get_object_or_404(Document, pk=document, filings=filing, kind=Document.Kind.STATEMENT)
    return form_page(
        request,
        bound(request, forms.StatementForm, instance=statement),
        lambda form: drafting.edit_document(by=request.user, filing=filing, document=form.record()),
        title=f"Edit the wording of {statement}",
        intro=VOIDS_APPROVAL,
        back=filing,
    )


def move(request: Request, pk: int) -> HttpResponse:
    filing = rules.EDIT.require(_filing(pk), request.user)
    earliest = earliest_effective(today(), filing.notice_days)
    return form_page(
        request,
        bound(request, forms.MoveForm, initial={"effective": filing.effective}),
        lambda form: drafting.move_effective_date(by=request.user, filing=filing, **form.cleaned_data),
        title="Move the date or recalculate",
        intro=f"Rates are recalculated from the current inputs. Filed today, the earliest lawful "
        f"effective date is {long_date(earliest)}. {VOIDS_APPROVAL}",
        submit="Recalculate",
        back=filing,
    )


def abandon(request: Request, pk: int) -> HttpResponse:
    filing = rules.EDIT.require(_filing(pk), request.user)
    return form_page(
        request,
        bound(request, ReasonForm),
        lambda form: drafting.abandon(by=request.user, filing=filing, **form.cleaned_data),
        title=f"Abandon {filing}",
        intro="Its history is kept, and its numbers become free for the next draft.",
        submit="Abandon the filing",
        back=filing,
    )


@require_POST
def send(request: Request, pk: int) -> HttpResponse:
    filing = _filing(pk)
    return act(
        request,
        lambda: transitions.send_for_review(by=request.user, filing=filing),
        back=filing,
        done="Sent for review.",
    )


@require_POST
def decide(request: Request, pk: int) -> HttpResponse:
    request.user.require(Role.MANAGER)
    filing, form = _filing(pk), forms.DecisionForm(request.POST)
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
    filing = _filing(pk)

    def let_out() -> str:
        transitions.release(by=request.user, filing=filing)
        return reverse("filing", args=[pk], query={"download": 1})

    return act(request, let_out, back=filing, follow=True)


def record_filed(request: Request, pk: int) -> HttpResponse:
    filing = rules.RECORD.require(_filing(pk), request.user)
    return form_page(
        request,
        bound(request, forms.SubmissionForm, initial={"filed_on": today()}),
        lambda form: transitions.record_filed(by=request.user, filing=filing, **form.cleaned_data).filing,
        title=f"Record {filing} as filed",
        intro="After this the filing cannot be changed.",
        submit="Record as filed",
        back=filing,
        done="Recorded as filed.",
    )
