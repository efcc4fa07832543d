"""Suspending, postponing, advancing and cancelling what has been filed."""

from datetime import date, timedelta

from dateutil.relativedelta import relativedelta

from filings.audit.log import change, record, refusing_invalid, save_valid
from filings.formats import long_date
from filings.reading.pages import NoteKind
from filings.refusal import Refusal
from filings.staff.models import Role, User
from filings.tariff.models import Document, Note, case_number
from filings.tariff.register import history_of
from filings.tariff.signals import register_changed

ACTS = (NoteKind.SUSPENDED, NoteKind.POSTPONED, NoteKind.ADVANCED, NoteKind.CANCELLED)
FIRST_SUSPENSION = timedelta(days=120)
FURTHER_SUSPENSION = relativedelta(months=6)


def record_note(
    *,
    by: User,
    document: Document,
    kind: str,
    day: date,
    supplement: int | None = None,
    case: str = "",
    text: str = "",
) -> list[str]:
    """Notes the act at the document's foot, and returns any warnings. Recording it twice changes nothing."""
    with change(by, Role.ANALYST):
        document = Document.objects.select_related("schedule").get(pk=document.pk)
        same = document.notes.filter(kind=kind, day=day, supplement=supplement)
        if same.exists():
            return []
        warnings = check_note(document, kind, day)
        if case:
            with refusing_invalid():
                case_number(case)
        note = Note(document=document, kind=kind, day=day, supplement=supplement, case=case, text=text)
        save_valid(note)
        summary = " ".join([f"{document}: {note}", *warnings])
        record(by, f"document.{kind}", document, summary, day=day, supplement=supplement, case=case)
        register_changed.send(Note, schedule=document.schedule, by=by)
    return warnings


def check_note(document: Document, kind: str, day: date) -> list[str]:
    """Refuses an act that makes no sense. Real suspensions outrun the law, so that is only a warning."""
    if kind not in ACTS:
        raise Refusal("A document can be suspended, postponed, advanced or cancelled.")
    if document.state != Document.State.FILED:
        raise Refusal(f"{document} does not stand filed, so it cannot be {kind}.")
    history = history_of(document.schedule, Document.Kind(document.kind), document.series)
    start = history.terms[document.number].start
    if kind == NoteKind.ADVANCED and day >= start:
        raise Refusal(f"{document} is due on {long_date(start)}. Advance it to an earlier date.")
    if kind in (NoteKind.SUSPENDED, NoteKind.POSTPONED) and day <= document.effective and day <= start:
        raise Refusal(f"{document} is due on {long_date(start)}. It can only be {kind} to a later date.")
    if kind != NoteKind.SUSPENDED:
        return []
    earlier = document.notes.filter(kind=NoteKind.SUSPENDED).exists()
    postponements = document.notes.filter(kind=NoteKind.POSTPONED).values_list("day", flat=True)
    limit = max([document.effective, *postponements]) + FIRST_SUSPENSION
    if earlier:
        limit += FURTHER_SUSPENSION
    if day <= limit:
        return []
    allowed = "120 days and six months more" if earlier else "120 days at first"
    return [f"A suspension runs up to {allowed}: to {long_date(limit)} for {document}."]
