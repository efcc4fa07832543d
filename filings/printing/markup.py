"""The text of a leaf: a small part of Markdown, in which clause numbers print exactly as they are typed."""

import re
from dataclasses import dataclass, field
from itertools import groupby

from markdown_it import MarkdownIt
from markdown_it.token import Token

_PARSER = MarkdownIt("zero").enable(["emphasis", "escape"])
_RULE = re.compile(r"(?=.*(?:--|-:|:-))\|[ :|-]+")
_CELL = re.compile(r"\|((?:\\.|[^|\\]|\\$)*)")
_FIGURE = re.compile(r"[$(). ,%¢*-]*\d[\d$(). ,%¢*]*")
_SPACES_PER_INDENT = 2
_DEEPEST_INDENT = 6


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

    @property
    def in_table(self) -> bool:
        return self.kind in ("head", "row")


def lines_of(text: str) -> list[Line]:
    lines: list[Line] = []
    parted, rows = True, 0
    for typed in text.expandtabs(_SPACES_PER_INDENT).splitlines():
        bare = typed.strip()
        rows = rows + 1 if bare.startswith("|") else 0
        if not bare:
            parted = True
        elif rows == 2 and _RULE.fullmatch(bare):
            if not parted and lines[-1].in_table:
                lines[-1].kind = "head"
        elif rows:
            cells = _CELL.findall(bare)
            # A table with no heading comes with an empty one.
            if any(cell.strip() for cell in cells):
                lines.append(Line("row", list(map(_spans, cells if cells[-1] else cells[:-1])), 0, parted))
                parted = False
        else:
            heading = re.match("#{1,6} ", bare)
            indent = min((len(typed) - len(typed.lstrip())) // _SPACES_PER_INDENT, _DEEPEST_INDENT)
            # Markdown ends a line with a backslash to keep the break, which is kept here anyway.
            words = re.sub(r"(?<!\\)\\$", "", bare[heading.end() :] if heading else bare)
            lines.append(Line("heading" if heading else "text", [_spans(words)], indent, parted))
            parted = False
    return lines


def blocks_of(lines: list[Line]) -> list[dict[str, object]]:
    """For templates/printing/_text.html: each paragraph, and each table with its rows filled out."""
    blocks: list[dict[str, object]] = []
    numbered, count = [], 0
    for above, line in zip([None, *lines], lines, strict=False):
        count += not (above and above.in_table and line.in_table and not line.parted)
        numbered.append((count, line))
    for _, group in groupby(numbered, key=lambda pair: pair[0]):
        rows = [line for _, line in group]
        blocks.append({"rows": _table(rows)} if rows[0].in_table else {"line": rows[0]})
    return blocks


def _table(rows: list[Line]) -> list[dict[str, object]]:
    width = max(len(row.cells) for row in rows)
    cells = [[*row.cells, *[[]] * (width - len(row.cells))] for row in rows]
    figures = [[bool(_FIGURE.fullmatch("".join(s.text for s in cell))) for cell in row] for row in cells]
    right = [
        2 * sum(row[column] for row in figures) >= max(1, sum(bool(row[column]) for row in cells))
        for column in range(width)
    ]
    return [
        {"head": row.kind == "head", "cells": list(zip(spans, right, is_figure, strict=True))}
        for row, spans, is_figure in zip(rows, cells, figures, strict=True)
    ]


def _spans(text: str) -> list[Span]:
    """Only two asterisks mean anything: tariffs use one for a footnote, and underscores for a blank."""
    tokens: list[Token] = _PARSER.parseInline(text.strip())[0].children or []
    spans, bold = [], False
    for token in tokens:
        if token.markup == "**":
            bold = token.nesting > 0
        elif shown := token.content or token.markup:
            spans.append(Span(shown, "strong" if bold else ""))
    return spans
