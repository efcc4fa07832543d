"""Lays out a workbook: sheets that are written from the top down, with tables and named cells."""

import re
from collections.abc import Mapping, Sequence
from datetime import date, datetime, time
from io import BytesIO
from typing import Any

from calculations.workpapers.cells import DATE, MONTH, TEXT, Cell, Column, Formula, Input, Value

NAVY = "#1F3864"
FONT = {"font_name": "Arial", "font_size": 10}
DIVIDED: dict[str, object] = {"left": 1, "left_color": "white"}
LOOKS: dict[str, dict[str, object]] = {
    "plain": {},
    "title": {"bold": True, "font_size": 14, "font_color": NAVY},
    "section": {"bold": True, "font_size": 11, "font_color": NAVY},
    "note": {"font_color": "#595959"},
    "paragraph": {"text_wrap": True, "valign": "top"},
    "heading": {"bold": True, "font_color": "white", "bg_color": NAVY, "text_wrap": True} | DIVIDED,
    "input": {"font_color": "#0000FF", "bg_color": "#FFF9E5"},
    "result": {"bold": True, "bg_color": "#E2EFDA"},
    "total": {"bold": True, "top": 1, "bottom": 6},
    "subtotal": {"top": 1},
}
LOOKS |= {f"{look} wrapped": LOOKS[look] | {"text_wrap": True} for look in ("plain", "result", "subtotal")}
HEADINGS = ("title", "section", "note")
LINE_HEIGHT = 13.5
LETTER_PAPER = 1
WIDEST_PORTRAIT = 118  # characters
LONGEST_SHEET_NAME = 31
READING_NOTES = (
    "Amounts are in dollars. Customers owe a positive amount; one in parentheses is a credit to them.",
    "Blue cells are inputs. Change one and the formulas follow; the months and rows are fixed.",
    "Figures round half away from zero. Where a formula rounds twice, the inner ROUND only removes the "
    "error of binary arithmetic.",
)


class Book:
    def __init__(self, title: str, company: str, as_of: date) -> None:
        import xlsxwriter

        self._file = BytesIO()
        self.workbook = xlsxwriter.Workbook(
            self._file, {"in_memory": True, "default_format_properties": FONT}
        )
        # Left to itself the library stamps the time, and the same run would give different bytes.
        created = datetime.combine(as_of, time())
        self.workbook.set_properties({"title": title, "company": company, "created": created})
        self._formats: dict[tuple[str, str, str], Any] = {}
        self._sheets: list[Sheet] = []

    def sheet(self, name: str, title: str, note: str = "") -> "Sheet":
        """Sheets keep the order in which they were added, whichever is filled first."""
        safe = " ".join(re.sub(r"[^A-Za-z0-9.()-]", " ", name).split())[:LONGEST_SHEET_NAME].strip()
        self._sheets.append(Sheet(self, safe, title, note))
        return self._sheets[-1]

    def format(self, look: str, shown: str, align: str) -> Any:
        key = (look, shown, align)
        if key not in self._formats:
            # Excel shows a formula in a cell formatted as text as its source, once it is edited.
            number = "General" if shown == TEXT else shown
            # Text is set in a little, to stand clear of the figures on its left.
            place = {"align": align, "indent": int(align == "left" and look not in HEADINGS)}
            self._formats[key] = self.workbook.add_format({"num_format": number} | place | LOOKS[look])
        return self._formats[key]

    def _tables(self) -> dict[str, "Table"]:
        """A sheet's first by the sheet's name, and its second as Summary#2."""
        return {
            f"{sheet.name}#{number}".removesuffix("#1"): table
            for sheet in self._sheets
            for number, table in enumerate(sheet._tables, 1)
        }

    def close(self) -> bytes:
        for sheet in self._sheets:
            sheet.finish()
        self.workbook.close()
        return self._file.getvalue()


class Sheet:
    def __init__(self, book: Book, name: str, title: str, note: str) -> None:
        self.book = book
        self.name = name
        self.worksheet = book.workbook.add_worksheet(name)
        self.widths: dict[int, int] = {}
        self._tables: list[Table] = []
        self.write(0, 0, title, look="title")
        self.write(1, 0, note, look="note")
        self.worksheet.set_row(0, 22)
        self.row = 2  # the next free one

    def write(
        self, row: int, column: int, cell: Cell, shown: str = TEXT, look: str = "", align: str = ""
    ) -> None:
        value = _value_of(cell)
        if isinstance(cell, Formula | Input):
            shown = cell.shown or shown
        look = look or ("input" if isinstance(cell, Input) else "plain")
        style = self.book.format(look, shown, align or _alignment(shown))
        if isinstance(cell, Formula):
            self.worksheet.write_formula(row, column, f"={cell.text}", style, _stored(cell.value))
        elif value is None or value == "":
            self.worksheet.write_blank(row, column, None, style)
        elif isinstance(value, str):
            self._write_text(row, column, value, style)
        else:
            self.worksheet.write_number(row, column, _stored(value), style)
        if isinstance(cell, Input) and cell.choices:
            choices = {"validate": "list", "source": list(cell.choices)}
            self.worksheet.data_validation(row, column, row, column, choices)

    def _write_text(self, row: int, column: int, text: str, style: Any) -> None:
        if text.startswith("<r>") and text.endswith("</r>"):
            # The library would take this for its own markup and store it unescaped.
            self.worksheet.write_rich_string(row, column, text[0], text[1], text[2:], style)
        else:
            self.worksheet.write_string(row, column, text, style)

    def section(self, title: str) -> None:
        self.write(self.row + 1, 0, title, look="section")
        self.row += 2

    def fact(self, label: str, cell: Cell, shown: str = TEXT, *, name: str = "") -> None:
        """A labelled cell, which formulas can refer to by `name`."""
        self.write(self.row, 0, label)
        self.write(self.row, 1, cell, shown, align="left")
        self.widen(0, len(label) + 4)
        self.widen(1, 20)
        if name:
            self.book.workbook.define_name(name, f"='{self.name}'!$B${self.row + 1}")
        self.row += 1

    def paragraphs(self, title: str, texts: Sequence[str]) -> None:
        """Sentences, wrapped across the columns that the sheet has so far."""
        if texts:
            self.section(title)
        for text in texts:
            self._paragraph(text)

    def _paragraph(self, text: str) -> None:
        style = self.book.format("paragraph", TEXT, "left")
        self.worksheet.merge_range(self.row, 0, self.row, max(self.widths), "", style)
        self._write_text(self.row, 0, text, style)
        self.worksheet.set_row(self.row, LINE_HEIGHT * (len(text) // sum(self.widths.values()) + 1))
        self.row += 1

    def table(self, *columns: Column, title: str = "") -> "Table":
        """A table without a title is the sheet's main one: its headings stay in view, and on each page."""
        if title:
            self.section(title)
        else:
            self.row += 1
            self.worksheet.freeze_panes(self.row + 1, 1)
            self.worksheet.repeat_rows(self.row)
        self._tables.append(Table(self, columns))
        return self._tables[-1]

    def widen(self, column: int, width: int) -> None:
        self.widths[column] = max(width, self.widths.get(column, 0))

    def finish(self) -> None:
        for column, width in self.widths.items():
            self.worksheet.set_column(column, column, width)
        self.worksheet.hide_gridlines(2)
        if sum(self.widths.values()) > WIDEST_PORTRAIT:
            self.worksheet.set_landscape()
        self.worksheet.set_paper(LETTER_PAPER)
        self.worksheet.set_margins(left=0.5, right=0.5)
        self.worksheet.fit_to_pages(1, 0)
        self.worksheet.set_footer("&L&A&RPage &P of &N")


class Table:
    WIDEST_TEXT = 60

    def __init__(self, sheet: Sheet, columns: Sequence[Column]) -> None:
        from xlsxwriter.utility import xl_col_to_name

        self.sheet = sheet
        self.columns = columns
        self.letters = {column.key: xl_col_to_name(index) for index, column in enumerate(columns)}
        for index, column in enumerate(columns):
            sheet.write(sheet.row, index, column.heading, look="heading", align=_alignment(column.shown))
            sheet.widen(index, column.width)
        lines = max(len(column.heading) // (column.width - 2) + 1 for column in columns)
        sheet.worksheet.set_row(sheet.row, LINE_HEIGHT * lines + 4)
        sheet.row += 1
        self.first = sheet.row + 1  # as a formula counts rows, from 1
        self.count = 0

    def add(self, cells: Mapping[str, Cell] | None = None, /, **more: Cell) -> None:
        """A row, by column key. Cells for columns that this table lacks are passed over."""
        row = {**(cells or {}), **more}
        for index, column in enumerate(self.columns):
            self._write(index, row.get(column.key), "result" if column.stands_out else "")
        self.sheet.row += 1
        self.count += 1

    def total(self, **sums: Value) -> None:
        """A last row that adds up the columns given, each with the engine's total."""
        for index, column in enumerate(self.columns):
            cell: Cell = None if index else "Total"
            if column.key in sums:
                letter = self.letters[column.key]
                cell = Formula(f"SUM({letter}{self.first}:[{column.key}^])", sums[column.key])
            self._write(index, cell, "total")
        self.sheet.row += 1

    def at(self, key: str, index: int) -> str:
        """A cell, for a formula on any sheet. The total comes at index `count`."""
        return f"'{self.sheet.name}'!${self.letters[key]}${self.first + index}"

    def span(self, key: str) -> str:
        """A column's rows so far; in an empty table, the blank row under the headings."""
        return f"{self.at(key, 0)}:${self.letters[key]}${self.first + max(self.count - 1, 0)}"

    def name(self, prefix: str, *keys: str) -> None:
        """Name columns of the finished table, so that a formula reads SUM(Billed_amount)."""
        for key in keys:
            self.sheet.book.workbook.define_name(f"{prefix}_{key}", f"={self.span(key)}")

    def _write(self, index: int, cell: Cell, look: str) -> None:
        if isinstance(value := _value_of(cell), str):
            self.sheet.widen(index, min(len(value) + 4, self.WIDEST_TEXT))
        if isinstance(cell, Formula):
            cell = Formula(re.sub(r"\[(\w+)(\^*)]", self._reference, cell.text), cell.value, cell.shown)
        self.sheet.write(self.sheet.row, index, cell, self.columns[index].shown, look)

    def _reference(self, match: re.Match[str]) -> str:
        letter, row = self.letters[match[1]], self.sheet.row + 1
        # The range starts at the heading, which SUM ignores, so that the first row has the same formula.
        above = f"{letter}${self.first - 1}:{letter}{row - 1}"
        return {"": f"{letter}{row}", "^": f"{letter}{row - 1}", "^^": above}[match[2]]


def _value_of(cell: Cell) -> Value | None:
    return cell.value if isinstance(cell, Formula | Input) else cell


def _alignment(shown: str) -> str:
    return "left" if shown in (TEXT, MONTH, DATE) else "right"


def _stored(value: Value) -> object:
    """A workbook holds a date as a count of days."""
    return (value - date(1899, 12, 30)).days if isinstance(value, date) else value
