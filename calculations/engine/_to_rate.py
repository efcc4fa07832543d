"""From an account's balance to a rate: the step that an RDM and a surcharge have in common."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from calculations.engine.entries import Entries
from calculations.engine.interest import Account, AccountMonth
from calculations.engine.money import ZERO, cents, rounded, total
from filings._units import scale_of


@dataclass(frozen=True)
class Carried:
    gap: tuple[tuple[date, Decimal, AccountMonth], ...]  # each month, with what is expected in it
    expected: Decimal  # in the recovery months
    projected: Decimal
    amount: Decimal


def carried(
    account: Account,
    *,
    gap: Sequence[date],
    recovery: Sequence[date],
    percents: Mapping[date, Decimal],
    expected_in: Callable[[date], Decimal],
    owed_in: Callable[[date], Decimal] = lambda month: ZERO,
    earns: Callable[[date], bool] = lambda month: True,
) -> Carried:
    """Roll the account through the gap, and allow for what filed rates have still to collect."""
    rolled = []
    for month in gap:
        expected = expected_in(month)
        rolled.append(
            (month, expected, account.roll(owed_in(month) - expected, percents[month], earns=earns(month)))
        )
    expected = total(map(expected_in, recovery))
    balance, projected = account.balance - expected, ZERO
    if account.method.projected:
        # The balance runs down evenly, so on average half of it earns interest in each month.
        projected = account.method.interest_on(balance * len(recovery) / 2, percents[recovery[0]])
    return Carried(tuple(rolled), expected, projected, balance + projected)


def collected_by(rate: Decimal, quantity: Decimal, unit: str) -> Decimal:
    return cents(rate * quantity / scale_of(unit))


def quantity_over(months: Iterable[date], forecast: Entries, classes: Sequence[str]) -> Decimal:
    return sum((row.value for month in months for row in forecast.find(month, classes)), Decimal(0))


def rate_for(amount: Decimal, quantity: Decimal, unit: str, decimals: int) -> Decimal:
    return rounded(amount * scale_of(unit) / quantity, decimals)
