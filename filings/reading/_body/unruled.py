"""Tables with no boxes: which lines make one, and which of them make each row."""

import re
from collections.abc import Iterator
from itertools import combinations, pairwise

from filings.reading._body.columns import HEADING_SLACK, SLACK, Columns, figures_start
from filings.reading._body.figures import is_amount, is_garbled, unit_in
from filings.reading._body.geometry import Piece, Row
from filings.reading._body.model import Cell, Table
from filings.reading._body.ruled import continues
from filings.reading._body.unspaced import heading_lines, unspaced_table

_MOST_COLUMNS = 30
_MOST_LABEL_LINES = 8
_RECENT_ROWS = 20  # Enough to show where a table's columns are.
_LONGEST_LABEL = 62  # Characters. A longer line by itself is a sentence.
_ENDED = re.compile(r":$|\w{4}\.$")
_PAGE_TITLE = re.compile(r"SERVICE CLASSIFICATION NO|GENERAL INFORMATION")
_UNFINISHED = re.compile(r"(?:[-\u2013&,/]|\b(?:and|of|or|for|to|per|the))$")


def with_tables(rows: list[Row]) -> Iterator[Row | Table]:
    done = place = 0
    while place < len(rows):
        start, end = _extent(rows, place, done)
        if end:
            yield from rows[done:start]
            yield _table(rows[start:end])
            done = end
        place = end or place + 1
    yield from rows[done:]


def _is_split(row: Row) -> bool:
    return row.has_amount or 1 < len(row.pieces) <= _MOST_COLUMNS


def _extent(rows: list[Row], first: int, floor: int) -> tuple[int, int]:
    """The table whose first row of several pieces is this one, or (0, 0)."""
    if not _is_split(rows[first]):
        return 0, 0
    end = first + 1
    for place in range(first + 1, len(rows)):
        row, above = rows[place], rows[max(first, end - _RECENT_ROWS) : end]
        if row.lines_below(rows[place - 1]) > 4.5 or place - end > _MOST_LABEL_LINES or _breaks(row, above):
            break
        if _is_split(row):
            end = place + 1
    body = rows[first:end]
    priced = [row for row in body if row.has_amount]
    if not priced and not _lines_up(body):
        return 0, 0
    pitch = _pitch(body)
    while end < len(rows) and _is_label(rows[end], body):
        if not (_wraps_on(rows[end], rows[end - 1]) or _is_bonded(rows[end - 1], rows[end], pitch)):
            break
        end += 1
    return (_start(rows[floor:first], body, pitch) + floor if priced else first), end


def _start(above: list[Row], body: list[Row], pitch: float) -> int:
    """Headings and the first lines of a label come ahead of the first row of several pieces."""
    priced, start, rows = [row for row in body if row.has_amount], len(above), above + body
    if not any(row.is_placed for row in priced):
        start -= heading_lines(above, priced)
    while start and (
        _stands_over(rows[start - 1], rows[start], priced) or _opens(rows[start - 1 : start + 1], body, pitch)
    ):
        start -= 1
    if start == len(above) and body[0].has_amount:
        start -= _label_lines(above, body[0])
    return start


def _pitch(rows: list[Row]) -> float:
    """How far apart the table's rows are, in points, where that is more than the lines within a cell."""
    steps = [b.bottom - a.bottom for a, b in pairwise(rows) if a.has_amount and b.has_amount]
    others = [b.bottom - a.bottom for a, b in pairwise(rows) if 1 < b.lines_below(a) < 1.6]
    return min(steps) if steps else max(others, default=0)


def _is_bonded(upper: Row, lower: Row, pitch: float) -> bool:
    """Lines of one row are set closer than rows are, or half a line apart where cells are centred."""
    closer = lower.bottom - upper.bottom < pitch - 1 and lower.lines_below(upper) < 1.3
    both_priced = upper.has_amount and lower.has_amount
    return (
        (closer or lower.lines_below(upper) < 0.8) and not both_priced and not _ENDED.search(upper.whole.text)
    )


def _opens(pair: list[Row], body: list[Row], pitch: float) -> bool:
    """Whether the upper line is the start of the table's first row."""
    upper, words = pair[0], pair[0].whole.words
    gaps = sum(after.left - before.right > 0.45 * upper.height for before, after in pairwise(words))
    return _is_bonded(upper, pair[1], pitch) and (_is_label(upper, body) or 2 * gaps >= len(words) > 2)


def _breaks(row: Row, above: list[Row]) -> bool:
    """A sentence ends a table. So do new headings, which open another."""
    priced = [each for each in above if each.has_amount]
    last = next(each for each in reversed(above) if _is_split(each))
    if row.has_amount:
        # A figure by itself, clear of the columns, belongs to the line above it.
        lone, other = sorted((row, last), key=lambda each: len(each.pieces))
        is_clear = lone.whole.right < figures_start([other]) - HEADING_SLACK
        return (
            bool(priced)
            and len(lone.pieces) == 1 < len(other.pieces)
            and is_clear
            and lone.whole.left < other.pieces[0].right
        )
    if len(row.pieces) > 1:
        return _is_heading(row, priced) if priced else row.lines_below(above[-1]) > 3.5
    if not row.is_placed and not last.is_placed:
        text = row.whole.text
        is_label = continues(text) or text.endswith(":") or _UNFINISHED.search(text) or len(last.pieces) < 3
        return len(text) > 45 or text.isupper() or not is_label
    return not _is_label(row, above) and (bool(priced) or not _within_one(row.whole, last))


def _is_heading(row: Row, priced: list[Row]) -> bool:
    """Words in place of figures ("N/A", "See Rule 4") make a row all the same, if they are few."""
    words = [piece.text for piece in row.pieces[1:]]
    if words[1:] and re.fullmatch(r"\d{1,3}", words[-2]) and unit_in(words[-1]):
        del words[-1]  # A whole number's unit.
    stand_ins = all(
        re.match(r"(?i)(?:n/?a|none|no charge|see .*|tbd|[-\u2013\u2014*$ ]+|\d+)$", each) or is_garbled(each)
        for each in words
    )
    return not stand_ins or row.pieces[0].left > figures_start(priced) - SLACK


def _is_label(row: Row, table: list[Row]) -> bool:
    """Whether a lone piece keeps to the room that the table has for its labels."""
    text, edge = row.whole.text, figures_start(table)
    if len(row.pieces) > 1 or len(text) > _LONGEST_LABEL:
        return False
    fits = row.whole.right < edge + SLACK / 2 and row.whole.left < edge - SLACK / 2
    return fits or not any(each.is_placed for each in table)


def _within_one(piece: Piece, row: Row) -> bool:
    return sum(each.left < piece.right and piece.left < each.right for each in row.pieces) == 1 and (
        piece.left > row.pieces[0].right
    )


def _lines_up(rows: list[Row]) -> bool:
    """Wide spaces in a line or two are only a sentence's, unless they fall under each other."""
    split = [row.pieces[-1] for row in rows if len(row.pieces) > 1]
    return any(
        min(abs(a.left - b.left), abs(a.right - b.right), abs(a.centre - b.centre)) < SLACK / 2
        for a, b in combinations(split[:8], 2)
        if max(len(a.text), len(b.text)) < _LONGEST_LABEL or abs(a.left - b.left) < 1
    )


def _wraps_on(row: Row, above: Row) -> bool:
    first = row.pieces[0].text
    unfinished = _UNFINISHED.search(above.pieces[0].text) and not is_amount(above.pieces[0].text)
    return row.follows(above) and not is_amount(first) and bool(continues(first) or unfinished)


def _stands_over(row: Row, below: Row, priced: list[Row]) -> bool:
    """A lone heading above the figures. A page's centred title may happen to lie there too."""
    piece, edge = row.whole, figures_start(priced)
    if len(row.pieces) > 1 or not row.is_placed or len(piece.text) > _LONGEST_LABEL or piece.text[-1] == ".":
        return False
    near = row.lines_below(below) > -(3.5 if below.has_amount else 1.9 if piece.text.isupper() else 2.6)
    labels = [each.pieces[0] for each in priced if not is_amount(each.pieces[0].text)]
    if not labels:
        return near and not below.has_amount and piece.left > edge - SLACK
    clear = piece.left > min(label.right for label in labels) and piece.right > edge
    is_title = piece.text.partition(" (")[0].isupper() and piece.left < edge - HEADING_SLACK
    return near and clear and not is_title and not _PAGE_TITLE.match(piece.text)


def _label_lines(above: list[Row], row: Row) -> int:
    """How many lines above a rate are the start of its label."""
    count = 0
    if above and _wraps_on(row, above[-1]):
        for upper, lower in reversed(list(pairwise([*above[-3:], row]))):
            text = upper.whole.text
            is_start = len(upper.pieces) == 1 and len(text) <= _LONGEST_LABEL and not _ENDED.search(text)
            if not is_start or not lower.follows(upper) or upper.whole.left > lower.whole.left + SLACK:
                break
            count += 1
    return count


def _table(rows: list[Row]) -> Table:
    priced = [row for row in rows if row.has_amount]
    first = rows.index(priced[0]) if priced else 1
    if priced:
        first -= _label_lines(rows[:first], priced[0])
    if priced and not any(row.is_placed for row in priced):
        grid, heads = unspaced_table(rows[:first], rows[first:])
        return Table([*grid[:heads], *_unwrapped(rows[len(rows) - len(grid) + heads :], grid[heads:])], heads)
    naming = [n for n, row in enumerate(rows[:first]) if not priced or not _is_label(row, priced)]
    heads = naming[-1] + 1 if naming else 0
    while 0 < heads < first and _is_bonded(rows[heads - 1], rows[heads], _pitch(rows)):
        if _ENDED.search(rows[heads].whole.text):
            break
        heads += 1
    if heads > _MOST_LABEL_LINES:  # Too many for headings: these are rows of words.
        heads = 1
    columns = Columns(rows[heads:], SLACK)
    if any(len(columns.over_figures(row.pieces)) > len(columns.valued) for row in rows[:heads]):
        # Columns that no row fills together may lie side by side.
        columns = Columns(rows[heads:], 0)
    above = columns.headings(rows[:heads])
    body = _unwrapped(rows[heads:], [columns.cells(row) for row in rows[heads:]])
    return Table(above + body, len(above))


def _unwrapped(rows: list[Row], grid: list[list[Cell]]) -> list[list[Cell]]:
    """A label that the page wrapped is one cell again, on the row of its figures."""
    joins = _bonds(rows) or _wraps(rows, grid)
    joined: list[list[Cell]] = []
    for place, cells in enumerate(grid):
        if place not in joins:
            joined.append(cells)
            continue
        for column, cell in enumerate(cells):
            if joined[-1][column].runs:
                joined[-1][column].continue_with(cell.runs)
            else:
                joined[-1][column] = cell
    return joined


def _bonds(rows: list[Row]) -> set[int]:
    """The lines that spacing shows to be part of the row above. No row takes two lines of figures."""
    pitch, joins, is_priced = _pitch(rows), set(), rows[0].has_amount
    for place, (upper, row) in enumerate(pairwise(rows), 1):
        if _is_bonded(upper, row, pitch) and not (is_priced and row.has_amount):
            joins.add(place)
            is_priced |= row.has_amount
        else:
            is_priced = row.has_amount
    return joins


def _wraps(rows: list[Row], grid: list[list[Cell]]) -> set[int]:
    """The same by their words, where all lines are evenly spaced."""
    joins: set[int] = set()
    loose: list[Row] = []
    for place, row in enumerate(rows):
        if row.has_amount:
            joins |= set(range(place - _label_lines(loose, row) + 1, place + 1))
        elif (
            place
            and row.follows(rows[place - 1])
            and (_wraps_on(row, rows[place - 1]) or not grid[place][0].text)
        ):
            joins.add(place)
            if not loose:
                continue
        loose = [*loose, row] if len(row.pieces) == 1 and not row.has_amount else []
    return joins
