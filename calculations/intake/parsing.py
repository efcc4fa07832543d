"""Turns one sheet's cells into values, and collects what is wrong with them."""

import csv
import re
from collections.abc import Iterator
from contextlib import suppress
from functools import partial

from calculations.intake import dates, limits
from calculations.intake.cells import BadCell, cell_name, is_error, require_value
from calculations.intake.columns import FIGURES, Column, ColumnSet, Kind
from calculations.intake.figures import Figures
from calculations.intake.layout import Layout
from calculations.intake.names import Names, folded
from calculations.intake.table import Value
from calculations.intake.totals import without_total
from calculations.intake.writing import text_of
from filings.formats import count_of
from filings.refusal import Problem, Refusal


class Problems:
    """Lists the first problems of a file and counts the rest."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.count = 0
        self._listed: list[Problem] = []

    def add(self, row: int | None, cause: str) -> None:
        self.count += 1
        if self.count <= limits.PROBLEMS:
            self._listed.append(Problem(cause, self.name, row))
        elif self.count >= limits.PROBLEMS_COUNTED:
            raise self.refusal(Problem("there are too many problems to read further.", self.name, row))

    def in_cell(self, row: int, place: int, column: str, fault: object) -> None:
        self.add(row, f"cell {cell_name(place, row)} ({column}) {fault}")

    def refusal(self, *last: Problem) -> Refusal:
        unlisted = self.count - len(self._listed)
        more = [Problem(f"and {count_of(unlisted, 'more problem')}.", self.name)] if unlisted else []
        return Refusal(*self._listed, *more, *last)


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

    def value(self, at: int, cell: str) -> Value:
        """Of a column in `keys`. A name that is not known comes back as written."""
        column, text = self.keys[at], text_of(cell)
        if at in self._dates:
            return self._dates[at].read(text)
        if column.kind is Kind.TEXT:
            return "" if is_error(text) else text
        require_value(text)
        return self._names.find(column, text) or text

    def total_of(self, row: list[str]) -> dict[str, Value] | None:
        """What a total row says that it is the total of; None for any other row."""
        cells = {at: text_of(row[at]) for at, column in self.keys.items() if column.kind is not Kind.TEXT}
        labels = {
            at: rest
            for at, text in cells.items()
            if (rest := without_total(text)) is not None and self._recognized(at, text) is None
        }
        # The label may stand in a column of its own, with the row's month or class left empty.
        if not labels and (all(cells.values()) or all(without_total(cell) is None for cell in row)):
            return None
        found = {self.keys[at].name: self._recognized(at, text) for at, text in (cells | labels).items()}
        return {name: value for name, value in found.items() if value is not None}

    def is_remark(self, row: list[str]) -> bool:
        """A ruled line, the headings again, or words on their own such as a footnote."""
        filled = [cell.strip() for cell in row if cell.strip()]
        if all(re.fullmatch(r"[-=_ ]{3,}|\x1a", cell) for cell in filled):
            return True
        if len(filled) > 1:
            headings = self._layout.headings
            return all(folded(row[at]) == folded(headings[at]) for at in (*self.keys, *self.figure_columns))
        text = filled[0]
        return (
            bool(re.search(r"[^\W\d_]{2}", text))
            and not re.search(r"^\d+[-/]\d|[,;\t|][-$( ]*\d[\d.,]*\)?$", text)  # a row run into one cell
            and not is_error(text)
            and not any(row[at].strip() for at in self.figure_columns)
            and all(self._recognized(at, text) is None for at in self.keys)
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
            columns: dict[int, Column] = self.figure_columns
            for row in self._look_ahead():
                yield from ((row[at], column.kind) for at, column in columns.items() if at < len(row))

        delimiter = self._layout.sheet.delimiter
        # A workbook's numbers always have a point. Semicolons come with either mark.
        return Figures(cells if delimiter else tuple, None if delimiter == ";" else ".")

    def _look_ahead(self) -> Iterator[list[str]]:
        with suppress(csv.Error):  # the reading itself reports it
            yield from self._layout.body()
