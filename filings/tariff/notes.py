"""Suspending, postponing, advancing and cancelling what has been filed, and settling conflicts."""

from datetime import date, timedelta

from dateutil.relativedelta import relativedelta
from django.db.models import ProtectedError

from filings.audit.log import change, record, refusing_invalid, save_valid
from filings.audit.seals import remove, seal
from filings.formats import listed, long_date
from filings.reading.pages import NoteKind
from filings.refusal import Refusal
from filings.staff.models import Role, User
from filings.tariff._unconfirmed import report
from filings.tariff.derived import announce
from filings.tariff.models import Document, Note, Ruling, case_number
from filings.tariff.register import history_of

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
        note, warnings = _add_note(by, document, kind, day, supplement, case, text)
        if note:
            # The note's own words may say anything, so what it does is stated too.
            summary = f"{document} was {kind} {'effective' if kind == NoteKind.CANCELLED else 'to'}"
            summary += f" {long_date(day)}{f', in Case {case}' if case else ''}. {text}"
            report(by, document.schedule, [document], summary.strip())
    return warnings


def remove_note(*, by: User, note: Note, reason: str) -> None:
    """For one that staff entered by mistake. The audit log keeps it."""
    with change(by, Role.ANALYST):
        _remove_note(by, note, reason)
        summary = f"The note “{note}” was removed from {note.document}: {reason}"
        report(by, note.document.schedule, [note.document], summary)


def _add_note(
    by: User, document: Document, kind: str, day: date, supplement: int | None, case: str, text: str = ""
) -> tuple[Note | None, list[str]]:
    """Inside `change`. The caller reports it, once for all the notes that one act makes."""
    document = Document.objects.select_related("schedule").get(pk=document.pk)
    if document.notes.filter(kind=kind, day=day, supplement=supplement).exists():
        return None, []
    warnings = check_note(document, kind, day)
    if case:
        with refusing_invalid():
            case_number(case)
    note = Note(document=document, kind=kind, day=day, supplement=supplement, case=case, text=text)
    save_valid(note)
    summary = " ".join([f"{document}: {note}", *warnings])
    details = {"day": day, "supplement": supplement, "case": case, "sealed": seal(note)}
    record(by, f"document.{kind}", document, summary, **details)
    announce([document], by)
    return note, warnings


def _remove_note(by: User, note: Note, reason: str) -> None:
    """Inside `change`. The caller reports it."""
    if note.imported:
        raise Refusal("This note is printed on the Commission's copy, so it stays.")
    if not reason.strip():
        raise Refusal("Give the reason.")
    try:
        sealed = remove(Note.objects.filter(pk=note.pk))
    except ProtectedError:
        raise Refusal(
            f"This note stands for as long as Supplement No. {note.supplement} does. "
            "If that was entered by mistake, undo it from its page."
        ) from None
    summary = f'Removed the note "{note}" Reason: {reason}'
    record(by, "document.note_removed", note.document, summary, sealed=sealed)
    announce([note.document], by)


def settle_conflict(*, by: User, document: Document, day: date, reason: str) -> Ruling:
    """Records that `document` governs over the others in force on `day`, in place of any earlier ruling."""
    with change(by, Role.ANALYST, Role.MANAGER):
        history = history_of(document.schedule, document.kind, document.series)
        rivals = [number for number, term in history.terms.items() if term.covers(day)]
        if document.number not in rivals or len(rivals) < 2:
            raise Refusal(f"{document} is in no conflict on {long_date(day)}.")
        if not reason.strip():
            raise Refusal("Give the reason.")
        rivals.remove(document.number)
        series = Document.objects.of_series(document.schedule, document.kind, document.series)
        overruled = Ruling.objects.filter(document__in=series.filter(number__in=rivals))
        for earlier in overruled:
            earlier.over = [number for number in earlier.over if number != document.number]
            earlier.save()
        ruling = Ruling.objects.create(document=document, over=rivals, reason=reason, by=by)
        summary = f"{document} governs over No. {listed(rivals)}: {reason}"
        record(
            by, "document.governs", document, summary, sealed=seal(ruling) | seal(*overruled, only=["over"])
        )
        announce([document], by)
        report(by, document.schedule, [document, *series.filter(number__in=rivals)], summary)
    return ruling


def check_note(document: Document, kind: str, day: date) -> list[str]:
    """Refuses an act that makes no sense. Real suspensions outrun the law, so that is only a warning."""
    if kind not in ACTS:
        raise Refusal("A document can be suspended, postponed, advanced or cancelled.")
    if document.state != Document.State.FILED:
        raise Refusal(f"{document} does not stand filed, so it cannot be {kind}.")
    history = history_of(document.schedule, document.kind, document.series)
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
