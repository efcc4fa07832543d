"""A plain table as an Excel workbook, in which text stays text."""

from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal
from functools import cache
from io import BytesIO
from typing import Any, NamedTuple


class Column(NamedTuple):
    heading: str
    width: int
    is_input: bool = False


class Number(NamedTuple):
    """A figure that shows its decimals. Without a value, a cell that is ready for one."""

    value: Decimal | None
    places: int
    symbol: str = ""  # $, ¢ or %

    @property
    def format(self) -> str:
        digits = "#,##0" + ("." + "0" * self.places if self.places else "")
        shown = {"$": f'"$"{digits}', "¢": f'{digits}"¢"', "%": f"{digits}%"}.get(self.symbol, digits)
        return f"{shown}_);({shown})"


def workbook_of(
    title: str, columns: Sequence[Column], rows: Iterable[Sequence[object]], *, notes: Sequence[str] = ()
) -> bytes:
    import xlsxwriter  # Few requests need it.

    output = BytesIO()
    with xlsxwriter.Workbook(output, {"in_memory": True}) as book:

        @cache
        def style(number_format: str, is_input: bool = False) -> Any:
            shading = {"bg_color": "#FFF9E0", "border": 1, "border_color": "#DBE0E6"} if is_input else {}
            return book.add_format({"num_format": number_format, **shading})

        sheet, down = book.add_worksheet(title), 0
        head = book.add_format({"bold": True, "text_wrap": True, "valign": "top", "bottom": 1})
        for across, column in enumerate(columns):
            sheet.set_column(across, across, column.width)
            sheet.write_string(0, across, column.heading, head)
        for down, row in enumerate(rows, 1):
            for across, value in enumerate(row):
                if isinstance(value, Number):
                    # Excel holds 1.25% as 0.0125.
                    held = value.value and value.value.scaleb(-2 if value.symbol == "%" else 0)
                    sheet.write(down, across, held, style(value.format, columns[across].is_input))
                elif isinstance(value, date):
                    sheet.write_datetime(down, across, value, style("mmmm d, yyyy"))
                elif isinstance(value, int):
                    sheet.write_number(down, across, value)
                elif value:
                    sheet.write_string(down, across, str(value))
        sheet.set_row(0, 32)
        sheet.freeze_panes(1, 0)
        sheet.autofilter(0, 0, down, len(columns) - 1)
        sheet.ignore_errors({"number_stored_as_text": "A:XFD"})
        if notes:
            guide = book.add_worksheet("Notes")
            guide.set_column(0, 0, 120)
            for down, note in enumerate(notes):
                guide.write_string(down, 0, note)
    return output.getvalue()
