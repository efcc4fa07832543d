"""One document, its leaf's timeline, and redlines."""

from base64 import b64encode

from django.contrib import messages
from django.http import Http404, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render

from filings.audit.models import Event
from filings.inputs import ReasonForm
from filings.pages import Request, bound, download, form_page
from filings.printing.leaf import leaf_pdf, redline_pdf
from filings.printing.markup import blocks_of, lines_of
from filings.printing.overlay import marked_draft, page_pictures
from filings.printing.redline import has_changes
from filings.printing.statement import rate_tables, statement_pdf
from filings.refusal import Refusal
from filings.staff.models import Role
from filings.tariff import book, notes, wording
from filings.tariff._unconfirmed import unconfirmed_of
from filings.tariff.derived import conflict_text
from filings.tariff.forms import NoteForm, RulingForm
from filings.tariff.models import Document, Note
from filings.tariff.register import history_from, with_history
from filings.tariff.timeline import timeline_of
from filings.tariff.views.browsing import get_schedule

PAGES_SHOWN = 4


def get_document(pk: int, **conditions: object) -> Document:
    return get_object_or_404(Document.objects.select_related("schedule__company"), pk=pk, **conditions)


def pictures_of(pdf: bytes) -> dict[str, object]:
    """For templates/tariff/_pictures.html."""
    pictures, count = page_pictures(pdf, most=PAGES_SHOWN)
    return {"pictures": [b64encode(picture).decode() for picture in pictures], "count": count}


def _pdf(document: Document) -> bytes:
    if not document.is_unfiled:
        return book.page_of(document)
    is_statement = document.kind == Document.Kind.STATEMENT
    return marked_draft(
        statement_pdf(document.as_sheet()) if is_statement else leaf_pdf(wording.sheet_of(document))
    )


def document(request: Request, pk: int) -> HttpResponse:
    document = get_document(pk)
    context = {
        "document": document,
        "earlier": wording.predecessor(document),
        "warning": document.state == Document.State.DRAFT and wording.stale_base(document),
        "unconfirmed": unconfirmed_of(document),
        "events": Event.objects.about(document),
        **rate_tables(document.as_sheet().rates),
    }
    return render(request, "tariff/document.html", context)


def pictures(request: Request, pk: int) -> HttpResponse:
    """Fetched after the page, so that it does not wait for them."""
    try:
        return render(request, "tariff/_pictures.html", pictures_of(_pdf(get_document(pk))))
    except Refusal as refusal:
        return render(request, "_problems.html", {"problems": refusal.problems})


def pdf(request: Request, pk: int, approved: bool = False) -> HttpResponseBase:
    document = get_document(pk)
    content = document.pdf.read() if approved and document.pdf else _pdf(document)
    return download(content, f"PSC {document.schedule.number} {document}.pdf", inline=True)


def text(request: Request, pk: int) -> HttpResponse:
    blocks = blocks_of(lines_of(wording.markup_of(get_document(pk))))
    return render(request, "printing/_text.html", {"blocks": blocks})


def _series(pk: int, kind: str, name: str) -> list[Document]:
    series = with_history(get_schedule(pk).documents.numbered().filter(kind=kind, series=name))
    if not series:
        raise Http404
    return series


def timeline(request: Request, pk: int, kind: str, name: str) -> HttpResponse:
    series = _series(pk, kind, name)
    context = {"subject": series[0], "timeline": timeline_of(series)}
    return render(request, "tariff/timeline.html", context)


def settle(request: Request, pk: int, day: str) -> HttpResponse:
    request.user.require(Role.ANALYST, Role.MANAGER)
    subject = get_document(pk)
    series = {each.number: each for each in _series(subject.schedule_id, subject.kind, subject.series)}
    conflicts = history_from(series.values()).conflicts
    conflict = next((each for each in conflicts if each.start.isoformat() == day), None)
    if conflict is None:
        raise Refusal("That conflict is no longer in the register.")

    def save(form: RulingForm) -> str:
        chosen, reason = series[form.cleaned_data["governs"]], form.cleaned_data["reason"]
        notes.settle_conflict(by=request.user, document=chosen, day=conflict.start, reason=reason)
        return subject.timeline_url

    return form_page(
        request,
        bound(request, RulingForm, choices=[(number, str(series[number])) for number in conflict.numbers]),
        save,
        title=f"Settle the conflict in {subject.series_name}",
        intro=f"{conflict_text(conflict)} The one that governs is the one in the book for those days.",
        submit="Record the decision",
        back=subject.timeline_url,
        done="Decision recorded.",
    )


def add_note(request: Request, pk: int) -> HttpResponse:
    request.user.require(Role.ANALYST)
    document = get_document(pk)

    def save(form: NoteForm) -> Document:
        for warning in notes.record_note(by=request.user, document=document, **form.cleaned_data):
            messages.warning(request, warning)
        return document

    return form_page(
        request,
        bound(request, NoteForm),
        save,
        title=f"Add a note to {document}",
        intro="For one that the register's copy does not show yet. It changes what is in force.",
        back=document,
        done="Note recorded.",
    )


def remove_note(request: Request, pk: int) -> HttpResponse:
    request.user.require(Role.ANALYST)
    note = get_object_or_404(Note, pk=pk)

    def remove(form: ReasonForm) -> Document:
        notes.remove_note(by=request.user, note=note, **form.cleaned_data)
        return note.document

    title = f"Remove a note from {note.document}"
    form = bound(request, ReasonForm)
    return form_page(request, form, remove, title=title, intro=str(note), submit="Remove", back=note.document)


def choose_redline(request: Request) -> HttpResponse:
    """Where the timeline's form leads."""
    chosen = [request.GET.get(name, "")[:15] for name in ("old", "new")]
    if not all(map(str.isdecimal, chosen)):
        raise Refusal("Choose two revisions on a leaf's timeline.")
    return redirect("redline", *map(int, chosen))


def redline(request: Request, old: int, new: int) -> HttpResponse:
    earlier, later = get_document(old), get_document(new)
    lines = wording.redline(earlier, later)
    context = {"old": earlier, "new": later, "blocks": blocks_of(lines), "differs": has_changes(lines)}
    return render(request, "tariff/redline.html", context)


def redline_file(request: Request, old: int, new: int) -> HttpResponseBase:
    earlier, later = get_document(old), get_document(new)
    content = redline_pdf(wording.sheet_of(later), wording.redline(earlier, later), str(earlier))
    if earlier.is_unfiled or later.is_unfiled:
        content = marked_draft(content)
    return download(content, f"PSC {later.schedule.number} {later} Redline.pdf", inline=True)
