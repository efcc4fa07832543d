"""A statement as it is printed. It needs no database."""

from collections import Counter
from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal
from typing import Any

from filings.notice.calendar import ONE_DAY
from filings.printing._by_period import by_period
from filings.printing._itemized import itemized
from filings.printing._sheet import RATE_NOTES, Header, Rate, StatementSheet
from filings.printing.pdf import render_pdf

__all__ = ["RATE_NOTES", "Header", "Rate", "StatementSheet"]

CHARGE_TEMPLATE = "printing/charge_statement.html"  # one rate, under the lines that it is made from


def statement_pdf(sheet: StatementSheet) -> bytes:
    blocks = by_period(sheet.rates, sheet.cycles) if sheet.by_period or sheet.cycles else []
    context = {"sheet": sheet, "header": sheet.header, "blocks": blocks, **rate_tables(sheet.rates)}
    return render_pdf(sheet.template, context | {"itemized": itemized(sheet.rates)})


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
