"""Reads a CSV or Excel file as a table, or says everything that is wrong with it."""

import csv
from collections.abc import Iterator
from itertools import islice
from typing import BinaryIO

from calculations.intake import limits
from calculations.intake.cells import Sheet
from calculations.intake.collecting import Collector
from calculations.intake.columns import ColumnSet
from calculations.intake.delimited import text_sheets
from calculations.intake.layout import Layout, MissingColumns, find_layout
from calculations.intake.names import Names
from calculations.intake.problems import Problems
from calculations.intake.table import Row, Table
from filings.refusal import Problem, Refusal

__all__ = ["MissingColumns", "Row", "Table", "read_table"]

_BATCH = 256  # few enough rows to stay in the processor's cache and out of the garbage collector's way
_NO_NAMES = Names()


def read_table(file: BinaryIO, name: str, columns: ColumnSet, names: Names = _NO_NAMES) -> Table:
    """`file` must be seekable. It is read from its start and left open; its content decides its format."""
    layout = find_layout(_sheets(file, name), name, columns, names)
    problems = Problems(name)
    collector = Collector(layout, columns, names, problems)
    for first, rows in _batches(layout, problems):
        collector.take(range(first, first + len(rows)), rows)
    return collector.table()


def _sheets(file: BinaryIO, name: str) -> list[Sheet]:
    file.seek(0, 2)
    if file.tell() > limits.FILE_BYTES:
        raise Refusal(Problem(f"the file is over the limit of {limits.FILE_BYTES >> 20:,} MB.", name))
    file.seek(0)
    start = file.read(4)
    if not start:
        raise Refusal(Problem("the file is empty.", name))
    if start == b"\xd0\xcf\x11\xe0":
        cause = "this is an old .xls workbook, or one with a password. Save it as .xlsx with none, or as CSV."
        raise Refusal(Problem(cause, name))
    if start == b"PK\x03\x04":
        from calculations.intake.workbook import workbook_sheets  # CSV files need not wait for its imports

        return workbook_sheets(file, name)
    return text_sheets(file, name)


def _batches(layout: Layout, problems: Problems) -> Iterator[tuple[int, list[list[str]]]]:
    """The rows under the headings, with the number of each batch's first."""
    body, first = layout.body(), layout.row + 1
    while True:
        rows: list[list[str]] = []
        try:
            rows.extend(islice(body, _BATCH))
        except csv.Error:
            yield first, rows
            cause = "a quotation mark is out of place or never closed, or a cell is far too long."
            raise problems.stop(first + len(rows), cause) from None
        if not rows:
            return
        if first + len(rows) - layout.row - 1 > limits.ROWS:
            raise problems.stop(None, f"the file is over the limit of {limits.ROWS:,} rows.")
        yield first, rows
        first += len(rows)
