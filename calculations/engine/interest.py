"""An account that earns interest at the other customer deposit rate. Every reconciliation uses it."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Literal

from calculations.engine.entries import Entry
from calculations.engine.money import ZERO, cents


@dataclass(frozen=True)
class InterestMethod:
    """The leaves say that interest is due and not how it is worked out, so each of these is an assumption."""

    balance: Literal["average", "opening"] = "average"
    compound: bool = True
    tax_percent: Decimal = Decimal(0)
    projected: bool = False

    def interest_on(self, base: Decimal, percent: Decimal) -> Decimal:
        """One month at a yearly percent, net of tax."""
        return cents(base * percent * (100 - self.tax_percent) / (100 * 12 * 100))


@dataclass(frozen=True)
class AccountMonth:
    opening: Decimal
    movement: Decimal
    base: Decimal
    interest: Decimal
    closing: Decimal


@dataclass
class Account:
    method: InterestMethod
    balance: Decimal = ZERO
    interest_to_date: Decimal = ZERO

    def roll(self, movement: Decimal, percent: Decimal, *, earns: bool = True) -> AccountMonth:
        """Leaf 81.1, 3.c: a surcharge or credit reflects interest at the other customer deposit rate."""
        opening = base = self.balance
        if self.method.balance == "average":
            base += movement / 2
        if not self.method.compound:
            base -= self.interest_to_date
        if not earns:
            base = ZERO
        interest = self.method.interest_on(base, percent)
        self.interest_to_date += interest
        self.balance = opening + movement + interest
        return AccountMonth(opening, movement, base, interest, self.balance)


def deposit_rate(rates: Iterable[Entry], month: date) -> Entry | None:
    """The rate in force on the first day of the month."""
    return max((rate for rate in rates if rate.month <= month), key=lambda rate: rate.month, default=None)
