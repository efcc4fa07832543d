"""Labels that a report gives once for the rows below, and months whose year is in another column."""

import re
from collections.abc import Iterable
from functools import cached_property
from itertools import islice

from calculations.intake import dates
from calculations.intake.layout import _UNIT_COLUMN, Layout
from calculations.intake.parsing import Parser
from calculations.intake.totals import without_total

_ROWS = 2000  # enough to show how a report is laid out


class Labels:
    def __init__(self, layout: Layout, parser: Parser) -> None:
        self._layout = layout
        self._parser = parser
        keys = [at for at, column in parser.keys.items() if column.required]
        self.places = sorted(keys if layout.year is None else [*keys, layout.year])
        self._last: dict[int, str] = {}
        self.carried: set[int] = set()
        named = {column.name: at for at, column in parser.keys.items()}
        self._class, self._unit = named.get("class"), named.get(_UNIT_COLUMN.name)

    def is_heading(self, row: list[str]) -> bool:
        """Takes a label that has a row to itself, above the rows that it is for."""
        filled = [at for at, cell in enumerate(row) if cell.strip()]
        if len(filled) > len(self.places) or not set(filled) <= set(self.places):
            return False
        if not set(filled) <= self._given_once or any(without_total(row[at]) is not None for at in filled):
            return False
        self._take(row)
        return True

    def completed(self, row: list[str]) -> list[str]:
        self._take(row)
        row = list(row)
        given = [at for at in self.places if row[at].strip()]
        for at in self.places:
            if given and at < given[-1] and at not in given and at in self._last and at in self._given_once:
                row[at] = self._last[at]
                self.carried.add(at)
                if at == self._class and self._unit is not None and not row[self._unit].strip():
                    row[self._unit] = self._last.get(self._unit, "")
        return row

    def dated(self, row: list[str]) -> list[str]:
        if (year := self._layout.year) is not None:
            for at in self._parser.dates:
                if (month := dates._month_number(row[at].strip())) and re.fullmatch(r" *\d{4} *", row[year]):
                    row = [*row[:at], f"{row[year].strip()}-{month:02}", *row[at + 1 :]]
        return row

    def _take(self, row: list[str]) -> None:
        self._last |= {at: row[at] for at in self.places if row[at].strip()}
        if self._class is not None and self._unit is not None and row[self._class].strip():
            self._last[self._unit] = row[self._unit]  # which goes with its class, and no further

    @cached_property
    def _sample(self) -> list[list[str]]:
        width = len(self._layout.headings)
        rows = (row + [""] * (width - len(row)) for row in islice(self._parser._look_ahead(), _ROWS))
        return [
            row
            for row in rows
            if any(row[at].strip() for at in self.places)
            and all(without_total(row[at]) is None for at in self.places)
            and not self._parser.is_remark(row)
        ]

    @cached_property
    def _given_once(self) -> set[int]:
        outer = self.places[:-1]  # a row without its last label is a total, or a slip
        return {at for at in outer if _is_given_once(row[at].strip() for row in self._sample)}


def _is_given_once(cells: Iterable[str]) -> bool:
    """A column that repeats its labels, or that seldom lacks one, has only lost one by a slip."""
    empty = labelled = repeated = 0
    last = ""
    for cell in cells:
        empty, labelled = empty + (not cell), labelled + bool(cell)
        repeated += bool(cell) and cell == last
        last = cell
    return empty > 0 and 3 * empty >= labelled and 4 * repeated <= empty
