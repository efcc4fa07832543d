"""Paragraphs and tables, whatever they were read from, and the Markdown that prints them."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import groupby
from typing import NamedTuple

from filings.reading._body.figures import LABEL, figure_in

DEEPEST_INDENT = 6


class Place(NamedTuple):
    """In points from the top left of the page, held so that its text is upright."""

    page: int
    left: float
    top: float
    right: float
    bottom: float


class Run(NamedTuple):
    text: str
    bold: bool = False


@dataclass(eq=False)
class Text:
    runs: list[Run] = field(default_factory=list)
    place: Place | None = None  # On a PDF's page.
    span: tuple[int, int] | None = None  # In a draft's Markdown.

    @property
    def text(self) -> str:
        return " ".join("".join(run.text for run in self.runs).split())

    def continue_with(self, runs: Sequence[Run]) -> None:
        """A line that the page wrapped."""
        if self.runs and runs and not re.search(r"\w-$", self.runs[-1].text):
            self.runs.append(Run(" ", self.runs[-1].bold and runs[0].bold))
        self.runs += runs


@dataclass(eq=False)
class Cell(Text):
    is_placed: bool = True  # False where the page does not show which column it is in.


@dataclass(eq=False)
class Paragraph(Text):
    indent: int = 0
    hangs: bool = False  # Later lines start under its text, clear of its clause number.
    heading: int = 0  # The level of a centred title.
    parted: bool = True  # From the line above.


@dataclass
class Table:
    """Every row has a cell for every column. One that spans stands in each place that it covers."""

    rows: list[list[Cell]]
    heads: int = 0  # How many rows are headings.

    def cells_in(self, row: int) -> list[Cell]:
        return list(dict.fromkeys(self.rows[row]))

    def columns_of(self, row: int, cell: Cell) -> list[int]:
        return [column for column, each in enumerate(self.rows[row]) if each is cell]


Block = Paragraph | Table


def headed(rows: list[list[Cell]]) -> Table:
    """The rows above the first amount are headings, down to the last that names a column."""
    first = next((n for n, row in enumerate(rows) if any(is_value(cell.text) for cell in row)), 1)
    naming = [n for n, row in enumerate(rows[:first]) if any(c.text and c is not row[0] for c in row)]
    if first > 4:  # Too many for headings: these are rows of words.
        naming = naming[:1]
    return Table(rows, naming[-1] + 1 if naming else 0)


def is_value(text: str) -> bool:
    figure = figure_in(text)
    return bool(figure and not re.fullmatch(r"\(?\d+\)?", figure))


def escaped(text: str) -> str:
    return _opening(_inline(" ".join(text.split())))


def kept_number(line: str) -> str:
    return re.sub(r"^(\d+)([.)])(?=\s|$)", r"\1\\\2", line)


def as_markdown(blocks: Iterable[Block]) -> str:
    text = ""
    for block in blocks:
        if isinstance(block, Table):
            text += "\n\n" + _table(block)
        elif block.text:
            text += ("\n\n" if block.parted or not text else "\\\n") + _paragraph(block)
    return text.lstrip("\n")


def pipe_table(rows: Sequence[Sequence[str]], heads: int) -> str:
    """From cells that are already Markdown. A table with no heading gets an empty one."""
    width = max(map(len, rows))
    filled = [[*row, *[""] * (width - len(row))] for row in rows]
    columns = ([row[n] for row in filled[heads:] if row[n] not in ("", "<", "^")] for n in range(width))
    rule = ["--:" if 2 * sum(map(_is_figure, cells)) > len(cells) else "---" for cells in columns]
    lines = (*(filled[:heads] or [[""] * width]), rule, *filled[heads:])
    return "\n".join(f"| {' | '.join(row)} |" for row in lines)


def _is_figure(markdown: str) -> bool:
    return figure_in(markdown.replace("**", "").replace("\\", "")) is not None


def _inline(text: str) -> str:
    return re.sub(r"[\\`*_\[<|~]|&(?=#?\w+;)", r"\\\g<0>", text)


def _opening(line: str) -> str:
    return kept_number(re.sub(r"^[#>+=-]", r"\\\g<0>", line))


def _marked(runs: Sequence[Run]) -> str:
    """Bold is kept for whole words, since Markdown cannot start it at every character."""
    words = re.findall(r"\S+", "".join(run.text for run in runs))
    weights = iter([run.bold for run in runs for character in run.text if not character.isspace()])
    weighed = [(word, 2 * sum(next(weights) for _ in word) > len(word)) for word in words]
    parts = []
    for bold, group in groupby(weighed, key=lambda pair: pair[1]):
        text = _inline(" ".join(word for word, _ in group))
        parts.append(f"**{text}**" if bold else text)
    return " ".join(parts)


def _paragraph(paragraph: Paragraph) -> str:
    if paragraph.heading:
        return f"{'#' * paragraph.heading} {escaped(paragraph.text)}"
    line = _opening(_marked(paragraph.runs))
    if paragraph.hangs and re.match(rf"{LABEL} ", paragraph.text):
        line = line.replace(" ", "  ", 1)
    return "  " * min(paragraph.indent, DEEPEST_INDENT) + line


def _table(table: Table) -> str:
    rows = []
    for down, row in enumerate(table.rows):
        cells = []
        for across, cell in enumerate(row):
            if across and row[across - 1] is cell:
                cells.append("<" if cell.text else "")
            elif down and table.rows[down - 1][across] is cell:
                cells.append("^" if cell.text else "")
            else:
                # Headings print in bold as it is.
                cells.append(_opening(_inline(cell.text) if down < table.heads else _marked(cell.runs)))
        rows.append(cells)
    return pipe_table(rows, table.heads)
