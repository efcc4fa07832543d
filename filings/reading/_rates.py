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
from filings.reading._body.model import Block, Cell, Paragraph, Run, Table, Text
from filings.reading._printed_rate import PrintedRate
from filings.reading.markdown import _blocks_of_original, _from_marked_up
from filings.reading.pdf import Pdf

_MAY_HAVE_RATES = re.compile(r"[$%¢]|\.\d\d\d|(?i:cents|percent|dollars)|\.\d\d\)?\s*$", re.M)
_TOTAL = re.compile(r"(?i)(?:^|[-:] )(?:(?:grand|net|sub)[ -]?)?total\b|\btotal:?$")
_MONEY = re.compile(r"(?i)[$%¢]|\b(?:dollars|cents|percent(?:age)?)\b")
_PRICED = re.compile(r"(?i)\b(?:rates?|charges?|surcharges?|credits?|prices?|fees?|adjustments?)\b")
_FACTOR = re.compile(r"(?i)\b(?:factors?|multipliers?|ratios?)\b")
_NOT_PRICED = re.compile(rf"{_FACTOR.pattern}|\b(?:leaf|leaves|pages?)\b|^(?:rule|section)")
_NO_RATE = re.compile(r"(?i)n/?a|none|[-\u2013\u2014*$ ]+")
_LONGEST_CAPTION = 110
_WORDS_OF_CONTEXT = 8


def rates_in_markdown(body: str, *, sentences: bool = False) -> list[PrintedRate]:
    """`body[start:end]` of a rate's `span` is its figure and nothing else: no unit, mark or bold.

    With `sentences`, dollars and percents in running text come too, with `in_table` false.
    """
    return list(_rates(map(_block, _apart(lines_of(body))), sentences, body))


def rates_on_page(body: str, original: bytes | None = None, *, sentences: bool = False) -> list[PrintedRate]:
    """From an imported document's `body`, and the bytes of its `original` PDF if it has one."""
    return _on_page(body, _blocks_of_original(body, original), sentences)


def rates_in_pdf(body: str, pdf: Pdf, number: int) -> list[PrintedRate]:
    if not _MAY_HAVE_RATES.search(body):
        return []
    return _on_page(body, blocks_in_pdf(body, pdf, [number], fully=False), False)


def _on_page(body: str, blocks: list[Block] | None, sentences: bool) -> list[PrintedRate]:
    if blocks is None and not _MAY_HAVE_RATES.search(body):
        return []
    if blocks is None and is_marked_up(body):
        rates = rates_in_markdown(_from_marked_up(body), sentences=sentences)
        return [replace(rate, span=None) for rate in rates]
    return list(_rates(blocks or blocks_in_text(body), sentences))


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


def _rates(blocks: Iterable[Block], sentences: bool, source: str = "") -> Iterator[PrintedRate]:
    caption = ""
    for block in blocks:
        if isinstance(block, Table):
            yield from _in_table(block, caption, source)
            caption = ""
            continue
        text = block.text
        if re.search("[$%¢]| cents?", text):
            yield from _in_paragraph(block, caption, source, sentences)
        caption = text if len(text) < _LONGEST_CAPTION and not block.heading and text[-1:] != "." else ""


def _bare(label: str) -> str:
    return re.sub(r"(?: ?\.){2,}$|[ :]+$", "", label.strip()).strip(" :")


def _in_table(table: Table, caption: str, source: str) -> Iterator[PrintedRate]:
    reader, seen = _TableReader(table, caption), set()
    for down in range(table.heads, len(table.rows)):
        for cell, rate in reader.rates_in(down):
            if cell not in seen:
                seen.add(cell)
                yield replace(rate, span=_span(source, cell, 0, len(rate.printed))) if source else rate


class _TableReader:
    """Row by row, since a row takes its group and its signs from those above."""

    def __init__(self, table: Table, caption: str) -> None:
        self.table, self.caption, self.group = table, _bare(caption), ""
        self.heads = table.rows[: table.heads]
        self.corner = " ".join(cell.text for cell in dict.fromkeys(row[0] for row in self.heads))
        self.names = [_heading(self.heads, [column]) for column in range(len(table.rows[0]))]
        self.signs: dict[int, str] = {}  # Many tables print the dollar sign in a column's first row alone.

    def rates_in(self, down: int) -> Iterator[tuple[Cell, PrintedRate]]:
        cells = self.table.cells_in(down)
        texts = [cell.text for cell in cells]
        if texts[0] and not any(texts[1:]) and not figures.figure_in(texts[0]):
            # One with a footnote's mark is only a row that has no rate.
            self.group = self.group if texts[0].endswith("*") else _bare(texts[0])
            return
        labels: list[str] = []
        for cell, before, text, after in zip(cells, ["", *texts], texts, [*texts[1:], ""], strict=False):
            columns, figure = self.table.columns_of(down, cell), figures.figure_in(text)
            column = self.names[columns[0]] if len(columns) == 1 else _heading(self.heads, columns)
            column, row = column if cell.is_placed else "", _bare(" ".join(labels))
            around: tuple[str, ...] = (column, row, self.group, self.corner, self.caption)
            # A sign may have a cell of its own.
            signed = f"{before if before == '$' else ''}{figure}{after if after in ('%', '¢') else ''}"
            sign = figure and _sign(signed, self.signs.get(columns[0]), around, is_first=not columns[0])
            if not figure or not sign:
                if text and not _NO_RATE.fullmatch(text) and columns[0] not in self.signs:
                    labels = [text] if self.signs and min(self.signs) < columns[0] else [*labels, text]
                continue
            self.signs[columns[0]] = sign
            if len({figures.unit_in(self.names[each]) for each in columns}) > 1:
                around = around[1:2]  # The headings that it spans disagree.
            is_total = bool(_TOTAL.search(row) or _TOTAL.search(column))
            group = "" if _TOTAL.search(row) or not row else self.group
            rate = PrintedRate(
                row=row or self.group or self.caption,
                column=column,
                unit=figures.unit_of(sign, text[len(figure) :], _as_unit(after), *around),
                rate=figures.value_of(figure, in_cents=sign == "¢"),
                printed=figure,
                is_total=is_total,
                group=group,
                section=group or (self.caption if row else ""),
                place=cell.place,
            )
            yield cell, rate


def _as_unit(text: str) -> str:
    """A column of units says "kWh" as often as "per kWh"."""
    if re.fullmatch(r"(?i)[km]wh?|therms?|dth|month", text):
        return f"per {text}"
    return text if re.match(r"(?i)[$¢]? ?(?:per |/)", text) else ""


def _heading(heads: list[list[Cell]], columns: list[int]) -> str:
    """From the top down. A cell that spans several columns stands under them all."""
    levels = ([cell for cell in dict.fromkeys(row[n] for n in columns) if cell.text] for row in heads)
    texts = (" and ".join(cell.text for cell in level) for level in levels if level)
    return _bare(" ".join(dict.fromkeys(texts)))


def _sign(figure: str, above: str | None, around: tuple[str, ...], *, is_first: bool) -> str | None:
    """$, ¢ or %: the figure's own, or its column's. None for a number that is not a rate."""
    own = _MONEY.search(figure.replace("cent", "¢"))
    if own:
        return own[0]
    column, row = around[:2]
    is_factor = _FACTOR.search(row) and not figures.unit_in(row) and not _MONEY.search(row)
    if is_first or is_factor or (_NOT_PRICED.search(column) and not _MONEY.search(column)):
        return None
    if named := _MONEY.search(column) or ("." in figure and not above and _MONEY.search(" ".join(around))):
        return {"d": "$", "c": "¢", "p": "%"}.get(named[0][0].lower(), named[0])
    if "." not in figure:
        return None
    return above or ("$" if any(_PRICED.search(text) or figures.unit_in(text) for text in around) else None)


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
