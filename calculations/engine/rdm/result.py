"""One reconciliation's whole output. Runs store these, so a new field needs a default."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Literal

from calculations.engine.interest import AccountMonth
from calculations.engine.money import ZERO, total
from calculations.engine.months import last_day
from calculations.engine.rdm.case import DerivedRate, Group
from filings.notice._counting import CALENDAR, Notice


@dataclass(frozen=True)
class Period:
    """The months that a calculation covers."""

    kind: Literal["annual", "interim", "to_date"]
    months: tuple[date, ...]  # of the rate year, up to `through`
    target_months: tuple[date, ...]  # the same, but for any after the mechanism ended
    effective: date | None = None
    notice_days: int | None = None
    gap: tuple[date, ...] = ()
    recovery: tuple[date, ...] = ()
    notice_basis: str = CALENDAR

    @property
    def notice(self) -> Notice:
        return Notice(self.notice_days or 0, self.notice_basis)

    @property
    def through(self) -> date:
        return self.months[-1]

    @property
    def starts(self) -> date | None:
        """The first calendar day on which the new rate is billed."""
        return max(self.effective, self.recovery[0]) if self.effective and self.recovery else None

    @property
    def until(self) -> date | None:
        """The last day on which the new rate is billed."""
        return last_day(self.recovery[-1]) if self.recovery else None

    def earning_months(self, *, projected: bool) -> tuple[date, ...]:
        """Those that need a deposit rate. Projected interest takes the first recovery month's."""
        return (*self.months, *self.gap, *(self.recovery[:1] if projected else ()))


@dataclass(frozen=True)
class ClassMonth:
    service_class: str
    month: date
    allowed: Decimal  # the target as entered, times customers on the per-customer basis
    target_correction: Decimal
    migration_in: Decimal
    migration_out: Decimal
    year_end_true_up: Decimal
    billed: Decimal
    revenue_adjustments: Decimal

    @property
    def target(self) -> Decimal:
        migration = self.migration_in - self.migration_out
        return self.allowed + self.target_correction + migration + self.year_end_true_up

    @property
    def actual(self) -> Decimal:
        return self.billed + self.revenue_adjustments


@dataclass(frozen=True)
class LedgerMonth:
    month: date
    percent: Decimal
    classes: tuple[ClassMonth, ...]
    target: Decimal
    actual: Decimal
    current_collected: Decimal
    prior_collected: Decimal
    current: AccountMonth
    prior: AccountMonth

    @property
    def variance(self) -> Decimal:
        return self.target - self.actual

    @property
    def collected(self) -> Decimal:
        return self.current_collected + self.prior_collected

    @property
    def interest(self) -> Decimal:
        return self.current.interest + self.prior.interest

    @property
    def balance(self) -> Decimal:
        return self.current.closing + self.prior.closing


@dataclass(frozen=True)
class GapMonth:
    month: date
    percent: Decimal
    expected: Decimal
    account: AccountMonth


@dataclass(frozen=True)
class Recovery:
    """From the closing balance to the rate."""

    starting_balance: Decimal
    gap: tuple[GapMonth, ...]
    expected: Decimal  # of continuing rates, in the recovery months
    projected_interest: Decimal
    amount: Decimal
    quantity: Decimal
    rate: Decimal
    cap: Decimal | None = None
    deferred: Decimal = ZERO  # what the cap keeps out of the amount
    derived: tuple[Decimal, ...] = ()  # in the order of the group's derived rates

    @property
    def uncapped(self) -> Decimal:
        return self.amount + self.deferred

    @property
    def remaining(self) -> Decimal:
        """Before projected interest and any cap."""
        return self.uncapped - self.projected_interest

    @property
    def gap_expected(self) -> Decimal:
        return total(month.expected for month in self.gap)

    @property
    def gap_interest(self) -> Decimal:
        return total(month.account.interest for month in self.gap)


@dataclass(frozen=True)
class TriggerMonth:
    """One group or all together, cumulative from the rate year's first month."""

    month: date
    target: Decimal = ZERO  # the whole year's, where the terms test against that
    variance: Decimal = ZERO
    balance: Decimal = ZERO  # of the current accounts
    amount_met: bool = False
    percent_met: bool = False


@dataclass(frozen=True)
class GroupResult:
    group: Group
    ledger: tuple[LedgerMonth, ...]
    recovery: Recovery | None = None
    trigger: tuple[TriggerMonth, ...] = ()  # where each group is tested alone

    @property
    def trigger_month(self) -> date | None:
        return next((each.month for each in self.trigger if each.amount_met or each.percent_met), None)

    @property
    def rates(self) -> list[tuple[Group | DerivedRate, Decimal]]:
        """Its own new rate, and then those derived from it."""
        return [(self.group, self.recovery.rate), *self.derived] if self.recovery else []

    @property
    def derived(self) -> list[tuple[DerivedRate, Decimal]]:
        """Each derived rate with its value. None without a rate."""
        return list(zip(self.group.derived, self.recovery.derived, strict=True)) if self.recovery else []

    @property
    def target(self) -> Decimal:
        return total(month.target for month in self.ledger)

    @property
    def actual(self) -> Decimal:
        return total(month.actual for month in self.ledger)

    @property
    def variance(self) -> Decimal:
        return self.target - self.actual

    @property
    def collected(self) -> Decimal:
        return total(month.collected for month in self.ledger)

    @property
    def interest(self) -> Decimal:
        return total(month.interest for month in self.ledger)

    @property
    def balance(self) -> Decimal:
        return self.ledger[-1].balance


@dataclass(frozen=True)
class Result:
    period: Period
    groups: tuple[GroupResult, ...]
    trigger: tuple[TriggerMonth, ...]
    trigger_month: date | None
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
