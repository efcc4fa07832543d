"""Tables in text that has lost its spacing, where all that is left of a row is that it ends in figures."""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise

from filings.reading._body.figures import LABEL, alike, is_amount
from filings.reading._body.geometry import Piece, Row
from filings.reading._body.model import Cell

_LONGEST_HEADING = 75


def _figures(row: Row) -> list[Piece]:
    if not row.has_amount:
        return []
    return row.pieces if is_amount(row.pieces[0].text) else row.pieces[1:]


def heading_lines(above: list[Row], priced: list[Row]) -> int:
    """How many lines above the first figures belong to the table: its headings, and a group's name."""
    width = max(len(_figures(row)) for row in priced)
    for count, row in enumerate(reversed(above[-2:]), 1):
        text = row.whole.text
        if len(text) > _LONGEST_HEADING or text.endswith((".", ";", ",")) or re.match(rf"{LABEL} ", text):
            break
        if _series(row.whole, max(width, 2)):
            return count
        if count == 1 and not text.endswith(":"):
            names_unit = re.search(r"(?i)(?:\bper |/)\w+\)?$|^\(?[$%¢]\)?$", text)
            return 1 if width > 1 or names_unit else 0
    return 0


def _series(line: Piece, count: int) -> list[Piece]:
    """The line's last words as `count` headings of one kind, with whatever comes ahead of them first."""
    words, texts = line.words, [word.text for word in line.words]
    cuts: list[list[int]] = []
    for word in dict.fromkeys(texts):
        if word.isalpha():
            cuts.append([n for n, text in enumerate(texts) if text == word][-count:])
    if last := re.search(r"[A-Za-z]+$", texts[-1]):
        ends = [n + 1 for n, text in enumerate(texts) if re.fullmatch(rf"[\d.]*{last[0]}", text)][-count:]
        if len(ends) > 1:
            cuts.append([max(0, 2 * ends[0] - ends[1]), *ends[:-1]])
    cuts += [list(range(len(words) - size * count, len(words), size)) for size in (1, 3)]
    for starts in cuts:
        if len(starts) == count and starts[0] >= 0:
            parts = [Piece(words[a:b]) for a, b in pairwise([*starts, len(words)])]
            sizes = [len(part.words) for part in parts]
            dated = all(re.fullmatch(r"\w+\.? \d\d?, \d{4}", part.text) for part in parts)
            if dated or (alike([part.text for part in parts]) and max(sizes) - min(sizes) < 2):
                return [Piece(words[: starts[0]]), *parts] if starts[0] else parts
    return []


def unspaced_table(above: list[Row], rows: list[Row]) -> tuple[list[list[Cell]], int]:
    """The cells, and how many rows are headings. Text cannot show which columns a short row skips."""
    width = max(len(_figures(row)) for row in rows)
    head: list[list[Cell]] = []
    if above:
        names = _series(above[0].whole, max(width, 2))
        if names and width == 1:
            width = 2  # Each row has its figure under one heading or the other.
        head = [_heading(above[0].whole, names, width)]
    side_by_side = any(
        piece.text[0].isupper() and " " in piece.text for row in rows for piece in _figures(row)
    )
    grid = []
    for row in (*above[1:], *rows):
        figures = [piece.cell() for piece in _figures(row)]
        ahead = row.pieces[: len(row.pieces) - len(figures)]
        label = Piece([word for piece in ahead for word in piece.words]).cell() if ahead else Cell()
        if len(figures) == 1 and not side_by_side:
            figures *= width  # Spanning them all, it is at least not under a wrong one alone.
        for cell in figures if len(figures) < width else ():
            cell.is_placed = False
        grid.append([label, *figures, *(Cell() for _ in range(width - len(figures)))])
    cells = head + grid
    if not any(row[0].text for row in cells):
        cells = [row[1:] for row in cells]
    return cells, len(head)


def _heading(line: Piece, names: list[Piece], width: int) -> list[Cell]:
    words = line.words
    if not names and width == 1:
        start = next((n for n, word in enumerate(words) if n and re.match(r"\(?[$¢%]", word.text)), 0)
        names = [Piece(part) for part in (words[:start], words[start:]) if part]
    elif not names and len(words) >= width and all(word.text[0].isupper() for word in words[-width:]):
        names = [Piece(part) for part in (words[:-width], *([word] for word in words[-width:])) if part]
    if not names:
        return [Cell(), *[line.cell()] * width]
    cells = [name.cell() for name in names]
    return cells if len(cells) > width else [Cell(), *cells]


def by_tabs(rows: Sequence[Sequence[str]]) -> tuple[list[list[int]], bool]:
    """For each row, the field that stands in each column, or -1; and whether that is sure.

    People press Tab once for each column, or as often as it takes to get there.
    """
    filled = [[n for n, field in enumerate(row) if field.strip()] for row in rows]
    width, used = max(map(len, filled)), sorted({n for row in filled for n in row})
    if len(used) == width:
        return [[n if n in row else -1 for n in used] for row in filled], True
    unlabelled = [len(row) == width - 1 and row[0] > 0 for row in filled]
    if all(len(row) == width or row == [0] or short for row, short in zip(filled, unlabelled, strict=True)):
        blanks = [[-1] * (width - len(row)) for row in filled]
        return [
            row + rest if row == [0] else rest + row for row, rest in zip(filled, blanks, strict=True)
        ], True
    return [[n if n in row else -1 for n in used] for row in filled], False


def tabs_as_spaces(text: str) -> str:
    return "\n".join(_spaced(text.split("\n"))) if "\t" in text else text


def _spaced(lines: list[str]) -> Iterator[str]:
    for tabbed, group in groupby(lines, key=lambda line: "\t" in line.strip()):
        rows = [line.split("\t") for line in group]
        if not tabbed:
            yield from ("\t".join(row).expandtabs() for row in rows)
            continue
        cells = [
            [row[n].strip() if n >= 0 else "" for n in picks]
            for row, picks in zip(rows, by_tabs(rows)[0], strict=True)
        ]
        widths = [max(map(len, column)) + 8 for column in zip(*cells, strict=True)]
        yield from ("".join(map(str.ljust, row, widths)).rstrip() for row in cells)
