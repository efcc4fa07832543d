"""A scanned page's text, recognized by Tesseract where that is installed."""

import os
import re
import shutil
import subprocess
from collections.abc import Iterator
from contextlib import closing
from itertools import groupby
from statistics import median

from filings.reading.layout import Glyph, lay_out
from filings.reading.pdf import Pdf

RECOGNIZED = "The page is a scan, and its text was recognized. Check it against the picture to confirm it."
_DOTS_PER_POINT = 300 / 72
_MOST_DOTS = 5000
_TALLEST_LETTER = 70  # Dots.
_INK = bytes(shade < 160 for shade in range(256))
_PATIENCE = 120  # Seconds for a page.
_SURE = 80  # Of 100.


def can_recognize() -> bool:
    return shutil.which("tesseract") is not None


def readings(pdf: Pdf, number: int) -> Iterator[tuple[str, list[str]]]:
    """The text spaced as on the page, and its doubtful figures: upright, then turned each other way."""
    for rotation in (0, 90, 270, 180):
        with pdf._drawing(number) as drawing:
            if not drawing or not drawing.has_marks():
                return
            scale = min(_DOTS_PER_POINT, _MOST_DOTS / max(*drawing.page.get_size(), 1))
            with closing(drawing.page.render(scale, rotation, grayscale=True)) as bitmap:
                data, width, stride = bytes(bitmap.buffer), bitmap.width, bitmap.stride
                rows = [data[start : start + width] for start in range(0, stride * bitmap.height, stride)]
        words = _words(b"P5 %d %d 255\n" % (width, len(rows)) + _without_rules(b"".join(rows), width))
        if not words:
            return
        doubtful = [word[11] for word in words if float(word[10]) < _SURE and any(map(str.isdigit, word[11]))]
        yield lay_out(_glyphs(words, scale)), doubtful


def _without_rules(picture: bytes, width: int) -> bytearray:
    """A table's lines would be read as brackets and ones, next to its figures."""
    ink, clean = picture.translate(_INK), bytearray(picture)
    for found in re.finditer(rb"\x01{%d,}" % (2 * _TALLEST_LETTER), ink):
        for start in range(found.start() - 2 * width, found.start() + 3 * width, width):
            if 0 <= start <= len(clean) - len(found[0]):
                clean[start : start + len(found[0])] = b"\xff" * len(found[0])
    for x in range(2, width - 2):
        for found in re.finditer(rb"\x01{%d,}" % _TALLEST_LETTER, ink[x::width]):
            for start in range(found.start() * width + x - 2, found.end() * width, width):
                clean[start : start + 5] = b"\xff" * 5
    return clean


def _words(picture: bytes) -> list[list[str]]:
    """Tesseract's rows: level, page, block, paragraph, line, word, left, top, width, height, trust, text."""
    command = [shutil.which("tesseract") or "", "stdin", "stdout", "--psm", "6", "--dpi", "300", "tsv"]
    try:
        done = subprocess.run(  # noqa: S603 (nothing in the command comes from a user)
            command,
            input=picture,
            capture_output=True,
            check=True,
            timeout=_PATIENCE,
            env=os.environ | {"OMP_THREAD_LIMIT": "1"},  # Its threads only slow each other.
        )
    except (OSError, subprocess.SubprocessError):
        return []
    rows = (line.split("\t") for line in done.stdout.decode(errors="replace").splitlines())
    # A ruling line comes back as a bar or a bracket.
    words = ([*row[:11], row[11].strip("|_ ")] for row in rows if row[0] == "5" and len(row) == 12)
    return [word for word in words if word[11].strip("[]{}")]


def _glyphs(words: list[list[str]], scale: float) -> Iterator[Glyph]:
    """A line is levelled, since a scan is seldom straight."""
    height = 1.5 * median(int(word[9]) for word in words) / scale
    for _, group in groupby(words, key=lambda word: word[2:5]):
        line = list(group)
        middle = -median(int(word[7]) + int(word[9]) / 2 for word in line) / scale
        for word in line:
            left, right = int(word[6]) / scale, (int(word[6]) + int(word[8])) / scale
            yield from (
                Glyph(text, left, middle - height / 2, right, middle + height / 2) for text in (word[11], " ")
            )
