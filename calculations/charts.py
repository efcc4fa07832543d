"""The geometry of a line chart, which `charts/line.html` draws. Floats here are pixels, never money."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any, Literal

from filings.formats import figure, long_date, month_name

WIDTH, HEIGHT = 640, 230
_LEFT, _RIGHT, _TOP, _BOTTOM = 72, 28, 12, 28
_MOST_LABELS = 8


@dataclass(frozen=True)
class Series:
    name: str  # one with no name stays out of the legend
    values: Sequence[Decimal]
    style: Literal["main", "reference", "limit"] = "main"


def line_chart(title: str, months: Sequence[date], *series: Series, by_day: bool = False) -> dict[str, Any]:
    """With `by_day`, each point is named by its date and not its month."""
    name = long_date if by_day else month_name
    ticks = _ticks([value for each in series for value in each.values])

    def x(index: int) -> float:
        return round(_LEFT + (WIDTH - _LEFT - _RIGHT) * (index + 0.5) / len(months), 1)

    def y(value: Decimal) -> float:
        return round(
            _TOP + (HEIGHT - _TOP - _BOTTOM) * float((ticks[-1] - value) / (ticks[-1] - ticks[0])), 1
        )

    every = math.ceil(len(months) / _MOST_LABELS)
    return {
        "title": title,
        "box": {"width": WIDTH, "height": HEIGHT, "left": _LEFT, "right": WIDTH - _RIGHT, "foot": HEIGHT - 8},
        "levels": [{"y": y(tick), "label": _short(tick), "zero": not tick} for tick in ticks],
        "labels": [
            {"x": x(n), "label": f"{month:%b %Y}"} for n, month in enumerate(months) if n % every == 0
        ],
        "lines": [
            {
                "series": each,
                "points": [
                    {"x": x(n), "y": y(value), "label": f"{name(months[n])}: {figure(value, 2, '$')}"}
                    for n, value in enumerate(each.values)
                ],
            }
            for each in series
        ],
    }


def _ticks(values: Sequence[Decimal]) -> list[Decimal]:
    """About five round figures that span the values."""
    low, high = min(values), max(values)
    rough = ((high - low) or abs(high) or Decimal(4)) / 4
    step = next(size for n in (1, 2, 5, 10) if (size := Decimal(n).scaleb(rough.adjusted())) >= rough)
    first = math.floor(low / step)
    return [step * n for n in range(first, max(math.ceil(high / step), first + 1) + 1)]


def _short(value: Decimal) -> str:
    for power, suffix in ((6, "M"), (3, "k")):
        if abs(value) >= 10**power:
            text = f"{figure(abs(value).scaleb(-power), 0, '$')}{suffix}"
            return f"({text})" if value < 0 else text
    return figure(value, 0 if value == int(value) else 2, "$")
