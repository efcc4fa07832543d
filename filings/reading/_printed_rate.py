from dataclasses import dataclass
from decimal import Decimal

from filings.reading._body.model import Place


@dataclass(frozen=True)
class PrintedRate:
    row: str  # Its row's label; where the row has none, the line that introduces the table.
    column: str  # The headings over it, from the top down.
    unit: str | None  # Such as kWh, month or percent. None where the page names none.
    rate: Decimal  # Dollars, even if printed as cents, or percent. A credit is negative.
    printed: str  # Such as "($0.00305)", without its unit or footnote mark.
    is_total: bool = False
    group: str = ""  # The row above that has only a label, such as "SC4-Small".
    section: str = ""  # The group, or else the line that introduces the table.
    in_table: bool = True
    place: Place | None = None  # On a PDF.
    span: tuple[int, int] | None = None  # Of the figure, in Markdown.

    @property
    def label(self) -> str:
        return ", ".join(filter(None, (self.group, self.row, self.column)))
