"""The rows outside tables, joined again into the paragraphs that the page wrapped."""

import re
from collections.abc import Iterator

from filings.reading._body.figures import LABEL
from filings.reading._body.geometry import CHARACTER, Row
from filings.reading._body.model import Paragraph

_CLAUSE = re.compile(rf"{LABEL}(?:\s|$)|\*|[A-Z]\w+ [\d.]+ ?[-\u2013] ?[A-Z]")
_CITES = re.compile(r"(?i)\b(?:rules?|nos?\.|sections?|leaf|of|in|to|\d and)$")
_HEADING = re.compile(r"[A-Z][A-Z\d ,&/'\u2019-]{3,}(?:\([^)]*\))? ?:")
# A line shorter than this share of the widest was ended on purpose.
_FULL_LINE = 0.72
_NARROWEST_PAGE = 60 * CHARACTER
# In points. A line set in further than any clause is centred.
_INDENT, _CENTRED = 18, 64
_LONGEST_TITLE = 80


class Margins:
    def __init__(self, rows: list[Row]) -> None:
        self.left = min((row.whole.left for row in rows), default=0)
        self.is_drawn = bool(rows and rows[0].whole.words[0].page)
        rights = (row.whole.right for row in rows if len(row.pieces) == 1)
        self.right = max([self.left + _NARROWEST_PAGE * (1.5 if self.is_drawn else 1), *rights])

    def is_full(self, row: Row) -> bool:
        return row.whole.right - self.left > _FULL_LINE * (self.right - self.left)

    def had_room(self, lines: list[Row], below: Row) -> bool:
        """For the next word. Plain text shows no indents or letter widths, so it goes by its own lines."""
        word = below.whole.words[0]
        own = max(row.whole.right for row in (*lines, below))
        edge = self.right - _INDENT if self.is_drawn else own - 0.15 * (own - self.left)
        return lines[-1].whole.right + word.right - word.left < edge


def paragraphs(rows: list[Row], margins: Margins) -> Iterator[Paragraph]:
    lines: list[Row] = []
    for row in rows:
        if lines and not _runs_on(lines, row, margins):
            yield _paragraph(lines, margins)
            lines = []
        lines.append(row)
    if lines:
        yield _paragraph(lines, margins)


def _is_capitals(text: str) -> bool:
    return text.partition(" (")[0].isupper() and len(re.findall("[A-Z]", text)) > 3


def _is_bold(row: Row) -> bool:
    return all(word.bold for word in row.whole.words)


def _runs_on(lines: list[Row], row: Row, margins: Margins) -> bool:
    above, text = lines[-1].whole.text, row.whole.text
    if not row.follows(lines[-1]):
        return False
    wrapped = margins.is_full(lines[-1]) and not above.isupper()
    if _CLAUSE.match(text):
        return wrapped and bool(_CITES.search(above))  # "... as set out in Rule / 46.1 of this schedule"
    if text[0].islower():
        return True
    ended = above.endswith((".", ":", ";")) and not _CITES.search(above)
    if _HEADING.match(text) or (_is_capitals(text) and ended) or (_is_bold(lines[-1]) and not _is_bold(row)):
        return False
    moved = len(lines) > 1 and abs(row.whole.left - lines[-1].whole.left) > _INDENT / 2
    return wrapped and not (ended and (moved or above[-1] == ":" or margins.had_room(lines, row)))


def _paragraph(lines: list[Row], margins: Margins) -> Paragraph:
    paragraph, first = Paragraph(), lines[0].whole
    for line in lines:
        paragraph.continue_with(line.whole.runs)
    text, offset = paragraph.text, first.left - margins.left
    off_centre = abs(first.centre - (margins.left + margins.right) / 2)
    is_title = _is_capitals(text) or (_is_bold(lines[0]) and off_centre < _INDENT)
    centred = offset >= _CENTRED or (
        margins.is_drawn and offset > _INDENT / 2 > off_centre and len(lines) == 1
    )
    if centred and is_title and len(text) < _LONGEST_TITLE:
        paragraph.heading = 1
    elif len(lines) > 1:
        paragraph.hangs = any(abs(word.left - lines[1].whole.left) < 3 for word in first.words[1:2])
        offset = min(offset, lines[1].whole.left - margins.left)
    elif len(first.words) > 1:
        paragraph.hangs = first.words[1].left - first.words[0].right > 0.7 * lines[0].height
    paragraph.indent = round(offset / _INDENT)
    return paragraph
