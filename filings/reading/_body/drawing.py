"""What one page of a PDF draws: words and ruling lines, turned so that the text is upright.

It calls PDFium directly, since pypdfium2's helpers cost more than the calls themselves. Hold the lock.
"""

import ctypes
import math
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import chain, pairwise
from typing import Any, NamedTuple

import pypdfium2 as pdfium
from pypdfium2 import raw

from filings.reading._body.geometry import Rule, Word, is_raised
from filings.reading.layout import raised

_MOST_CHARACTERS = 50_000
_MOST_OBJECTS = 20_000
_THICKEST_RULE = 3.0
_BOLD = re.compile(rb"(?i)bold|black|heavy|demi")
# PDFium marks a hyphen that ends a line with U+FFFE or U+0002.
_TIDIED = dict.fromkeys((*range(10), *range(14, 32), 0x7F, 0x200B, 0xFEFF, 0xFFFF), " ")
_TIDIED |= dict.fromkeys((0xFFFE, 0x02, 0xAD), "-")
_LINE = re.compile(r"\S(?:[^\r\n]*\S)?")
_SMALL_WORDS = {"the", "of", "and", "to", "in", "be", "is", "a", "for", "or", "as", "shall", "will", "by"}

Point = tuple[float, float]


class Token(NamedTuple):
    """A line or word in the order of drawing, and the numbers of its characters."""

    text: str
    start: int
    end: int

    def words(self) -> list["Token"]:
        if len(self.text.split()) == 1:
            return [self]
        found = re.finditer(r"\S+", self.text)
        return [Token(each[0], self.start + each.start(), self.start + each.end()) for each in found]


def _is_prose(line: str) -> bool:
    return (
        len(line) > 65 and not re.search(r"[$%¢]|\.\d{3}", line) and len(_SMALL_WORDS & {*line.split()}) > 1
    )


def _is_leading_mark(mark: Word, letter: Word) -> bool:
    return mark.text.isdecimal() and abs(letter.left - mark.right) < 3 and is_raised(mark, letter)


class Drawing:
    def __init__(self, page: pdfium.PdfPage, number: int) -> None:
        self.page, self._number = page, number
        self._text_page = page.get_textpage()
        self._raw = self._text_page.raw
        self._rectangle = raw.FS_RECTF()
        self.text = str(self._text_page.get_text_range())

    def close(self) -> None:
        self._text_page.close()
        self.page.close()

    @cached_property
    def _characters(self) -> str:
        count = self._text_page.count_chars()
        if count == len(self.text):
            return self.text[:_MOST_CHARACTERS].translate(_TIDIED)
        codes = (raw.FPDFText_GetUnicode(self._raw, n) for n in range(min(count, _MOST_CHARACTERS)))
        return "".join(chr(code) if code <= 0x10FFFF else "\0" for code in codes).translate(_TIDIED)

    @cached_property
    def lines(self) -> list[Token]:
        return [Token(line[0], *line.span()) for line in _LINE.finditer(self._characters)]

    @cached_property
    def _turns(self) -> int:
        """Quarter turns of most of the text. A stamp may lie another way, and the page's own setting too."""
        turns: Counter[int] = Counter()
        for line in self.lines:
            turns[round(raw.FPDFText_GetCharAngle(self._raw, line.start) * 2 / math.pi) % 4] += len(line.text)
        return max(turns, key=turns.__getitem__, default=0)

    @cached_property
    def _edges(self) -> tuple[float, float, float, float]:
        left, bottom, right, top = self.page.get_bbox()
        return left, bottom, right, top

    def _upright(self, x: float, y: float) -> Point:
        left, bottom, right, top = self._edges
        if self._turns == 0:
            return x - left, top - y
        if self._turns == 1:
            return top - y, right - x
        if self._turns == 2:
            return right - x, y - bottom
        return y - bottom, x - left

    def _box(self, index: int) -> tuple[float, float, float, float]:
        box = self._rectangle
        raw.FPDFText_GetLooseCharBox(self._raw, index, box)
        if not self._turns:
            left, _, _, top = self._edges
            return box.left - left, top - box.top, box.right - left, top - box.bottom
        (x0, y0), (x1, y1) = self._upright(box.left, box.top), self._upright(box.right, box.bottom)
        return min(x0, x1), min(y0, y1), max(x0, x1), max(y0, y1)

    def words(self, tokens: Iterable[Token], *, fully: bool = True) -> Iterator[Word]:
        """Only a draft needs to spend time on what is bold, and on each word of a line of prose."""
        parts = ([each] if not fully and _is_prose(each.text) else each.words() for each in tokens)
        for text, start, end in chain.from_iterable(parts):
            left, top, _, bottom = self._box(start)
            _, last_top, right, last_bottom = self._box(end - 1)
            bold, height = fully and self._is_bold(start), bottom - top
            even = abs(last_top - top) + abs(last_bottom - bottom) < 0.25 * height
            is_corrected = text != self._characters[start:end]
            if (even and 0 < right - left < height * (end - start + 1)) or is_corrected:
                yield Word(text, left, top, right, bottom, bold, self._number)
            elif " " in text:
                yield from self.words(Token(text, start, end).words(), fully=False)
            else:
                yield from self._letter_by_letter(text, start, bold)

    def _letter_by_letter(self, text: str, start: int, bold: bool) -> list[Word]:
        """For a word that ends in a raised mark, runs on to another line or jumps a gap."""
        words: list[Word] = []
        for index, character in enumerate(text, start):
            letter = Word(character, *self._box(index), bold, self._number)
            last = words[-1] if words else letter
            height = max(last.bottom - last.top, letter.bottom - letter.top)
            if words and _is_leading_mark(last, letter):
                words[-1] = letter._replace(text=raised(last.text) + character, left=last.left)
            elif (
                words and max(abs(letter.bottom - last.bottom), abs(letter.left - last.right)) < 0.7 * height
            ):
                shown = raised(character) if is_raised(letter, last) else character
                words[-1] = last._replace(text=last.text + shown, right=letter.right)
            else:
                words.append(letter)
        return words

    def _is_bold(self, index: int) -> bool:
        name = ctypes.create_string_buffer(128)
        raw.FPDFText_GetFontInfo(self._raw, index, name, len(name), None)
        return bool(_BOLD.search(name.value))

    def has_marks(self) -> bool:
        """Whether it draws anything but text: a scan, or letters turned into outlines."""
        kinds = Counter(each.type for each in self.page.get_objects())
        return bool(kinds[raw.FPDF_PAGEOBJ_IMAGE]) or kinds[raw.FPDF_PAGEOBJ_PATH] > 50

    def rules(self) -> Iterator[Rule]:
        count = min(raw.FPDFPage_CountObjects(self.page.raw), _MOST_OBJECTS)
        objects = (raw.FPDFPage_GetObject(self.page.raw, n) for n in range(count))
        for (x0, y0), (x1, y1) in _edges_in(objects, pdfium.PdfMatrix(), 0):
            (x0, y0), (x1, y1) = self._upright(x0, y0), self._upright(x1, y1)
            if abs(x0 - x1) < 1 and abs(y0 - y1) > _THICKEST_RULE:
                yield Rule(True, x0, min(y0, y1), max(y0, y1))
            elif abs(y0 - y1) < 1 and abs(x0 - x1) > _THICKEST_RULE:
                yield Rule(False, y0, min(x0, x1), max(x0, x1))


def _edges_in(objects: Iterable[Any], outer: pdfium.PdfMatrix, depth: int) -> Iterator[tuple[Point, Point]]:
    for item in objects:
        kind = raw.FPDFPageObj_GetType(item)
        if kind not in (raw.FPDF_PAGEOBJ_PATH, raw.FPDF_PAGEOBJ_FORM):
            continue
        own = raw.FS_MATRIX()
        raw.FPDFPageObj_GetMatrix(item, own)
        matrix = pdfium.PdfMatrix.from_raw(own).multiply(outer)
        if kind == raw.FPDF_PAGEOBJ_PATH:
            yield from _edges_of(item, matrix)
        elif depth < 4:
            count = min(raw.FPDFFormObj_CountObjects(item), _MOST_OBJECTS)
            yield from _edges_in(
                (raw.FPDFFormObj_GetObject(item, n) for n in range(count)), matrix, depth + 1
            )


def _edges_of(path: Any, matrix: pdfium.PdfMatrix) -> Iterator[tuple[Point, Point]]:
    """A rule is stroked, or is a thin filled shape or frame. Any other filled shape is shading."""
    x, y, fill, stroked = ctypes.c_float(), ctypes.c_float(), ctypes.c_int(), ctypes.c_int()
    raw.FPDFPath_GetDrawMode(path, fill, stroked)
    shapes: list[list[Point]] = []
    for index in range(min(raw.FPDFPath_CountSegments(path), _MOST_OBJECTS)):
        segment = raw.FPDFPath_GetPathSegment(path, index)
        raw.FPDFPathSegment_GetPoint(segment, x, y)
        if not shapes or raw.FPDFPathSegment_GetType(segment) == raw.FPDF_SEGMENT_MOVETO:
            shapes.append([])
        shapes[-1].append(matrix.on_point(x.value, y.value))
    is_frame = len(shapes) == 2 and fill.value == raw.FPDF_FILLMODE_ALTERNATE
    for points in shapes:
        thickness = min(max(axis) - min(axis) for axis in zip(*points, strict=True))
        if stroked.value or is_frame or thickness < _THICKEST_RULE:
            yield from pairwise(points)
