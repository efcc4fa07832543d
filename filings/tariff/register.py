"""What is in force, from the stored documents."""

from datetime import date

from filings.formats import listed, long_date
from filings.reading.pages import NoteKind
from filings.tariff import force
from filings.tariff.models import Document, Schedule


def history_of(schedule: Schedule, kind: Document.Kind, series: str) -> force.History:
    documents = (
        Document.objects.of_series(schedule, kind, series).filed().defer("body").prefetch_related("notes")
    )
    revisions = [
        force.Revision(
            number=each.number,
            supersedes=each.supersedes,
            initial_effective=each.effective,
            notes=tuple(
                force.Note(NoteKind(note.kind), note.day, note.supplement) for note in each.notes.all()
            ),
        )
        for each in documents
    ]
    return force.history(revisions, statements=kind == Document.Kind.STATEMENT)


def citation_warning(schedule: Schedule, leaf: str, revision: int, day: date) -> str | None:
    """Nothing is said of a leaf that the register does not hold."""
    history = history_of(schedule, Document.Kind.REVISION, leaf)
    in_force = history.in_force_on(day)
    if revision in in_force or (revision not in history.terms and not any(n > revision for n in in_force)):
        return None
    instead = f"Revision {listed(in_force)} is" if in_force else "no revision is"
    return f"Leaf {leaf}, Revision {revision} is not in force on {long_date(day)}: {instead}."
