import re
from datetime import date
from typing import Any

from django.contrib import messages
from django.db.models import F, Q, QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.views.decorators.http import require_POST

from filings.formats import count_of
from filings.notice.calendar import today
from filings.pages import Destination, Request, act, bound, form_page
from filings.revising import drafts, forms, supplements
from filings.staff.models import Role
from filings.tariff.models import Document, Schedule
from filings.tariff.register import position_of
from filings.tariff.views.browsing import get_schedule
from filings.tariff.views.documents import get_document
from filings.workflow.models import Filing


def listing(request: Request, pk: int) -> HttpResponse:
    """The schedule's drafts, and the form that puts them into a filing."""
    schedule = get_schedule(pk)
    found = schedule.documents.drafts().exclude(kind=Document.Kind.STATEMENT).defer("body")
    rows = sorted(found.prefetch_related("filings"), key=lambda d: (position_of(d.kind, d.series), d.number))
    if request.method == "POST":
        request.user.require(Role.ANALYST)

    def put(form: forms.FilingChoiceForm) -> Filing:
        given = form.cleaned_data
        documents = [each for each in rows if each in given["documents"]]
        named = (
            str(documents[0]) if len(documents) == 1 else f"{schedule}: {count_of(len(documents), 'page')}"
        )
        effective = given["effective"] or max(each.effective for each in documents)
        filing = given["filing"] or Filing(
            schedule=schedule, title=given["title"] or named, effective=effective
        )
        return drafts.put_in_filing(by=request.user, filing=filing, documents=documents)

    form = bound(request, forms.FilingChoiceForm, schedule=schedule, initial=request.GET.dict())
    context: dict[str, Any] = {
        "schedule": schedule,
        "tab": "drafts",
        "rows": rows,
        "any_loose": any(not each.filings.all() for each in rows),
        "ticked": request.POST.getlist("documents") or request.GET.getlist("draft"),
    }
    return form_page(
        request, form, put, title="Drafts", back=schedule, template="revising/drafts.html", **context
    )


def _editor(document: Document) -> str:
    return reverse("edit_draft", args=[document.pk])


def insert_leaf(request: Request, pk: int) -> HttpResponse:
    request.user.require(Role.ANALYST)
    schedule = get_schedule(pk)
    return form_page(
        request,
        bound(request, forms.InsertForm, initial={"effective": drafts.proposed_effective()}),
        lambda form: _editor(drafts.insert_leaf(by=request.user, schedule=schedule, **form.cleaned_data)),
        title=f"Insert a leaf in {schedule}",
        intro="It starts as an original, Revision 0.",
        submit="Start the draft",
        back=schedule,
    )


@require_POST
def revise_leaf(request: Request, pk: int, leaf: str) -> HttpResponse:
    request.user.require(Role.ANALYST)
    schedule = get_schedule(pk)
    return act(
        request,
        lambda: _editor(drafts.start_revision(by=request.user, base=drafts.base_of(schedule, leaf))),
        back=reverse("timeline", args=[pk, Document.Kind.REVISION, leaf]),
        follow=True,
    )


@require_POST
def revise_from(request: Request, pk: int) -> HttpResponse:
    base = get_document(pk)
    return act(
        request, lambda: _editor(drafts.start_revision(by=request.user, base=base)), back=base, follow=True
    )


@require_POST
def discard(request: Request, pk: int) -> HttpResponse:
    document = get_object_or_404(Document, pk=pk)
    back = reverse("drafts", args=[document.schedule_id])
    return act(
        request,
        lambda: drafts.discard_draft(by=request.user, document=document),
        back=back,
        done="Discarded.",
    )


@require_POST
def take_out(request: Request, pk: int) -> HttpResponse:
    document = get_object_or_404(Document, pk=pk)
    return act(
        request,
        lambda: drafts.take_out(by=request.user, document=document),
        back=reverse("drafts", args=[document.schedule_id]),
        done=f"{document} is out of the filing, and is still a draft.",
    )


def supplement(request: Request, pk: int, already_filed: bool = False) -> HttpResponse:
    request.user.require(Role.ANALYST)
    schedule, narrowing = get_schedule(pk), forms.TargetsForm(request.GET)
    names = re.findall(r"[^\s,;]+", narrowing.cleaned_data["leaves"].upper()) if narrowing.is_valid() else []

    def save(form: Any) -> Destination:
        given = form.cleaned_data | {"by": request.user, "schedule": schedule}
        given["targets"] = list(given["targets"])
        if not already_filed:
            return supplements.draft_supplement(**given)
        document, warnings = supplements.record_supplement(**given)
        for warning in warnings:
            messages.warning(request, warning)
        return document

    form_class = forms.RecordSupplementForm if already_filed else forms.DraftSupplementForm
    return form_page(
        request,
        bound(
            request,
            form_class,
            candidates=_candidates(schedule, names, today()),
            initial={"effective": today()},
        ),
        save,
        title="Record a supplement that has been filed" if already_filed else "Draft a supplement",
        submit="Record it" if already_filed else "Start the draft",
        back=reverse("supplements", args=[pk]),
        template="revising/supplement.html",
        narrowing=narrowing,
    )


def _candidates(schedule: Schedule, names: list[str], day: date) -> QuerySet[Document]:
    pending = Q(starts__gte=day) & (Q(ends=None) | Q(ends__gt=F("starts")))
    filed = schedule.documents.filed().in_book_order().defer("body")
    return filed.filter(Q(series__in=names) if names else pending).order_by("position", "-number")
