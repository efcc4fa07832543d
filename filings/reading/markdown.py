"""An imported body as Markdown to edit. Clause numbers stay as text, so that no renderer renumbers them."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from filings.reading.parse import read_page
from filings.reading.pdf import open_pdf
from filings.reading.sources import Source

_LABEL = r"(?:\(?(?:\d{1,3}|[A-Za-z]|[ivx]{1,6}|[IVX]{1,6})[.)]|\d{1,3}(?:\.\d{1,3})+\.?|[•▪\uf0b7\uf0a7-])"
_CLAUSE = re.compile(rf"{_LABEL}(?:\s|$)|\*|[A-Z]\w+ [\d.]+ [-\u2013] ")
_CELL = re.compile(r"\S+(?: {1,2}\S+)*")
_AMOUNT = re.compile(r"\$|\d\.\d|\d%")
_MARKED_UP = re.compile(r"(?m)^ *(?:#{2,6} |- \(?\w{1,4}[.)] |\|[ :|-]*---)|\\\$")
# A line shorter than this share of the longest was ended on purpose.
_FULL_LINE = 0.72
_MOST_COLUMNS = 30
# How many spaces a cell may lie beside its column.
_SLACK = 4
# A quarter of an inch, in the spaces of a laid-out page. A line set in further than any clause is centred.
_SPACES_PER_INDENT = 4.5
_CENTRED = 16
_LONGEST_TITLE = 80
_DEEPEST_INDENT = 6


@dataclass(frozen=True)
class _Cell:
    text: str
    start: int
    end: int


def editable_body(body: str, original: bytes | None = None) -> str:
    """Give the original PDF where there is one: only it knows where columns and indents are."""
    if original:
        with open_pdf(Source("The original page", original)) as pdf:
            numbers = range(1, pdf.length + 1)
            drawn, placed = (_body_of(map(read, numbers)) for read in (pdf.text, pdf.laid_out))
        # Other words than the PDF's are staff's correction, which stands.
        if placed and body.split() in ([], drawn.split(), placed.split()):
            return _from_plain(placed, margin=min(map(len, re.findall("(?m)^ +", placed)), default=0))
    return _from_marked_up(body) if _MARKED_UP.search(body) else _from_plain(body, margin=0)


def _body_of(texts: Iterable[str | None]) -> str:
    return "\n\n".join(read_page(text or "", "", 1).body for text in texts).strip("\n")


def indented(line: str, depth: int) -> str:
    return "  " * min(depth, _DEEPEST_INDENT) + line


def escaped(text: str) -> str:
    """One line of Markdown that shows exactly this text."""
    text = re.sub(r"[\\`*_\[<|~]|&(?=#?\w+;)", r"\\\g<0>", " ".join(text.split()))
    return _kept_number(re.sub(r"^[#>+=-]", r"\\\g<0>", text))


def table(rows: Sequence[Sequence[str]]) -> str:
    """From cells that are already Markdown. A first row that holds amounts is not a heading."""
    width = max(map(len, rows))
    if any(_AMOUNT.search(cell) and not re.search("[A-Za-z]", cell) for cell in rows[0]):
        rows = [[], *rows]
    head, *rest = [[*row, *[""] * (width - len(row))] for row in rows]
    columns = ([row[place] for row in rest if row[place]] for place in range(width))
    rule = ["--:" if 2 * sum(map(_is_figure, cells)) > len(cells) else "---" for cells in columns]
    return "\n".join(f"| {' | '.join(row)} |" for row in (head, rule, *rest))


def _is_figure(text: str) -> bool:
    return bool(re.fullmatch(r"[\\$(). ,%¢-]*\d[\d$(). ,%¢]*", text))


def _kept_number(line: str) -> str:
    return re.sub(r"^(\d+)([.)])(?=\s|$)", r"\1\\\2", line)


def _from_marked_up(body: str) -> str:
    """Text that another tool has already made into Markdown, with a bullet ahead of each clause number."""
    blocks: list[str] = []
    for line in map(str.strip, body.split("\n")):
        line = _kept_number(re.sub(rf"^[-*] +(?={_LABEL}\s)", "", line))
        if blocks and line.startswith("|") and blocks[-1].startswith("|"):
            blocks[-1] += f"\n{line}"
        else:
            blocks.append(line)
    return "\n\n".join(filter(None, blocks))


def _from_plain(body: str, margin: int) -> str:
    lines = [_cells(line) for line in body.replace("\t", "   \t").expandtabs().split("\n")]
    full = _FULL_LINE * max([60, *(len(cells[0].text) for cells in lines if len(cells) == 1)])
    blocks: list[str] = []
    prose: list[list[_Cell]] = []
    place = 0
    while place < len(lines):
        if rows := _table_rows(lines[place:], full):
            blocks += [*_paragraphs(prose, full, margin), table(_in_columns([row for row in rows if row]))]
            prose = []
        else:
            prose.append(lines[place])
        place += len(rows) or 1
    return "\n\n".join([*blocks, *_paragraphs(prose, full, margin)])


def _paragraphs(rows: list[list[_Cell]], full: float, margin: int) -> Iterator[str]:
    """Lines that the page wrapped are joined again, at the indent of the first."""
    lines = [" ".join(cell.text for cell in cells) for cells in rows]
    paragraphs: list[str] = []
    offsets: list[int] = []
    for above, line, cells in zip(["", *lines], lines, rows, strict=False):
        wrapped = len(above) > full and not above.isupper()
        if _CLAUSE.match(line):
            # "... as set out in Rule / 46.1 of this schedule"
            runs_on = wrapped and bool(re.search(r"(?i)\b(?:rules?|nos?\.|sections?|leaf|of|in|to)$", above))
        else:
            runs_on = wrapped or (bool(above) and line[:1].islower())
        if line and runs_on:
            paragraphs[-1] += line if re.search(r"\w-$", above) else f" {line}"
        elif line:
            paragraphs.append(line)
            offsets.append(max(0, cells[0].start - margin))
    return map(_placed, paragraphs, offsets)


def _placed(paragraph: str, offset: int) -> str:
    if offset >= _CENTRED and paragraph.partition(" (")[0].isupper() and len(paragraph) < _LONGEST_TITLE:
        return f"# {escaped(paragraph)}"
    return indented(escaped(paragraph), round(offset / _SPACES_PER_INDENT))


def _cells(line: str) -> list[_Cell]:
    """A clause number or a dollar sign belongs with what follows it, however far off that is set."""
    cells: list[_Cell] = []
    for found in _CELL.finditer(line):
        before = cells[-1].text if cells else ""
        numbered = len(cells) == 1 and re.fullmatch(_LABEL, before) and not _is_figure(found[0])
        if numbered or before in ("$", "($"):
            cells[-1] = _Cell(f"{before} {found[0]}", cells[-1].start, found.end())
        else:
            cells.append(_Cell(found[0], *found.span()))
    return cells


def _table_rows(lines: list[list[_Cell]], full: float) -> list[list[_Cell]]:
    """The table that these lines open with, if any. Short labels and a blank line may part its rows."""
    length = 0
    for place, cells in enumerate(lines):
        if 1 < len(cells) <= _MOST_COLUMNS:
            length = place + 1
        elif not length or place - length > 2 or (cells and len(cells[0].text) > full * 0.75):
            break
        elif cells and sum(c.start < cells[0].end and cells[0].start < c.end for c in lines[length - 1]) > 1:
            break  # A sentence across the columns opens another table.
    rows = lines[:length]
    # One line with a wide space in it is only a sentence, unless it ends in an amount.
    return rows if length > 1 or (rows and _AMOUNT.search(rows[0][-1].text[:12])) else []


def _in_columns(rows: list[list[_Cell]]) -> list[list[str]]:
    """The fullest rows fix the columns. Other cells go to the column they lie over, or start one."""
    spans: list[tuple[int, int]] = []
    placed: list[dict[int, str]] = [{} for _ in rows]
    for index in sorted(range(len(rows)), key=lambda index: -len(rows[index])):
        for cell in rows[index]:
            free = (column for column in range(len(spans)) if column not in placed[index])
            edge = max((spans[column][0] for column in placed[index]), default=-1)
            overlaps = {
                column: min(cell.end, spans[column][1]) - max(cell.start, spans[column][0])
                for column in free
                if spans[column][0] > edge
            }
            column = max(overlaps, key=overlaps.__getitem__, default=-1)
            if column < 0 or overlaps[column] < -_SLACK:
                column = len(spans)
                spans.append((cell.start, cell.end))
            placed[index][column] = escaped(cell.text)
    order = sorted(range(len(spans)), key=spans.__getitem__)
    return [[row.get(column, "") for column in order] for row in placed]
