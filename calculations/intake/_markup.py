"""Sheets that are written as markup: OpenDocument, XML Spreadsheet 2003, and tables on a web page."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from html.parser import HTMLParser
from typing import IO
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from calculations.intake import limits
from calculations.intake._looks import PERCENT, Looks, format_effect, number_text, raised, require_size
from calculations.intake.cells import NO_STORED_VALUE, Sheet
from calculations.intake.figures import _is_figure

_UNSEEN = re.compile(r"display\s*:\s*none|visibility\s*:\s*(?:hidden|collapse)", re.I)
_RAISED = re.compile(r"vertical-align\s*:\s*super", re.I)
_INLINE = ("span", "font", "a", "b", "i", "em", "strong", "small", "sup", "s", "strike", "del")
_STYLE_RULE = re.compile(r"\.([\w-]{1,80})\s*\{([^{}]{0,2000})\}")


def xml_tree(data: bytes | str) -> Element:
    # expat fetches no entity, and limits how far they expand.
    return ElementTree.fromstring(data)  # noqa: S314


@dataclass
class _Builder:
    """Holds only the rows that are filled: a sheet may repeat an empty one a million times."""

    name: str
    title: str = ""
    looks: Looks = field(default_factory=Looks)
    filled: dict[int, list[str]] = field(default_factory=dict)
    width: int = 0

    def put(self, row: int, column: int, text: str) -> None:
        if text and column < limits.SHEET_COLUMNS:
            self.width = max(self.width, column + 1)
            require_size(row, self.width, self.name)
            cells = self.filled.setdefault(row, [])
            cells += [""] * (column + 1 - len(cells))
            cells[column] = text

    def sheet(self) -> Sheet:
        def rows() -> Iterator[list[str]]:
            for number in range(1, max(self.filled, default=0) + 1):
                cells = self.filled.get(number, [])
                yield cells + [""] * (self.width - len(cells))

        return Sheet(rows, self.title, looks=self.looks)


def _local(name: str) -> str:
    return name.rpartition("}")[2]


def _said(element: Element) -> dict[str, str]:
    """Its attributes. Where two vocabularies share a name, the first is the standard one."""
    return {_local(key): value for key, value in reversed(element.attrib.items())}


def ods_sheets(content: IO[bytes], name: str) -> list[Sheet]:
    sheets, builder, row, column = [], _Builder(name), 1, 0
    styles: dict[str, dict[str, str]] = {}
    for _, element in ElementTree.iterparse(content):  # noqa: S314
        tag = _local(element.tag)
        if tag == "style":
            styles[_said(element).get("name", "")] = {k: v for e in element for k, v in _said(e).items()}
        elif tag in ("table-column", "table-row"):
            said = _said(element)
            count = int(said.get("number-columns-repeated", said.get("number-rows-repeated", 1)))
            hidden = said.get("visibility", "visible") != "visible"
            if tag == "table-row":
                _ods_row(builder, element, range(row, row + count), hidden, styles)
                row += count
                element.clear()
            else:
                if hidden:
                    builder.looks.hide_columns(column, column + count - 1)
                column += count
        elif tag == "table":
            said = _said(element)
            builder.title = said.get("name", "")
            builder.looks.hidden = styles.get(said.get("style-name", ""), {}).get("display") == "false"
            sheets.append(builder.sheet())
            builder, row, column = _Builder(name), 1, 0
    return sheets


def _ods_row(
    builder: _Builder, element: Element, numbers: range, hidden: bool, styles: dict[str, dict[str, str]]
) -> None:
    column, cells = 0, []
    for cell in element:
        said = _said(cell)
        end = column + int(said.get("number-columns-repeated", 1))
        if _local(cell.tag) == "table-cell" and (text := _ods_text(cell, said, styles)):
            cells += [(at, text) for at in range(column, min(end, limits.SHEET_COLUMNS))]
        column = end
    if cells:
        require_size(numbers.stop - 1, cells[-1][0] + 1, builder.name)
        for number in numbers:
            for at, text in cells:
                builder.put(number, at, text)
        if hidden:
            builder.looks.hidden_rows.update(numbers)


def _ods_text(cell: Element, said: dict[str, str], styles: dict[str, dict[str, str]]) -> str:
    def words(element: Element) -> str:
        inner = (element.text or "") + "".join(words(child) + (child.tail or "") for child in element)
        position = styles.get(_said(element).get("style-name", ""), {}).get("text-position", "")
        if _local(element.tag) in ("s", "tab", "line-break"):
            return " "
        return raised(inner) if re.match(r"super|[1-9]", position) else inner

    kind, shown = said.get("value-type"), " ".join(map(words, cell.iterfind("{*}p")))
    if kind in ("float", "currency", "percentage") and not re.match(r"#[A-Z]|Err:", shown):
        return number_text(float(said["value"]), percent=kind == "percentage")
    if kind == "date":
        return said["date-value"][:10]
    return NO_STORED_VALUE if "formula" in said and not kind and not len(cell) else shown


def xml_sheets(text: str, name: str) -> list[Sheet]:
    root, sheets = xml_tree(text.lstrip()), []
    effects = {
        _said(style).get("ID"): format_effect(0, _said(each).get("Format", "").replace("Percent", "0%"))
        for style in root.iterfind("{*}Styles/{*}Style")
        for each in style.iterfind("{*}NumberFormat")
    }
    for worksheet in root.iterfind("{*}Worksheet"):
        builder = _Builder(name, _said(worksheet).get("Name", ""))
        builder.looks.hidden = "Hidden" in worksheet.findtext("{*}WorksheetOptions/{*}Visible", "")
        column_styles: dict[int, str | None] = {}
        for at, _, said in _numbered(worksheet.iterfind("{*}Table/{*}Column"), "Span"):
            last = min(at + int(said.get("Span", 0)), limits.SHEET_COLUMNS)
            column_styles |= dict.fromkeys(range(at, last + 1), said.get("StyleID"))
            if said.get("Hidden") == "1":
                builder.looks.hide_columns(at - 1, last - 1)
        for number, row, of_row in _numbered(worksheet.iterfind("{*}Table/{*}Row"), "Span"):
            if of_row.get("Hidden") == "1":
                builder.looks.hidden_rows.add(number)
            for at, cell, said in _numbered(row.iterfind("{*}Cell"), "MergeAcross"):
                effect = effects.get(said.get("StyleID", of_row.get("StyleID", column_styles.get(at))), "")
                builder.looks.show(at - 1, effect)
                builder.put(number, at - 1, _xml_text(cell, effect))
        sheets.append(builder.sheet())
    return sheets


def _numbered(elements: Iterator[Element], span: str) -> Iterator[tuple[int, Element, dict[str, str]]]:
    number = 0
    for element in elements:
        said = _said(element)
        number = int(said.get("Index", number + 1))
        yield number, element, said
        number += int(said.get(span, 0))


def _xml_text(cell: Element, effect: str) -> str:
    def words(element: Element) -> str:
        inner = (element.text or "") + "".join(words(child) + (child.tail or "") for child in element)
        return raised(inner) if _local(element.tag) == "Sup" else inner

    if (data := cell.find("{*}Data")) is None:
        return NO_STORED_VALUE if "Formula" in _said(cell) else ""
    kind, text = _said(data).get("Type"), words(data)
    if kind == "Number" and text.strip():
        return number_text(float(text), percent=effect == PERCENT)
    if kind == "Boolean":
        return str(text == "1")
    return text[:10] if kind == "DateTime" else text


def html_sheets(pages: list[str], name: str) -> list[Sheet]:
    """A page is one sheet, as in Excel: its tables and the lines between them, one under another."""
    sheets = []
    for number, page in enumerate(pages, 1):
        parser = _Page(_Builder(name, f"Page {number}" if len(pages) > 1 else ""))
        parser.feed(page)
        parser.close()
        parser.end_cell()
        sheets.append(parser.builder.sheet())
    return sheets


class _Page(HTMLParser):
    def __init__(self, builder: _Builder) -> None:
        super().__init__()
        self.builder = builder
        self._row, self._column, self._next_column = 1, 0, 0
        self._covered: dict[int, int] = {}  # by column, the last row that a cell above reaches
        self._words: list[str] = []
        self._unshown: list[str] = []
        self._stored = ""
        self._in_cell = False
        self._within = ""
        self._styles: dict[str, str] = {}  # by class, which is how Excel's own pages raise or hide text
        self._open: list[tuple[str, str]] = []  # the cell's inline tags, each with what it does to its text

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        said = {key: value or "" for key, value in attrs}
        style = ";".join(
            [said.get("style", ""), *(self._styles.get(x, "") for x in said.get("class", "").split())]
        )
        unseen = "hidden" in said or bool(_UNSEEN.search(style))
        struck = tag in ("s", "strike", "del") or "line-through" in style
        if tag in ("style", "script", "title", "xml"):
            self._within = tag
        elif tag in _INLINE:
            is_raised = tag == "sup" or _RAISED.search(style)
            effect = "unseen" if unseen else "struck" if struck else "raised" if is_raised else ""
            self._open.append((tag, effect or self._effect))
        elif tag in ("td", "th"):
            self._start_cell(said, unseen)
        elif tag in ("tr", "table") or (not self._in_cell and re.fullmatch(r"p|div|br|h\d|caption", tag)):
            self._end_row()
            if unseen and tag == "tr":
                self.builder.looks.hidden_rows.add(self._row)
        elif tag in ("br", "p", "div"):
            self._words.append(" ")
        if struck:
            self.builder.looks.struck_rows.add(self._row)

    @property
    def _effect(self) -> str:
        return self._open[-1][1] if self._open else ""

    def handle_endtag(self, tag: str) -> None:
        if tag == self._within:
            self._within = ""
        elif self._open and tag == self._open[-1][0]:
            self._open.pop()
        elif tag in ("td", "th"):
            self.end_cell()
        elif tag in ("tr", "table"):
            self._end_row()

    def handle_data(self, data: str) -> None:
        if self._within == "style":
            self._styles.update(_STYLE_RULE.findall(data))
        elif self._within:
            pass
        elif self._effect == "struck" or (self._effect == "unseen" and _is_figure(data.strip())):
            self._unshown.append(data)
        else:
            self._words.append(raised(data) if self._effect == "raised" else data)

    def end_cell(self) -> None:
        # Struck text or hidden digits must not run into a figure. Other hidden text is a label's overflow.
        text = " ".join("".join(self._words).split() or "".join(self._unshown).split())
        if self._stored and not re.search(r"[a-zA-Z/]|\d-\d", text):  # a date's number would be no help
            text = number_text(float(self._stored), percent="%" in text)
        if text and not self._in_cell:
            self._column, self._next_column = self._next_column, self._next_column + 1
        self.builder.put(self._row, self._column, text)
        self._words, self._unshown, self._open, self._stored, self._in_cell = [], [], [], "", False

    def _start_cell(self, said: dict[str, str], unseen: bool) -> None:
        self.end_cell()
        self._column, self._in_cell = self._next_column, True
        while self._covered.get(self._column, 0) >= self._row:
            self._column += 1
        across, down = (int(re.sub(r"\D", "", said.get(key, "")) or 1) for key in ("colspan", "rowspan"))
        self._next_column = self._column + max(across, 1)
        for at in range(self._column, min(self._next_column, limits.SHEET_COLUMNS)):
            self._covered[at] = self._row + down - 1
        self._stored = said.get("x:num", "")  # Excel's own pages keep the figure that they show rounded
        if unseen:
            self.builder.looks.hidden_columns.add(self._column)

    def _end_row(self) -> None:
        self.end_cell()
        if self._next_column:
            self._row += 1
        self._next_column = 0
