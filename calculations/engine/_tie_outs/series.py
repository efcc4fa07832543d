"""Monthly figures, and how closely one series follows another."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from itertools import pairwise
from statistics import median

from calculations.engine.entries import Entry
from calculations.engine.months import add_months

Series = dict[date, Entry]
Values = Mapping[date, Decimal]

FEWEST = 4  # months, for a scatter to mean anything
_NONE = Decimal(0)
_UNRELATED = Decimal(10**6)
_WIDEST = Decimal(4)  # however lumpy a series is, five times its pattern is never its scatter


def by_class(entries: Iterable[Entry]) -> dict[str, Series]:
    """A class's rows of a month are added up, and keep the place of the first."""
    found: dict[str, Series] = {}
    for entry in sorted(entries, key=lambda each: each.month):
        series = found.setdefault(entry.service_class, {})
        if first := series.get(entry.month):
            series[entry.month] = replace(first, value=first.value + entry.value, label="")
        else:
            series[entry.month] = entry
    return found


def values_of(series: Series) -> dict[date, Decimal]:
    return {month: entry.value for month, entry in series.items()}


def shifted(values: Values, months: int) -> dict[date, Decimal]:
    return {add_months(month, months): value for month, value in values.items()}


def same_season(values: Values, month: date) -> Decimal | None:
    """That month's figure, or else that of the same month in the nearest year."""
    alike = [each for each in values if each.month == month.month]
    return values[min(alike, key=lambda each: abs(each.year - month.year))] if alike else None


def near(value: Decimal, other: Decimal, percent: Decimal) -> bool:
    return abs(value - other) * 100 <= abs(other) * percent


def moved_less(value: Decimal, last: Decimal, percent: Decimal) -> bool:
    """A move of just that percent is too far, as is one that only the rate's own rounding keeps under it."""
    slack = min(Decimal(5).scaleb(int(value.as_tuple().exponent) - 1), abs(last) * percent / 1000)
    return value == last or (abs(value - last) + slack) * 100 < abs(last) * percent


def apart(value: Decimal, other: Decimal) -> Decimal:
    """1 for double and -1 for half, so that a slip counts the same either way."""
    if value == other:
        return _NONE
    if value * other <= 0:
        return -_UNRELATED
    return value / other - 1 if abs(value) > abs(other) else 1 - other / value


def times_apart(value: Decimal, other: Decimal) -> Decimal:
    return abs(apart(value, other)) + 1


@dataclass(frozen=True)
class Fit:
    """A series as a steady multiple, `level`, of another. Medians keep a few slips from bending it."""

    level: Decimal
    expected: Values
    gaps: Values
    ordinary: Values  # the gaps that count as scatter

    @classmethod
    def of(cls, values: Values, pattern: Values) -> "Fit | None":
        months = [month for month in values if pattern.get(month)]
        if not months or not (level := median(values[month] / pattern[month] for month in months)):
            return None
        expected = {month: pattern[month] * level for month in months}
        gaps = {month: apart(values[month], expected[month]) for month in months}
        usual = _usual(list(gaps.values()))
        steps = [after - before for before, after in pairwise(gaps.values())]
        if len(steps) > FEWEST and _usual(steps) * 4 < usual:
            # A run of wrong months is a step between two steady stretches, and no scatter.
            return cls(level, expected, gaps, dict(zip(months[1:], _small(steps), strict=True)))
        ordinary = {month: gap for month, gap in gaps.items() if abs(gap) <= usual * Decimal("3.5")}
        return cls(level, expected, gaps, ordinary)

    def scatter(self, without: date | None = None) -> Decimal:
        """The standard deviation of the ordinary months. A month is not judged by its own gap."""
        gaps = [gap for month, gap in self.ordinary.items() if month != without]
        if len(self.gaps) < FEWEST or len(gaps) < 2:
            return _NONE
        return (sum((gap * gap for gap in gaps), _NONE) / (len(gaps) - 1)).sqrt()

    def roughness(self) -> Decimal:
        """The same, with every month counted."""
        return (sum((gap * gap for gap in self.gaps.values()), _NONE) / len(self.gaps)).sqrt()

    def is_scatter(self, month: date, times: Decimal) -> bool:
        """A scatter from few months is itself unsure, so it is widened."""
        allowed = self.scatter(month) * times * (1 + Decimal(3) / len(self.gaps))
        return abs(self.gaps[month]) <= min(allowed, _WIDEST)

    def total_percent(self, least: Decimal) -> Decimal:
        """How far the sum of these months may stray: scatter averages out, though never to a third."""
        return max(least, min(400 * self.scatter() / Decimal(len(self.gaps)).sqrt(), Decimal(30)))


def _usual(gaps: Sequence[Decimal]) -> Decimal:
    """Two thirds are no larger, which for ordinary noise is one standard deviation."""
    return sorted(map(abs, gaps))[len(gaps) * 2 // 3]


def _small(steps: Sequence[Decimal]) -> list[Decimal]:
    most = _usual(steps) * 2
    return [min(abs(step), most) for step in steps]
