"""The rates that tables print, each with its row, column, unit and place.

`rates_in_markdown` reads a draft or a leaf written here, and gives the span of each figure in its text.
`rates_on_page` reads an imported page. Neither needs Django or a database.
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace

from filings.printing.markup import Line, _apart, lines_of
from filings.reading._body import figures
from filings.reading._body.convert import blocks_in_pdf, blocks_in_text, is_marked_up
from filings.reading._body.model import Block, Cell, Paragraph, Run, Table, Text, is_value
from filings.reading._body.signs import Around, Signs
from filings.reading._printed_rate import PrintedRate
from filings.reading.markdown import _blocks_of_original, _from_marked_up
from filings.reading.pdf import Pdf

_MAY_HAVE_RATES = re.compile(r"[$%¢]|\.\d\d\d|(?i:cents|percent|dollars)|\.\d\d\)?\s*$", re.M)
_TOTAL = re.compile(r"(?i)(?:^|[-:] )(?:(?:grand|net|sub)[ -]?)?total\b|\btotal:?$")
_FIXED = re.compile(r"(?i)^(?:monthly |basic )?(?:customer|service|meter(?:ing)?|minimum|bill\w*) charge")
_IN_CENTS = re.compile(r"(?i)(?:\bin |\()(?:cents\b|¢)")
_CREDIT_CELL = re.compile(r"(?i)\(?cr(?:edit)?\.?\)?")
_NO_RATE = re.compile(r"(?i)n/?a|none|[-\u2013\u2014*$ ]+")
_LONGEST_CAPTION = 110
_WORDS_OF_CONTEXT = 8


def rates_in_markdown(
    body: str, *, sentences: bool = False, doubts: list[str] | None = None
) -> list[PrintedRate]:
    """`body[start:end]` of a rate's `span` is its figure and nothing else: no unit, mark or bold.

    With `sentences`, dollars and percents in running text come too, with `in_table` false.
    `doubts` gains a sentence for each figure that was not read, or may have been misread.
    """
    return list(_rates(map(_block, _apart(lines_of(body))), sentences, doubts, body))


def rates_on_page(
    body: str, original: bytes | None = None, *, sentences: bool = False, doubts: list[str] | None = None
) -> list[PrintedRate]:
    """From an imported document's `body`, and the bytes of its `original` PDF if it has one."""
    return _on_page(body, _blocks_of_original(body, original, doubts), sentences, doubts)


def rates_in_pdf(body: str, pdf: Pdf, number: int, *, doubts: list[str]) -> list[PrintedRate]:
    if not _MAY_HAVE_RATES.search(body):
        return []
    return _on_page(body, blocks_in_pdf(body, pdf, [number], fully=False, doubts=doubts), False, doubts)


def _on_page(
    body: str, blocks: list[Block] | None, sentences: bool, doubts: list[str] | None
) -> list[PrintedRate]:
    if blocks is None and not _MAY_HAVE_RATES.search(body):
        return []
    if blocks is None and is_marked_up(body):
        rates = rates_in_markdown(_from_marked_up(body), sentences=sentences, doubts=doubts)
        return [replace(rate, span=None) for rate in rates]
    return list(_rates(blocks or blocks_in_text(body), sentences, doubts))


def _block(lines: list[Line]) -> Block:
    def runs(line: Line, column: int) -> list[Run]:
        return [Run(span.text) for span in line.cells[column]]

    if not lines[0].in_table:
        return Paragraph(runs(lines[0], 0), span=lines[0].spans[0], heading=lines[0].kind == "heading")
    rows: list[list[Cell]] = []
    for line in lines:
        row: list[Cell] = []
        for column in range(max(len(each.cells) for each in lines)):
            merged = line.merged.get(column)
            if merged == "<" and row:
                row.append(row[-1])
            elif merged == "^" and rows:
                row.append(rows[-1][column])
            else:
                row.append(
                    Cell(runs(line, column), span=line.spans[column]) if line.cells[column:] else Cell()
                )
        rows.append(row)
    return Table(rows, sum(line.kind == "head" for line in lines))


def _rates(
    blocks: Iterable[Block], sentences: bool, doubts: list[str] | None, source: str = ""
) -> Iterator[PrintedRate]:
    caption, blocks = "", list(blocks)
    # A note anywhere on the page may say that its tables are in cents.
    has_cents = any(isinstance(each, Paragraph) and _IN_CENTS.search(each.text) for each in blocks)
    for block in blocks:
        if isinstance(block, Table):
            signs = Signs(page_has_cents=has_cents)
            yield from _in_table(
                _TableReader(block, caption, signs, [] if doubts is None else doubts), source
            )
            caption = ""
            continue
        text = block.text
        if re.search("[$%¢]| cents?", text):
            yield from _in_paragraph(block, caption, source, sentences)
        is_caption = len(text) < _LONGEST_CAPTION and not block.heading and text[-1:] != "."
        caption = text if is_caption and not figures.closing_figures(text) else ""


def _bare(label: str) -> str:
    return re.sub(r"(?: ?\.){2,}$|[-_]{3,}$|[ :]+$", "", label.strip()).strip(" :")


def _in_table(reader: "_TableReader", source: str) -> Iterator[PrintedRate]:
    seen = set()
    for down in range(reader.table.heads, len(reader.table.rows)):
        for cell, rate in reader.rates_in(down):
            if cell not in seen:
                seen.add(cell)
                yield replace(rate, span=_span(source, cell, 0, len(rate.printed))) if source else rate


class _TableReader:
    """Row by row, since a row takes its group and its signs from those above."""

    def __init__(self, table: Table, caption: str, signs: Signs, doubts: list[str]) -> None:
        self.table, self.caption, self.group, self.doubts = table, _bare(caption), "", doubts
        self.signs = signs
        self.priced: set[int] = set()  # The columns that have had a rate.
        self._head_with(table.rows[: table.heads])
        for row in self.heads:  # A first row of such figures passes for headings.
            for column, cell in enumerate(row):
                if self._is_garbled(last := cell.text.rpartition(" ")[2], column) and last[0] in "$(":
                    self._doubt(last, row[0].text, "was not read as a rate")

    def _head_with(self, heads: list[list[Cell]]) -> None:
        self.heads = heads
        self.corner = " ".join(cell.text for cell in dict.fromkeys(row[0] for row in heads))
        self.names = [_heading(heads, [column]) for column in range(len(self.table.rows[0]))]

    def _took_as_headings(self, down: int) -> bool:
        """A table may name its columns anew part of the way down, or give them all a new unit."""
        row = self.table.rows[down]
        names = [row[column].text for column in sorted(self.priced)]
        if not names or not all(names) or any(_NO_RATE.fullmatch(n) or is_value(n) for n in names):
            return False
        is_series = len(set(names)) > 1 and figures.alike(names) and not names[0].lower().startswith("see ")
        is_unit = all(_is_unit(name.strip("()")) for name in names)
        if not is_series and not is_unit and any(cell.text for cell in row[: min(self.priced)]):
            return False
        # Of whole numbers, only a year heads a column.
        if any(
            figures.MARKED.search(n)
            or figures.is_garbled(n)
            or re.fullmatch(r"\(?(?!(?:19|20)\d\d$)\d+\)?", n)
            for n in names
        ):
            return False
        kept = self.table.rows[: self.table.heads] if len(set(names)) == 1 and len(names) > 1 else []
        self._head_with([*kept, row])
        self.group = _bare(row[0].text)
        return True

    def rates_in(self, down: int) -> Iterator[tuple[Cell, PrintedRate]]:
        cells = self.table.cells_in(down)
        texts = [cell.text for cell in cells]
        if texts[0] and not any(texts[1:]) and not figures.figure_in(texts[0]):
            # One with a footnote's mark is only a row that has no rate.
            self.group = self.group if texts[0].endswith("*") else _bare(texts[0])
            return
        if self._took_as_headings(down):
            return
        labels: list[str] = []
        for place, (cell, text) in enumerate(zip(cells, texts, strict=True)):
            columns, figure = self.table.columns_of(down, cell), figures.figure_in(text) or ""
            column = self.names[columns[0]] if len(columns) == 1 else _heading(self.heads, columns)
            column, row = column if cell.is_placed else "", _bare(" ".join(labels))
            beside = text[len(figure) :] + _unit_beside(texts, place) if figure else ""
            around = Around(beside, column, row, self.group, self.corner, self.caption)
            sign = self.signs.of(_with_sign(figure, texts, place), columns[0], around) if figure else None
            if sign and sign.symbol:
                self.priced.add(columns[0])
                if sign.doubt:
                    self._doubt(text, row, sign.doubt)
                if re.match(r"[^\w$(.] [$\d.]", figure):
                    self._doubt(text, row, "was read as a credit, though its dash stands apart")
                rate = self._rate(cell, figure, sign.symbol, columns, around)
                is_credit = rate.rate > 0 and _CREDIT_CELL.fullmatch("".join(texts[place + 1 : place + 2]))
                yield cell, replace(rate, rate=-rate.rate) if is_credit else rate
            elif sign or (not figure and self._is_garbled(text, columns[0])):
                self._doubt(text, row, "was not read as a rate")
            elif text and not _NO_RATE.fullmatch(text) and columns[0] not in self.priced:
                labels = [text] if self.priced and min(self.priced) < columns[0] else [*labels, text]

    def _is_garbled(self, text: str, column: int) -> bool:
        below = (row[column].text for row in self.table.rows[self.table.heads :])
        return column > 0 and figures.is_garbled(text) and any(map(figures.is_amount, below))

    def _doubt(self, text: str, row: str, doubt: str) -> None:
        self.doubts.append(f'"{text[:40]}"' + (f' in the row "{row[:60]}"' if row else "") + f" {doubt}.")

    def _rate(self, cell: Cell, figure: str, sign: str, columns: list[int], around: Around) -> PrintedRate:
        row, naming = around.row, list(around)
        if len({figures.unit_in(self.names[each]) for each in columns}) > 1:
            naming = [around.beside, row]  # The headings that it spans disagree.
        elif _FIXED.match(row):
            # A customer charge is not per kW for coming after the demand charges.
            naming[3:] = [text for text in naming[3:] if figures.unit_in(text) in ("month", "day", "bill")]
        group = "" if _TOTAL.search(row) or not row else self.group
        return PrintedRate(
            row=row or self.group or self.caption,
            column=around.column,
            unit=figures.unit_of(sign, *naming),
            rate=figures.value_of(figure, in_cents=sign == "¢"),
            printed=figure,
            is_total=bool(_TOTAL.search(row) or _TOTAL.search(around.column)),
            group=group,
            section=group or (self.caption if row else ""),
            place=cell.place,
        )


def _with_sign(figure: str, texts: list[str], place: int) -> str:
    """A sign may have a cell of its own."""
    before, after = "".join(texts[place - 1 : place]), "".join(texts[place + 1 : place + 2])
    return f"{before if before == '$' else ''}{figure}{after if after in ('%', '¢') else ''}"


def _unit_beside(texts: list[str], place: int) -> str:
    """A column of units may follow all the row's figures. It says "kWh" as often as "per kWh"."""
    words = (text for text in texts[place + 1 :] if text and not figures.figure_in(text))
    text = next(words, "")
    if len(text) > 1 and texts[place + 1] != text and figures.MARKED.match(texts[place]):
        return ""  # It may be the next figure's alone.
    if re.fullmatch(r"(?i)[km]wh?|therms?|dth|month", text):
        return f" per {text}"
    return f" {text}" if _is_unit(text) else ""


def _is_unit(text: str) -> bool:
    return bool(
        re.match(r"(?i)(?:[$¢]|cents|dollars|mills)? ?(?:per |/)|(?:percent|cents|dollars|mills)$", text)
    )


def _heading(heads: list[list[Cell]], columns: list[int]) -> str:
    """From the top down. A cell that spans several columns stands under them all."""
    levels = ([cell for cell in dict.fromkeys(row[n] for n in columns) if cell.text] for row in heads)
    texts = (" and ".join(cell.text for cell in level) for level in levels if level)
    return _bare(" ".join(dict.fromkeys(texts)))


def _in_paragraph(paragraph: Paragraph, caption: str, source: str, sentences: bool) -> Iterator[PrintedRate]:
    """A line typed as a label and its figures counts as a table's row."""
    text = paragraph.text
    starts = figures.closing_figures(text)
    for found in figures.MARKED.finditer(text):
        start, end, in_table = *found.span(), found.start() in starts
        if found[0][0] + found[0][-1] == "()" and re.search(
            r"(?i)(?:dollars?|cents?|percent) $", text[:start]
        ):
            start, end, in_table = start + 1, end - 1, False  # "five dollars ($5)" is no credit.
        if not in_table and not sentences:
            continue
        ahead = (
            text[: starts[0]] if in_table else " ".join(text[: found.start()].split()[-_WORDS_OF_CONTEXT:])
        )
        row, figure = _bare(ahead) or _bare(caption), text[start:end]
        after = " ".join(text[found.end() :].split()[:3])
        yield PrintedRate(
            row=row,
            column="",
            unit=figures.unit_of(figure, after, *([row, caption] if in_table else [])),
            rate=figures.value_of(figure),
            printed=figure,
            is_total=in_table and bool(_TOTAL.search(row)),
            in_table=in_table,
            span=_span(source, paragraph, start, end),
        )


def _span(source: str, within: Text, start: int, end: int) -> tuple[int, int] | None:
    """From offsets in the text as it prints to offsets in the Markdown, which has marks besides."""
    if within.span is None:
        return None
    at, places = within.span[0], []
    for character in within.text[:end]:
        if not character.isspace():
            at = source.index(character, at) + 1
        places.append(at - 1)
    escaped = source[places[start] - 1 : places[start]] == "\\"
    return places[start] - escaped, places[end - 1] + 1
