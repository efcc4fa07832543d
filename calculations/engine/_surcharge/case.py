"""One charge's whole input. Runs store these, so a new field needs a default."""

from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from calculations.engine.entries import Entry
from calculations.engine.interest import InterestMethod
from calculations.engine.money import ZERO
from calculations.engine.months import add_months, last_day, month_of, months_through
from calculations.engine.rdm.case import DerivedRate, OpeningLine
from filings.notice._counting import CALENDAR, Notice

TRUE_UP = "True-up"


@dataclass(frozen=True)
class Continuing:
    """A filed rate that is billed after the period, from the month `first` through the month `through`."""

    rate: Decimal
    through: date
    first: date | None = None  # none where it was already billed in the period
    classes: tuple[str, ...] = ()  # none where it is billed to the whole group
    source: str = ""


@dataclass(frozen=True)
class Group:
    """Classes that share one account and one rate."""

    name: str
    classes: tuple[str, ...]
    unit: str
    decimals: int
    opening_balance: Decimal = ZERO
    continuing: tuple[Continuing, ...] = ()
    derived: tuple[DerivedRate, ...] = ()
    opening_lines: tuple[OpeningLine, ...] = ()  # where given, they add up to the opening balance

    @property
    def rates(self) -> "tuple[Group | DerivedRate, ...]":
        return (self, *self.derived)

    @property
    def members(self) -> tuple[str, ...]:
        """Every class in its account: those that pay its rate, then those that pay a derived one."""
        return tuple(name for each in self.rates for name in each.classes)


@dataclass(frozen=True)
class Part:
    name: str
    amount: Decimal = ZERO
    over_months: int | None = None
    allocator: str = ""
    group: str = ""
    # Where given, the instalments or forecast costs that add up to `amount`. Each `reason` says which.
    made_of: tuple[Entry, ...] = ()


@dataclass(frozen=True)
class Terms:
    company: str
    schedule: str
    service: str
    authority: str
    type: str
    title: str
    effective: date
    notice_days: int
    parts: tuple[Part, ...]
    groups: tuple[Group, ...]
    recovery_months: int = 12
    notice_basis: str = CALENDAR
    itemized: bool = False
    first: date | None = None  # the period, which a first filing lacks
    last: date | None = None
    gap_from: date | None = None  # with no period, the month at whose start the opening balances stand
    interest: InterestMethod = InterestMethod()  # noqa: RUF009 - frozen
    threshold: Decimal | None = None
    cap: Decimal | None = None
    closing: bool = False  # the last true-up, which ignores the threshold
    runs_on: bool = False  # the statement gives no last day
    notes: str = ""  # printed below the rates
    issued_by: str = ""
    statement_number: int | None = None

    @property
    def period(self) -> tuple[date, ...]:
        return months_through(self.first, self.last) if self.first and self.last else ()

    @property
    def gap(self) -> tuple[date, ...]:
        start = add_months(self.last, 1) if self.last else self.gap_from
        return months_through(start, add_months(self.effective, -1)) if start else ()

    @property
    def recovery(self) -> tuple[date, ...]:
        return months_through(month_of(self.effective), add_months(self.effective, self.recovery_months - 1))

    @property
    def notice(self) -> Notice:
        return Notice(self.notice_days, self.notice_basis)

    @property
    def until(self) -> date:
        return last_day(self.recovery[-1])

    @property
    def classes(self) -> tuple[str, ...]:
        return tuple(name for group in self.groups for name in group.members)


@dataclass(frozen=True)
class Case:
    terms: Terms
    forecast: tuple[Entry, ...] = ()
    # The label is the allocator, and the month is the day from which that version holds, or `date.min`.
    # A month is shared by the latest version on its first day; the parts, by the one on the effective date.
    allocators: tuple[Entry, ...] = ()
    costs: tuple[Entry, ...] = ()  # the label is the part
    collections: tuple[Entry, ...] = ()
    interest: tuple[Entry, ...] = ()  # none where nothing earns interest
    charge: int | None = field(default=None, compare=False)  # its id, in the application


@dataclass(frozen=True)
class Gathered:
    """Another statement's rate for one class, which is billed within this one."""

    name: str  # of its line
    service_class: str
    unit: str
    rate: Decimal
    source: str  # such as "EAM Statement No. 4"
    ends: date | None = None
    type: str = field(default="", compare=False)  # of that statement
    is_filed: bool = field(default=True, compare=False)  # false where it is to be filed with this one


@dataclass(frozen=True)
class StatementCase:
    """All that one statement prints: most often one charge, or several and their total, or a total alone."""

    terms: Terms  # the statement's own. Its parts and groups are empty
    charges: tuple[Case, ...] = ()  # the title of each names its line
    gathered: tuple[Gathered, ...] = ()

    @property
    def is_alone(self) -> bool:
        return len(self.charges) == 1 and not self.gathered

    def said_of(self, title: str, words: str) -> str:
        """A remark on one charge, which among several must say which."""
        return words if self.is_alone else f"{title}: {words}"
