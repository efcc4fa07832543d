"""A statement's rows under a heading for each period and unit, with spans by billing cycle too."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import TYPE_CHECKING

from filings.formats import long_date

if TYPE_CHECKING:
    from filings.printing._sheet import Rate


@dataclass(frozen=True)
class Cycle:
    """The batch of bills with which a rate starts or ends, and the day on which it is read."""

    number: int
    day: date

    def __str__(self) -> str:
        return f"Billing Cycle {self.number}, {long_date(self.day)}"


@dataclass(frozen=True)
class Block:
    starts: date
    ends: date | None
    first_cycle: Cycle | None
    last_cycle: Cycle | None
    units: dict[str, list["Rate"]] = field(default_factory=dict)

    @property
    def has_cycles(self) -> bool:
        """Half a span would read as one with no end."""
        return self.first_cycle is not None and (self.ends is None or self.last_cycle is not None)


def span_of(rate: "Rate") -> tuple[date, date | None]:
    return rate.since or rate.starts, rate.ends


def by_period(rates: Iterable["Rate"], cycles: Mapping[date, Cycle]) -> list[Block]:
    blocks: dict[tuple[date, date | None], Block] = {}
    for rate in rates:
        starts, ends = span_of(rate)
        block = Block(starts, ends, cycles.get(starts), cycles.get(ends) if ends else None)
        blocks.setdefault((starts, ends), block).units.setdefault(rate.unit, []).append(rate)
    return sorted(blocks.values(), key=lambda each: (each.starts, each.ends or date.max))
