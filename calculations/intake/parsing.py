"""Turns one sheet's cells into values, and tells rows of figures from the other rows."""

import csv
import re
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache, partial
from operator import itemgetter

from calculations.intake import dates
from calculations.intake.cells import NO_STORED_VALUE, BadCell, is_error, require_value
from calculations.intake.columns import FIGURES, ColumnSet, Kind
from calculations.intake.figures import Figures
from calculations.intake.layout import UNIT, Layout
from calculations.intake.names import Names
from calculations.intake.table import Value
from calculations.intake.totals import without_total
from filings.csvfiles import text_of
from filings.names import folded

_TOTAL_ALONE = re.compile(r" *(?:(?:grand|sub)[- ]?)?totals?:? *", re.I)
_NO_FIGURE = re.compile(rf"[-=_ ]{{3,}}|\x1a|[(\[]?{UNIT}[)\]]?", re.I)
_RUN_TOGETHER = re.compile(r"^\d+[-/]\d|[;\t|][-$( ]*\d|,[-$(]*\d[\d.,]*\)?$")  # a whole row in one cell
_SPLIT_FIGURE = re.compile(r"[-$( ]*\d{1,3}\n\d{3}(\.\d+)?\)?")


class Parser:
    def __init__(self, layout: Layout, columns: ColumnSet, names: Names) -> None:
        self._layout = layout
        self._names = names
        places = {column: at for column, (at,) in layout.places.items()}
        self.keys = {at: column for column, at in places.items() if column.kind not in FIGURES}
        self.figure_columns = {at: column for column, at in places.items() if column.kind in FIGURES}
        self.figure_columns |= dict.fromkeys(layout.months, columns.figures[0])
        self.figures = self._figures()
        self._dates = {
            at: dates.Dates(column.kind, partial(self.column, at))
            for at, column in self.keys.items()
            if column.kind in (Kind.MONTH, Kind.DAY)
        }
        self._ignored = [
            at for at, heading in enumerate(layout.headings) if at in layout.ignored or not heading
        ]
        # The second half of a split figure would go unnoticed in these columns.
        texts = [at for at, column in self.keys.items() if column.kind is Kind.TEXT]
        self._before_text = [at for at in self.figure_columns if at + 1 in (*self._ignored, *texts)]
        self.value = lru_cache(maxsize=4096)(self._value)

    def are_ordinary(self, rows: list[list[str]]) -> bool:
        """Whether only their keys and figures could make any of these rows a total, a remark or an error."""
        width, *others = set(map(len, rows))
        if others or width <= max(*self.keys, *self.figure_columns):
            return False
        if self._may_be_split(width) and any(map(self.is_split, rows)):
            return False
        ignored = (map(itemgetter(at), rows) for at in self._ignored if at < width)
        return not any("total" in "".join(cells).lower() for cells in ignored)

    def is_split(self, row: list[str]) -> bool:
        """Whether a delimiter without quotation marks, as in 1,234.50, has pushed cells along."""
        return self._may_be_split(len(row)) and (
            any(map(str.strip, row[len(self._layout.headings) :]))
            or any(_SPLIT_FIGURE.fullmatch("\n".join(row[at : at + 2])) for at in self._before_text)
        )

    def _may_be_split(self, width: int) -> bool:
        headings = self._layout.headings
        unheaded = any(not headings[at + 1] for at in self._before_text)
        return bool(self._layout.sheet.delimiter) and (width > len(headings) or unheaded)

    def _value(self, at: int, cell: str) -> Value:
        """Of a column in `keys`. A name that is not known comes back as written."""
        column, text = self.keys[at], text_of(cell)
        if at in self._dates:
            return self._dates[at].read(text)
        if column.kind is Kind.TEXT and text != NO_STORED_VALUE:
            return text
        require_value(text)
        return self._names.find(column, text) or text

    def total_of(self, row: list[str]) -> dict[str, Value] | None:
        """What a total row says that it is the total of; None for any other row."""
        cells = {at: text_of(row[at]) for at, column in self.keys.items() if column.required}
        labels = {
            at: rest
            for at, text in cells.items()
            if (rest := without_total(text)) is not None and self._recognized(at, text) is None
        }
        # The label may stand in a column of its own. Total Fitness, with a month and a class, is a customer.
        if not (
            labels
            or any(_TOTAL_ALONE.fullmatch(row[at]) for at in self._ignored)
            or (not all(cells.values()) and any(without_total(cell) is not None for cell in row))
        ):
            return None
        found = {self.keys[at].name: self._recognized(at, text) for at, text in (cells | labels).items()}
        return {name: value for name, value in found.items() if value is not None}

    def is_remark(self, row: list[str]) -> bool:
        """A ruled line, units, the headings again, or words with no figure such as a footnote."""
        filled = [cell.strip() for cell in row if cell.strip()]
        if all(map(_NO_FIGURE.fullmatch, filled)):
            return True
        if all(
            folded(row[at]) == folded(self._layout.headings[at]) for at in (*self.figure_columns, *self.keys)
        ):
            return True
        return (
            not any(row[at].strip() for at in self.figure_columns if at or len(filled) > 1)
            and bool(re.search(r"[^\W\d_]{2}", filled[0]))
            and not any(map(is_error, filled))
            and not _RUN_TOGETHER.search(filled[0])
            and all(
                self._recognized(at, cell) is None
                for at in self.keys
                for cell in (filled[0], row[at].strip())
            )
        )

    def column(self, at: int) -> Iterator[str]:
        """A look through one column, apart from the reading itself."""
        return (row[at] for row in self._look_ahead() if at < len(row))

    def _recognized(self, at: int, text: str) -> Value | None:
        if at not in self._dates:
            return self._names.find(self.keys[at], text)
        with suppress(BadCell):
            return self._dates[at].read(text)
        return None

    def _figures(self) -> Figures:
        def cells() -> Iterator[tuple[str, Kind]]:
            columns = self.figure_columns
            for row in self._look_ahead():
                yield from ((row[at], column.kind) for at, column in columns.items() if at < len(row))

        delimiter = self._layout.sheet.delimiter
        # A workbook's numbers always have a point. Semicolons come with either mark.
        return Figures(cells if delimiter else tuple, None if delimiter == ";" else ".")

    def _look_ahead(self) -> Iterator[list[str]]:
        with suppress(csv.Error):  # the reading itself reports it
            yield from self._layout.body()
