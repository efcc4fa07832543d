"""The sheets of a workbook, as rows of text."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import date
from functools import lru_cache, partial
from itertools import chain, islice, repeat
from tempfile import NamedTemporaryFile
from typing import Any, BinaryIO

import msgspec
from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum

from calculations.intake import limits
from calculations.intake._binary import LOCKED, Amendments, xls_amendments, xlsb_amendments
from calculations.intake._looks import PERCENT, number_text
from calculations.intake._markup import ods_sheets
from calculations.intake._xlsx import copy_for_calamine
from calculations.intake.archives import open_archive, refusing_damage
from calculations.intake.cells import Sheet
from filings.refusal import Problem, Refusal

_WHAT = "an Excel workbook"
_BATCH = 256
_NEEDS_CARE = re.compile(r"\.[0-9]{10}")


def workbook_sheets(file: BinaryIO, name: str) -> list[Sheet]:
    """The sheets that are not hidden."""
    return [sheet for sheet in _all_sheets(file, name) if not sheet.looks.hidden]


def _all_sheets(file: BinaryIO, name: str) -> list[Sheet]:
    file.seek(0)
    with refusing_damage(name, _WHAT):
        if file.read(2) != b"PK":
            file.seek(0)
            amendments = xls_amendments(file.read(), name)
            file.seek(0)
            return _Workbook(CalamineWorkbook.from_filelike(file), name).sheets(amendments)
        with open_archive(file, name) as archive:
            parts = archive.namelist()
            if "content.xml" in parts:
                if "META-INF/manifest.xml" in parts and b"encryption" in archive.read(
                    "META-INF/manifest.xml"
                ):
                    raise Refusal(Problem(LOCKED, name))
                with archive.open("content.xml") as content:
                    return ods_sheets(content, name)
            binary = "xl/workbook.bin" in parts
            # calamine keeps the copy open after its name has gone.
            with NamedTemporaryFile(suffix=".xlsb" if binary else ".xlsx") as copy:
                if binary:
                    amendments = xlsb_amendments(archive, copy, name)
                else:
                    amendments = list(map(Amendments, copy_for_calamine(archive, copy, name).values()))
                return _Workbook(CalamineWorkbook.from_path(copy.name), name).sheets(amendments)


class _Workbook:
    def __init__(self, book: CalamineWorkbook, name: str) -> None:
        self._book = book
        self._name = name
        self._loaded: dict[str, CalamineSheet] = {}

    def sheets(self, amendments: Sequence[Amendments]) -> list[Sheet]:
        return [
            Sheet(partial(self._rows, each.name, amended), each.name, looks=amended.looks)
            for each, amended in zip(self._book.sheets_metadata, amendments, strict=True)
            if each.typ == SheetTypeEnum.WorkSheet
        ]

    def _rows(self, title: str, amendments: Amendments) -> Iterator[list[str]]:
        return chain.from_iterable(self._batches(title, amendments))

    def _batches(self, title: str, amendments: Amendments) -> Iterator[Iterator[list[str]]]:
        with refusing_damage(self._name, _WHAT):
            sheet = self._load(title)
            if sheet.start is None:
                return
            # calamine gives the empty rows above the first cell, but not the empty columns beside it.
            rows, margin, first = sheet.iter_rows(), sheet.start[1], 1
            while batch := list(islice(rows, _BATCH)):
                if amendments.cells:
                    _amend(batch, first, margin, amendments)
                filled = islice(zip(*batch, strict=True), limits.SHEET_COLUMNS)
                columns = [*repeat(("",) * len(batch), margin), *map(_texts, filled)]
                yield map(list, zip(*columns[: limits.SHEET_COLUMNS], strict=True))
                first += len(batch)

    def _load(self, title: str) -> CalamineSheet:
        if title not in self._loaded:
            if sum(each.height * each.width for each in self._loaded.values()) > limits.SHEET_CELLS // 4:
                self._loaded.clear()
            self._loaded[title] = self._book.get_sheet_by_name(title)
        return self._loaded[title]


def _amend(rows: list[list[Any]], first: int, margin: int, amendments: Amendments) -> None:
    for number, row in enumerate(rows, first):
        for column, text in amendments.cells.get(number, {}).items():
            if not 0 <= (at := column - margin) < len(row):
                continue
            if text != PERCENT:
                row[at] = text
            elif type(row[at]) in (int, float):
                row[at] = number_text(row[at], percent=True)


def _texts(column: Sequence[Any]) -> Sequence[str]:
    """A column at a time, since its cells are mostly of one type."""
    with suppress(TypeError):
        "".join(column)  # the quickest test that all are text
        return column
    if type(column[0]) is date:
        with suppress(AttributeError):
            return list(map(_day, column))
    # The shortest digits that give each float, four times as fast as Python writes them.
    written = msgspec.json.encode(column).decode()[1:-1] + ","
    if not any(map(written.__contains__, '"eun')):  # no text, true, null or exponent
        numbers = written.replace(".0,", ",").split(",")[:-1]
        if max(map(len, numbers)) > 15:
            written = "%.15g," * len(column) % tuple(column)
            numbers = written.split(",")[:-1]
        if "e" not in written and not _NEEDS_CARE.search(written):
            return numbers
    return list(map(_text, column))


def _text(value: object) -> str:
    if isinstance(value, date):
        return _day(value)
    is_number = isinstance(value, int | float) and not isinstance(value, bool)
    return number_text(value) if is_number else str(value)  # type: ignore[arg-type]


@lru_cache(maxsize=4096)
def _day(value: date) -> str:
    return value.isoformat()[:10]
