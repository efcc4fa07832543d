"""Total and subtotal rows, which are checked and never added."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal

from calculations.engine.money import ZERO, cents
from calculations.intake.table import Row, Value

_WORD = r"(?:(?:grand|sub)[- ]?)?totals?"
_LABEL = re.compile(
    rf"{_WORD}\b(?: for| of)?(.*)|(.*?)\b{_WORD}\W*|sum:?|ytd|(?:overall )?result", re.I | re.S
)


def without_total(text: str) -> str | None:
    """`SC 1` of `SC 1 Total`, nothing of `Grand total`, and None where the text is no such label."""
    if text and not text.strip("* "):  # SAP's mark
        return ""
    match = _LABEL.fullmatch(text.strip("*= ")) if len(text) < 200 else None
    return (match[1] or match[2] or "").strip(" :-,()") if match else None


@dataclass(frozen=True, slots=True)
class Total:
    row: int
    place: int
    column: str
    value: Decimal
    of: Mapping[str, Value]  # the month, class and so on that the row names
    rows_above: int
    sum_above: Decimal
    unlabelled: int | None = None  # the place of the empty cell that makes the row look like a total


def wrong_totals(
    totals: Sequence[Total], rows: Sequence[Row], sums: Mapping[int, Decimal]
) -> Iterator[tuple[Total, Decimal]]:
    """Each total that fits neither the rows it names nor a block beside it, with the likeliest sum."""
    named = _NamedSums(rows)
    for place, whole in sums.items():
        column = [total for total in totals if total.place == place]
        # Under a heading that is a total, the block is the rows below it, up to the next one.
        leading = bool(column) and column[0].rows_above == 0
        starts, start, rows_above = {ZERO}, ZERO, 0
        for total, end in zip(column, [*(each.sum_above for each in column[1:]), whole], strict=False):
            if total.rows_above > rows_above:
                starts.add(start)
            fits = [named.sum_for(total), end - total.sum_above if leading else total.sum_above - start]
            above = total.rows_above > 0 and total.sum_above - total.value in starts
            blocks = fits if leading or total.rows_above > rows_above else fits[:1]
            if not above and cents(total.value) not in map(cents, blocks):
                near = [each for each in blocks if _is_rounding(total, each)]
                yield total, [*near, fits[0] if total.of or total is column[-1] else blocks[-1]][0]
            start, rows_above = total.sum_above, total.rows_above


def _is_rounding(total: Total, expected: Decimal) -> bool:
    """Cells that were rounded one by one, to cents or dollars, miss the total of what they stood for."""
    return _within_rounding(total.value, expected, total.rows_above)


def _within_rounding(value: Decimal, expected: Decimal, parts: int) -> bool:
    step = 1 if value % 1 == expected % 1 == 0 else Decimal("0.01")
    return abs(value - expected) <= min(step * min((parts + 1) // 2, 10), abs(value) / 100_000)


class _NamedSums:
    def __init__(self, rows: Sequence[Row]) -> None:
        self._rows = rows
        self._indexes: dict[tuple[str, ...], dict[tuple[Value, ...], Decimal]] = {}

    def sum_for(self, total: Total) -> Decimal:
        shape = (total.column, *total.of)
        if shape not in self._indexes:
            index = self._indexes[shape] = defaultdict(Decimal)
            for row in self._rows:
                index[tuple(row[name] for name in total.of)] += row[total.column]
        return self._indexes[shape][tuple(total.of.values())]
