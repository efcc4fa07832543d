"""What a surcharge billed, taken as a rate on the forecast for the same season."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from statistics import median

from calculations.engine._surcharge.case import Group, Terms
from calculations.engine._surcharge.months import payers
from calculations.engine._tie_outs.report import Cell, Rule
from calculations.engine._tie_outs.series import Fit, Values, same_season
from calculations.engine._tie_outs.tables import Monthly
from calculations.engine.money import ZERO
from calculations.engine.months import add_months
from filings._units import scale_of

_READS = ("collections", "forecast")
_ADVICE = "Look for a reversed sign, rows doubled or dropped, or a wrong rate or unit."
_MONTHS = Rule("collections.month", "Collections against their other months", _ADVICE, _READS)
_CLASSES = Rule(
    "collections.class", "Collections against those of the group's other classes", _ADVICE, _READS
)
_CONTINUING = Rule(
    "collections.rate",
    "The last month's collections against the continuing rate times the forecast",
    f"{_ADVICE} If that rate began after the period, say from which month.",
    _READS,
)
_NO_FORECAST = "there is no forecast for their months of the year."


@dataclass
class Collections:
    """One group's, with nothing but the case to go on."""

    rows: Monthly
    terms: Terms
    group: Group
    forecast: Mapping[str, Values]
    explained: Collection[tuple[str, date]]  # by the filed rate

    def tie(self) -> None:
        begun = min((month for series in self.rows.own.values() for month in series), default=date.max)
        if self.group.opening_balance:  # the charge is older than the period
            begun = date.min
        rates = {name: self._rates(name, begun) for name in self.group.classes}
        for name in self.group.classes:
            self._against_months(name, rates[name])
        for name in self.group.classes:
            self._against_classes(name, rates)
            self._against_continuing(name)

    def _billed(self, name: str, month: date) -> Decimal:
        return self.rows.values.get(name, {}).get(month, ZERO)

    def _quantity(self, name: str, month: date) -> Decimal | None:
        return same_season(self.forecast.get(name, {}), month)

    def _rates(self, name: str, begun: date) -> dict[date, Decimal]:
        sizes = {month: self._quantity(name, month) for month in self.terms.period if month >= begun}
        return {month: self._billed(name, month) / size for month, size in sizes.items() if size}

    def _record(
        self, rule: Rule, name: str, month: date, *ends: Decimal, lumpy: bool = False, times: int = 1
    ) -> None:
        """It holds anywhere near the dollars at `ends`, or between them."""
        if (name, month) in self.explained:
            return
        limits, value = self.rows.limits, self._billed(name, month)
        percent = (limits.collections_percent + limits.weather_for(self.group.unit)) * times
        low, high = min(ends), max(ends)
        slack = limits.control_dollars
        held = low - abs(low) * percent / 100 - slack <= value <= high + abs(high) * percent / 100 + slack
        row = self.rows.own.get(name, {}).get(month)
        cell = Cell.of("collections", row) if row else Cell("collections", name, month)
        self.rows.record(rule, cell, value, min(ends, key=lambda end: abs(end - value)), held or lumpy)

    def _fit(self, name: str) -> Fit | None:
        sizes = {month: self._quantity(name, month) or ZERO for month in self.terms.period}
        return Fit.of(self.rows.values.get(name, {}), sizes)

    def _against_months(self, name: str, rates: Mapping[date, Decimal]) -> None:
        """A rate may change in the period, so a month need only be like one beside it, or between the two."""
        if len(rates) < 3:
            self.rows.tally.skip(_MONTHS, "fewer than three months can be compared.", name)
            return
        fit = self._fit(name)
        for month in rates:
            nearest = sorted((each for each in rates if each != month), key=lambda each: abs(each - month))[
                :2
            ]
            ends = (rates[each] * (self._quantity(name, month) or ZERO) for each in nearest)
            # The first month may be the last of an older rate, or be billed only in part.
            times = 2 if add_months(month, -1) not in rates else 1
            lumpy = fit is not None and month in fit.gaps and fit.is_scatter(month, self.rows.limits.scatter)
            self._record(_MONTHS, name, month, *ends, lumpy=lumpy, times=times)

    def _against_classes(self, name: str, rates: Mapping[str, Mapping[date, Decimal]]) -> None:
        """Classes of one group pay one rate, unless a continuing rate says that they did not."""
        if not self.group.classes[1:] or any(each.classes for each in self.group.continuing):
            return
        others = [own for other, own in rates.items() if other != name]
        ratios = {month: [own[month] for own in others if month in own] for month in rates[name]}
        lumpy = any(map(self._is_lumpy, rates if len(rates) == 2 else [name]))
        for month, beside in ratios.items():
            if beside:
                expected = median(beside) * (self._quantity(name, month) or ZERO)
                self._record(_CLASSES, name, month, expected, times=3 if lumpy else 1)
        if not any(ratios.values()):
            self.rows.tally.skip(_CLASSES, _NO_FORECAST, name)

    def _is_lumpy(self, name: str) -> bool:
        fit = self._fit(name)
        return fit is not None and fit.scatter() * 200 > self.rows.limits.collections_percent

    def _against_continuing(self, name: str) -> None:
        last, known = self.terms.period[-1], self.forecast.get(name, {})
        live = [
            x
            for x in self.group.continuing
            if name in payers(x, self.group) and (x.first or last) <= last <= x.through
        ]
        if not live or not known:
            self.rows.tally.skip(_CONTINUING, "no rate runs on from the period.", name)
            return
        quantity = self._quantity(name, last)
        size = known[min(known, key=lambda month: abs(month - last))] if quantity is None else quantity
        expected = sum((x.rate for x in live), ZERO) * size / scale_of(self.group.unit)
        self._record(_CONTINUING, name, last, expected, times=2 if self._is_lumpy(name) else 1)
