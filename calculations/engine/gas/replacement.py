"""Leaf 69, H(1)(b): when a GSC Statement may be replaced on short notice."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from calculations.engine.money import rounded
from filings.formats import count_of, figure, long_date, rate


@dataclass(frozen=True)
class FirstStatement:
    """The statement to be replaced, with the limits that the terms put on replacing it."""

    name: str
    effective: date
    average_cost: Decimal
    percent: Decimal = Decimal(5)
    days: int = 5


@dataclass(frozen=True)
class Condition:
    name: str
    holds: bool
    message: str


def conditions(first: FirstStatement, *, effective: date, average_cost: Decimal) -> tuple[Condition, ...]:
    """A replacement needs both."""
    return _in_time(first, effective), _large_enough(first, average_cost)


def _in_time(first: FirstStatement, effective: date) -> Condition:
    days, opening = (effective - first.effective).days, f"Effective {long_date(effective)}, it would"
    if days < 0:
        return Condition("days", False, f"{opening} come {count_of(-days, 'day')} before {first.name}.")
    late = days - first.days
    verdict = f"{count_of(late, 'day')} past" if late > 0 else "within"
    message = (
        f"{opening} follow {first.name} by {count_of(days, 'day')}: {verdict} the limit of {first.days}."
    )
    return Condition("days", late <= 0, message)


def _large_enough(first: FirstStatement, average_cost: Decimal) -> Condition:
    moved, limit = abs(average_cost - first.average_cost), abs(first.average_cost) * first.percent / 100
    share = f" ({rounded(moved * 100 / abs(first.average_cost), 2)}%)" if first.average_cost else ""
    needed = f"{figure(first.percent)}% ({figure(limit, 2, '$')})"
    if moved > limit:
        verdict = f"more than {needed}"
    else:
        gap = f"{figure(limit - moved, 2, '$')} short of" if moved < limit else "exactly"
        verdict = f"{gap} {needed}, which it must exceed"
    change = f"from {rate(first.average_cost)} to {rate(average_cost)} per therm, by {rate(moved)}{share}"
    return Condition("change", moved > limit, f"Actual costs move the average cost {change}: {verdict}.")
