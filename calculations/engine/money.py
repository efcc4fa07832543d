"""The one way that anything is rounded."""

from collections.abc import Iterable, Sequence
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


def shared_out(amount: Decimal, weights: Sequence[Decimal]) -> list[Decimal]:
    """Shares of a positive amount that add up to it exactly: the odd cents go to the largest remainders."""
    parts = [divmod(amount * 100 * weight, total(weights)) for weight in weights]
    odd_cents = int(amount * 100 - total(whole for whole, _ in parts))
    favoured = sorted(range(len(parts)), key=lambda index: -parts[index][1])[:odd_cents]
    return [cents((whole + (index in favoured)) / 100) for index, (whole, _) in enumerate(parts)]
