"""Reads a text file or a workbook as a table, or says everything that is wrong with it."""

import csv
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import BinaryIO

from calculations.intake import limits
from calculations.intake._choosing import in_sheet, layouts_in
from calculations.intake._formats import sheets_of
from calculations.intake._pointer import NO_POINTER, Pointer
from calculations.intake.cells import quoted
from calculations.intake.collecting import Collector
from calculations.intake.columns import ColumnSet, Kind
from calculations.intake.layout import Layout, MissingColumns
from calculations.intake.names import Names
from calculations.intake.problems import Problems
from calculations.intake.table import Row, Table
from filings.formats import month_name
from filings.refusal import Problem, Refusal

__all__ = ["MissingColumns", "Row", "Table", "read_table"]

_BATCH = 256  # few enough rows to stay in the processor's cache and out of the garbage collector's way
_NO_NAMES = Names()


def read_table(
    file: BinaryIO, name: str, columns: ColumnSet, names: Names = _NO_NAMES, *, pointer: Pointer = NO_POINTER
) -> Table:
    """`file` must be seekable. It is read from its start and left open; its content decides its format."""
    with sheets_of(file, name) as sheets:
        layouts = layouts_in(sheets, name, columns, names, pointer)
        if len(layouts) == 1:
            return _read(layouts[0], name, columns, names)
        tables = []
        for layout in layouts:
            try:
                tables.append(_read(layout, name, columns, names))
            except Refusal as refusal:
                raise Refusal(*(in_sheet(each, layout, layouts) for each in refusal.problems)) from None
            if sum(len(table.rows) for table in tables) > limits.KEPT_ROWS:
                raise Refusal(Problem(f"the file is over the limit of {limits.KEPT_ROWS:,} figures.", name))
        return _joined(tables, [quoted(layout.sheet.title) for layout in layouts], name)


def _read(layout: Layout, name: str, columns: ColumnSet, names: Names) -> Table:
    problems = Problems(name)
    collector = Collector(layout, columns, names, problems)
    for first, rows in _batches(layout, problems):
        collector.take(range(first, first + len(rows)), rows)
    return collector.table()


def _joined(tables: Sequence[Table], titles: Sequence[str], name: str) -> Table:
    """A sheet for each year or month. A month that is on two of them may be a copy."""
    columns = tables[0].columns
    dated = columns.of_kind(Kind.MONTH, Kind.DAY)
    seen: dict[object, str] = {}
    for table, title in zip(tables, titles, strict=True):
        for row in table.rows:
            day = row[dated[0].name] if dated else None
            if (other := seen.setdefault(day, title)) != title:
                what = month_name(day) if day else "these columns"
                raise Refusal(
                    Problem(f"sheets {other} and {title} both have {what}. Keep one of them.", name)
                )
    return Table(
        columns,
        tuple(row for table in tables for row in table.rows),
        sum(table.row_count for table in tables),
        tuple(note for table in tables for note in table.notes),
        tuple(
            f"On the sheet {title}: {text}"
            for each, title in zip(tables, titles, strict=True)
            for text in each.warnings
        ),
    )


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
