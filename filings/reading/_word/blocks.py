"""Word's paragraphs and tables, and the tables that people make with the Tab key."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby
from xml.etree.ElementTree import Element

from filings.reading._body.figures import LABEL
from filings.reading._body.model import Block, Cell, Paragraph, Run, Table, Text, headed, is_value
from filings.reading._body.unspaced import by_tabs
from filings.reading._word.text import TextReader, setting
from filings.reading.numbering import _HANG, INDENT, W

_WIDEST_SPAN = 63  # Word's own limit on columns.
_LONGEST_LABEL = 60
_LONGEST_TITLE = 100


@dataclass
class _Line:
    """Of a paragraph, up to a line break."""

    fields: list[list[Run]]  # Between its tabs.
    paragraph: Paragraph
    stops: tuple[int, ...]
    by_spaces: bool  # Spaces part its fields, so an empty one does not show.

    @property
    def texts(self) -> list[str]:
        return [Text(field).text for field in self.fields]

    @property
    def is_row(self) -> bool:
        filled = list(filter(None, self.texts))
        return len(filled) > 1 or (len(self.fields) > 1 and any(map(is_value, filled)))


def _split(runs: list[Run], pattern: str) -> list[list[Run]]:
    whole = "".join(run.text for run in runs)
    weights = [run.bold for run in runs for _ in run.text]
    edges = [0, *(edge for found in re.finditer(pattern, whole) for edge in found.span()), len(whole)]
    parts = (zip(whole[a:b], weights[a:b], strict=True) for a, b in zip(edges[::2], edges[1::2], strict=True))
    return [
        [Run("".join(c for c, _ in some), bold) for bold, some in groupby(part, lambda c: c[1])]
        for part in parts
    ]


def _children(parent: Element, *names: str) -> Iterator[Element]:
    """Through the content controls and the like that may wrap them."""
    for child in parent:
        if child.tag.removeprefix(W) in names:
            yield child
        elif not child.tag.endswith(("Pr", "Fallback", "}p", "}tbl")):
            yield from _children(child, *names)


class BlockReader:
    def __init__(self, text: TextReader) -> None:
        self._text = text

    def blocks(self, parent: Element) -> Iterator[Block]:
        lines: list[_Line] = []
        for element in _children(parent, "p", "tbl", "altChunk"):
            if element.tag == f"{W}p":
                lines += [line for line in self._lines(element) if line.paragraph.text]
            elif element.tag == f"{W}altChunk":
                self._text.warnings.append(
                    "An embedded document was left out. Open the file in Word and save it again."
                )
            if element.tag == f"{W}tbl" or self._text.boxes:
                yield from self._with_tabbed_tables(lines)
                lines = []
                yield from self._table(element) if element.tag == f"{W}tbl" else ()
                boxes, self._text.boxes = self._text.boxes, []
                yield from (block for box in boxes for block in self.blocks(box))
        yield from self._with_tabbed_tables(lines)

    def _lines(self, element: Element) -> Iterator[_Line]:
        holders = self._text.styles.chain(element, "pPr/pStyle")
        named = re.fullmatch(r"(?i)heading ([1-6])", setting(holders[1:2], "name"))
        is_centred = setting(holders, "pPr/jc") == "center"
        tabs = (tab for holder in holders for tab in holder.iterfind(f"{W}pPr/{W}tabs/{W}tab"))
        stops = sorted(int(float(tab.get(f"{W}pos", 0))) for tab in tabs if tab.get(f"{W}val") != "clear")
        indent = 0
        for place, runs in enumerate(_split(self._text.runs(element), "\n")):
            typed = "".join(run.text for run in runs)
            indent = typed.count(INDENT) if not place else indent
            paragraph = Paragraph(runs, parted=not place, hangs=_HANG in typed)
            paragraph.indent = indent + 2 * len(re.findall(r"\t", re.split(r"\S", typed)[0]))
            if named or (is_centred and len(typed) < _LONGEST_TITLE and not re.search(r"[$%\t]", typed)):
                paragraph.heading = int(named[1]) if named else 1
            line = _Line(_split(runs, "\t"), paragraph, tuple(stops), by_spaces=False)
            if "\t" not in typed and re.search(r" {3}\(?[$.\d]|\w {6,}\w", typed.strip()):
                line.fields, line.by_spaces = _split(runs, " {3,}"), True
            first = next((n for n, text in enumerate(line.texts) if text), 0)
            number, after = [*line.texts[first : first + 2], ""][:2]
            if re.fullmatch(LABEL, number) and after and not is_value(after) and not is_value(number):
                # A clause number typed by hand.
                line.fields[: first + 2] = [[*line.fields[first], Run(" "), *line.fields[first + 1]]]
                paragraph.hangs = True
            elif re.fullmatch(r"\d+(?:\.\d+)+", number) and len(after) > _LONGEST_LABEL / 2:
                line.fields, paragraph.hangs = [runs], True
            yield line

    def _with_tabbed_tables(self, lines: list[_Line]) -> Iterator[Block]:
        start = 0
        while start < len(lines):
            end = _end_of_rows(lines, start)
            rows = lines[start:end]
            if sum(row.is_row for row in rows) > 1 or any(
                is_value(text) for row in rows for text in row.texts
            ):
                yield self._tabbed(rows)
                start = end
            else:
                yield lines[start].paragraph
                start += 1

    def _tabbed(self, lines: list[_Line]) -> Table:
        fullest = max(lines, key=lambda line: sum(map(bool, line.texts)))
        for line in lines:
            _to_stops_of(fullest, line)
        picks, is_sure = by_tabs([line.texts for line in lines])
        spaced = any(line.by_spaces and -1 in row[1:] for line, row in zip(lines, picks, strict=True))
        if spaced or not is_sure:
            name = next(filter(None, lines[0].texts))[:40]
            self._text.warnings.append(
                f'The table that starts with "{name}" is lined up with uneven tabs or spaces. '
                "Check that each rate is under its heading."
            )
        pairs = zip(lines, picks, strict=True)
        return headed([[Cell(line.fields[n] if n >= 0 else []) for n in row] for line, row in pairs])

    def _table(self, table: Element) -> Iterator[Block]:
        """A table may be only a frame round the text, or round other tables."""
        rows = [(row, list(_children(row, "tc"))) for row in _children(table, "tr")]
        is_frame = all(len(cells) < 2 for _, cells in rows)

        def holds_text(row: tuple[Element, list[Element]]) -> bool:
            cells = row[1]
            nested = any(next(_children(cell, "tbl"), None) is not None for cell in cells)
            return is_frame or nested or (len(cells) == 1 and len(list(_children(cells[0], "p"))) > 2)

        for framing, alike in groupby(rows, holds_text):
            group = list(alike)
            if framing:
                if any(len(cells) > 1 for _, cells in group):
                    self._text.warnings.append(
                        "A row that holds another table was taken apart. Check its rates' headings."
                    )
                yield from (block for _, cells in group for cell in cells for block in self.blocks(cell))
            elif grid := self._grid(group):
                yield headed(grid)

    def _grid(self, rows: list[tuple[Element, list[Element]]]) -> list[list[Cell]]:
        grid: list[list[Cell]] = []
        stacks: dict[Cell, list[Cell]] = {}
        for row, elements in rows:
            cells = [Cell() for _ in range(_count(row, "trPr/gridBefore", 0))]
            for element in elements:
                lines = [
                    Cell(line.paragraph.runs)
                    for each in _children(element, "p")
                    for line in self._lines(each)
                ]
                cell = Cell([run for line in lines for run in (*line.runs, Run(" "))])
                if (
                    setting([element], "tcPr/vMerge") in ("on", "continue")
                    and grid
                    and grid[-1][len(cells) :]
                ):
                    cell = grid[-1][len(cells)]
                elif setting([element], "tcPr/hMerge") in ("on", "continue") and cells:
                    cell = cells[-1]
                stacks.setdefault(cell, lines)
                cells += [cell] * _count(element, "tcPr/gridSpan", 1)
            grid.append(cells)
        width = max(map(len, grid))
        grid = [[*row, *(Cell() for _ in range(width - len(row)))] for row in grid]
        # Word adds a column wherever two rows' edges are a hair apart.
        kept = [n for n in range(width) if any(r[n].text and (not n or r[n] is not r[n - 1]) for r in grid)]
        grid = [[row[n] for n in kept] for row in grid if any(cell.text for cell in row)]
        return [part for row in grid for part in self._unstacked(row, stacks)]

    def _unstacked(self, row: list[Cell], stacks: dict[Cell, list[Cell]]) -> list[list[Cell]]:
        """Several rates in one cell, each on its own line, are as many rows."""
        lines = {cell: stacks.pop(cell, []) for cell in dict.fromkeys(row)}
        if all(sum(is_value(line.text) for line in stack) < 2 for stack in lines.values()):
            return [row]
        tall = {cell: stack for cell, stack in lines.items() if sum(bool(line.text) for line in stack) > 1}
        filled = {cell: [line for line in stack if line.text] for cell, stack in tall.items()}
        ends = {max(n for n, line in enumerate(stack) if line.text) for stack in tall.values()}
        if len({len(stack) for stack in filled.values()}) == 1:
            tall = filled
        lone = {cell: lines[cell] for cell in lines if cell not in tall and is_value(cell.text)}
        if lone or (tall is not filled and len(ends) > 1):
            self._text.warnings.append(
                f'In the row "{row[0].text[:40]}", cells hold different numbers of lines. '
                "Check that each rate is beside its label."
            )
        tall = tall | lone
        depth = max(n for stack in tall.values() for n, line in enumerate(stack) if line.text) + 1
        parts = (
            [[*tall[cell][n : n + 1], Cell()][0] if cell in tall else cell for cell in row]
            for n in range(depth)
        )
        return [part for part in parts if any(cell.text for cell in part)]


def _count(element: Element, path: str, least: int) -> int:
    given = setting([element], path)
    return min(max(int(given[:4]) if given.isdecimal() else 0, least), _WIDEST_SPAN)


def _end_of_rows(lines: list[_Line], start: int) -> int:
    """A short label may stand by itself between two rows."""
    end = start
    for place in range(start, len(lines)):
        if lines[place].is_row:
            end = place + 1
        elif end == start or place > end + 1 or len(lines[place].paragraph.text) > _LONGEST_LABEL:
            break
    return end


def _to_stops_of(model: _Line, line: _Line) -> None:
    """A paragraph with tab stops of its own reaches a column in fewer tabs."""
    if line.stops == model.stops or not 0 < len(line.fields) - 1 <= len(line.stops) or not model.stops:
        return
    homes = [
        1 + min(range(len(model.stops)), key=lambda n: abs(model.stops[n] - stop)) for stop in line.stops
    ]
    moved = dict(zip(homes, line.fields[1:], strict=False))
    if len(moved) == len(line.fields) - 1:
        line.fields = [line.fields[0], *(moved.get(n, []) for n in range(1, max(moved) + 1))]
