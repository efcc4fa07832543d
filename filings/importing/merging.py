"""What the register holds of a document is worked out from all its copies, so their order never matters."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, date, datetime
from typing import Any

from filings.audit.seals import Seals, remove, seal
from filings.importing.models import Copy
from filings.reading import pages
from filings.reading.pages import Page, Status
from filings.tariff.models import Document, Note
from filings.tariff.sealing import seal_documents

_NEVER = datetime.min.replace(tzinfo=UTC)
_PROGRESS = (None, Status.PENDING, Status.EFFECTIVE, Status.CANCELLED)


@dataclass(frozen=True)
class Merged:
    fields: dict[str, Any]
    notes: list[Note]  # Unsaved.


NOTHING = Merged({"stamp_status": "", "stamp_effective": None, "original_id": None}, [])


def effective_of(page: Page) -> date | None:
    """A supplement's header often has no date."""
    return page.header.initial_effective or page.stamp.effective or page.stamp.received


def merged(copies: Sequence[Copy], *, ours: bool = False) -> Merged:
    """To a document that we filed, copies add only their stamp, notes and page."""
    # Of the copies of one page, the one that staff corrected last stands for them all.
    by_page = {
        copy.fingerprint: copy
        for copy in sorted(_as_last_read(copies), key=lambda copy: copy.corrected_at or _NEVER)
    }
    latest = sorted(by_page.values(), key=_lateness, reverse=True)
    stamps = [copy.page.stamp for copy in latest]
    fields: dict[str, Any] = {
        "stamp_status": stamps[0].status or "",
        "stamp_effective": stamps[0].effective,
        "original_id": next((copy.original_id for copy in latest if copy.original_id), None),
    }
    if received := next((stamp.received for stamp in stamps if stamp.received), None):
        fields["received"] = received
    if not ours:
        # What staff have checked is surer than a PDF, and a PDF than another tool's text.
        surest = sorted(latest, key=lambda copy: (not copy.is_corrected, not copy.original_id))
        read = [copy.page for copy in surest]
        earlier = [page.header.superseding_revision for page in read]
        fields |= {
            "effective": effective_of(read[0]),
            "supersedes": next((n for n in earlier if n is not None or surest[0].is_corrected), None),
            "issued_by": next((page.issuer for page in read if page.issuer), "")[:250],
            "order_citation": next((page.order.text for page in read if page.order), ""),
            "body": next((page.body for page in read if page.body), ""),
        }
    return Merged(fields, _notes([note for copy in latest for note in copy.page.notes]))


def _as_last_read(copies: Sequence[Copy]) -> Sequence[Copy]:
    """A later reading of a file replaces an earlier one, unless staff corrected that."""
    if len({copy.fingerprint for copy in copies}) < 2 or len({copy.batch_id for copy in copies}) < 2:
        return copies
    last = {copy.upload.file_id: copy.batch_id for copy in sorted(copies, key=lambda copy: copy.batch_id)}
    return [copy for copy in copies if copy.is_corrected or copy.batch_id == last[copy.upload.file_id]]


def same(one: Merged, other: Merged) -> bool:
    return one.fields == other.fields and list(map(_told, one.notes)) == list(map(_told, other.notes))


def differs(document: Document, merger: Merged) -> bool:
    noted = [_told(note) for note in document.notes.all() if note.imported]
    changed = any(getattr(document, name) != value for name, value in merger.fields.items())
    return changed or noted != [_told(note) for note in _not_entered(document, merger)]


def apply(document: Document, merger: Merged) -> Seals:
    is_new = document.pk is None
    for name, value in merger.fields.items():
        setattr(document, name, value)

    document.typeset, document.edition = None, document.edition + 1
    notes = merger.notes if is_new else _not_entered(document, merger)
    document.save()
    removed = {} if is_new else remove(document.notes.filter(imported=True))
    for note in notes:
        note.document = document
    Note.objects.bulk_create(notes)
    return (
        removed | seal(*notes) | (seal_documents(document) if is_new else seal(document, only=merger.fields))
    )


def _lateness(copy: Copy) -> tuple[object, ...]:
    """No download says when it was made. But a status only moves on, and notes are only added."""
    page = copy.page
    last_supplement = max((note.supplement or 0 for note in page.notes), default=0)
    progress = _PROGRESS.index(page.stamp.status), len(page.notes), last_supplement
    stamped = page.stamp.effective or date.min
    return *progress, copy.is_corrected, stamped, bool(copy.original_id), copy.fingerprint


def _notes(read: list[pages.Note]) -> list[Note]:
    distinct: dict[tuple[str, date], pages.Note] = {}
    for note in sorted(read, key=lambda note: (-(note.supplement or 0), -len(note.text), note.text)):
        distinct.setdefault((note.kind, note.day), note)
    ordered = sorted(
        distinct.values(), key=lambda n: (n.kind == pages.NoteKind.CANCELLED, n.supplement or 0, n.day)
    )
    return [
        Note(
            kind=n.kind,
            day=n.day,
            supplement=n.supplement,
            case=n.case or "",
            text=n.text,
            cancelled_by=n.cancelled_by,
            imported=True,
        )
        for n in ordered
    ]


def _not_entered(document: Document, merger: Merged) -> list[Note]:
    """A note that staff entered first is not shown twice."""
    entered = {(note.kind, note.day) for note in document.notes.all() if not note.imported}
    return [note for note in merger.notes if (note.kind, note.day) not in entered]


def _told(note: Note) -> tuple[object, ...]:
    return note.kind, note.day, note.supplement, note.text
