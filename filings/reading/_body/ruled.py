"""Tables whose cells are boxed by ruling lines."""

from bisect import bisect
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import pairwise, product
from typing import NamedTuple

from filings.reading._body.geometry import Piece, Row, Rule, Word, lines_of
from filings.reading._body.model import Cell, Table, headed, is_value

# Lines this near are one line, or touch.
_NEAR = 3.5
_MOST_RULES = 400

_Slot = tuple[int, int]  # Down, across.


class Boxed(NamedTuple):
    top: float
    table: Table
    words: list[Word]


def ruled_tables(words: list[Word], rules: Iterable[Rule]) -> Iterator[Boxed]:
    joined = _joined(rules)
    if len(joined) > _MOST_RULES or not any(rule.upright for rule in joined):
        return
    # The smallest first, so that a frame round the page does not take what a table in it holds.
    for grid in sorted(map(_Grid, _meshes(joined)), key=lambda grid: grid.ys[-1] - grid.ys[0]):
        inside = [word for word in words if grid.slot_of(word)]
        if table := grid.table(inside):
            yield Boxed(grid.ys[0], table, inside)
            words = [word for word in words if not grid.slot_of(word)]


def _joined(rules: Iterable[Rule]) -> list[Rule]:
    """Each cell may draw its own stretch of a line, and a thick line has two edges."""
    levels: list[list[Rule]] = []
    for rule in sorted(rules):
        if levels and levels[-1][0].upright == rule.upright and rule.at - levels[-1][0].at < _NEAR:
            levels[-1].append(rule)
        else:
            levels.append([rule])
    joined = []
    for level in levels:
        first, *rest = sorted((rule._replace(at=level[0].at) for rule in level), key=lambda rule: rule.start)
        joined.append(first)
        for rule in rest:
            if rule.start < joined[-1].end + _NEAR:
                joined[-1] = joined[-1]._replace(end=max(rule.end, joined[-1].end))
            else:
                joined.append(rule)
    return joined


def _reaches(rule: Rule, point: float) -> bool:
    return rule.start - _NEAR <= point <= rule.end + _NEAR


def _meshes(rules: list[Rule]) -> Iterator[list[Rule]]:
    """Lines that cross or meet belong to one table."""
    rest = list(rules)
    while rest:
        mesh = [rest.pop()]
        for one in mesh:
            met = [
                r for r in rest if r.upright != one.upright and _reaches(r, one.at) and _reaches(one, r.at)
            ]
            rest = [rule for rule in rest if rule not in met]
            mesh += met
        if len(mesh) > 1:
            yield mesh


class _Grid:
    def __init__(self, rules: list[Rule]) -> None:
        self._rules: dict[tuple[bool, float], list[Rule]] = defaultdict(list)
        for rule in rules:
            self._rules[rule.upright, rule.at].append(rule)
        self.xs, self.ys = self._levels(rules, upright=True), self._levels(rules, upright=False)

    @staticmethod
    def _levels(rules: list[Rule], *, upright: bool) -> list[float]:
        """A table with no outer border ends where its other lines do."""
        levels = sorted({rule.at for rule in rules if rule.upright == upright})
        others = [rule for rule in rules if rule.upright != upright]
        low, high = min(rule.start for rule in others), max(rule.end for rule in others)
        if low < levels[0] - 2 * _NEAR:
            levels.insert(0, low)
        if high > levels[-1] + 2 * _NEAR:
            levels.append(high)
        return levels

    def slot_of(self, word: Word) -> _Slot | None:
        down = bisect(self.ys, (word.top + word.bottom) / 2)
        across = bisect(self.xs, (word.left + word.right) / 2)
        return (down - 1, across - 1) if 0 < down < len(self.ys) and 0 < across < len(self.xs) else None

    def _is_ruled(self, upright: bool, at: float, start: float, end: float) -> bool:
        return any(rule.start <= (start + end) / 2 <= rule.end for rule in self._rules[upright, at])

    def _owners(self) -> dict[_Slot, _Slot]:
        """Each slot, and the top left slot of the cell that covers it."""
        owners: dict[_Slot, _Slot] = {}
        for (down, ys), (across, xs) in product(enumerate(pairwise(self.ys)), enumerate(pairwise(self.xs))):
            if across and not self._is_ruled(True, xs[0], *ys):
                owners[down, across] = owners[down, across - 1]
            elif down and not self._is_ruled(False, ys[0], *xs):
                owners[down, across] = owners[down - 1, across]
            else:
                owners[down, across] = down, across
        return owners

    def table(self, words: list[Word]) -> Table | None:
        """None for a mere frame, and where the lines do not part every column."""
        owners, held = self._owners(), defaultdict(list)
        for word in words:
            held[owners[self.slot_of(word) or (0, 0)]].append(word)
        lines = {owner: [Row(line) for line in lines_of(some)] for owner, some in held.items()}
        amounts = ([p for p in row.pieces if is_value(p.text)] for rows in lines.values() for row in rows)
        columns = sorted({across for _, across in lines})
        if len(columns) < 2 or any(len(pieces) > 1 for pieces in amounts):
            return None
        cells = defaultdict(
            Cell, {owner: _cell([row.whole for row in rows]) for owner, rows in lines.items()}
        )
        grid = []
        for down in sorted({down for down, _ in lines}):
            band = [owners[down, across] for across in columns]
            stacks = [
                lines.get(owner, []) if owner == (down, n) else []
                for n, owner in zip(columns, band, strict=True)
            ]
            grid += _unstacked(stacks) or [[cells[owner] for owner in band]]
        return headed(grid)


def _cell(lines: list[Piece]) -> Cell:
    cell = lines[0].cell() if lines else Cell()
    for line in lines[1:]:
        cell.continue_with(line.runs)
    return cell


def _unstacked(stacks: list[list[Row]]) -> list[list[Cell]]:
    """Several rates in one box are as many rows. A line of words goes with the next rate, or the last."""
    amounts = [[row for row in stack if is_value(row.whole.text)] for stack in stacks]
    if all(len(each) < 2 for each in amounts):
        return []
    levels: list[float] = []
    for row in sorted((row for each in amounts for row in each), key=lambda row: row.bottom):
        if not levels or row.bottom - levels[-1] > row.height / 2:
            levels.append(row.bottom)
    rows: list[list[list[Piece]]] = [[[] for _ in stacks] for _ in levels]
    for across, stack in enumerate(stacks):
        for row in stack:
            down = bisect(levels, row.bottom - row.height / 2)
            level = down < len(levels) and levels[down] - row.bottom < row.height / 2
            if down == len(levels) or (down and not level and continues(row.whole.text)):
                down -= 1
            rows[down][across].append(row.whole)
    return [list(map(_cell, row)) for row in rows]


def continues(text: str) -> bool:
    """Whether a line reads as the rest of the one above."""
    return text[0].islower() or (text[0] == "(" and text.find(")") not in (2, 3))
