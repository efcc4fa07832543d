"""The sheets of an Excel workbook, as rows of text."""

import re
import warnings
from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from functools import cache, cached_property, partial
from itertools import islice
from typing import Any, BinaryIO

from calculations.intake import limits
from calculations.intake.archives import open_archive, refusing_damage
from calculations.intake.cells import NO_STORED_VALUE, Sheet
from filings.refusal import Problem, Refusal

_WHAT = "an Excel workbook (.xlsx)"
_PLACES = 9  # a difference of two large floats has noise well inside Excel's 15 digits


def workbook_sheets(file: BinaryIO, name: str) -> list[Sheet]:
    """The sheets that are not hidden."""
    with refusing_damage(name, _WHAT):
        book = _Workbook(file, name)
        return [
            Sheet(partial(book.rows, sheet.title), title=sheet.title)
            for sheet in book.formulas.worksheets
            if sheet.sheet_state == "visible"
        ]


class _Workbook:
    """openpyxl gives formulas or their values. It takes both to tell a missing value from a blank."""

    def __init__(self, file: BinaryIO, name: str) -> None:
        self._file = file
        self._name = name
        with open_archive(file, name) as archive:
            settings = archive.read("xl/workbook.xml")
        # Programs that cannot calculate store 0 for each formula, and ask Excel to recalculate.
        self._uncalculated = bool(re.search(rb'fullCalcOnLoad="(?:1|true)"', settings))
        self.formulas = self._load(data_only=False)

    def rows(self, title: str) -> Iterator[list[str]]:
        with refusing_damage(self._name, _WHAT):
            values, reached, size = None, 0, 0
            for number, cells in enumerate(_cells(self.formulas[title]), 1):
                row = [_text(cell) for cell in cells[: limits.SHEET_COLUMNS]]
                size += len(row)
                if number > limits.SHEET_ROWS or size > limits.SHEET_CELLS:
                    cause = f"a sheet has over {limits.SHEET_ROWS:,} rows or {limits.SHEET_CELLS:,} cells."
                    raise Refusal(Problem(cause, self._name))
                if formulas := [at for at in range(len(row)) if cells[at].data_type == "f"]:
                    values = values or _cells(self._values[title])
                    stored, reached = next(islice(values, number - reached - 1, None)), number
                    for at in formulas:
                        row[at] = self._result(stored[at])
                yield row

    def _result(self, cell: Any) -> str:
        missing = cell.value is None and cell.data_type != "str"
        return NO_STORED_VALUE if missing or (self._uncalculated and cell.value == 0) else _text(cell)

    @cached_property
    def _values(self) -> Any:
        return self._load(data_only=True)

    def _load(self, *, data_only: bool) -> Any:
        import openpyxl  # slow to import

        # It warns of styles and features that it would lose on saving.
        warnings.filterwarnings("ignore", module="openpyxl")
        return openpyxl.load_workbook(self._file, read_only=True, data_only=data_only, keep_links=False)


def _cells(sheet: Any) -> Iterator[Any]:
    sheet.reset_dimensions()  # some programs declare too few rows
    yield from sheet.iter_rows()


def _text(cell: Any) -> str:
    value = cell.value
    if isinstance(value, date):
        return f"{value:%Y-%m-%d}"
    if value is None or cell.data_type != "n":
        return "" if value is None else str(value)
    percent = _is_percent(cell.number_format)
    number = Decimal(f"{round(value * 100 if percent else value, _PLACES):.15g}")
    return f"{number:f}{'%' * percent}"


@cache
def _is_percent(number_format: str) -> bool:
    """A percent sign that is quoted or escaped is only a label, and does not scale the figure."""
    return "%" in re.sub(r'"[^"]*"|[\\_*].', "", number_format)
