"""A file's sheets as grids, each with a guess at what it holds, for staff to confirm or correct.

The guess is a `Pointer`. `read_table(..., pointer=...)` reads by it, or by the corrected one.
"""

import csv
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice
from typing import BinaryIO

from calculations.intake._blocks import blocks_in
from calculations.intake._cautions import letter
from calculations.intake._choosing import subject_of
from calculations.intake._formats import sheets_of
from calculations.intake._headings import best_layout
from calculations.intake._looks import Looks
from calculations.intake._pointer import NO_POINTER, Pointer
from calculations.intake.cells import Sheet
from calculations.intake.columns import FIGURES, ColumnSet
from calculations.intake.layout import Layout
from calculations.intake.names import Names

# Rows with figures are tried as headings only this far into a table, since every kind of table is tried.
_HEADING_TRIES = 3


@dataclass(frozen=True)
class Guess:
    columns: ColumnSet
    pointer: Pointer  # its range runs to the last row, so that it still fits when rows are added
    first_row: int  # under the headings
    labels: tuple[int, ...]  # the columns that would be read, 0 for A
    figures: tuple[int, ...]
    heading: str = ""  # of its figures, where they have one column and not one for each month or name


@dataclass(frozen=True)
class Grid:
    title: str  # none for a text file
    rows: tuple[tuple[str, ...], ...]  # from A1, all of one width, as the reader sees them
    cut_short: bool
    looks: Looks
    guesses: tuple[Guess, ...]  # the likeliest first
    # Where tables stand one under another, the sheet again for each: with its range, titles and guesses.
    parts: tuple["Grid", ...] = ()
    cells: str = ""
    titles: tuple[str, ...] = ()  # the nearest first


def grids(
    file: BinaryIO,
    name: str,
    tables: Iterable[ColumnSet] = (),
    names: Names | None = None,
    *,
    rows: int = 200,
) -> list[Grid]:
    """The first rows of each sheet that is not hidden, and which of `tables` each could be."""
    tables = list(tables)
    with sheets_of(file, name) as sheets:
        if sheets and sheets[0].delimiter:
            sheets = [max(sheets, key=lambda sheet: sum(len(row) > 1 for row in _first_rows(sheet, rows)))]
        return [_grid(sheet, tables, names or Names(), rows) for sheet in sheets if not sheet.looks.hidden]


def _first_rows(sheet: Sheet, count: int) -> list[list[str]]:
    rows: list[list[str]] = []
    with suppress(csv.Error):  # the wrong delimiter, or a fault that reading the table will report
        rows.extend(islice(sheet.rows(), count))
    return rows


def _grid(sheet: Sheet, tables: list[ColumnSet], names: Names, count: int) -> Grid:
    rows = _first_rows(sheet, count + 1)
    width = max(map(len, rows), default=0)
    cells = tuple((*row, *[""] * (width - len(row))) for row in rows[:count])
    grid = Grid(
        sheet.title, cells, len(rows) > count, sheet.looks, _guesses(sheet, tables, names, NO_POINTER)
    )
    blocks, parts = blocks_in([[cell.strip() for cell in row] for row in cells]), []
    if len(blocks) < 2:
        return grid
    for block, last in zip(blocks, [*(each.start for each in blocks[1:]), ""], strict=True):
        pointer = Pointer(cells=f"A{block.start + 1}:{letter(width - 1)}{last}")
        guesses = _guesses(sheet, tables, names, pointer)
        parts.append(replace(grid, guesses=guesses, cells=pointer.cells, titles=block.titles))
    return replace(grid, parts=tuple(parts)) if any(each.guesses for each in parts) else grid


def _guesses(sheet: Sheet, tables: list[ColumnSet], names: Names, pointer: Pointer) -> tuple[Guess, ...]:
    found = [(columns, best_layout(sheet, columns, names, pointer, _HEADING_TRIES)) for columns in tables]
    fitting = [
        (columns, layout)
        for columns, layout in found
        if layout and not layout.missing and not any(layout.check())
    ]
    fitting.sort(key=lambda each: (not each[0].is_named_by(subject_of(each[1])), -len(each[1].places)))
    return tuple(_guess(columns, layout) for columns, layout in fitting)


def _guess(columns: ColumnSet, layout: Layout) -> Guess:
    figures = {
        *layout.spread,
        *(at for c, places in layout.places.items() if c.kind in FIGURES for at in places),
    }
    # From column A to the last heading: a column that is not read may still mark a total or a budget.
    cells = f"A{layout.row - layout.depth + 1}:{letter(len(layout.headings) - 1)}"
    pointer = Pointer(
        layout.sheet.title, cells, "across" if layout.across else "" if layout.fixed.get("month") else "down"
    )
    labels = layout.used - figures - set(layout.total_columns)
    heading = "" if layout.spread else layout.headings[min(figures)]
    return Guess(columns, pointer, layout.row + 1, tuple(sorted(labels)), tuple(sorted(figures)), heading)
