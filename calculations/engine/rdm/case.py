"""One reconciliation's whole input. Runs store these, so a new field needs a default."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from enum import StrEnum
from typing import Literal

from calculations.engine.entries import Entry
from calculations.engine.interest import InterestMethod
from calculations.engine.money import ZERO, cents, rounded
from filings.notice._counting import CALENDAR

CURRENT, PRIOR = ACCOUNTS = ("current", "prior")
UNITS = ("kWh", "kW", "therm")


class Adjustment(StrEnum):
    PRORATION = "proration"
    OUTAGE_CREDIT = "outage_credit"
    REVENUE_CORRECTION = "revenue_correction"
    TARGET_CORRECTION = "target_correction"
    MIGRATION_IN = "migration_in"
    MIGRATION_OUT = "migration_out"


REVENUE_ADJUSTMENTS = (Adjustment.PRORATION, Adjustment.OUTAGE_CREDIT, Adjustment.REVENUE_CORRECTION)


class Topic(StrEnum):
    """What a tariff clause can be cited for."""

    TARGET = "target"
    ACTUAL = "actual"
    VARIANCE = "variance"
    PRORATION = "proration"
    OUTAGE_CREDIT = "outage_credit"
    MIGRATION = "migration"
    INTEREST = "interest"
    TRUE_UP = "true_up"
    RATE = "rate"
    INTERIM = "interim"


@dataclass(frozen=True)
class ContinuingRate:
    """A filed rate that is still billed, up to and including the month `through`."""

    rate: Decimal
    through: date
    source: str = ""
    classes: tuple[str, ...] = ()  # none where it is billed to the whole group
    account: str = PRIOR  # current for this rate year's earlier interim


@dataclass(frozen=True)
class ClassSpan:
    """A class that opens or closes. Outside these months it has no target, customers or forecast."""

    name: str
    first: date | None = None
    last: date | None = None


@dataclass(frozen=True)
class Correction:
    """The filed statement whose rate the new one replaces, for the rest of its months."""

    statement: str
    last_month: date
    classes: tuple[str, ...] = ()  # those that it bills, where each group's trigger is tested alone


@dataclass(frozen=True)
class OpeningLine:
    """A named part of an opening balance, such as the restatement of a filed year."""

    name: str
    amount: Decimal


@dataclass(frozen=True)
class DerivedRate:
    """A further printed rate, for classes that share a group's ledger and have no part in its forecast."""

    name: str
    classes: tuple[str, ...]
    unit: str
    decimals: int
    factor: Decimal

    def of(self, rate: Decimal) -> Decimal:
        return rounded(rate * self.factor, self.decimals)


@dataclass(frozen=True)
class Group:
    """Classes that share one ledger and one rate."""

    name: str
    classes: tuple[str, ...]
    unit: str
    decimals: int
    opening_balance: Decimal = ZERO
    continuing: tuple[ContinuingRate, ...] = ()
    opening_lines: tuple[OpeningLine, ...] = ()  # where given, they add up to the opening balance
    interim_percent: Decimal = Decimal(100)
    cap_percent: Decimal | None = None
    excess_to: str = ""  # the group that takes what the cap keeps out of an annual rate
    derived: tuple[DerivedRate, ...] = ()

    @property
    def rates(self) -> "tuple[Group | DerivedRate, ...]":
        """Each has a name, classes, a unit and decimals, and a row on the statement."""
        return (self, *self.derived)

    @property
    def members(self) -> tuple[str, ...]:
        """Every class in its ledger: those that pay its rate, then those that pay a derived one."""
        return tuple(name for each in self.rates for name in each.classes)

    def interim_part(self, amount: Decimal) -> Decimal:
        """PSC 220, Rule 57.2: an interim may recover a portion of the balance."""
        return amount if self.interim_percent == 100 else cents(amount * self.interim_percent / 100)


@dataclass(frozen=True)
class InterimTerms:
    rule: Literal["amount", "percent", "either", "balance"]
    percent: Decimal | None = None
    amount: Decimal | None = None
    notice_days: int = 10
    once_a_year: bool = True
    # Where the trigger is measured over several mechanisms, this case alone cannot say when it was met.
    shared: bool = False
    met_in: date | None = None
    notice_basis: str = CALENDAR
    base: Literal["to_date", "whole_year"] = "to_date"
    scope: Literal["all", "group"] = "all"
    minimum_months: int = 4
    months: int | None = None


@dataclass(frozen=True)
class Terms:
    company: str
    schedule: str
    service: str
    authority: str
    counted: tuple[str, ...]
    excluded: tuple[str, ...]
    first: date
    last: date
    effective: date
    notice_days: int
    interim: InterimTerms | None
    groups: tuple[Group, ...]
    basis: Literal["revenue", "revenue_per_customer"] = "revenue"
    customer_count: Literal["monthly", "annual_average"] = "monthly"
    interest: InterestMethod = InterestMethod()  # noqa: RUF009 - frozen
    issued_by: str = ""
    statement_number: int | None = None
    # After the month `ended` the ledger runs on without targets or billed revenue, up to `runs_through`.
    ended: date | None = None
    runs_through: date | None = None
    clauses: tuple[tuple[str, str], ...] = ()  # a topic and its clause number, such as ("variance", "3.b")
    spans: tuple[ClassSpan, ...] = ()
    corrects: Correction | None = None
    recovery_months: int = 12
    notice_basis: str = CALENDAR
    interest_starts: Literal["accrual", "year_end"] = "accrual"
    mid_month: Literal["whole", "next"] = "whole"

    @property
    def classes(self) -> tuple[str, ...]:
        return tuple(name for group in self.groups for name in group.members)

    @property
    def units(self) -> dict[str, str]:
        """By class, the unit of the rate that it pays."""
        return {name: each.unit for group in self.groups for each in group.rates for name in each.classes}

    @property
    def per_customer(self) -> bool:
        return self.basis == "revenue_per_customer"

    @property
    def last_target_month(self) -> date:
        return min(self.last, self.ended or self.last)

    @property
    def tests_each_group(self) -> bool:
        return self.interim is not None and self.interim.scope == "group"

    @property
    def tests_whole_year(self) -> bool:
        return self.interim is not None and self.interim.base == "whole_year"

    def current_earns(self, month: date) -> bool:
        """PSC 220, Rule 57.1.3.4: interest may start only at the end of the rate year."""
        return self.interest_starts == "accrual" or month > self.last

    def is_open(self, service_class: str, month: date) -> bool:
        spans = (span for span in self.spans if span.name == service_class)
        return all((span.first or month) <= month <= (span.last or month) for span in spans)

    def cite(self, topic: Topic) -> str:
        """The leaf, with the clause on this topic where the terms give one."""
        clause = dict(self.clauses).get(topic)
        return f"{self.authority}, clause {clause}" if clause else self.authority


@dataclass(frozen=True)
class Case:
    terms: Terms
    targets: tuple[Entry, ...] = ()
    billed: tuple[Entry, ...] = ()
    customers: tuple[Entry, ...] = ()
    forecast: tuple[Entry, ...] = ()
    interest: tuple[Entry, ...] = ()
    collections: tuple[Entry, ...] = ()
    adjustments: tuple[Entry, ...] = ()
