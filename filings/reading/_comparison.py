"""Where a draft differs from the page that it was made from.

A redline cannot show a fault of the conversion, which makes both of its sides. So nothing here comes from
`_body`: the draft is read as the printer reads it, and the page from its characters, asking of each figure
only what stands to its left and above it.
"""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from filings.formats import listed
from filings.printing.markup import Line, _apart, lines_of
from filings.reading._sighting import Mark, Sight, sight_of

_TOKEN = re.compile(r"[^\W\d_]+|\d(?:[\d,.]*\d)?|[$%¢()\-\u2013\u2212]")
_FIGURE = re.compile(r"([($\u2212-]*[\d,]*\.?\d+[%¢)]*)(?:/[\w-]+|[*†⁰¹²³⁴⁵⁶⁷⁸⁹⁽⁾]+|\(\w\))*")
_MOST_NAMED = 6
_MOST_FIGURES = 800
# In line heights: the gap between two cells, and the most between two rows of a table.
_GAP, _REACH = 0.75, 4


@dataclass(frozen=True)
class Difference:
    key: tuple[object, ...]  # The same in any draft that has this fault.
    message: str


def differences(body: str, original: bytes | None, draft: str) -> list[Difference]:
    """`body` and `original` are the imported page's, and `draft` is Markdown."""
    lines, sight = lines_of(draft), sight_of(body, original)
    found = [*_in_words(body, lines), *_in_figures(sight, lines)]
    if kept := [word for word in sight.struck if word in body.split() and word in draft.split()]:
        message = f'The page has words struck through, as at "{kept[0]}". The draft prints them plain.'
        found.append(Difference(("struck",), message))
    if sight.picture > 0.5:
        message = "The page is a scan, whose text a program recognized. Check each figure against it."
        found.append(Difference(("scan",), message))
    elif sight.picture > 0.001:
        found.append(Difference(("picture",), "The page has a picture, which the draft leaves out."))
    return found


def summary(found: list[Difference]) -> list[str]:
    """The same doubt is said once, and stray words are named together."""
    messages = []
    for kind, opening in (("lacks", "The draft lacks"), ("adds", "The page does not have")):
        if words := [f'"{each.message}"' for each in found if each.key[0] == kind]:
            more = [f"{len(words) - _MOST_NAMED} more"] if len(words) > _MOST_NAMED else []
            messages.append(f"{opening} {listed([*words[:_MOST_NAMED], *more])}.")
    return messages + list(dict.fromkeys(e.message for e in found if e.key[0] not in ("lacks", "adds")))


def _tokens(text: str) -> list[str]:
    """Extracted text does not raise a footnote's mark, so neither does this."""
    return _TOKEN.findall(unicodedata.normalize("NFKC", text))


def _text(line: Line, column: int) -> str:
    return "".join(span.text for span in line.cells[column]) if column < len(line.cells) else ""


def _in_words(body: str, lines: list[Line]) -> Iterator[Difference]:
    # Another tool's Markdown has bullets, rules and escapes that were never on the page.
    if re.search(r"(?m)^ *(?:#{2,6} |- \(?\w{1,4}[.)] |\|[ :|-]*---)|\\\$", body):
        body = re.sub(r"(?m)^ *(?:- (?=\(?[\w.]+[.)\d] )|\|[ :|-]+$)", "", body)
    page = _tokens(body)
    texts = [_text(line, column) for line in lines for column in range(len(line.cells))]
    draft = Counter(_tokens(" ".join(texts)))
    apart = Counter(_tokens(re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹⁽⁾]+", r" \g<0>", " ".join(texts))))
    lacks, adds = (Counter(page) - (draft | apart)), ((draft & apart) - Counter(page))
    yield from (Difference(("lacks", word), word) for word in lacks)
    yield from (Difference(("adds", word), word) for word in adds)
    pairs = set(pairwise(page))
    prose = (_tokens(_text(line, 0)) for line in lines if not line.in_table)
    strays = [pair for words in prose for pair in pairwise(words) if pair not in pairs]
    if len(strays) > 3 and not lacks and not adds:
        message = f'The words may be in another order than on the page, as at "{" ".join(strays[0])}".'
        yield Difference(("order",), message)


def _figure(word: str, before: str = "") -> str | None:
    """Its digits and sign, if the word is money, a percent or a decimal."""
    found = _FIGURE.fullmatch(word)
    if not found or not (re.search(r"[$%¢.]", found[1]) or before.endswith("$")):
        return None
    key = found[1].replace("$", "")
    return f"({key}" if before == "($" else key


def _figures(text: str) -> list[str]:
    words = re.sub(r"\.{2,}|:", " ", text).split()
    return [key for before, word in pairwise(["", *words]) if (key := _figure(word, before))]


@dataclass(eq=False)
class _Entry:
    """A figure in the draft."""

    key: str
    lines: list[Line]  # Its table, or its paragraph.
    down: int
    across: int

    def cell(self, down: int, across: int) -> str:
        """With what is merged into it."""
        while mark := self.lines[down].merged.get(across):
            if mark == "<":
                across -= 1
            elif down:
                down -= 1
            else:
                break
        return _text(self.lines[down], across)

    @property
    def columns(self) -> range:
        end = self.across + 1
        while self.lines[self.down].merged.get(end) == "<":
            end += 1
        return range(self.across, end)

    @cached_property
    def row(self) -> str:
        line = self.lines[self.down]
        return " ".join(self.cell(self.down, n) for n in range(len(line.cells)) if line.merged.get(n) != "<")

    @cached_property
    def above(self) -> str:
        return " ".join(self.cell(down, across) for down in range(self.down) for across in self.columns)

    @cached_property
    def priced_columns(self) -> list[int]:
        rows = [n for n, line in enumerate(self.lines) if line.kind == "row"]
        width = max(len(line.cells) for line in self.lines)
        return [n for n in range(width) if any(_is_priced(self.cell(down, n)) for down in rows)]

    @cached_property
    def headings(self) -> dict[int, str]:
        """The lowest over each column of figures."""
        heads = [n for n, line in enumerate(self.lines) if line.kind == "head"]
        return {n: self.cell(heads[-1], n) for n in self.priced_columns} if heads else {}


def _is_priced(cell: str) -> bool:
    return bool(_figures(" ".join(cell.split()[:2]))) and not cell[0].isalpha()


def _in_figures(sight: Sight, lines: list[Line]) -> Iterator[Difference]:
    entries = [
        _Entry(key, group, down, across)
        for group in _apart(lines)
        for down, line in enumerate(group)
        for across in range(len(line.cells))
        for key in _figures(_text(line, across))
    ]
    if len(entries) > _MOST_FIGURES:
        yield Difference(("long",), "The page has too many figures for their places to be compared.")
        return
    page = _Page(sight)
    if over := next(page.overprinted(), None):
        message = f'The page has text printed over other text, at "{over.text}". Check that row.'
        yield Difference(("overprinted",), message)
    for down, across in page.rates():
        faults = []
        for entry in (each for each in entries if each.key == page.keys[down][across]):
            if not (fault := page.fault(down, across, entry)):
                entries.remove(entry)
                break
            faults.append(fault)
        else:
            # Of several that read alike, the one in the right row says most.
            absent = f"The page has {page.printed(down, across)}, and the draft does not."
            message = min(faults, key=lambda fault: "another row" in fault, default=absent)
            yield Difference(("figure", down, across), message)


class _Page:
    def __init__(self, sight: Sight) -> None:
        self.lines, self.is_drawn = sight.lines, sight.is_drawn
        self.keys = [
            [
                _figure(mark.text, before)
                for before, mark in zip(["", *(m.text for m in line)], line, strict=False)
            ]
            for line in self.lines
        ]
        self.tails = [self._tail(down) for down in range(len(self.lines))]

    def _is_spaced(self, down: int) -> bool:
        line = self.lines[down]
        return any(_apart_on_page(a, b) for a, b in pairwise(line)) or (
            not self.is_drawn and line[0].left > 8
        )

    def _tail(self, down: int) -> list[int]:
        """The figures of a line that stand by themselves, and not in a sentence."""
        line, keys = self.lines[down], self.keys[down]
        found: list[int] = []
        closing = True
        for across in reversed(range(len(line))):
            mark, start = line[across], across - (across > 0 and line[across - 1].text in ("$", "($"))
            set_off = start > 0 and _apart_on_page(line[start - 1], line[start])
            is_last = across + 1 == len(line) or _apart_on_page(mark, line[across + 1])
            signed = start < across or bool(re.search("[$%¢]", mark.text))
            if keys[across] and ((set_off and (signed or is_last)) or (signed and (closing or is_last))):
                found.insert(0, across)
            closing = closing and bool(keys[across] or mark.text in ("$", "($"))
        return found

    def overprinted(self) -> Iterator[Mark]:
        """In rows of rates. A spreadsheet's PDF keeps the lines of a label that its cell cuts off."""
        for line in (line for line, tail in zip(self.lines, self.tails, strict=True) if tail):
            yield from (b for a, b in pairwise(line) if a.text != b.text and a.overlap(b) > a.height / 3)

    def printed(self, down: int, across: int) -> str:
        sign = self.lines[down][across - 1].text if across else ""
        return (sign if sign in ("$", "($") else "") + self.lines[down][across].text

    def rates(self) -> Iterator[tuple[int, int]]:
        for down, tail in enumerate(self.tails):
            near = any(self.tails[max(0, down - 1) : down] + self.tails[down + 1 : down + 2])
            if len(tail) > 1 or self._is_spaced(down) or near or len(self.lines[down]) < 7:
                yield from ((down, across) for across in tail)

    def fault(self, down: int, across: int, entry: _Entry) -> str | None:
        line = self.lines[down]
        label = " ".join(mark.text for mark in line[: self.tails[down][0]] if mark.text not in ("$", "($"))
        name = self.printed(down, across) + (f' in the row "{label[:60]}"' if label else "")
        ours = [key for key in self.keys[down] if key]
        theirs = _figures(entry.row)
        in_order = any(theirs[start : start + len(ours)] == ours for start in range(len(theirs)))
        if Counter(_tokens(label)) - Counter(_tokens(entry.row)) or not in_order:
            return f"The page has {name}. The draft has it in another row."
        if not entry.lines[0].in_table:
            is_tabular = len(self.tails[down]) > 1 or (self.is_drawn and self._heading(down, across))
            return f"The page has {name} in a table. The draft has it in a sentence." if is_tabular else None
        if not label and not self._is_near(down, entry.cell(entry.down, 0)):
            return f"The page has {name}. The draft has it in another row."
        if self.is_drawn or self._is_spaced(down):
            return self._misplaced(down, across, entry, name)
        return _unshown(entry)

    def _is_near(self, down: int, label: str) -> bool:
        """A label that wraps has no word level with its figures."""
        here = self.lines[down][0]
        near = (
            m.text for line in self.lines for m in line if abs(m.middle - here.middle) < 2.6 * here.height
        )
        return not label or _is_priced(label) or set(_tokens(label)[:3]) <= set(_tokens(" ".join(near)))

    def _above(self, down: int) -> Iterator[int]:
        """The lines above, until a wide space or the top of the page."""
        for up in reversed(range(down)):
            lower, upper = self.lines[up + 1][0], self.lines[up][0]
            if not 0 <= lower.middle - upper.middle < _REACH * lower.height:
                return
            yield up

    def _heading(self, down: int, across: int) -> Mark | None:
        """The nearest word straight above the figure, unless it is part of a sentence or a label."""
        figure, first = self.lines[down][across], self.lines[down][0]
        is_labelled, loose = not self.keys[down][0] and first.text not in ("$", "($"), 0
        for up in self._above(down):
            line = self.lines[up]
            loose = 0 if self.tails[up] else loose + 1
            place = max(range(len(line)), key=lambda n: line[n].overlap(figure))
            if loose > 8:
                break
            if self.tails[up] or line[place].overlap(figure) <= 0:
                continue
            start = place
            while start and not _apart_on_page(line[start - 1], line[start]):
                start -= 1
            is_title = (
                len(line) > 5 or (len(line) > 2 and (line[0].text + line[1].text).isupper()) or loose > 2
            )
            if (is_title or not is_labelled) and not any(_apart_on_page(a, b) for a, b in pairwise(line)):
                break
            if is_labelled and line[start].left < first.right:
                break
            return line[place]
        return None

    def _misplaced(self, down: int, across: int, entry: _Entry, name: str) -> str | None:
        heading, named = self._heading(down, across), entry.headings
        if heading and not set(_tokens(heading.text)) <= set(_tokens(entry.above)):
            return f'The page has {name} under "{heading.text}". The draft does not.'
        if len(set(named.values())) > 1:
            nearest = self._nearest(down, across, named)
            if nearest is None and not heading:
                return f"The headings over {name} could not be found on the page. Check its column."
            if nearest is not None and nearest not in entry.columns:
                return f'The page has {name} under "{named[nearest]}". The draft does not.'
        elif down and len(entry.priced_columns) > 1 and entry.down and self.tails[down - 1]:
            figure, upper = self.lines[down][across], self.lines[down - 1]
            over = [self.keys[down - 1][n] for n in self.tails[down - 1] if upper[n].overlap(figure) > 0]
            if over and not set(over) & set(_figures(entry.above)):
                return f"The page has {name} under {over[0]}. The draft does not."
        return None

    def _nearest(self, down: int, across: int, named: dict[int, str]) -> int | None:
        """Finds the draft's headings on the page, and says which of them the figure is under."""
        figure = self.lines[down][across]
        marks: list[Mark] = []
        for up in self._above(down):
            # Headings that wrap end on different lines.
            marks = [] if self.tails[up] else sorted(marks + self.lines[up], key=lambda mark: mark.left)
            if extents := _found_in(self.lines[up], named) or _found_in(marks, named):
                centre = (figure.left + figure.right) / 2
                return min(extents, key=lambda n: max(extents[n][0] - centre, centre - extents[n][1]))
        return None


def _apart_on_page(before: Mark, after: Mark) -> bool:
    return after.left - before.right >= _GAP * before.height


def _found_in(line: list[Mark], named: dict[int, str]) -> dict[int, tuple[float, float]]:
    """Where each heading's last words lie, if the line has them all in order."""
    extents, texts, limit = {}, [mark.text for mark in line], len(line)
    for column, heading in reversed(named.items()):
        words = heading.split()
        ends = [n for n in range(limit) if words and texts[n] == words[-1]]
        if not ends:
            return {}
        start = end = ends[-1]
        while start and end - start + 1 < len(words) and texts[start - 1] == words[start - end - 2]:
            start -= 1
        extents[column], limit = (line[start].left, line[end].right), start
    return extents


def _unshown(entry: _Entry) -> str | None:
    """Text with single spaces settles a column only in a full row, under headings of an obvious pattern."""
    columns, headings = entry.priced_columns, list(entry.headings.values())
    if len(columns) < 2:
        return None
    first = next(n for n, line in enumerate(entry.lines) if line.kind == "row")
    table = f'the table that starts with "{entry.cell(first, 0)[:40]}"'
    line = entry.lines[entry.down]
    if any(not _text(line, column) for column in columns):
        return (
            f"The imported text does not show which column each rate is in, in {table}. Check the filed page."
        )
    shapes = [re.sub(r"[\d.,]+", "", heading).lower().split() or [""] for heading in headings]
    patterned = any(len({shape[end] for shape in shapes}) == 1 for end in (0, -1))
    if len(set(headings)) < len(columns) or not patterned:
        return f"The imported text does not show where the headings part, in {table}. Check the filed page."
    return None
