"""A statement as it is printed. It needs no database."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import Any

from filings.notice.calendar import ONE_DAY
from filings.printing._by_period import Cycle, by_period
from filings.printing.pdf import render_pdf

RATE_NOTES = "Rates in parentheses are credits. The rates shown are exclusive of gross receipts taxes."

CHARGE_TEMPLATE = "printing/charge_statement.html"  # one rate, under the lines that it is made from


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


def statement_pdf(sheet: StatementSheet) -> bytes:
    blocks = by_period(sheet.rates, sheet.cycles) if sheet.by_period or sheet.cycles else []
    context = {"sheet": sheet, "header": sheet.header, "blocks": blocks, **rate_tables(sheet.rates)}
    return render_pdf(sheet.template, context)


def billing_periods(rates: Iterable[Rate]) -> list[tuple[date, date | None]]:
    """The spans within which no rate starts or ends."""
    rates = list(rates)
    changes = sorted({rate.starts for rate in rates} | {rate.ends + ONE_DAY for rate in rates if rate.ends})
    ends = [*(change - ONE_DAY for change in changes[1:]), None] if changes else []
    spans = zip(changes, ends, strict=True)
    return [(start, end) for start, end in spans if any(rate.is_billed_on(start) for rate in rates)]


def total_billed(rates: Iterable[Rate], day: date) -> Decimal | None:
    live = [rate.rate for rate in rates if rate.is_billed_on(day)]
    return sum(live, Decimal(0)) if live else None


def rate_tables(rates: Sequence[Rate]) -> dict[str, Any]:
    """A row for each label, with a column for each rate's span and a total for each billing period."""
    cells: dict[tuple[str, str], dict[tuple[bool, date, date, int], Rate]] = {}
    seen: Counter[object] = Counter()
    for rate in rates:
        row, span = (rate.label, rate.unit), (rate.continuing, rate.ends or date.max, rate.starts)
        cells.setdefault(row, {})[*span, seen[row, span]] = rate
        seen[row, span] += 1
    columns = dict(sorted({key: rate for row in cells.values() for key, rate in row.items()}.items()))
    periods = billing_periods(rates)
    rows = [
        {
            "label": label,
            "unit": unit,
            "rates": [row[key].rate if key in row else None for key in columns],
            "totals": [total_billed(row.values(), start) for start, _ in periods],
        }
        for (label, unit), row in cells.items()
    ]
    new_ends = {rate.ends for rate in rates if not rate.continuing}
    longest_word = max((len(word) for label, _ in cells for word in label.split()), default=0)
    return {
        # Letting labels break within a word takes a quarter of the time to print, so only where needed.
        "is_cramped": longest_word > 15 or max(len(columns), len(periods)) > 3,
        "columns": list(columns.values()),
        "periods": periods,
        "rows": rows,
        "adds_up": any(len(row) > 1 for row in cells.values()),
        "needs_totals": len(columns) > 1 or bool(columns and not new_ends),  # or no date would be printed
        "until": new_ends.pop() if len(new_ends) == 1 else None,
    }
