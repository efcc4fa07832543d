"""Files in the shape that the reader expects."""

from collections.abc import Iterable

from calculations.intake.columns import ColumnSet
from filings.csvfiles import write_csv


def template(columns: ColumnSet, example_rows: Iterable[Iterable[object]] = ()) -> bytes:
    return write_csv(columns.header, example_rows)
