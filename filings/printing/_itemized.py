"""A statement's rows as totals, each with the lines that it is made of."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import groupby
from math import ceil

from filings._classes import OTHER_CLASSES, means_all
from filings.formats import listed
from filings.names import folded
from filings.printing._sheet import TOTAL, Rate

_MOST_COLUMNS = 4


@dataclass(frozen=True)
class Column:
    name: str
    total: Rate
    lines: dict[str, Decimal]

    @property
    def classes(self) -> str:
        """In words, or nothing where the name has said it."""
        names = (
            "all classes" if means_all(x) else "all other classes" if x == OTHER_CLASSES else x
            for x in self.total.classes
        )
        words = listed(names)
        return "" if folded(words) == folded(self.name) else words


@dataclass(frozen=True)
class Table:
    unit: str
    columns: list[Column]

    @property
    def rows(self) -> list[tuple[str, list[Decimal | None]]]:
        fullest = sorted(self.columns, key=lambda column: -len(column.lines))
        labels = dict.fromkeys(label for column in fullest for label in column.lines)
        return [(label, [column.lines.get(label) for column in self.columns]) for label in labels]


@dataclass(frozen=True)
class Itemized:
    tables: list[Table]
    plain: list[Column]  # the rates that have no lines

    @property
    def names_classes(self) -> bool:
        return any(column.classes for column in self.plain)


def itemized(rates: Sequence[Rate]) -> Itemized | None:
    """None where the rows are not of that shape, as when they differ in their dates."""
    if len({(rate.starts, rate.ends, rate.continuing) for rate in rates}) != 1:
        return None
    by_unit: dict[str, list[Column]] = {}
    plain = []
    for _, rows in groupby(rates, lambda rate: (rate.classes, rate.unit)):
        *lines, total = rows
        own = {line.label: line.rate for line in lines}
        if not lines:
            plain.append(Column(total.label, total, {}))
        elif total.label.startswith(TOTAL) and len(own) == len(lines):
            by_unit.setdefault(total.unit, []).append(Column(total.label.removeprefix(TOTAL), total, own))
        else:
            return None
    tables = []
    for unit, columns in by_unit.items():
        width = ceil(len(columns) / ceil(len(columns) / _MOST_COLUMNS))  # so that the tables are alike
        tables += [Table(unit, columns[at : at + width]) for at in range(0, len(columns), width)]
    return Itemized(tables, plain)
