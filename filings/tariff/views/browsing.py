"""A schedule as of a date, what changed in it, and finding things."""

from datetime import date, timedelta

from django.db.models import Case, Count, Max, Min, Q, When
from django.db.models.functions import Left
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from filings.formats import long_date
from filings.jobs.queue import enqueue
from filings.notice.calendar import today
from filings.pages import Request, download
from filings.refusal import Refusal
from filings.tariff import book, fulltext, register, tasks
from filings.tariff._query import Query
from filings.tariff.derived import CONFLICT
from filings.tariff.force import FindingKind
from filings.tariff.forms import AsOfForm, PeriodForm, SearchForm
from filings.tariff.models import Citation, Document, Doubt, Schedule
from filings.tariff.search import search as find
from filings.tariff.views.paging import stretch

DOUBTS = {
    CONFLICT: "Conflicts",
    FindingKind.END_UNKNOWN: "End unknown",
    FindingKind.STAMP: "Stamp disagrees",
    FindingKind.CHAIN: "Supersession unclear",
    FindingKind.GAP: "Missing revisions",
}
_OPENING = Left("body", 200)


def get_schedule(pk: int) -> Schedule:
    return get_object_or_404(Schedule.objects.select_related("company"), pk=pk)


def _as_of(request: Request) -> tuple[AsOfForm, date]:
    form = AsOfForm({"on": request.GET.get("on") or today(), "leaf": request.GET.get("leaf", "")})
    form.is_valid()
    return form, form.cleaned_data.get("on") or today()


def schedule(request: Request, pk: int, kind: Document.Kind = Document.Kind.REVISION) -> HttpResponse:
    schedule, (form, day) = get_schedule(pk), _as_of(request)
    first = register.position_of(kind, form.cleaned_data.get("leaf", ""))
    documents = schedule.documents.in_book_order().between(first, register.position_after(kind))
    page = stretch(request, documents.in_force_on(day).defer("body").annotate(opening=_OPENING))
    context = {"schedule": schedule, "form": form, "day": day, "page": page, "tab": kind}
    return render(request, "tariff/schedule.html", context | {"is_empty": not documents.exists()})


def supplements(request: Request, pk: int) -> HttpResponse:
    schedule = get_schedule(pk)
    documents = schedule.documents.numbered().filter(kind=Document.Kind.SUPPLEMENT).order_by("-number")
    page = stretch(request, documents.defer("body").annotate(opening=_OPENING))
    return render(
        request, "tariff/supplements.html", {"schedule": schedule, "page": page, "tab": "supplement"}
    )


def changes(request: Request, pk: int) -> HttpResponse:
    schedule = get_schedule(pk)
    form = PeriodForm({"first": today() - timedelta(days=365), "last": today()} | request.GET.dict())
    context: dict[str, object] = {"schedule": schedule, "form": form, "tab": "changes"}
    if form.is_valid():
        page = stretch(request, register.changed_positions(schedule, **form.cleaned_data))
        context |= {"page": page, "changes": register.changes(schedule, page.rows, **form.cleaned_data)}
    return render(request, "tariff/changes.html", context)


def doubts(request: Request, pk: int) -> HttpResponse:
    schedule = get_schedule(pk)
    everything = Doubt.objects.filter(document__schedule=schedule)
    counts = dict(everything.values_list("kind").annotate(Count("pk")))
    kind = request.GET.get("kind") or next((kind for kind in DOUBTS if kind in counts), CONFLICT)
    chosen = everything.filter(kind=kind if kind in DOUBTS else "").select_related("document")
    context = {
        "schedule": schedule,
        "page": stretch(request, chosen.defer("document__body").order_by("document__position", "pk")),
        "kinds": [(key, label, counts.get(key, 0)) for key, label in DOUBTS.items()],
        "kind": kind,
        "tab": "doubts",
    }
    return render(request, "tariff/doubts.html", context)


def whole_book(request: Request, pk: int) -> HttpResponseBase:
    """Pages that came as text are typeset first, as a job that leads back to the download."""
    schedule, (form, day) = get_schedule(pk), _as_of(request)
    if form.errors:
        raise Refusal("That is not a date.")
    if request.method == "GET":
        return download(book.book_pdf(schedule, day), f"{schedule} as of {day}.pdf")
    if not book.without_pages(schedule, day).exists():
        return redirect(reverse("book", args=[pk], query={"on": day}))
    back = reverse("schedule", args=[pk], query={"on": day})
    title = f"Preparing {schedule} as of {long_date(day)}"
    return redirect(
        enqueue(tasks.typeset_book, by=request.user, title=title, back_url=back, schedule=pk, day=str(day))
    )


def search(request: Request) -> HttpResponse:
    form = SearchForm(request.GET)
    context: dict[str, object] = {"form": form}
    if form.is_valid() and any(value for name, value in form.cleaned_data.items() if name != "schedule"):
        asked = form.cleaned_data
        query, is_filtered = Query.read(asked["words"]), asked["on"] or asked["case"] or asked["status"]
        asked = {**asked, "words": query.text}
        matching = find(**asked).filter(query.in_schedule)
        page = stretch(request, matching.values_list("pk", flat=True), 20)
        found = Document.objects.select_related("schedule").annotate(opening=_OPENING).defer("body")
        documents = found.in_bulk(page.rows)
        excerpts = fulltext.excerpts(page.rows, fulltext.phrases_in(query.text))
        hits = [(documents[pk], excerpts.get(pk)) for pk in page.rows]
        context |= {"page": page, "hits": hits, "day": asked["on"]}
        if not (is_filtered or page.previous):
            cited = query.cited_now().select_related("schedule").defer("body")
            cited = cited.filter(schedule=asked["schedule"]) if asked["schedule"] else cited
            context |= {"query": query, "cited": list(cited.order_by("schedule_id", "series", "-number")[:9])}
    return render(request, "tariff/search.html", context)


def cases(request: Request) -> HttpResponse:
    """Newest first. The numbers come from an index, and only this page's documents are counted."""
    century = Case(When(~Q(case__contains="-"), then=0), When(case__gte="60", then=1), default=2)
    order = (century.desc(), "-case")
    page = stretch(request, Citation.objects.values_list("case", flat=True).distinct().order_by(*order))
    rows = Citation.objects.filter(case__in=page.rows).values("case")
    counted = rows.annotate(
        count=Count("pk"), first=Min("document__effective"), last=Max("document__effective")
    )
    return render(request, "tariff/cases.html", {"page": page, "rows": counted.order_by(*order)})


def case(request: Request, number: str) -> HttpResponse:
    citations = Citation.objects.filter(case=number).select_related("document__schedule")
    ordered = citations.order_by("-document__effective", "document__position", "document__number")
    page = stretch(request, ordered.defer("document__body"), 100)
    return render(request, "tariff/case.html", {"case": number, "page": page})
