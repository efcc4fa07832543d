"""One charge's sheets and names, which are numbered where a statement has several."""

import re
from dataclasses import dataclass
from decimal import Decimal

from calculations.engine._surcharge.case import Case, Terms
from calculations.engine._surcharge.result import Result
from calculations.workpapers.book import Book, Sheet, Table
from calculations.workpapers.cells import COUNT, TEXT, Column, Formula, Value

Place = tuple[int, int | None, int | None]  # of a group, and of its line or its derived rate
GROUP_COLUMNS = (Column("name", "Group", TEXT), Column("group", "Group no.", COUNT, 8))
_NAME = re.compile(r"\b[A-Z][a-z]+(?:_[a-z]+)+\b")


@dataclass(frozen=True)
class Charge:
    book: Book
    case: Case
    result: Result
    number: int | None

    @property
    def terms(self) -> Terms:
        return self.case.terms

    @property
    def suffix(self) -> str:
        return f"_{self.number}" if self.number else ""

    def sheet(self, name: str, note: str = "") -> Sheet:
        return self.book.sheet(f"{name} {self.number or ''}", f"{self.terms.title}: {name.lower()}", note)

    def formula(self, text: str, value: Value, shown: str = "") -> Formula:
        """`text` holds nothing of the user's, so each word like Costs_amount is a name of this charge."""
        return Formula(_NAME.sub(lambda name: name[0] + self.suffix, text), value, shown)

    def dollars(self, text: str, value: Decimal) -> Formula:
        return self.formula(f"ROUND({text},6)", value)

    def name(self, table: Table, prefix: str, *keys: str) -> None:
        for key in keys:
            self.book.workbook.define_name(f"{prefix}_{key}{self.suffix}", f"={table.span(key)}")
