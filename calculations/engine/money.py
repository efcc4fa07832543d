"""The one way that anything is rounded."""

from collections.abc import Iterable
from decimal import ROUND_HALF_UP, Context, Decimal

ZERO = Decimal("0.00")
_WIDE = Context(prec=60)


def rounded(value: Decimal, places: int) -> Decimal:
    """Half away from zero. Divide last: a rate that was already cut short can tip an exact half."""
    result = value.quantize(Decimal(1).scaleb(-places), rounding=ROUND_HALF_UP, context=_WIDE)
    return result if result else result.copy_abs()


def cents(value: Decimal) -> Decimal:
    return rounded(value, 2)


def total(amounts: Iterable[Decimal]) -> Decimal:
    return sum(amounts, ZERO)
