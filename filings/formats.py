"""Figures and dates as a rates department writes them. Nothing here rounds."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal


def figure(value: Decimal | int, places: int = 0, symbol: str = "") -> str:
    """1,234.50 or (1,234.50), with at least `places` decimals and every digit that the value has."""
    whole, _, fraction = f"{Decimal(value).copy_abs():,f}".partition(".")
    fraction = fraction.rstrip("0").ljust(places, "0")
    text = f"{symbol}{whole}.{fraction}" if fraction else f"{symbol}{whole}"
    return f"({text})" if value < 0 else text


def dollars(value: Decimal | int) -> str:
    return figure(value, 2, "$")


def rate(value: Decimal) -> str:
    """A unit rate keeps its trailing zeros: they show the precision that was filed."""
    return figure(value, max(2, -int(value.as_tuple().exponent)), "$")


def long_date(day: date) -> str:
    return f"{day:%B} {day.day}, {day.year}"


def month_name(day: date) -> str:
    return f"{day:%B %Y}"


def count_of(number: int, noun: str, plural: str = "") -> str:
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def listed(items: Iterable[object]) -> str:
    """A, B and C."""
    *others, last = [str(item) for item in items] or [""]
    return f"{', '.join(others)} and {last}" if others else last


def _in_words(code: str) -> str:
    """A charge type or a kind as staff say it. The reader takes either spelling."""
    return code.replace("_", " ")
