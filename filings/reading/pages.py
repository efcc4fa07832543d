"""What reading gives back. A value that the page does not state is None, never a guess."""

from dataclasses import dataclass
from datetime import date
from enum import StrEnum

from filings.reading._printed_rate import PrintedRate


class Status(StrEnum):
    PENDING = "PENDING"
    EFFECTIVE = "EFFECTIVE"
    CANCELLED = "CANCELLED"


class NoteKind(StrEnum):
    SUSPENDED = "suspended"
    POSTPONED = "postponed"
    ADVANCED = "advanced"
    CANCELLED = "cancelled"
    AUTHORIZED = "authorized"  # An order allowed the date that was filed. It moves nothing.


@dataclass(frozen=True)
class Header:
    schedule: str | None = None
    service: str | None = None
    company: str | None = None
    leaf: str | None = None
    revision: int | None = None
    superseding_revision: int | None = None
    statement_type: str | None = None
    statement_number: int | None = None
    supplement_number: int | None = None
    initial_effective: date | None = None

    @property
    def is_statement(self) -> bool:
        return self.statement_type is not None or self.statement_number is not None

    @property
    def missing(self) -> tuple[str, ...]:
        """What someone must key in before the page has a place in the register."""
        needed: dict[str, object] = {"schedule": self.schedule}
        if self.is_statement:
            needed |= {"statement type": self.statement_type, "statement number": self.statement_number}
        elif self.supplement_number is None:
            needed |= {"leaf number": self.leaf, "revision": self.revision}
        if self.supplement_number is None:
            needed["initial effective date"] = self.initial_effective
        return tuple(name for name, value in needed.items() if value is None)


@dataclass(frozen=True)
class Stamp:
    received: date | None = None
    status: Status | None = None
    effective: date | None = None


@dataclass(frozen=True)
class Note:
    """A line that the Commission added at the foot."""

    kind: NoteKind
    day: date
    text: str
    supplement: int | None = None
    supplement_filed: date | None = None
    case: str | None = None
    cancelled_by: int | None = None  # A revision of the same leaf, or a statement of the same type.


@dataclass(frozen=True)
class Order:
    """The "Issued in compliance with" line."""

    text: str
    cases: tuple[str, ...]
    dated: date | None


@dataclass(frozen=True)
class Page:
    """A leaf, statement or supplement; or, where `cause` is set, a page that has to be keyed in."""

    file: str
    number: int  # From 1.
    length: int = 1  # A statement can run over several pages.
    header: Header = Header()
    stamp: Stamp = Stamp()
    notes: tuple[Note, ...] = ()
    order: Order | None = None
    cases: tuple[str, ...] = ()  # Every case named anywhere on the page.
    issuer: str | None = None
    body: str = ""
    warnings: tuple[str, ...] = ()
    cause: str | None = None
    rates: tuple[PrintedRate, ...] = ()  # Only where they were asked for.
    recognized: bool = False  # From a scan.

    @property
    def cancelled(self) -> date | None:
        return min((note.day for note in self.notes if note.kind is NoteKind.CANCELLED), default=None)
