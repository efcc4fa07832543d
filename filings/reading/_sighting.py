"""A page as lines of placed words, for `_comparison`. On purpose, it shares no code with the conversion."""

import math
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import closing, suppress
from itertools import islice
from typing import NamedTuple

import pypdfium2 as pdfium

from filings.pdfium import LOCK

_MOST_CHARACTERS = 50_000
_MOST_SHAPES = 2_000
_RAISED = str.maketrans("0123456789()", "⁰¹²³⁴⁵⁶⁷⁸⁹⁽⁾")
_TAB_STOP = 48
# The height of a line of plain text, in characters, so that three spaces part two cells.
_LINE = 3


class Mark(NamedTuple):
    text: str
    left: float
    right: float
    middle: float  # Down the page.
    height: float

    def overlap(self, other: "Mark") -> float:
        return min(self.right, other.right) - max(self.left, other.left)


class Sight(NamedTuple):
    lines: list[list[Mark]]
    is_drawn: bool
    picture: float = 0  # The share of a page that its largest picture covers.
    struck: tuple[str, ...] = ()  # Words that a line runs through.


def sight_of(body: str, original: bytes | None) -> Sight:
    """A PDF with no text of its own is a scan, and the body is all there is to go by."""
    lines: list[list[Mark]] = []
    picture, struck = 0.0, list[str]()
    if original:
        with LOCK, suppress(pdfium.PdfiumError), closing(pdfium.PdfDocument(original)) as document:
            for page in document:
                text = page.get_textpage()
                marks = list(_marks(text))
                lines += _lines(marks)
                struck += _struck(page, text, marks)
                images = page.get_objects([pdfium.raw.FPDF_PAGEOBJ_IMAGE])
                picture = max(
                    [picture, *(_area(each) / max(math.prod(page.get_size()), 1) for each in images)]
                )
    if 2 * sum(map(len, lines)) > len(body.split()):
        return Sight(lines, True, picture, tuple(struck))
    return Sight([line for line in _typed(body) if line], False)


def _area(image: pdfium.PdfObject) -> float:
    """Some programs draw a ruling line as a thin picture."""
    left, bottom, right, top = image.get_bounds()
    return float((right - left) * (top - bottom)) if min(right - left, top - bottom) > 6 else 0


def _struck(page: pdfium.PdfPage, text: pdfium.PdfTextPage, marks: list[Mark]) -> Iterator[str]:
    along, across = _direction(text, min(text.count_chars(), _MOST_CHARACTERS))
    # A shape within a form has that form's coordinates.
    for path in islice(page.get_objects([pdfium.raw.FPDF_PAGEOBJ_PATH], max_depth=1), _MOST_SHAPES):
        line = _placed("", path.get_bounds(), along, across)
        if line.height < 3:
            through = (m for m in marks if abs(m.middle - line.middle) < m.height / 6 and m.overlap(line) > 2)
            yield from (mark.text for mark in through)


def _placed(text: str, box: tuple[float, float, float, float], along: int, across: int) -> Mark:
    x0, y0, x1, y1 = box
    left, right = sorted((x0 * along + y0 * across, x1 * along + y1 * across))
    top, bottom = sorted((x0 * across - y0 * along, x1 * across - y1 * along))
    return Mark(text, left, right, (top + bottom) / 2, max(bottom - top, 1))


def _typed(body: str) -> Iterator[list[Mark]]:
    for down, line in enumerate(body.split("\n")):
        if not line.lstrip().startswith("|"):  # A table that came as Markdown is kept as it came.
            found = re.finditer(
                r"\S+", re.sub(r"\.{2,}", " ", line.replace("\\$", "$")).expandtabs(_TAB_STOP)
            )
            yield [Mark(each[0], *each.span(), down * _LINE, _LINE) for each in found]


def _marks(text: pdfium.PdfTextPage) -> Iterator[Mark]:
    count = min(text.count_chars(), _MOST_CHARACTERS)
    along, across = _direction(text, count)
    word: Mark | None = None
    for index in range(count):
        code = pdfium.raw.FPDFText_GetUnicode(text, index)
        character = "-" if code in (2, 0xFFFE) else chr(min(code, 0x10FFFF))
        letter = None
        # A landscape page's stamp lies across its text.
        if character.isprintable() and not character.isspace() and _step(text, index) == (along, across):
            letter = _placed(character, text.get_charbox(index, loose=True), along, across)
        if (
            word
            and letter
            and max(abs(letter.left - word.right), abs(letter.middle - word.middle)) < word.height / 2
        ):
            if word.middle - letter.middle > word.height / 6:
                character = character.translate(_RAISED)
            word = word._replace(text=word.text + character, right=letter.right)
        else:
            yield from [word] if word else []
            word = letter
    yield from [word] if word else []


def _direction(text: pdfium.PdfTextPage, count: int) -> tuple[int, int]:
    """The way that most of the text runs, as a step in x and y."""
    drawn = (index for index in range(0, count, 7) if not pdfium.raw.FPDFText_IsGenerated(text, index))
    steps = Counter(_step(text, index) for index in drawn)
    return max(steps, key=steps.__getitem__, default=(1, 0))


def _step(text: pdfium.PdfTextPage, index: int) -> tuple[int, int]:
    matrix = pdfium.raw.FS_MATRIX()
    pdfium.raw.FPDFText_GetMatrix(text, index, matrix)
    angle = math.atan2(matrix.b, matrix.a)
    return round(math.cos(angle)), round(math.sin(angle))


def _lines(marks: list[Mark]) -> list[list[Mark]]:
    lines: list[list[Mark]] = []
    for mark in sorted(marks, key=lambda mark: mark.middle):
        if lines and mark.middle - lines[-1][0].middle < 0.4 * mark.height:
            lines[-1].append(mark)
        else:
            lines.append([mark])
    return [sorted(line, key=lambda mark: mark.left) for line in lines]
