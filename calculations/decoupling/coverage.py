"""Which inputs a rate year has, and which it still needs."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date

from calculations.decoupling._classes import Classes
from calculations.decoupling.books import Books
from calculations.decoupling.filed import billed_rate
from calculations.engine.entries import Entry
from calculations.engine.interest import deposit_rate
from calculations.engine.months import add_months, last_day, month_of, months_through
from calculations.intake.columns import ColumnSet
from calculations.mechanisms.models import RateYear, Terms


@dataclass(frozen=True)
class Coverage:
    table: ColumnSet
    months: Sequence[tuple[date, str]]  # each "whole", "part" or "none"
    note: str = ""

    @property
    def loaded(self) -> int:
        return sum(state == "whole" for _, state in self.months)

    @property
    def is_empty(self) -> bool:
        return all(state == "none" for _, state in self.months)


def coverage_of(books: Books, year: RateYear, terms: Terms) -> Iterator[Coverage]:
    tables = books.mechanism.intake.tables()
    classes = {name for group in terms.groups.all() for name in group.classes}

    dates = Classes(books.mechanism, books.all_terms)

    def needed(table: str, month: date) -> Iterator[str]:
        for name in (
            dates.open_in(month)
            if table != "forecast"
            else filter(classes.__contains__, dates.open_in(month))
        ):
            if table != "rdm_billed" or billed_rate(books.statements, name, month):
                yield name

    def by_class(
        table: str, months: Sequence[date], entries: Iterable[Entry] | None = None, note: str = ""
    ) -> Coverage:
        if entries is None:
            entries = books.rows(table, min(months, default=date.max), max(months, default=date.max))
        present = {(each.month, each.service_class) for each in entries}
        states = []
        for month in months:
            has = [(month, name) in present for name in needed(table, month)]
            states.append("whole" if all(has) else "part" if any(has) else "none")
        return Coverage(tables[table], list(zip(months, states, strict=True)), note)

    months = [month for month in year.months if month <= (books.mechanism.ended or month)]
    if months:
        yield by_class(
            "targets", months, books.targets(year, terms), "They repeat each year" * terms.targets_repeat
        )
        if hasattr(year, "modification_test"):
            yield by_class("modified_targets", months)
        yield by_class("billed", months)
        if terms.basis == Terms.Basis.PER_CUSTOMER:
            yield by_class("customers", months)
    start = month_of(year.effective)
    collecting = any(each.ends > last_day(year.last) and each.starts < start for each in books.statements)
    recovery = months_through(
        add_months(year.last, 1) if collecting else start, add_months(start, terms.recovery_months - 1)
    )
    yield by_class("forecast", recovery, note="For the annual rate")
    rates = books.tables["interest"]
    yield Coverage(
        tables["interest"], [(m, "whole" if deposit_rate(rates, m) else "none") for m in year.months]
    )
    if billing := [m for m in year.months if any(billed_rate(books.statements, name, m) for name in classes)]:
        collected = [*books.tables["rdm_billed"], *books.tables["collections"]]
        yield by_class("rdm_billed", billing, collected, "What filed rates collected")
