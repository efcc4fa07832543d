"""A rate is dollars per unit, or a percent of charges."""

from decimal import Decimal

from filings import formats
from filings.names import folded

PERCENT = "percent"
_SPELLINGS = {PERCENT, "%", "per cent", "percentage", "pct"}


def is_percent(unit: str) -> bool:
    return unit.strip().casefold() in _SPELLINGS


def unit_key(unit: str) -> str:
    return PERCENT if is_percent(unit) else folded(unit).removesuffix("s")


def scale_of(unit: str) -> int:
    """What a rate times its quantity is divided by, to give dollars."""
    return 100 if is_percent(unit) else 1


def rate_in(value: Decimal, unit: str) -> str:
    """$0.00305, or 1.25% where the unit is percent."""
    if not is_percent(unit):
        return formats.rate(value)
    text = formats.rate(value.copy_abs()).removeprefix("$") + "%"
    return f"({text})" if value < 0 else text


def per(unit: str) -> str:
    return "of charges" if is_percent(unit) else f"per {unit}"


def rate_per(value: Decimal, unit: str) -> str:
    return f"{rate_in(value, unit)} {per(unit)}"
