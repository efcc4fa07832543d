"""What a statement says. Unlike printing it, this needs no Django."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from filings.printing._by_period import Cycle

RATE_NOTES = "Rates in parentheses are credits. The rates shown are exclusive of gross receipts taxes."
LONGEST_LABEL = 100
TOTAL = "Total, "  # before the name of those who pay it


@dataclass(frozen=True)
class Header:
    """What every leaf, statement and supplement prints at its top and foot."""

    company: str
    schedule: str
    service: str
    effective: date
    issued_by: str = ""
    order_citation: str = ""


@dataclass(frozen=True)
class Rate:
    """A row of a statement. A continuing rate was set by an earlier statement and is still billed."""

    label: str
    classes: tuple[str, ...]
    unit: str
    rate: Decimal
    starts: date
    ends: date | None
    continuing: bool = False
    # Where it was first billed before `starts`, that day. It is printed, and bears on nothing that is billed.
    since: date | None = field(default=None, compare=False)

    def is_billed_on(self, day: date) -> bool:
        return self.starts <= day and (self.ends is None or day <= self.ends)


@dataclass(frozen=True)
class StatementSheet:
    header: Header
    type: str
    number: int | None
    title: str
    authority: str
    rates: tuple[Rate, ...]
    facts: tuple[tuple[str, str], ...] = ()  # labelled lines above the rates
    notes: str = ""
    template: str = "printing/statement.html"
    by_period: bool = False  # its rows are grouped by period and unit, and not set out in columns
    cycles: Mapping[date, Cycle] = field(
        default_factory=dict, hash=False
    )  # by the calendar day that each stands for


def total_label(name: str) -> str:
    label = TOTAL + name
    return label if len(label) <= LONGEST_LABEL else label[: LONGEST_LABEL - 1] + "…"
