"""Leaf 69, H(1)(b): a bill's charge, from the charges in effect over its period."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from typing import Literal

from calculations.engine.money import rounded
from filings.formats import count_of, listed, long_date
from filings.refusal import Refusal

LONGEST_PERIOD = 731  # days
_DAYS_NAMED = 3


@dataclass(frozen=True)
class Charge:
    statement: str
    rate: Decimal
    starts: date
    ends: date | None


@dataclass(frozen=True)
class Weight:
    """A charge's part of a billing period. `percent` is for show: the mean uses the weight itself."""

    statement: str
    rate: Decimal
    first: date
    last: date
    days: int
    degree_days: Decimal | None  # None for load that is not heating
    percent: Decimal


@dataclass(frozen=True)
class Proration:
    first: date
    last: date
    weighted_by: Literal["degree days", "calendar days"]
    weights: tuple[Weight, ...]
    charge: Decimal


def billing_days(previous_reading: date, reading: date) -> list[date]:
    """From the day after the previous reading through the day of this one."""
    count = (reading - previous_reading).days
    if count < 1:
        raise Refusal("This reading must be later than the previous one.")
    if count > LONGEST_PERIOD:
        raise Refusal(f"A billing period is at most {LONGEST_PERIOD} days, and this one is {count:,}.")
    return [previous_reading + timedelta(days=step + 1) for step in range(count)]


def prorate(
    days: Sequence[date],
    charges: Iterable[Charge],
    degree_days: Mapping[date, Decimal] | None,
    decimals: int = 0,
) -> Proration:
    """By degree days for heating load. With None, or a period that has none, by calendar days.

    The mean has at least `decimals`, and as many as any of the charges.
    """
    spans = _spans(days, charges)
    heat: dict[Charge, Decimal] = {}
    if degree_days is not None:
        _refuse_missing("Degree days are missing", [day for day in days if day not in degree_days])
        heat = {each: sum((degree_days[day] for day in span), Decimal(0)) for each, span in spans.items()}
    by_heat = any(heat.values())
    weights = heat if by_heat else {each: Decimal(len(span)) for each, span in spans.items()}
    whole = sum(weights.values(), Decimal(0))
    mean = sum(each.rate * weight for each, weight in weights.items()) / whole
    return Proration(
        first=days[0],
        last=days[-1],
        weighted_by="degree days" if by_heat else "calendar days",
        weights=tuple(
            Weight(
                each.statement,
                each.rate,
                span[0],
                span[-1],
                len(span),
                heat.get(each),
                rounded(weights[each] * 100 / whole, 2),
            )
            for each, span in spans.items()
        ),
        charge=rounded(mean, max(decimals, *(-int(each.rate.as_tuple().exponent) for each in spans))),
    )


def _spans(days: Sequence[date], charges: Iterable[Charge]) -> dict[Charge, list[date]]:
    spans = {
        each: span
        for each in sorted(charges, key=lambda each: each.starts)
        if (span := [day for day in days if each.starts <= day <= (each.ends or day)])
    }
    covered = [day for span in spans.values() for day in span]
    _refuse_missing("No filed charge is in effect", sorted(set(days) - set(covered)))
    if len(covered) > len(days):
        raise Refusal("More than one charge is in effect on the same day.")
    return spans


def _refuse_missing(what: str, days: Sequence[date]) -> None:
    if days:
        more = [count_of(len(days) - _DAYS_NAMED, "more day")] if days[_DAYS_NAMED:] else []
        raise Refusal(f"{what} for {listed([*map(long_date, days[:_DAYS_NAMED]), *more])}.")
