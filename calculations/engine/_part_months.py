"""A rate that holds for only some days of a month has that share of the month's quantity."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from calculations.engine.entries import Entry
from calculations.engine.months import last_day


@dataclass(frozen=True)
class PartRate:
    """A filed rate, on some days of its entry's month."""

    rate: Entry
    days: int


@dataclass(frozen=True)
class PartForecast:
    forecast: Entry
    days: int
    quantity: Decimal


def days_in(month: date) -> int:
    return last_day(month).day


def days_within(month: date, first: date, last: date) -> int:
    return (min(last, last_day(month)) - max(first, month)).days + 1


def share_of(value: Decimal, month: date, days: int | None) -> Decimal:
    """None stands for the whole month."""
    return value if days is None else value * days / days_in(month)
