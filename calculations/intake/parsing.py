"""Turns one sheet's cells into values, and tells rows of figures from the other rows."""

import csv
import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import date
from decimal import Decimal
from functools import lru_cache, partial
from operator import itemgetter

from calculations.intake import dates
from calculations.intake._footnotes import unmarked
from calculations.intake._signs import Sides
from calculations.intake._units import scale_in, without_units
from calculations.intake.cells import NO_STORED_VALUE, BadCell, _unwrapped, is_error, require_value
from calculations.intake.columns import FIGURES, ColumnSet, Kind
from calculations.intake.figures import Figures, _is_figure
from calculations.intake.layout import _UNIT_COLUMN, UNIT, Layout
from calculations.intake.names import Names
from calculations.intake.table import Value
from calculations.intake.totals import without_total
from filings.csvfiles import text_of
from filings.names import folded

_WHOLE = r"(?:company|co\.?|system|utility|electric|gas|all(?: \w+)?|(?:division|district|region|cycle)s?)"
_TOTAL_ALONE = re.compile(
    rf" *(?:(?:(?:grand|sub)[- ]?)?totals?(?:[-, ]+{_WHOLE})?|{_WHOLE} (?:sub-?)?totals?|"
    r"(?:overall )?result):? *",
    re.I,
)
_NO_FIGURE = re.compile(rf"[-=_+|` ]{{3,}}|\x1a|[(\[]?{UNIT}[)\]]?", re.I)
_RUN_TOGETHER = re.compile(r"^\d+[-/]\d|[;\t|][-$( ]*\d|,[-$(]*\d[\d.,]*\)?$")  # a whole row in one cell
_SPLIT_FIGURE = re.compile(r"[-$( ]*\d{1,3}\n\d{3}(\.\d+)?\)?")
_FOOTER = re.compile(r"page:? \d+(?: ?(?:of|/) ?\d+)?|[\d/.-]{8,10},? +\d\d?:\d\d[\d:]* ?(?:[ap]m)?", re.I)
_NUMBER_OF_NOTE = re.compile(r"[(\[]?\d\d?[)\].]?|[*\u2020\u2021]+")
_WORDS = re.compile(r"[^\W\d_]{2}")


class Parser:
    def __init__(self, layout: Layout, columns: ColumnSet, names: Names) -> None:
        self._layout = layout
        self._names = names
        places = {column: at for column, (at,) in layout.places.items()}
        self.keys = {at: column for column, at in places.items() if column.kind not in FIGURES}
        self.figure_columns = {at: column for column, at in places.items() if column.kind in FIGURES}
        self.figure_columns |= dict.fromkeys(
            sorted([*layout.months, *layout.names_across]), columns.figures[0]
        )
        self.figures = self._figures()
        self.dates = {
            at: dates.Dates(column.kind, partial(self.column, at))
            for at, column in self.keys.items()
            if column.kind in (Kind.MONTH, Kind.DAY)
        }
        self.footnoted: dict[str, None] = {}  # the first few names and dates that had a footnote's mark
        self.renamed: dict[str, str] = {}  # classes, by what was written
        used = layout.used
        self._ignored = [at for at in range(len(layout.headings)) if at not in used]
        self._margin = [at for at in self._ignored if at < min(used) and not layout.headings[at]]
        # The second half of a split figure would go unnoticed in these columns.
        texts = [at for at, column in self.keys.items() if column.kind is Kind.TEXT]
        self._before_text = [at for at in self.figure_columns if at + 1 in (*self._ignored, *texts)]
        self._sides = Sides()
        self._page_titles = {_undated([title]) for title in layout.titles if _WORDS.search(title)}
        self._heading_rows = [_filled(row) for row in layout.top[-layout.depth :]]
        self.value = lru_cache(maxsize=4096)(self._value)
        self._recognized = lru_cache(maxsize=4096)(self._recognize)

    def are_ordinary(self, rows: list[list[str]]) -> bool:
        """Whether only their keys and figures could make any of these rows a total, a remark or an error."""
        width, *others = set(map(len, rows))
        if others or width <= max(*self.keys, *self.figure_columns):
            return False
        if self._may_be_split(width) and any(map(self.is_split, rows)):
            return False
        for at in self._ignored:
            text = "".join(map(itemgetter(at), rows)).lower() if at < width else ""
            if "total" in text or "result" in text or ("*" in text and at in self._margin):
                return False
        return True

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
        if column.kind is Kind.TEXT and text != NO_STORED_VALUE:
            return text
        if text == cell.strip():  # the product's own files keep their text exactly
            text = _unwrapped(text)
        if not text and not column.required:
            return date.min
        require_value(text)
        value = self.dates[at].read(text) if at in self.dates else self._names.find(column, text) or text
        if unmarked(text) != text != value and len(self.footnoted) < 5:
            self.footnoted[text] = None
        if column.name == "class" and text != value and len(self.renamed) < 100:
            self.renamed[text] = str(value)
        return value

    def _figure(self, at: int, row: list[str], kind: Kind, *, is_total: bool = False) -> Decimal:
        """Where debits and credits are told apart, credits are positive."""
        layout, text = self._layout, row[at].strip()
        if layout.debits is not None and (debit := row[layout.debits].strip()):
            debited, credited = self.figures.read(debit, kind), self.figures.read(text or "0", kind)
            if credited < 0 or debited < 0:
                raise BadCell("or the debit beside it is negative, which could mean either. Give one amount.")
            return credited - debited
        value = self.figures.read(text, kind)
        if layout.debits is not None and value < 0:
            raise BadCell("is a negative credit, which could mean either sign. Give one signed amount.")
        if layout.side is None or (is_total and not row[layout.side].strip()):
            return value
        return self._sides.signed(value, row[layout.side].strip())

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
            or any("*" in row[at] and not row[at].strip("* ") for at in self._margin)
            or (not all(cells.values()) and any(without_total(cell) is not None for cell in row))
        ):
            return None
        return self._scope(cells | labels)

    def _scope(self, cells: dict[int, str]) -> dict[str, Value]:
        found = {self.keys[at].name: self._recognized(at, text) for at, text in cells.items()}
        return {name: value for name, value in found.items() if value is not None}

    def is_remark(self, row: list[str]) -> bool:
        """A ruled line, units, the headings again, a page's header, or words with no figure."""
        filled = _filled(row)
        if all(map(_NO_FIGURE.fullmatch, filled)) or self._is_headings(row):
            return True
        if set(filled) == {"-"} and not any(row[at].strip() for at in self.keys):
            return True
        if self._heads_other_figures(row):
            return False
        names = [
            at for at, column in self.keys.items() if at not in self.dates and column is not _UNIT_COLUMN
        ]
        if any(self._recognized(at, cell) for at in names for cell in (filled[0], row[at].strip())):
            return False
        if _undated(filled) in self._page_titles or all(map(_FOOTER.fullmatch, filled)):
            return not any(map(_is_figure, filled[:-1])) and not re.search(r"[.,]\d+$", filled[-1])
        if len(filled) == 1 and scale_in(filled[0]) and not _is_figure(filled[0]):
            return True
        if len(filled) == 2 and _NUMBER_OF_NOTE.fullmatch(filled[0]) and " " in filled[1]:
            return (
                bool(_WORDS.search(filled[1])) and not _is_figure(filled[1]) and row[0].strip() == filled[0]
            )
        figures = [row[at].strip() for at in self._figure_places if at or len(filled) > 1]
        return (
            all(not cell or _FOOTER.fullmatch(cell) or _is_unit(cell) for cell in figures)
            and bool(_WORDS.search(filled[0]))
            and not any(map(is_error, filled))
            and not _RUN_TOGETHER.search(filled[0])
            and not any(
                self._recognized(at, cell) for at in self.dates for cell in (filled[0], row[at].strip())
            )
        )

    def _is_headings(self, row: list[str]) -> bool:
        headings, places = self._layout.headings, (*self.figure_columns, *self.keys)
        return _filled(row) in self._heading_rows or all(
            folded(row[at]) == folded(headings[at]) for at in places
        )

    def _heads_other_figures(self, row: list[str]) -> bool:
        """The headings of a second table, which has the same labels."""
        headings = self._layout.headings
        same = all(row[at].strip() and folded(row[at]) == folded(headings[at]) for at in self.keys)
        return same and bool(self.keys) and any(row[at].strip() for at in self.figure_columns)

    @property
    def _figure_places(self) -> list[int]:
        debits = self._layout.debits
        return [*self.figure_columns] if debits is None else [*self.figure_columns, debits]

    def column(self, at: int) -> Iterator[str]:
        """A look through one column, apart from the reading itself."""
        return (row[at] for row in self._look_ahead() if at < len(row))

    def _recognize(self, at: int, text: str) -> Value | None:
        if at not in self.dates:
            return self._names.find(self.keys[at], _unwrapped(text))
        with suppress(BadCell):
            return self.dates[at].read(text)
        return None

    def _figures(self) -> Figures:
        def cells() -> Iterator[tuple[str, Kind]]:
            kinds = {
                at: self.figure_columns[at].kind if at in self.figure_columns else Kind.AMOUNT
                for at in self._figure_places
            }
            for row in self._look_ahead():
                yield from ((row[at], kind) for at, kind in kinds.items() if at < len(row))

        delimiter = self._layout.sheet.delimiter
        # A workbook's numbers always have a point. Semicolons come with either mark.
        return Figures(cells if delimiter else tuple, None if delimiter == ";" else ".")

    def _look_ahead(self) -> Iterator[list[str]]:
        with suppress(csv.Error):  # the reading itself reports it
            yield from self._layout.body()


def _filled(row: list[str]) -> list[str]:
    return [text for cell in row if (text := cell.strip())]


def _undated(cells: list[str]) -> str:
    """A page's header, without the date and the number that change from page to page."""
    return re.sub(r"[\d\s]+", "", "".join(cells))


def _is_unit(cell: str) -> bool:
    return not without_units(cell) and not _is_figure(cell)
