"""An exhibit as a workbook's first sheets, with formulas that lead to the other tabs."""

import re
from collections.abc import Mapping
from dataclasses import replace

from calculations.workpapers._exhibit.model import SIGNS, Exhibit, Schedule, SignOff, as_text
from calculations.workpapers.book import LINE_HEIGHT, Book, Sheet, Table
from calculations.workpapers.cells import TEXT, Formula

_MOST_ROOMY_COLUMNS = 7  # with more, the words make way so that the figures print larger
_ROWS_TO_A_PAGE = 54


class ExhibitSheets:
    """Made before the other sheets, so as to come first, and filled after them."""

    def __init__(self, book: Book, exhibit: Exhibit, signed: SignOff | None) -> None:
        self.book, self.exhibit, self.signed = book, exhibit, signed or SignOff()
        note = ". ".join(filter(None, [exhibit.heading, self.signed.supports]))
        self.front = self.months = book.sheet("Exhibit", exhibit.title, note)
        if len({each.is_by_month for each in exhibit.schedules}) > 1:
            self.months = book.sheet("Exhibit by month", exhibit.title, note)

    def fill(self, more: Mapping[str, Table] | None = None) -> None:
        """`more` has the tables that the exhibit does not know by their sheet's name."""
        tables, page_from, breaks = {**self.book._tables(), **(more or {})}, 0, []
        for title, schedule, sources in self.exhibit.numbered():
            sheet = self.months if schedule.is_by_month else self.front
            if sheet is not self.front and sheet.row + len(schedule.lines) + 4 > page_from + _ROWS_TO_A_PAGE:
                breaks.append(page_from := sheet.row)
            _write(sheet, title, schedule, tables)
            if sources:
                sheet._paragraph(sources)
        self.months.worksheet.set_h_pagebreaks(breaks)
        self.front.paragraphs("Notes", [SIGNS, *self.exhibit.notes])
        self.front.paragraphs("Prepared and reviewed", [f"{role}: {who}" for role, who in self.signed.rows])
        for sheet in (self.front, self.months):
            sheet.worksheet.set_landscape()
            sheet.worksheet.freeze_panes(0, 2)


def _write(sheet: Sheet, title: str, schedule: Schedule, tables: Mapping[str, Table]) -> None:
    from xlsxwriter.utility import xl_rowcol_to_cell

    sheet.section(title)
    top, headings = sheet.row, schedule.headings
    sourced = [] if schedule.is_by_month else ["Source"]
    for column, text in enumerate(["Line", "Description", *headings, *sourced]):
        align = "right" if 2 <= column < len(headings) + 2 else "left"
        sheet.write(top, column, text, look="heading", align=align)
    sheet.worksheet.set_row(top, LINE_HEIGHT * (max(map(len, headings)) // 10 + 1) + 4)
    label, source, least = (46, 52, 15) if len(headings) <= _MOST_ROOMY_COLUMNS else (34, 30, 12)
    sheet.widen(0, 6)
    sheet.widen(1, label)

    def resolved(text: str, column: int) -> str:
        def line(found: re.Match[str]) -> str:
            row = top + int(found[1])
            ends = (2, len(schedule.columns) + 1) if found[2] else (column,)
            return ":".join(xl_rowcol_to_cell(row, each) for each in ends)

        def elsewhere(found: re.Match[str]) -> str:
            first, last = (tables[found[1]].at(found[2], int(row)) for row in found.group(3, 4))
            return first if first == last else f"{first}:{last.rpartition('!')[2]}"

        return re.sub(r"\{([^|]+)\|(\w+)\|(\d+)\|(\d+)\}", elsewhere, re.sub(r"\[(\d+)(:?)\]", line, text))

    for each in schedule.lines:
        row, look = top + each.number, {"total": "subtotal"}.get(each.look, each.look)
        sheet.write(row, 0, each.number, "0", look, "left")
        sheet.write(row, 1, each.title, TEXT, f"{look} wrapped")
        for column, cell in enumerate(each.cells, 2):
            written = replace(cell, text=resolved(cell.text, column)) if isinstance(cell, Formula) else cell
            sheet.write(row, column, written, TEXT, look, "right")
            sheet.widen(column, max(len(as_text(cell)) + 1, least))
        lines = len(each.title) // label + 1
        if sourced:
            sheet.write(row, len(headings) + 2, each.source, TEXT, "plain wrapped")
            sheet.widen(len(headings) + 2, source)
            lines = max(lines, len(each.source) // source + 1)
        sheet.worksheet.set_row(row, LINE_HEIGHT * lines)
    sheet.row = top + len(schedule.lines) + 1
