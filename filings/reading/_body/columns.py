"""The columns of a table with no boxes, from where its pieces lie."""

from dataclasses import dataclass
from itertools import combinations, pairwise

from filings.reading._body.figures import alike, is_amount
from filings.reading._body.geometry import Piece, Row
from filings.reading._body.model import Cell

# How far a cell may lie beside its column, in points. A heading is often set further off.
SLACK, HEADING_SLACK = 16, 45


def figures_start(rows: list[Row]) -> float:
    """In a table of words, where its second column does."""
    if any(row.has_amount for row in rows):
        return min(piece.left for row in rows for piece in row.pieces if is_amount(piece.text))
    return min((row.pieces[1].left for row in rows if row.pieces[1:]), default=0)


@dataclass(eq=False)
class _Column:
    left: float
    right: float

    def overlap(self, piece: Piece) -> float:
        return min(self.right, piece.right) - max(self.left, piece.left)


class Columns:
    """The fullest rows fix the columns. Other pieces go to the column that they lie over, or start one."""

    def __init__(self, rows: list[Row], slack: float) -> None:
        self._all: list[_Column] = []
        self._homes: dict[Piece, list[_Column]] = {}
        self._labels: _Column | None = None
        edge = figures_start(rows)
        labels = [row.pieces[0] for row in rows if not is_amount(row.pieces[0].text) or _is_lead(row)]
        leftmost = min((piece.left for piece in labels), default=0)
        seconds = [
            r.pieces[1].left
            for r in rows
            if len(r.pieces) > 1 and r.pieces[0].left < leftmost + HEADING_SLACK
        ]
        labels = [piece for piece in labels if piece.left < min([edge, *seconds]) - 1]
        labels = [piece for piece in labels if not _is_second_label(piece, rows)]
        if labels:
            self._labels = _Column(leftmost, min(max(piece.right for piece in labels), edge - 1))
            self._all.append(self._labels)
            self._homes = {piece: [self._labels] for piece in labels}
        for row in sorted(rows, key=lambda row: -len(row.pieces)):
            self._place(row.pieces, slack)

    def _place(self, pieces: list[Piece], slack: float) -> None:
        before: tuple[Piece, _Column] | None = None
        taken = [column for piece in pieces for column in self._homes.get(piece, ())]
        for piece in pieces:
            if piece not in self._homes:
                free = [
                    c for c in self._all if c not in taken and (before is None or c.left > before[1].left)
                ]
                home = max(free, key=lambda column: column.overlap(piece), default=None)
                # A long label pushes its figure along.
                pushed = home and before and home.left < min(before[0].right + slack, piece.left)
                if home is None or (home.overlap(piece) < -slack and not pushed):
                    home = _Column(piece.left, piece.right)
                    self._all = sorted([*self._all, home], key=lambda column: column.left)
                self._homes[piece] = [home]
            before = piece, self._homes[piece][-1]

    def cells(self, row: Row) -> list[Cell]:
        return self._cells(row.pieces)

    def _cells(self, pieces: list[Piece]) -> list[Cell]:
        cells = {piece: piece.cell() for piece in pieces}
        filled = {column: cells[piece] for piece in pieces for column in self._homes[piece]}
        return [filled.get(column) or Cell() for column in self._all]

    def headings(self, rows: list[Row]) -> list[list[Cell]]:
        """From the bottom up. Lines that name the same columns are one heading that wrapped."""
        lines: list[list[Piece]] = []
        for row in reversed(rows):
            pieces = [part for piece in row.pieces for part in self._parted(piece, is_lowest=not lines)]
            self._span(pieces, lines[0] if lines else [])
            self._place(pieces, HEADING_SLACK)
            lines.insert(0, pieces)
        grid: list[list[Cell]] = []
        for cells in map(self._cells, lines):
            if grid and all(a is not b for a, b in pairwise(grid[-1])) and len(set(cells)) == len(cells):
                for upper, cell in zip(grid[-1], cells, strict=True):
                    upper.continue_with(cell.runs)
            else:
                grid.append(cells)
        return grid

    @property
    def valued(self) -> list[_Column]:
        return [column for column in self._all if column is not self._labels]

    def over_figures(self, pieces: list[Piece]) -> list[Piece]:
        first, labels = pieces[0], self._labels
        is_corner = labels and (
            first.centre <= labels.right
            # It may be much wider than labels such as "1" and "2".
            or (first.left < labels.right and all(first.right < column.left for column in self.valued))
        )
        return pieces[1:] if is_corner else pieces

    def _parted(self, piece: Piece, *, is_lowest: bool) -> list[Piece]:
        """Headings set so close that they ran together are parted where their columns part."""
        if sum(piece.left < (c.left + c.right) / 2 < piece.right for c in self._all) < 2:
            return [piece]
        groups: dict[_Column, list[Piece]] = {}
        for word in (Piece([word]) for word in piece.words):
            groups.setdefault(max(self._all, key=lambda column: column.overlap(word)), []).append(word)
        parts = [Piece([each.words[0] for each in group]) for group in groups.values()]
        height = piece.words[0].bottom - piece.words[0].top
        apart = all(after.left - before.right > 0.4 * height for before, after in pairwise(parts))
        named = [part.text for column, part in zip(groups, parts, strict=True) if column is not self._labels]
        return parts if apart or (is_lowest and alike(named)) else [piece]

    def _span(self, pieces: list[Piece], below: list[Piece]) -> None:
        """A heading that is not one column's own takes the widest run of them that it is centred over."""
        columns = self.valued
        over = self.over_figures(pieces)
        if len(over) == len(columns):
            self._homes |= {piece: [column] for piece, column in zip(over, columns, strict=True)}
        elif len(over) < len(columns):
            for piece in over:
                own = [
                    c
                    for c in columns
                    if min(over, key=lambda p: abs(2 * p.centre - c.left - c.right)) is piece
                ]
                names = [p.text for p in below if self._homes[p][0] in own]
                if run := _run_under(piece, own, is_upper=bool(below), of_series=alike(names)):
                    self._homes[piece] = run


def _is_second_label(piece: Piece, rows: list[Row]) -> bool:
    """Whether it lies under the second of two columns of labels, and clear of the first."""
    pairs = [r.pieces[:2] for r in rows if len(r.pieces) > 2 and not is_amount(r.pieces[1].text)]
    return all(first.right < piece.left for first, _ in pairs) and any(
        second.left < piece.centre < second.right for _, second in pairs
    )


def _is_lead(row: Row) -> bool:
    """A bare number that opens a row is a clause or a class, where the rest are words."""
    return len(row.pieces) > 1 and not row.has_amount


def _run_under(piece: Piece, columns: list[_Column], *, is_upper: bool, of_series: bool) -> list[_Column]:
    touched = [column for column in columns if column.overlap(piece) > 0]
    if len(touched) < 2 and not (is_upper and (of_series or not touched)):
        return []
    if of_series and is_upper:
        return columns
    runs = [columns[start : end + 1] for start, end in combinations(range(len(columns)), 2)]
    for run in sorted(runs, key=len, reverse=True):
        width = run[-1].right - run[0].left
        if abs(run[0].left + width / 2 - piece.centre) < max(SLACK, width / 8):
            return run
    return []
