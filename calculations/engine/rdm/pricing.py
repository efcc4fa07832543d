"""Adjustments that are worked out from sales and tariff rates."""

from collections.abc import Iterable
from decimal import Decimal

from calculations.engine.money import cents, total


def at_tariff_rates(customer_charge: Decimal, usage: Iterable[tuple[Decimal, Decimal]]) -> Decimal:
    """3.f.ii: a departed customer's sales, as pairs of quantity and rate, priced at full tariff rates."""
    return customer_charge + total(cents(quantity * rate) for quantity, rate in usage)


def lost_to_proration(
    *, quantity: Decimal, percent_at_old_rate: Decimal, old: Decimal, new: Decimal
) -> Decimal:
    """3.e: what usage billed at the old rate would have added at the new one."""
    return cents(quantity * percent_at_old_rate * (new - old) / 100)
