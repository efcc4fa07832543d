"""A stored body, with its PDF where it has one, as paragraphs and tables."""

import re
from collections.abc import Iterable, Iterator, Sequence
from difflib import SequenceMatcher
from itertools import groupby

from filings.reading._body.drawing import Token
from filings.reading._body.geometry import Row, Rule, Word, lines_of, rows_of, struck, words_in_text
from filings.reading._body.model import Block, Table
from filings.reading._body.prose import Margins, paragraphs
from filings.reading._body.ruled import ruled_tables
from filings.reading._body.unruled import with_tables
from filings.reading._body.unspaced import tabs_as_spaces
from filings.reading.pdf import Pdf

_MARKED_UP = re.compile(r"(?m)^ *(?:#{2,6} |- \(?\w{1,4}[.)] |\|[ :|-]*---)|\\\$")

_Drawn = tuple[int, Token]  # With its page's number.


def is_marked_up(body: str) -> bool:
    """Whether another tool has already made the text into Markdown."""
    return bool(_MARKED_UP.search(body))


def blocks_in_text(body: str) -> list[Block]:
    return list(_blocks(list(words_in_text(tabs_as_spaces(body))), []))


def blocks_in_pdf(
    body: str, pdf: Pdf, numbers: Sequence[int], *, fully: bool = True, doubts: list[str] | None = None
) -> list[Block] | None:
    """The body's words at their places on these pages. None where staff have rewritten it."""
    lines: list[list[_Drawn]] = []
    for number in numbers:
        with pdf._drawing(number) as drawing:
            lines += [[(number, line)] for line in drawing.lines] if drawing else []
    kept = _matched(lines, body)
    if kept is None:
        # The body of a page whose header was drawn out of order was read from top to bottom.
        kept = _matched([line for number in numbers for line in _from_the_top(pdf, number)], body)
    if not kept:
        return None
    blocks: list[Block] = []
    for number, group in groupby(kept, key=lambda drawn: drawn[0]):
        with pdf._drawing(number) as drawing:
            if drawing:
                words = list(drawing.words((token for _, token in group), fully=fully))
                rules = list(drawing.rules())
                blocks += _blocks(words, rules)
                if doubts is not None:
                    figures = struck([word for word in words if re.search("[0-9]", word.text)], rules)
                    doubts += [f'"{word.text[:40]}" is struck through, in whole or part.' for word in figures]
    return blocks


def _from_the_top(pdf: Pdf, number: int) -> list[list[_Drawn]]:
    with pdf._drawing(number) as drawing:
        if not drawing:
            return []
        tokens = {next(drawing.words([token])): token for line in drawing.lines for token in line.words()}
    return [[(number, tokens[word]) for word in line if word in tokens] for line in lines_of(tokens)]


def _matched(lines: list[list[_Drawn]], body: str) -> list[_Drawn] | None:
    """Leaves out the header, stamp and notes. A word that staff corrected takes the place of the PDF's."""
    wanted = [said for line in body.split("\n") if (said := tuple(line.split()))]
    texts = [tuple(" ".join(token.text for _, token in line).split()) for line in lines]
    kept: list[_Drawn] = []
    for kind, start, end, low, high in SequenceMatcher(None, texts, wanted, autojunk=False).get_opcodes():
        drawn = [each for line in lines[start:end] for each in line]
        if kind == "equal":
            kept += drawn
        elif kind != "delete":
            drawn = [(number, word) for number, token in drawn for word in token.words()]
            words = [word for line in wanted[low:high] for word in line]
            matcher = SequenceMatcher(None, [token.text for _, token in drawn], words, autojunk=False)
            for _, first, last, since, until in matcher.get_opcodes():
                if since < until and last - first != until - since:
                    return None
                pairs = zip(drawn[first:last], words[since:until], strict=False)
                kept += [(number, token._replace(text=word)) for (number, token), word in pairs]
    return kept


def _blocks(words: list[Word], rules: Iterable[Rule]) -> Iterator[Block]:
    boxed = sorted(ruled_tables(words, rules), key=lambda each: (each.top, each.words[0].left))
    taken = {word for each in boxed for word in each.words}
    rows = rows_of([word for word in words if word not in taken] if taken else words)
    margins = Margins(rows)
    for each in boxed:
        yield from _unboxed([row for row in rows if row.top < each.top], margins)
        yield each.table
        rows = [row for row in rows if row.top >= each.top]
    yield from _unboxed(rows, margins)


def _unboxed(rows: list[Row], margins: Margins) -> Iterator[Block]:
    prose: list[Row] = []
    for part in with_tables(rows):
        if isinstance(part, Table):
            yield from paragraphs(prose, margins)
            yield part
            prose = []
        else:
            prose.append(part)
    yield from paragraphs(prose, margins)
