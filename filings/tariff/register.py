"""What is in force, from the stored documents."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date

from django.db.models import F, Q, QuerySet

from filings.formats import listed, long_date
from filings.reading.pages import NoteKind, Status
from filings.tariff import force
from filings.tariff.models import Document, Schedule

_EVER_IN_FORCE = Q(ends=None) | Q(ends__gt=F("starts"))


def history_of(schedule: Schedule, kind: Document.Kind | str, series: str) -> force.History:
    return history_from(with_history(Document.objects.of_series(schedule, kind, series)))


def with_history(documents: QuerySet[Document]) -> list[Document]:
    """With all that `history_from` reads."""
    return list(documents.defer("body").prefetch_related("notes", "rulings"))


def history_from(series: Iterable[Document]) -> force.History:
    filed = [each for each in series if each.state == Document.State.FILED]
    revisions = [
        force.Revision(
            number=each.number,
            supersedes=each.supersedes,
            initial_effective=each.effective,
            status=Status(each.stamp_status) if each.stamp_status else None,
            stamp_effective=each.stamp_effective,
            notes=tuple(
                force.Note(NoteKind(note.kind), note.day, note.supplement, 0 if note.imported else note.pk)
                for note in each.notes.all()
            ),
        )
        for each in filed
    ]
    rulings = [force.Ruling(each.number, frozenset(r.over)) for each in filed for r in each.rulings.all()]
    statements = any(each.kind == Document.Kind.STATEMENT for each in filed)
    return force.history(revisions, rulings, statements=statements)


def bare_leaf(typed: str) -> str:
    """People type "Leaf No. 012-a" for 12-A."""
    return re.sub(r"^(LEAF\s*(NO\b)?[.:\s]*)?(0+(?=\d))?", "", typed.strip().upper())


def position_of(kind: str, series: str) -> str:
    """Sorts 194.2 before 194.10. It has no punctuation, which some collations ignore."""
    if kind != Document.Kind.REVISION:
        return f"2{series}" if kind == Document.Kind.STATEMENT else "3"
    parts = re.findall("[0-9]+|[A-Z]", series.upper())
    return ("1" + "".join(part.zfill(6) for part in parts))[:120]


def position_after(kind: str) -> str:
    """Beyond every position of this kind."""
    return str(int(position_of(kind, "")) + 1)


@dataclass(frozen=True)
class Change:
    """What became of one leaf or statement type between two days."""

    before: list[Document]
    after: list[Document]
    between: list[Document]  # In force on neither day, but on some day between them.

    @property
    def subject(self) -> Document:
        return (self.after or self.between or self.before)[-1]


def changed_positions(schedule: Schedule, first: date, last: date) -> "QuerySet[Document, str]":
    moved = Q(starts__gt=first, starts__lte=last) | Q(ends__gt=first, ends__lte=last)
    documents = schedule.documents.filter(moved, _EVER_IN_FORCE)
    return documents.order_by("position").values_list("position", flat=True).distinct()


def changes(schedule: Schedule, positions: Iterable[str], first: date, last: date) -> list[Change]:
    found = {position: Change([], [], []) for position in positions}
    documents = schedule.documents.filter(position__in=found).in_book_order().defer("body")
    for document in documents.in_force_on(first):
        found[document.position].before.append(document)
    for document in documents.in_force_on(last):
        found[document.position].after.append(document)
    for document in documents.filter(_EVER_IN_FORCE, starts__gt=first, ends__lte=last):
        found[document.position].between.append(document)
    return list(found.values())


def citation_warning(schedule: Schedule, leaf: str, revision: int, day: date) -> str | None:
    """Nothing is said of a leaf that the register does not hold."""
    history = history_of(schedule, Document.Kind.REVISION, leaf)
    in_force = history.in_force_on(day)
    if revision in in_force or (revision not in history.terms and not any(n > revision for n in in_force)):
        return None
    instead = f"Revision {listed(in_force)} is" if in_force else "no revision is"
    return f"Leaf {leaf}, Revision {revision} is not in force on {long_date(day)}: {instead}."
