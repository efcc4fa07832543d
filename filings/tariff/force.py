"""What is in force on a date, within one series: a leaf's revisions, or a statement type's numbers."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import date
from enum import StrEnum
from itertools import pairwise, zip_longest

from filings.formats import long_date
from filings.reading.pages import NoteKind, Status

_MOVES = (NoteKind.SUSPENDED, NoteKind.POSTPONED, NoteKind.ADVANCED)


@dataclass(frozen=True)
class Note:
    """What a foot note or a supplement did to a revision."""

    kind: NoteKind
    day: date
    supplement: int | None = None
    entered: int = 0  # Rises with each note that staff enter. One read from the page has none.


@dataclass(frozen=True)
class Revision:
    number: int
    supersedes: int | None
    initial_effective: date
    status: Status | None = None
    stamp_effective: date | None = None
    notes: tuple[Note, ...] = ()


@dataclass(frozen=True)
class Ruling:
    """Staff's decision that one revision governs on the days when it conflicts with these others."""

    governs: int
    over: frozenset[int]


@dataclass(frozen=True)
class Term:
    """A revision is in force from its start up to the day before its end."""

    number: int
    start: date
    end: date | None
    moved_by: Note | None = None  # None: it starts on its Initial Effective Date.
    cancelled_by: Note | None = None
    superseded_by: int | None = None  # Set only where that is what ends it.
    end_unknown: bool = False  # Stamped Cancelled, and nothing says when.

    @property
    def never_in_force(self) -> bool:
        return self.end is not None and self.end <= self.start

    def covers(self, day: date) -> bool:
        return self.start <= day and (self.end is None or day < self.end)


@dataclass(frozen=True)
class Conflict:
    """Several revisions in force from `start` up to the day before `end`."""

    numbers: tuple[int, ...]
    start: date
    end: date | None
    governs: int | None = None


class FindingKind(StrEnum):
    GAP = "gap"
    CHAIN = "chain"
    STAMP = "stamp"
    END_UNKNOWN = "end unknown"


@dataclass(frozen=True)
class Finding:
    kind: FindingKind
    number: int
    text: str


@dataclass(frozen=True)
class History:
    terms: Mapping[int, Term]  # By number, ascending.
    conflicts: tuple[Conflict, ...]
    findings: tuple[Finding, ...]

    def in_force_on(self, day: date) -> tuple[int, ...]:
        """No number, one, or each number in an unsettled conflict."""
        numbers = _covering(self.terms, day)
        settled = (c.governs for c in self.conflicts if c.numbers == numbers and c.governs is not None)
        return tuple(settled)[:1] or numbers


def history(
    revisions: Iterable[Revision], rulings: Iterable[Ruling] = (), *, statements: bool = False
) -> History:
    """Work out a series. A statement names no predecessor, so with `statements` each follows the last."""
    series = sorted(revisions, key=lambda revision: revision.number)
    numbers = [revision.number for revision in series]
    if len(set(numbers)) != len(numbers):
        raise ValueError("A series holds each number once.")
    links = {later: earlier for earlier, later in pairwise(numbers)} if statements else _links(series)
    terms = _terms(series, links)
    findings = [*_gaps(series, 1 if statements else 0), *_doubts(series, terms, links)]
    findings.sort(key=lambda finding: finding.number)
    return History(terms, tuple(_conflicts(terms, tuple(rulings))), tuple(findings))


def _links(series: list[Revision]) -> dict[int, int]:
    """What each revision supersedes. A loop is a typing error, and is cut where it points forward."""
    links: dict[int, int] = {}
    for revision in reversed(series):
        earlier = revision.supersedes
        if earlier is not None and revision.number not in (earlier, *_superseded(earlier, links)):
            links[revision.number] = earlier
    return links


def _superseded(number: int, links: Mapping[int, int]) -> Iterator[int]:
    while number in links:
        number = links[number]
        yield number


def _last_move(revision: Revision) -> Note | None:
    """Supplement numbers give the order.

    A move without one follows all that was known when staff entered it; read from the page, it is last if
    the stamp bears it out.
    """
    moves = [note for note in revision.notes if note.kind in _MOVES]
    any_entered = any(note.entered for note in moves)

    def order(note: Note) -> tuple[bool, int, int, bool, int, str]:
        stamped = note.supplement is None and note.day == revision.stamp_effective and not any_entered
        known = (other.supplement or 0 for other in moves if other.entered < note.entered)
        advanced = note.kind == NoteKind.ADVANCED
        # Failing all else, each move goes further than the one before.
        reach = note.day.toordinal() * (-1 if advanced else 1)
        return stamped, note.supplement or max(known, default=0), note.entered, advanced, reach, note.kind

    return max(moves, key=order, default=None)


def _cancellation(revision: Revision) -> Note | None:
    notes = (note for note in revision.notes if note.kind == NoteKind.CANCELLED)
    return min(notes, key=lambda note: (note.day, note.supplement or 0), default=None)


def _terms(series: list[Revision], links: Mapping[int, int]) -> dict[int, Term]:
    own = {}
    for revision in series:
        move, cancellation = _last_move(revision), _cancellation(revision)
        start = move.day if move else revision.initial_effective
        end = cancellation.day if cancellation else None
        own[revision.number] = Term(revision.number, start, end, move, cancellation)

    # Earliest first, and highest first within a day: the first to reach a revision is the one that ends it.
    successors: dict[int, Term] = {}
    for term in sorted(own.values(), key=lambda term: (term.start, -term.number)):
        if not term.never_in_force:
            for earlier in _superseded(term.number, links):
                if successors.setdefault(earlier, term) is not term:
                    break

    terms = {}
    for revision in series:
        term, successor = own[revision.number], successors.get(revision.number)
        if term.end is None and successor:
            term = replace(term, end=successor.start, superseded_by=successor.number)
        elif term.end is None:
            term = replace(term, end_unknown=revision.status == Status.CANCELLED)
        terms[revision.number] = term
    return terms


def _covering(terms: Mapping[int, Term], day: date) -> tuple[int, ...]:
    return tuple(number for number, term in terms.items() if term.covers(day))


def _conflicts(terms: Mapping[int, Term], rulings: tuple[Ruling, ...]) -> Iterator[Conflict]:
    live = {number: term for number, term in terms.items() if not term.never_in_force}
    changes = sorted({day for term in live.values() for day in (term.start, term.end) if day})
    for start, end in zip_longest(changes, changes[1:]):
        numbers = _covering(live, start)
        if len(numbers) > 1:
            overruled = {n for r in rulings if r.governs in numbers for n in r.over - {r.governs}}
            standing = [number for number in numbers if number not in overruled]
            yield Conflict(numbers, start, end, standing[0] if len(standing) == 1 else None)


def _gaps(series: list[Revision], first: int) -> Iterator[Finding]:
    expected = first
    for revision in series:
        last = revision.number - 1
        if expected <= last:
            missing = f"No. {last} is" if expected == last else f"Nos. {expected} to {last} are"
            yield Finding(FindingKind.GAP, revision.number, f"{missing} not in the register.")
        expected = revision.number + 1


def _doubts(series: list[Revision], terms: Mapping[int, Term], links: Mapping[int, int]) -> Iterator[Finding]:
    for revision in series:
        number, term = revision.number, terms[revision.number]
        if revision.supersedes is not None and revision.supersedes >= number:
            text = f"No. {number} says that it supersedes No. {revision.supersedes}, which is not earlier."
            yield Finding(FindingKind.CHAIN, number, text)
        elif number not in links and number != series[0].number:
            yield Finding(FindingKind.CHAIN, number, f"No. {number} does not say what it supersedes.")
        if revision.stamp_effective and revision.stamp_effective != term.start:
            source = "its notes give" if term.moved_by else "its header gives"
            stamped = f"No. {number} is stamped effective {long_date(revision.stamp_effective)}"
            yield Finding(FindingKind.STAMP, number, f"{stamped}, but {source} {long_date(term.start)}.")
        if term.end_unknown:
            text = f"No. {number} is stamped Cancelled, and nothing says when."
            yield Finding(FindingKind.END_UNKNOWN, number, text)
