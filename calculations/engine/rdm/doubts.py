"""Some of the tie-outs, under the names that were released. They warn, and never stop a calculation."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from decimal import Decimal

from calculations.engine._tie_outs import Evidence, Report, Thresholds
from calculations.engine._tie_outs.rdm_rates import revenue_over_recovery, tally_for, tie_prices, tie_rates
from calculations.engine._tie_outs.rdm_revenue import tie_size
from calculations.engine._tie_outs.report import Tally
from calculations.engine._tie_outs.tables import Monthly
from calculations.engine.entries import Entry
from calculations.engine.money import rounded
from calculations.engine.rdm.result import GroupResult, Result


@dataclass(frozen=True)
class Doubt:
    code: str
    message: str


def in_table(
    title: str,
    entries: Iterable[Entry],
    known: Iterable[Entry],
    *,
    far_percent: Decimal,
    may_repeat: bool = False,
) -> Iterator[Doubt]:
    """`entries` are looked at against themselves and the other `known` months of their table."""
    tally = Tally()
    rows = Monthly(tally, Thresholds(far_percent=far_percent), "", title, list(entries), list(known))
    rows.against_size()
    rows.against_last_year()
    if not may_repeat:
        rows.for_copies(anywhere=False)
    return _doubts(tally.report())


def in_result(result: Result, *, surcharge_percent: Decimal) -> Iterator[Doubt]:
    # Its callers cannot set the ranges, so they are wide enough for any utility.
    limits = Thresholds(
        surcharge_percent=surcharge_percent,
        least_per_kwh=Decimal("0.002"),
        most_per_kwh=Decimal(2),
        least_per_kw=Decimal("0.2"),
        most_per_kw=Decimal(200),
        least_per_therm=Decimal("0.01"),
        most_per_therm=Decimal(10),
    )
    tally = tally_for(result)
    for each in result.groups:
        tie_size(tally, each.group.name, each.actual, each.target)
    tie_prices(tally, result, limits)
    tie_rates(tally, result, Evidence(limits))
    return _doubts(tally.report())


def percent_of_revenue(group: GroupResult, result: Result) -> Decimal | None:
    """The amount to recover, against the revenue of as many average months."""
    revenue = revenue_over_recovery(group, result)
    return rounded(group.recovery.amount * 100 / revenue, 2) if group.recovery and revenue > 0 else None


def _doubts(report: Report) -> Iterator[Doubt]:
    return (Doubt(each.code, each.message) for each in report.warnings)
