"""What staff say of a table when the reader's own guess will not do."""

import re
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from calculations.intake import limits
from calculations.intake._units import unit_named
from calculations.intake.cells import _column_number, quoted
from filings.refusal import Refusal

_RANGE = re.compile(r"([A-Z]{1,3})([1-9]\d{0,7}):([A-Z]{1,3})([1-9]\d{0,7})?")
SCALES = {1: 0, 1000: 3, 1_000_000: 6}


@dataclass(frozen=True)
class Pointer:
    """Whatever is left empty is worked out from the file. It is plain data, so it can be kept as JSON."""

    sheet: str = ""
    cells: str = ""  # A5:N16, headings included; A5:N runs to the last row
    months: Literal["", "down", "across"] = ""
    unit: str = ""  # of all the figures, such as MWh or dollars; it overrules what the file says
    scale: int | None = None  # 1000 where the figures are in thousands
    sign: Literal["", "as written", "reversed"] = ""  # as written, a credit is negative
    without_rows: tuple[int, ...] = ()
    without_columns: tuple[str, ...] = ()  # by letter
    without_names: tuple[str, ...] = ()  # rows are left out that have one: a class, a charge, "Budget"

    def __post_init__(self) -> None:
        if self.cells and (not _RANGE.fullmatch(self.cells) or not self.rows or not self.columns):
            raise Refusal(f"{quoted(self.cells)} is not a range of cells, such as A5:N16.")
        if self.unit and not unit_named(self.unit):
            raise Refusal(f"{quoted(self.unit)} is not a unit, such as dollars, kWh, MWh, therms or Dth.")
        if self.scale not in (None, *SCALES):
            raise Refusal("Figures can be in full, in thousands or in millions.")
        if self.months not in ("", "down", "across") or self.sign not in ("", "as written", "reversed"):
            raise Refusal("Months run down or across, and signs are as written or reversed.")
        if not all(re.fullmatch("[A-Z]{1,3}", letters) for letters in self.without_columns):
            raise Refusal("Name a column by its letter, such as C.")

    @cached_property
    def rows(self) -> range:
        found = _RANGE.fullmatch(self.cells)
        first, last = (found[2], found[4]) if found else (1, None)
        return range(int(first), int(last or 2 * limits.ROWS) + 1)

    @cached_property
    def columns(self) -> range:
        if found := _RANGE.fullmatch(self.cells):
            return range(_column_number(found[1]), _column_number(found[3]) + 1)
        return range(limits.LINE_BYTES)

    def within(self, number: int, row: list[str]) -> list[str]:
        """The row with its other cells emptied, so that each cell keeps its name."""
        if number not in self.rows or number in self.without_rows:
            return []
        omitted = set(map(_column_number, self.without_columns))
        return [cell if at in self.columns and at not in omitted else "" for at, cell in enumerate(row)]

    @property
    def narrows(self) -> bool:
        return bool(self.cells or self.without_rows or self.without_columns)


NO_POINTER = Pointer()
