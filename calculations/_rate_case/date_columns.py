"""Several years' texts of one leaf, made into one whose tables have columns for each date."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from calculations._rate_case.leaves import BaseLeaf
from filings.formats import long_date
from filings.printing.markup import Line, _apart, lines_of
from filings.reading._body.model import pipe_table
from filings.tariff._leaf_rates import NamedRate, figures_of, undated


@dataclass(eq=False)
class _Cell:
    """One that spans columns stands in each of them."""

    typed: str
    span: tuple[int, int] = (0, 0)

    def holds(self, rate: NamedRate) -> bool:
        return bool(rate.printed.span and self.span[0] <= rate.printed.span[0] < self.span[1])


_Grid = list[list[_Cell]]


def in_date_columns(base: BaseLeaf, days: Sequence[date], texts: Sequence[str]) -> str:
    """`texts` differ from the base only in figures. Old date columns give way, even to a single year's."""
    if len(set(texts)) == 1 and not any(rate.starts for rate in base.rates):
        return texts[0]
    text = texts[0]
    blocks = list(zip(*(_apart(lines_of(each)) for each in (base.text, *texts)), strict=True))
    for old, *new in reversed(blocks):
        if old[0].in_table:
            grids = [_grid(each, lines) for each, lines in zip(texts, new, strict=True)]
            table = _table(base, _grid(base.text, old), grids, days, sum(x.kind == "head" for x in old))
        else:
            table = _line(base, old[0], [_typed(t, x[0]) for t, x in zip(texts, new, strict=True)], days)
        if table:
            before, after = _around(text, new[0])
            text = "\n\n".join(filter(None, (before, table, after)))
    return text


def _typed(text: str, line: Line) -> str:
    return text[slice(*line.spans[0])]


def _around(text: str, lines: list[Line]) -> tuple[str, str]:
    """Without the block, nor the rule and the empty heading of a table, which are no lines."""
    before = text[: lines[0].spans[0][0]].split("\n")[:-1]
    after = text[lines[-1].spans[-1][1] :].split("\n")[1:]
    while lines[0].in_table and before and before[-1].lstrip().startswith("|"):
        before.pop()
    return "\n".join(before).rstrip("\n"), "\n".join(after).lstrip("\n")


def _grid(text: str, lines: list[Line]) -> _Grid:
    width, grid = max(len(line.spans) for line in lines), []
    for line in lines:
        row: list[_Cell] = []
        for column, (start, end) in enumerate(line.spans):
            is_joined = line.merged.get(column) == "<"
            row.append(row[-1] if is_joined else _Cell(text[start:end].strip(), (start, end)))
        grid.append(row + [_Cell("") for _ in range(width - len(row))])
    return grid


def _dated(day: date) -> str:
    return f"Effective {long_date(day)}"


def _line(base: BaseLeaf, old: Line, typed: list[str], days: Sequence[date]) -> str | None:
    """A label and its one figure become a table of one row."""
    rates = [rate.printed for rate in base.rates if _Cell("", old.spans[0]).holds(rate)]
    if len(set(typed)) == 1 or len(rates) != 1 or not rates[0].in_table or not rates[0].span:
        return None
    cut = len(base.text[old.spans[0][0] : rates[0].span[0]].replace("**", ""))
    bare = [each.replace("**", "").rstrip("\\") for each in typed]
    return pipe_table([["", *map(_dated, days)], [bare[0][:cut].strip(), *(x[cut:] for x in bare)]], 1)


def _table(base: BaseLeaf, old: _Grid, years: list[_Grid], days: Sequence[date], heads: int) -> str | None:
    """The columns from the first that varies to the last are repeated for each year."""
    if not _differing([old, *years]):
        return None
    every, spans = figures_of(base.text), [_holding(old, [rate]) for rate in base.rates]
    dated = _holding(old, [rate for rate in every if rate.starts])
    ended = [rate for rate in every if rate.ends]
    # A rate that spans old date columns does not keep them.
    past = _holding(old, ended).difference(*(each for each in spans if len(each) == 1))
    varying = _differing(years) | (dated - past)
    if not varying:
        return None
    for spanned in sorted(spans, key=len):
        if any(min(varying) <= n <= max(varying) for n in spanned):
            varying |= spanned
    kept = [n for n in range(len(old[0])) if n not in past]
    left, right = [n for n in kept if n < min(varying)], [n for n in kept if n > max(varying)]
    block = [n for n in kept if n not in left + right]
    for cell in {row[n] for grid in years for row in grid[:heads] for n in dated}:
        cell.typed = undated(cell.typed)
    rows = []
    for down, row in enumerate(years[0]):
        # A title that reaches into the block from its left goes on across every year.
        title = row[left[-1]] if left else None
        cells = [row[n] if row[n] is title else grid[down][n] for grid in years for n in block]
        # With only its label left, a row whose rate has ended would read as a heading of those below.
        if not _holding([old[down]], ended) or any(row[n].typed for n in kept[1:]):
            rows.append([*(row[n] for n in left), *cells, *(row[n] for n in right)])
    dates = [cell for day in days for cell in [_Cell(_dated(day))] * len(block)]
    place = slice(len(left), len(left) + len(dates))
    if not heads or any(cell.typed for cell in rows[0][place]):
        rows.insert(0, [_Cell("") for _ in rows[0]])
        heads += 1
    rows[0][place] = dates
    return _as_typed(rows, heads)


def _holding(grid: _Grid, rates: Sequence[NamedRate]) -> set[int]:
    """The columns in which they stand."""
    return {n for row in grid for n, cell in enumerate(row) if any(map(cell.holds, rates))}


def _differing(grids: list[_Grid]) -> set[int]:
    places = (enumerate(zip(*rows, strict=True)) for rows in zip(*grids, strict=True))
    return {n for row in places for n, cells in row if len({cell.typed for cell in cells}) > 1}


def _as_typed(rows: _Grid, heads: int) -> str:
    typed = [
        ["<" if n and cell is row[n - 1] and cell.typed else cell.typed for n, cell in enumerate(row)]
        for row in rows
    ]
    headings = [row for row in typed[:heads] if set(row) - {"", "<", "^"}]
    return pipe_table([*headings, *typed[heads:]], len(headings))
