"""Words and their places, as rows that wide gaps part into pieces. Lengths are points, and y runs down."""

import re
from bisect import bisect
from collections.abc import Iterable, Iterator
from itertools import accumulate, pairwise
from typing import NamedTuple

from filings.reading._body.figures import LABEL, closing_figures, is_amount
from filings.reading._body.model import Cell, Place, Run
from filings.reading.layout import raised

# A gap of this many line heights parts two cells.
CELL_GAP = 0.75
# Plain text is measured as if it were set in these, so that three spaces part two cells.
CHARACTER, LINE = 4, 12
_IS_LABEL = re.compile(LABEL).fullmatch


class Word(NamedTuple):
    text: str
    left: float
    top: float
    right: float
    bottom: float
    bold: bool = False
    page: int = 0  # 0 in plain text.


class Rule(NamedTuple):
    """A ruling line: where it lies across its own direction, and its ends along it."""

    upright: bool
    at: float
    start: float
    end: float


class Piece:
    def __init__(self, words: list[Word]) -> None:
        self.words = words
        self.left, self.right = words[0].left, words[-1].right
        self.text = " ".join([word.text for word in words])

    @property
    def centre(self) -> float:
        return (self.left + self.right) / 2

    @property
    def runs(self) -> list[Run]:
        if not any(word.bold for word in self.words):
            return [Run(self.text)]
        return [Run(f" {word.text}" if n else word.text, word.bold) for n, word in enumerate(self.words)]

    def cell(self) -> Cell:
        first = self.words[0]
        place = Place(first.page, self.left, first.top, self.right, first.bottom)
        return Cell(self.runs, place if first.page else None)

    def with_figures_apart(self, in_table: bool) -> list["Piece"]:
        """Figures at the end of a label are cells of their own, however close they are set."""
        offsets = closing_figures(self.text, in_table=in_table) if len(self.text) > 7 else []
        if not any(offsets):
            return [self]
        parts: list[list[Word]] = [[]]
        starts = accumulate((len(word.text) + 1 for word in self.words), initial=0)
        for start, word in zip(starts, self.words, strict=False):
            inside = next((at - start for at in offsets if 0 < at - start < len(word.text)), 0)
            if inside:
                edge = word.left + (word.right - word.left) * inside / len(word.text)
                parts[-1].append(word._replace(text=word.text[:inside], right=edge))
                parts.append([word._replace(text=word.text[inside:], left=edge)])
            elif start in offsets:
                parts.append([word])
            else:
                parts[-1].append(word)
        return [Piece(words) for words in parts if words]


class Row:
    def __init__(self, words: list[Word], *, in_table: bool = False) -> None:
        self.whole = Piece(words)
        tallest = max(words, key=lambda word: word.bottom - word.top)
        self.top, self.bottom, self.height = tallest.top, tallest.bottom, tallest.bottom - tallest.top
        self.pieces = _pieces(words, self.height)
        # Plain text with single spaces does not show where anything stood.
        self.is_placed = bool(words[0].page) or len(self.pieces) > 1 or words[0].left > 8 * CHARACTER
        in_table = in_table or len(self.pieces) > 1
        self.pieces = [
            part
            for place, piece in enumerate(self.pieces)
            # A cell that is one figure keeps its minus sign.
            for part in ([piece] if place and is_amount(piece.text) else piece.with_figures_apart(in_table))
        ]
        self.has_amount = any(is_amount(piece.text) for piece in self.pieces[len(self.pieces) > 1 :])

    def lines_below(self, above: "Row") -> float:
        """About 1 where it is the very next line."""
        return (self.bottom - above.bottom) / max(self.height, above.height, 1)

    def follows(self, above: "Row") -> bool:
        return self.lines_below(above) < 1.6


def rows_of(words: Iterable[Word]) -> list[Row]:
    rows: list[Row] = []
    for line in lines_of(words):
        rows.append(Row(line, in_table=bool(rows) and rows[-1].has_amount))
    return rows


def lines_of(words: Iterable[Word]) -> Iterator[list[Word]]:
    line: list[Word] = []
    middle = height = 0.0
    for word in sorted(words, key=lambda word: word.top + word.bottom):
        own_middle, own_height = (word.top + word.bottom) / 2, word.bottom - word.top
        if line and own_middle - middle > 0.45 * max(height, own_height):
            yield _in_order(line)
            line = []
        if not line or own_height > height:
            middle, height = own_middle, own_height
        line.append(word)
    if line:
        yield _in_order(line)


def _in_order(line: list[Word]) -> list[Word]:
    """A footnote's number that was drawn apart joins the word that it follows."""
    words: list[Word] = []
    for word in sorted(line, key=lambda word: word.left):
        if words and is_raised(word, words[-1]):
            words[-1] = words[-1]._replace(text=words[-1].text + raised(word.text), right=word.right)
        else:
            words.append(word)
    return words


def is_raised(mark: Word, word: Word) -> bool:
    height = word.bottom - word.top
    is_short = len(mark.text) < 4 and mark.bottom - mark.top < 1.05 * height
    return is_short and mark.bottom < word.bottom - 0.2 * height and mark.left - word.right < 0.4 * height


def struck(words: list[Word], rules: list[Rule]) -> list[Word]:
    """Those that a line runs through, as in a redline."""
    level = sorted(rule for rule in rules if not rule.upright)
    heights = [rule.at for rule in level]

    def is_struck(word: Word) -> bool:
        third = (word.bottom - word.top) / 3
        through = level[bisect(heights, word.top + third) : bisect(heights, word.bottom - third)]
        return any(min(rule.end, word.right) - max(rule.start, word.left) > 2 for rule in through)

    return list(filter(is_struck, words))


def _pieces(words: list[Word], height: float) -> list[Piece]:
    """A clause number or a dollar sign belongs with what follows it, however far off that is set."""
    groups = [[words[0]]]
    for before, word in pairwise(words):
        if word.left - before.right < CELL_GAP * height or before.text in ("$", "($") or word.text == ")":
            groups[-1].append(word)
        else:
            groups.append([word])
    pieces = list(map(Piece, groups))
    if len(pieces) > 1 and _IS_LABEL(pieces[0].text) and not is_amount(pieces[1].text):
        return [Piece(groups[0] + groups[1]), *pieces[2:]]
    return pieces


def words_in_text(text: str) -> Iterator[Word]:
    for down, line in enumerate(text.split("\n")):
        top = down * LINE
        for found in re.finditer(r"\S+", line):
            yield Word(found[0], found.start() * CHARACTER, top, found.end() * CHARACTER, top + LINE)
