"""The geometry of a line chart, which `charts/line.html` draws. Floats here are pixels, never money."""

import math
from collections.abc import Callable, Sequence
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

    every = math.ceil(len(months) / _MOST_LABELS)
    return {
        **_frame(title, ticks, _short),
        "labels": [
            {"x": x(n), "label": f"{month:%b %Y}"} for n, month in enumerate(months) if n % every == 0
        ],
        "lines": [
            {
                "series": each,
                "points": [
                    {"x": x(n), "y": _y(value, ticks), "label": f"{name(months[n])}: {figure(value, 2, '$')}"}
                    for n, value in enumerate(each.values)
                ],
            }
            for each in series
        ],
    }


def step_chart(
    title: str, steps: Sequence[tuple[date, date, Decimal]], write: Callable[[Decimal], str]
) -> dict[str, Any]:
    """Each value holds from its first date to its second. The line breaks where none does."""
    ticks = _ticks([value for *_, value in steps])
    first, last = min(start for start, *_ in steps), max(end for _, end, _ in steps)

    def x(day: date) -> float:
        return round(_LEFT + (WIDTH - _LEFT - _RIGHT) * (day - first).days / max((last - first).days, 1), 1)

    lines: list[dict[str, Any]] = []
    for start, end, value in steps:
        if not lines or lines[-1]["corners"][-1]["x"] != x(start):
            lines.append({"series": Series("", ()), "points": [], "corners": []})
        y = _y(value, ticks)
        lines[-1]["points"].append({"x": x(start), "y": y, "label": f"{long_date(start)}: {write(value)}"})
        lines[-1]["corners"] += [{"x": x(start), "y": y}, {"x": x(end), "y": y}]
    years = range(first.year + 1, last.year + 1)
    days = [date(year, 1, 1) for year in years[:: math.ceil(len(years) / _MOST_LABELS) or 1]]
    labels = [{"x": x(day), "label": f"{day:%b %Y}"} for day in (days if days[1:] else (first, last))]
    return {**_frame(title, ticks, write), "labels": labels, "lines": lines}


def _frame(title: str, ticks: list[Decimal], write: Callable[[Decimal], str]) -> dict[str, Any]:
    return {
        "title": title,
        "box": {"width": WIDTH, "height": HEIGHT, "left": _LEFT, "right": WIDTH - _RIGHT, "foot": HEIGHT - 8},
        "levels": [{"y": _y(tick, ticks), "label": write(tick), "zero": not tick} for tick in ticks],
    }


def _y(value: Decimal, ticks: list[Decimal]) -> float:
    return round(_TOP + (HEIGHT - _TOP - _BOTTOM) * float((ticks[-1] - value) / (ticks[-1] - ticks[0])), 1)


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
