"""What the reader returns."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any

from calculations.engine.entries import Entry, Origin
from calculations.engine.months import iso_month
from calculations.intake.columns import FIGURES, Column, ColumnSet, Kind
from filings.refusal import Problem, Refusal

Value = date | str | Decimal


@dataclass(frozen=True)
class Row:
    values: Mapping[str, Any]  # by column name: a date, str or Decimal, as the column's kind says
    origin: Origin

    def __getitem__(self, column: str) -> Any:
        return self.values[column]


@dataclass(frozen=True)
class Table:
    columns: ColumnSet
    rows: tuple[Row, ...]
    row_count: int  # rows of figures in the file, before any were added up
    notes: tuple[str, ...] = ()  # how the file was read
    warnings: tuple[str, ...] = ()  # what could make a figure wrong

    @property
    def remarks(self) -> tuple[str, ...]:
        """The warnings and the notes, for where the two are kept in one list."""
        return (*(f"Warning: {warning}" for warning in self.warnings), *self.notes)

    def entries(self) -> tuple[Entry, ...]:
        """For a table with one date and one figure, and at most a class, one other name and a text."""
        fields = {_entry_field(column): column.name for column in self.columns.columns}
        if len(fields) < len(self.columns.columns) or not {"month", "value"} <= fields.keys():
            raise TypeError(f"The rows of {self.columns.name} do not have the shape of entries.")
        blank: dict[str, Any] = {"service_class": "", "label": ""}
        return tuple(
            Entry(**blank | {field: row[name] for field, name in fields.items()}, origin=row.origin)
            for row in self.rows
        )


class BadRows(Refusal):
    """Carries the rows that could be read, so that what else is wrong with them can be said at once."""

    def __init__(self, *problems: Problem, good: Table) -> None:
        super().__init__(*problems)
        self.good = good


def cells_of(entry: Entry, columns: ColumnSet) -> list[Value]:
    """The row that reads back as this entry."""
    cells = (
        iso_month(entry.month) if column.kind is Kind.MONTH else getattr(entry, _entry_field(column))
        for column in columns.columns
    )
    return ["" if cell == date.min else cell for cell in cells]


def _entry_field(column: Column) -> str:
    if column.kind in FIGURES:
        return "value"
    if column.kind is Kind.NAME:
        return "service_class" if column.name == "class" else "label"
    return "reason" if column.kind is Kind.TEXT else "month"
