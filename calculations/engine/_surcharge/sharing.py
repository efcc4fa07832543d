"""Sharing a part among the groups."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from calculations.engine._surcharge.case import Case, Part, Terms
from calculations.engine.entries import Entry
from calculations.engine.money import ZERO, cents, shared_out, total


def share(amount: Decimal, weights: Sequence[Decimal]) -> tuple[Decimal, ...]:
    """Shares that add up to the amount. A credit is shared as a surcharge of the same size would be."""
    if not (amount := cents(amount)):
        return (ZERO,) * len(weights)
    return tuple(each if amount > 0 else ZERO - each for each in shared_out(abs(amount), weights))


def is_allocated(part: Part, terms: Terms) -> bool:
    return not part.group and len(terms.groups) > 1


def version_on(day: date, allocator: str, case: Case) -> list[Entry]:
    """The rows of an allocator that hold on a day."""
    rows = [row for row in case.allocators if row.label == allocator and row.month <= day]
    latest = max((row.month for row in rows), default=None)
    return [row for row in rows if row.month == latest]


def weights_of(part: Part, day: date, case: Case) -> tuple[Decimal, ...]:
    groups = case.terms.groups
    if not is_allocated(part, case.terms):
        return tuple(Decimal(part.group in ("", group.name)) for group in groups)
    rows = version_on(day, part.allocator, case)
    return tuple(total(row.value for row in rows if row.service_class in group.members) for group in groups)


def is_spread(part: Part, terms: Terms) -> bool:
    return (part.over_months or 0) > terms.recovery_months


def taken_of(part: Part, terms: Terms) -> Decimal:
    if part.over_months and is_spread(part, terms):
        return cents(part.amount * terms.recovery_months / part.over_months)
    return cents(part.amount)
