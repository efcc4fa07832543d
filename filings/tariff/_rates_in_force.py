"""The rates that the register's pages print: on one day, and through a leaf's revisions."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal

from filings._excel import Column, Number, workbook_of
from filings._units import PERCENT, is_percent, rate_in, unit_key
from filings.formats import long_date
from filings.notice.calendar import ONE_DAY
from filings.reading._printed_rate import PrintedRate
from filings.refusal import Refusal
from filings.tariff import book
from filings.tariff._leaf_rates import NamedRate, doubts_in, figures_of, named
from filings.tariff.models import Document, Schedule
from filings.tariff.wording import markup_of

_MOST_DOUBTS = 10
_MAY_HAVE_RATES = re.compile(r"[$%¢]|\.\d\d|(?i:cents?\b)")


def rates_of(document: Document) -> list[NamedRate]:
    """A statement's entered rows if it has any; otherwise what its page prints."""
    if document.kind == Document.Kind.STATEMENT and (rows := list(document.rates.all())):
        printed = (
            PrintedRate(
                x.label, "", PERCENT if is_percent(x.unit) else x.unit, x.rate, rate_in(x.rate, x.unit)
            )
            for x in rows
        )
        return [
            replace(rate, starts=row.starts, ends=row.ends and row.ends + ONE_DAY)
            for rate, row in zip(named(printed), rows, strict=True)
        ]
    return figures_of(markup_of(document)) if _MAY_HAVE_RATES.search(document.body) else []


@dataclass(frozen=True)
class PageRates:
    document: Document
    rates: list[tuple[int, NamedRate]]  # Each with its number on the page.
    doubts: list[str]


def page_rates(document: Document, day: date) -> PageRates:
    """Of one of `book.contents` for the day."""
    rates = rates_of(document)
    doubts = {
        "Another revision is in force on this day too.": getattr(document, "in_conflict", False),
        "It is stamped Cancelled, and nothing says when.": document.end_unknown,
        "Read from an imported page.": document.is_imported and any(each.printed.span for each in rates),
    }
    applying = [(number, rate) for number, rate in enumerate(rates, 1) if rate.applies_on(day)]
    unsure = doubts_in(markup_of(document)) if any(each.printed.span for each in rates) else ()
    return PageRates(
        document, applying, [*(doubt for doubt, holds in doubts.items() if holds), *unsure[:_MOST_DOUBTS]]
    )


def rates_workbook(schedule: Schedule, day: date) -> bytes:
    columns = [Column("Leaf or statement", 18), Column("Revision or number", 10), Column("Section", 28)]
    columns += [Column("Rate", 52), Column("Per", 10), Column("Dollars or percent", 14)]
    columns += [Column("As printed", 14), Column("In force since", 20), Column("Remarks", 44)]
    rows = []
    for document in book.contents(schedule, day).prefetch_related("rates"):
        page = page_rates(document, day)
        for _, each in page.rates:
            rate, is_share = each.printed, each.printed.unit == PERCENT
            places = max(0, -int(rate.rate.as_tuple().exponent))
            value = Number(rate.rate, places, "%" if is_share else "$")
            about = [document.series_name.removesuffix("s"), document.number, rate.section, each.label]
            since, remarks = max(filter(None, (document.starts, each.starts))), " ".join(page.doubts)
            rows.append([*about, None if is_share else rate.unit, value, rate.printed, since, remarks])
    notes = (
        f"{schedule.company}, {schedule}: the rates that the pages in force on {long_date(day)} print.",
        "Cents are given as dollars. Of a table's date columns, only that day's is given.",
        "To bill a statement's charge, use Rates in effect, which allows for rates that outlive a statement.",
    )
    return workbook_of("Rates", columns, rows, notes=notes)


@dataclass(frozen=True)
class RateStep:
    document: Document
    starts: date
    ends: date | None  # The first day on which it no longer applies.
    rate: NamedRate | None  # None where that revision has no rate of this name.

    @property
    def last_day(self) -> date | None:
        return self.ends and self.ends - ONE_DAY

    @property
    def value(self) -> Decimal | None:
        return self.rate.printed.rate if self.rate else None

    def is_in(self, unit: str | None) -> bool:
        return self.rate is not None and unit_key(self.rate.printed.unit or "") == unit_key(unit or "")


def numbered_rate(document: Document, number: int) -> NamedRate:
    rates = rates_of(document)
    if not 1 <= number <= len(rates):
        raise Refusal(f"{document} has no rate number {number}.")
    return rates[number - 1]


def history_of_rate(document: Document, number: int) -> list[RateStep]:
    """Oldest first. A rate is followed by its label alone, and never guessed at under another."""
    wanted = numbered_rate(document, number)
    series = Document.objects.of_series(document.schedule, document.kind, document.series).filed()
    revisions = series.prefetch_related("rates").order_by("starts", "number")
    return [step for each in revisions if not each.never_in_force for step in _steps(each, wanted)]


def _steps(document: Document, wanted: NamedRate) -> Iterator[RateStep]:
    first, found = document.starts or document.effective, []
    for rate in (each for each in rates_of(document) if each.name == wanted.name):
        starts = max(first, rate.starts or first)
        ends = min(filter(None, (document.ends, rate.ends)), default=None)
        if ends is None or starts < ends:
            found.append(RateStep(document, starts, ends, rate))
    yield from sorted(found, key=lambda step: step.starts) or [RateStep(document, first, document.ends, None)]
