"""Characters and their places on a page, as text in which columns line up."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

# Narrower than most letters, so that one column's text does not run into the next.
_POINTS_PER_SPACE = 4
_WIDEST_LINE = 400
# A gap of this many line heights parts two cells.
_CELL_GAP = 0.75
_SUPERSCRIPTS = str.maketrans("0123456789()", "⁰¹²³⁴⁵⁶⁷⁸⁹⁽⁾")


class Glyph(NamedTuple):
    character: str
    left: float
    bottom: float
    right: float
    top: float


@dataclass
class _Cell:
    text: str
    left: float
    right: float
    middle: float
    height: float


def raised(text: str) -> str:
    """A footnote's number must not become another digit of the rate that it follows."""
    return text.translate(_SUPERSCRIPTS)


def lay_out(glyphs: Iterable[Glyph]) -> str:
    rows: list[list[_Cell]] = []
    for cell in sorted(_cells(glyphs), key=lambda cell: -cell.middle):
        # Notes are sometimes printed over the footer. Cells that overlap get a line each.
        level = (row for row in rows[-2:] if row[0].middle - cell.middle < 0.45 * cell.height)
        clear = (r for r in level if all(c.right <= cell.left + 1 or cell.right <= c.left + 1 for c in r))
        if row := next(clear, None):
            row.append(cell)
        else:
            rows.append([cell])
    lines = []
    for above, row in zip([None, *rows], rows, strict=False):
        if above and above[0].middle - row[0].middle > 1.6 * row[0].height:
            lines.append("")
        lines.append(_line(row))
    return "\n".join(lines)


def _cells(glyphs: Iterable[Glyph]) -> Iterator[_Cell]:
    cell, space = None, ""
    for glyph in glyphs:
        if glyph.character.isspace():
            space = " "
            continue
        middle, height = (glyph.top + glyph.bottom) / 2, max(glyph.top - glyph.bottom, 1)
        level = cell and abs(cell.middle - middle) < 0.5 * cell.height
        if cell and level and -cell.height < glyph.left - cell.right < _CELL_GAP * cell.height:
            is_raised = height < 0.8 * cell.height and middle > cell.middle
            cell.text += space + (raised(glyph.character) if is_raised else glyph.character)
            cell.right = glyph.right
        else:
            if cell:
                yield cell
            cell = _Cell(glyph.character, glyph.left, glyph.right, middle, height)
        space = ""
    if cell:
        yield cell


def _line(row: list[_Cell]) -> str:
    line, edge = "", None
    for cell in sorted(row, key=lambda cell: cell.left):
        if edge is not None and cell.left - edge < _CELL_GAP * cell.height:
            line += " " if cell.left - edge > 0.1 * cell.height else ""
        else:
            column = int(min(_WIDEST_LINE, max(0, cell.left / _POINTS_PER_SPACE)))
            line = (line + "   " if line else "").ljust(column)
        line, edge = line + cell.text, cell.right
    return line
