"""Old, new and percent change. They are read from the drafts as they stand, and not from the workbook."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from calculations._rate_case.figures import as_printed, places_of, symbol_of
from calculations._rate_case.models import CaseFiling
from calculations.engine.money import rounded
from filings._excel import Column, Number, workbook_of
from filings.formats import long_date
from filings.tariff._leaf_rates import NamedRate, RateName, applying, figures_of
from filings.tariff.models import Document
from filings.tariff.register import position_of
from filings.tariff.wording import markup_of


@dataclass(frozen=True)
class RateChange:
    """One rate, as one rate year begins. An edit by hand may have added or removed it."""

    leaf: Document
    day: date
    old: NamedRate | None
    new: NamedRate | None
    is_kept: bool  # The workbook said "same".

    @property
    def rate(self) -> NamedRate:
        return next(filter(None, (self.new, self.old)))

    @property
    def is_change(self) -> bool:
        return not (self.old and self.new and self.old.printed.rate == self.new.printed.rate)

    @property
    def percent(self) -> Decimal | None:
        """Of the old figure, so that a credit which grows has a rise."""
        if not self.old or not self.new or not (old := self.old.printed.rate):
            return None
        return rounded((self.new.printed.rate - old) * 100 / old, 1)


def revised_leaves(part: CaseFiling) -> list[tuple[Document, Document | None]]:
    """Each with the revision that it supersedes."""
    leaves = Document.objects.filter(filings=part.filing_id, kind=Document.Kind.REVISION)
    related = Document.objects.numbered().filter(
        schedule=part.filing.schedule_id, kind=Document.Kind.REVISION, series__in=leaves.values("series")
    )
    earlier: dict[tuple[str, int | None], Document] = {
        (each.series, each.number): each for each in related.filter(number__in=leaves.values("supersedes"))
    }
    ordered = sorted(leaves, key=lambda leaf: position_of(leaf.kind, leaf.series))
    return [(leaf, earlier.get((leaf.series, leaf.supersedes))) for leaf in ordered]


def changes_of(part: CaseFiling, leaf: Document, earlier: Document | None) -> Iterator[RateChange]:
    old = applying(figures_of(markup_of(earlier)), part.days[0]) if earlier else {}
    for day in part.days:
        new = applying(figures_of(leaf.body), day)
        kept = {RateName(*name) for name in part.kept[day.isoformat()].get(leaf.series, ())}
        for name in new | old:
            yield RateChange(leaf, day, old.get(name), new.get(name), name in kept)
        old = new


@dataclass(frozen=True)
class TableRow:
    leaf: Document
    rate: NamedRate
    old: NamedRate | None
    years: list[RateChange | None]  # None where that year does not revise the leaf.


def table_of(parts: Sequence[CaseFiling]) -> tuple[list[date], list[TableRow]]:
    days = [day for part in parts for day in part.days]
    rows: dict[tuple[str, RateName], TableRow] = {}
    for part in parts:
        for leaf, earlier in revised_leaves(part):
            for change in changes_of(part, leaf, earlier):
                row = TableRow(leaf, change.rate, change.old, [None] * len(days))
                rows.setdefault((leaf.series, change.rate.name), row).years[days.index(change.day)] = change
    return days, sorted(rows.values(), key=lambda row: position_of(row.leaf.kind, row.leaf.series))


def table_workbook(days: Sequence[date], rows: Sequence[TableRow]) -> bytes:
    def number(rate: NamedRate | None) -> Number | None:
        if rate is None:
            return None
        return Number(as_printed(rate.printed), places_of(rate.printed), symbol_of(rate.printed))

    columns = [Column("Leaf", 9), Column("Section", 28), Column("Rate", 52), Column("Unit", 10)]
    columns.append(Column("Old", 14))
    for day in days:
        columns += [Column(long_date(day), 18), Column("Change", 10)]
    lines = []
    for row in rows:
        printed = row.rate.printed
        line: list[object] = [row.leaf.series, printed.section, row.rate.label, printed.unit, number(row.old)]
        for change in row.years:
            line += [number(change.new), Number(change.percent, 1, "%")] if change else ["Not revised", None]
        lines.append(line)
    return workbook_of("Changes", columns, lines)
