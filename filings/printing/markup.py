"""The text of a leaf: a small part of Markdown, in which clause numbers print exactly as they are typed."""

import re
from dataclasses import dataclass, field, replace
from functools import cache
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from markdown_it import MarkdownIt

_RULE = re.compile(r"(?=.*(?:--|-:|:-))\|[ :|-]+")
_CELL = re.compile(r"\|((?:\\.|[^|\\]|\\$)*)")
_FIGURE = re.compile(r"[$(). ,%¢*-]*\d[\d$(). ,%¢*⁰¹²³⁴⁵⁶⁷⁸⁹⁽⁾]*(?:/\w+)?")
_SPACES_PER_INDENT = 2
_DEEPEST_INDENT = 6
_HANGING = re.compile(r"(?:\*\*)?(?:\(?\w{1,6}\\?[.)]|\d+(?:\.\d+)+\.?|\\?[•▪-])(?:\*\*)?  +\S")
_CHARACTERS_PER_INDENT = 4
_DEEPEST_HANG = 4


@dataclass(frozen=True)
class Span:
    text: str
    mark: str = ""  # The HTML element that it is set in: strong, ins, del or mark.


@dataclass
class Line:
    """A paragraph or heading, which has one cell, or a row of a table."""

    kind: str  # text, heading, head or row
    cells: list[list[Span]] = field(default_factory=list)
    indent: int = 0
    parted: bool = True  # A blank line comes before it.
    hangs: bool = False  # Its first word is a clause number, which stands clear of the lines below.
    # The cells that are part of the one to their left (<) or above them (^), by column. They are empty.
    merged: dict[int, str] = field(default_factory=dict)
    spans: list[tuple[int, int]] = field(default_factory=list, compare=False)  # Of each cell, as typed.

    @property
    def in_table(self) -> bool:
        return self.kind in ("head", "row")


def lines_of(text: str) -> list[Line]:
    lines: list[Line] = []
    parted, rows, offset = True, 0, 0
    unruled: list[Line] | None = []  # The table's rows so far, until its rule makes them headings.
    for typed in text.splitlines(keepends=True):
        bare, start = typed.strip(), offset + len(typed) - len(typed.lstrip())
        offset += len(typed)
        rows = rows + 1 if bare.startswith("|") else 0
        if rows == 1:
            unruled = []
        if not bare:
            parted = True
        elif not rows:
            lines.append(_paragraph(typed, start, parted))
            parted = False
        elif rows > 1 and unruled is not None and _RULE.fullmatch(bare) and (rows == 2 or _is_rule(bare)):
            for line in unruled:
                line.kind = "head"
            unruled = None
        # A table with no heading comes with an empty one.
        elif bare.replace("|", "").strip():
            lines.append(_row(bare, start, parted))
            parted = False
            if unruled is not None:
                unruled.append(lines[-1])
    return lines


def _is_rule(bare: str) -> bool:
    """Under several rows of headings it must be unmistakable, since a row may have dashes for rates."""
    return all(len(cell.strip()) > 2 for cell in bare.strip("|").split("|"))


def _paragraph(typed: str, start: int, parted: bool) -> Line:
    span = start, start + len(typed.strip())
    typed = typed.expandtabs(_SPACES_PER_INDENT)
    bare = typed.strip()
    heading = re.match("#{1,6} ", bare)
    indent = min((len(typed) - len(typed.lstrip())) // _SPACES_PER_INDENT, _DEEPEST_INDENT)
    # Markdown ends a line with a backslash to keep the break, which is kept here anyway.
    words = re.sub(r"(?<!\\)\\$", "", bare[heading.end() :] if heading else bare)
    hangs = not heading and bool(_HANGING.match(words))
    cells = [_spans(words.replace("  ", " ", 1) if hangs else words)]
    return Line("heading" if heading else "text", cells, indent, parted, hangs, spans=[span])


def _row(bare: str, start: int, parted: bool) -> Line:
    found = list(_CELL.finditer(bare))
    if not found[-1][1]:
        found.pop()
    texts = [cell[1].strip() for cell in found]
    merged = {column: text for column, text in enumerate(texts) if text == "^" or (column and text == "<")}
    cells = [[] if column in merged else _spans(text) for column, text in enumerate(texts)]
    spans = [(start + cell.start(1), start + cell.end(1)) for cell in found]
    return Line("row", cells, 0, parted, merged=merged, spans=spans)


def _apart(lines: list[Line]) -> list[list[Line]]:
    """Each paragraph by itself, and the rows of each table together."""
    groups: list[list[Line]] = []
    for line in lines:
        if groups and groups[-1][-1].in_table and line.in_table and not line.parted:
            groups[-1].append(line)
        else:
            groups.append([line])
    return groups


def blocks_of(lines: list[Line]) -> list[dict[str, object]]:
    """For templates/printing/_text.html: each paragraph, and each table with its rows filled out."""
    return [{"rows": _table(rows)} if rows[0].in_table else _set(rows[0]) for rows in _apart(lines)]


def _set(line: Line) -> dict[str, object]:
    """A clause number that hangs is set in a box of its own, a whole number of indents wide."""
    spans = line.cells[0]
    place = next((n for n, span in enumerate(spans) if " " in span.text), None)
    if not line.hangs or place is None:
        return {"line": line, "spans": spans}
    last, _, first = spans[place].text.partition(" ")
    number = [*spans[:place], replace(spans[place], text=last)]
    hang = min(1 + sum(len(span.text) for span in number) // _CHARACTERS_PER_INDENT, _DEEPEST_HANG)
    rest = [replace(spans[place], text=first), *spans[place + 1 :]]
    return {"line": line, "number": number, "hang": hang, "spans": rest}


def _table(rows: list[Line]) -> list[dict[str, object]]:
    width = max(len(row.cells) for row in rows)
    cells = [[*row.cells, *[[]] * (width - len(row.cells))] for row in rows]
    figures = [[bool(_FIGURE.fullmatch("".join(s.text for s in cell))) for cell in row] for row in cells]
    body = [n for n, row in enumerate(rows) if row.kind != "head"]
    right = [
        2 * sum(figures[n][column] for n in body) >= max(1, sum(bool(cells[n][column]) for n in body))
        for column in range(width)
    ]
    table: list[dict[str, object]] = []
    for row, spans, is_figure, sizes in zip(rows, cells, figures, _sizes(rows, width), strict=True):
        columns = list(zip(spans, right, is_figure, strict=True))
        shown = [(*columns[column], *size) for column, size in sizes.items()]
        table.append({"head": row.kind == "head", "cells": columns, "shown": shown})
    return table


def _sizes(rows: list[Line], width: int) -> list[dict[int, list[int]]]:
    """For each row, the columns in which a cell starts, with how many it spans across and down."""
    sizes: list[dict[int, list[int]]] = []
    for row in rows:
        # A redline may have put struck text into a place that is now merged.
        marks = {column: mark for column, mark in row.merged.items() if not row.cells[column]}
        sizes.append({})
        column = 0
        while column < width:
            across = 1
            while marks.get(column + across) == "<":
                across += 1
            back = next((n for n, above in enumerate(reversed(sizes[:-1]), 1) if column in above), 0)
            above = sizes[-1 - back].get(column)
            if marks.get(column) == "^" and above == [across, back]:
                above[1] += 1
            else:
                sizes[-1][column] = [across, 1]
            column += across
    return sizes


@cache
def _parser() -> "MarkdownIt":
    from markdown_it import MarkdownIt  # `rdm read` seldom needs it, and it is slow to import.

    return MarkdownIt("zero").enable(["emphasis", "escape"])


def _spans(text: str) -> list[Span]:
    """Only two asterisks mean anything: tariffs use one for a footnote, and underscores for a blank."""
    if not re.search(r"[*_\\\0]", text):
        return [Span(text.strip())] if text.strip() else []
    tokens = _parser().parseInline(text.strip())[0].children or []
    spans, bold = [], False
    for token in tokens:
        if token.markup == "**":
            bold = token.nesting > 0
        elif shown := token.content or token.markup:
            spans.append(Span(shown, "strong" if bold else ""))
    return spans
