"""The figures that a first run needs, and does not have."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from itertools import groupby

from calculations.engine.months import add_months, month_of, months_through
from calculations.inputs._typed import Cell
from calculations.intake.columns import ColumnSet
from calculations.intake.rdm_tables import TABLES
from calculations.mechanisms.models import RateYear, Terms
from filings.formats import listed, month_name

_WHY = {
    "targets": "Each month's variance is the target less the revenue.",
    "billed": "Each month's variance is the target less the revenue.",
    "customers": "The targets are per customer.",
    "forecast": "The new rate is spread over it. In the months before that rate starts, it gives what the "
    "last statement's rates will still collect.",
    "interest": "The yearly rate, in percent, in force from the first of that month.",
    "rdm_billed": "What filed rates collected, in dollars, with a credit in parentheses. Without it they are "
    "taken to have collected nothing, and customers would pay that amount again.",
}


@dataclass(frozen=True)
class Need:
    table: ColumnSet
    cells: Sequence[Cell]
    of_some: bool = False  # the other classes have theirs

    @property
    def why(self) -> str:
        return _WHY[self.table.name]

    @property
    def months(self) -> list[date]:
        return sorted({month for month, _ in self.cells})

    @property
    def classes(self) -> list[str]:
        return list(dict.fromkeys(name for _, name in self.cells))

    def __str__(self) -> str:
        whose = f" of {listed(self.classes)}" if self.of_some else ""
        return f"{self.table.title}{whose} for {spans(self.months)}"


def spans(months: Sequence[date]) -> str:
    """Months in order, with three or more in a row as a span."""
    words = []
    for _, run in groupby(enumerate(months), lambda each: add_months(each[1], -each[0])):
        names = [month_name(month) for _, month in run]
        words += [f"{names[0]} to {names[-1]}"] if len(names) > 2 else names
    return listed(words)


def lacking(
    cells: Mapping[str, Collection[Cell]],
    classes: Sequence[str],
    year: RateYear,
    terms: Terms,
    collecting: Collection[date],
) -> Iterator[Need]:
    """`collecting` has the months in which filed rates are billed. A part year needs no forecast yet."""
    has = {table: set(cells.get(table, ())) for table in TABLES}
    has["rdm_billed"] |= has["collections"]
    if terms.targets_repeat:
        targets = has["targets"]
        has["targets"] = {
            (m, c) for m in year.months for was, c in targets if was.month == m.month and was <= m
        }
    through = max((month for month, _ in has["billed"] if month in year.months), default=year.last)
    billed, start = months_through(year.first, through), month_of(year.effective)
    gap = [month for month in collecting if year.last < month < start]
    recovery = months_through(start, add_months(start, terms.recovery_months - 1))
    wanted = {
        "targets": billed,
        "billed": billed,
        "customers": billed if terms.basis == Terms.Basis.PER_CUSTOMER else (),
        "forecast": (*sorted(gap), *recovery) if through == year.last else (),
        "rdm_billed": [month for month in billed if month in collecting],
    }
    for table, months in wanted.items():
        if absent := [(m, name) for name in classes for m in months if (m, name) not in has[table]]:
            yield Need(TABLES[table], absent, len({name for _, name in absent}) < len(classes))
    if not any(day <= year.first for day, _ in has["interest"]):
        januaries = [x for x in months_through(year.first, add_months(start, -1))[1:] if x.month == 1]
        days = [year.first, *(x for x in januaries if (x, "") not in has["interest"])]
        yield Need(TABLES["interest"], [(day, "") for day in days])
