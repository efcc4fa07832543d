"""Tie-outs that any monthly table can be put to, whatever statement it feeds."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from functools import cached_property
from statistics import median

from calculations.engine._tie_outs.report import Cell, Rule, Tally
from calculations.engine._tie_outs.series import (
    FEWEST,
    Fit,
    Series,
    Values,
    by_class,
    near,
    same_season,
    shifted,
    times_apart,
    values_of,
)
from calculations.engine._tie_outs.thresholds import Thresholds
from calculations.engine.entries import Entry
from calculations.engine.money import ZERO, total
from calculations.engine.months import add_months
from filings.formats import dollars, figure, month_name

THOUSANDFOLD = 200  # a thousand, with room for the seasons
_WEATHERED = ("billed", "sales", "owed", "recovered")
# What a dollar more in each table adds to the amount that customers owe.
_OWED = {
    "billed": -1,
    "collections": -1,
    "recovered": -1,
    "targets": 1,
    "owed": 1,
    "costs": 1,
    "cost_forecast": 1,
}


@dataclass
class Monthly:
    """`entries` are tied out. `known` are other rows of the same table, which they replace."""

    tally: Tally
    limits: Thresholds
    name: str
    title: str
    entries: Sequence[Entry]
    known: Sequence[Entry] = ()
    units: Mapping[str, str] = field(default_factory=dict)  # by class
    worth: Callable[[Cell], Decimal | None] | None = None  # dollars owed for one more of what is counted

    @cached_property
    def own(self) -> dict[str, Series]:
        return by_class(self.entries)

    @cached_property
    def rows(self) -> list[Entry]:
        covered = {(entry.service_class, entry.month) for entry in self.entries}
        return [*(e for e in self.known if (e.service_class, e.month) not in covered), *self.entries]

    @cached_property
    def values(self) -> dict[str, dict[date, Decimal]]:
        """Known months too."""
        return {name: values_of(series) for name, series in by_class(self.rows).items()}

    def rule(self, code: str, against: str, advice: str = "", *reads: str) -> Rule:
        return Rule(code, f"{self.title} against {against}", advice, (self.name, *reads))

    def record(
        self, rule: Rule, cell: Cell, value: Decimal, other: Decimal, held: bool, sentence: str = ""
    ) -> None:
        each = self.worth(cell) if self.worth else _OWED.get(self.name)
        self.tally.record(
            rule,
            cell,
            value,
            other,
            held,
            measure="dollars" if self.name in (*_OWED, "adjustments") else "number",
            owed=None if each is None else (value - other) * each,
            quantity=value - other if self.name == "forecast" else None,
            sentence=sentence,
        )

    def whole(self, name: str) -> Cell:
        """All of a class's months, placed at its first row."""
        return Cell(self.name, name, origin=next(iter(self.own[name].values())).origin)

    def weather(self, name: str) -> Decimal:
        return self.limits.weather_for(self.units.get(name, ""))

    def against_size(self) -> None:
        rule = self.rule(
            "input.units", "the usual size", "That is about a thousand times too large or small."
        )
        for name, series in self.own.items():
            sizes = [abs(value) for value in self.values[name].values() if value]
            usual = median(sizes) if sizes else ZERO
            for month, entry in series.items():
                others = [
                    abs(each) for each in (self.values[name].get(add_months(month, -12)), usual) if each
                ]
                if entry.value and len(sizes) > 1:
                    other = max(others, key=lambda each: times_apart(abs(entry.value), each))
                    held = times_apart(abs(entry.value), other) < THOUSANDFOLD
                    self.record(rule, Cell.of(self.name, entry), entry.value, other, held)

    def against_neighbours(self) -> None:
        rule = self.rule(
            "input.spike", "the nearest months", "Look for a wrong sign, or a digit out of place."
        )
        for name, series in self.own.items():
            values = self.values[name]
            if len(values) < 3:
                self.tally.skip(rule, "there are fewer than three months.", name)
                continue
            for month, entry in series.items():
                other = nearest_neighbour(values, month)
                last_year = values.get(add_months(month, -12))
                seasonal = last_year is not None and times_apart(entry.value, last_year) < 2
                held = seasonal or times_apart(entry.value, other) <= self.limits.spike_times
                self.record(rule, Cell.of(self.name, entry), entry.value, other, held)

    def against_own_level(self) -> None:
        """For what barely moves from month to month, such as a count of customers."""
        rule = self.rule("input.level", "the other months", "Look for a digit out of place.")
        for name, series in self.own.items():
            since = add_months(min(series), -12)
            values = {month: value for month, value in self.values[name].items() if month >= since}
            fit = Fit.of(values, dict.fromkeys(values, Decimal(1)))
            if fit is None or len(values) < 2:
                self.tally.skip(rule, "there is no other month.", name)
                continue
            for month, entry in series.items():
                held = (
                    near(entry.value, fit.level, self.limits.month_percent)
                    or abs(entry.value - fit.level) <= 2  # one or two customers are a lot to a small class
                    or fit.is_scatter(month, self.limits.scatter)
                )
                self.record(rule, Cell.of(self.name, entry), entry.value, fit.level, held)

    def against_last_year(self) -> None:
        rule = self.rule("input.far", "a year earlier", "", "customers")
        far = self.limits.far_percent
        for name, series in self.own.items():
            earlier = shifted(self.values[name], 12)
            if not (months := [month for month in series if earlier.get(month)]):
                self.tally.skip(rule, "the year before is not at hand.", name)
                continue
            recent = {m: value for m, value in self.values[name].items() if m >= add_months(months[0], -24)}
            fit = Fit.of(recent, earlier)
            for month in months:
                value = series[month].value
                held = near(
                    value,
                    earlier[month],
                    max(far, self.weather(name))
                    if self.units.get(name) == "therm" and self.name in _WEATHERED
                    else far,
                )
                if not held and fit and len(fit.gaps) >= FEWEST and times_apart(fit.level, Decimal(1)) < 2:
                    held = fit.is_scatter(month, self.limits.scatter) or near(value, fit.expected[month], far)
                self.record(rule, Cell.of(self.name, series[month]), value, earlier[month], held)
            if len(months) >= FEWEST:
                now, then = total(series[m].value for m in months), total(earlier[m] for m in months)
                percent = min(far, self.limits.forecast_percent) if self.name == "forecast" else far
                self.record(rule, self.whole(name), now, then, near(now, then, percent))

    def against_pattern(
        self, rule: Rule, patterns: Mapping[str, Values], least_percent: Decimal | None = None
    ) -> None:
        """Each month, against what the class's other months make of the pattern."""
        for name, series in self.own.items():
            fit = Fit.of(values_of(series), patterns.get(name, {}))
            if fit is None or len(fit.gaps) < FEWEST:
                self.tally.skip(rule, "fewer than four months can be compared.", name)
                continue
            for month, expected in fit.expected.items():
                value = series[month].value
                held = near(value, expected, self.weather(name) if least_percent is None else least_percent)
                held = held or fit.is_scatter(month, self.limits.scatter)
                self.record(rule, Cell.of(self.name, series[month]), value, expected, held)

    def for_shift(self, rule: Rule, patterns: Mapping[str, Values]) -> None:
        """Rows that are a month out follow the pattern of the month beside them."""
        for name, series in self.own.items():
            values, pattern = values_of(series), patterns.get(name, {})
            fit, *others = (Fit.of(values, shifted(pattern, step)) for step in (0, 1, -1))
            beside = [100 * each.roughness() for each in others if each and len(each.gaps) >= FEWEST]
            if fit and beside:
                here, there = 100 * fit.roughness(), min(beside)
                # Among few months a better fit is often chance.
                held = here < 4 or fit.scatter() * 40 < 1 or here < there * (3 if len(fit.gaps) > 8 else 5)
                self.tally.record(rule, self.whole(name), here, there, held, measure="percent")

    def for_copies(
        self, may_repeat: Callable[[Entry], bool] = lambda entry: False, *, anywhere: bool = True
    ) -> None:
        """No two months of bills are the same to the cent. `anywhere` looks past the month before."""
        rule = self.rule("input.repeat", "copies", "Was the same file or column loaded twice?")
        parts: dict[tuple[date, str], set[tuple[str, Decimal]]] = defaultdict(set)
        for row in self.rows:
            parts[row.month, row.service_class].add((row.label, row.value))
        seen: dict[frozenset[tuple[str, Decimal]], tuple[date, str]] = {}
        for month, name in sorted(parts):
            then, other = seen.get(signature := frozenset(parts[month, name]), (month, name))
            seen[signature] = month, name
            entry = self.own.get(name, {}).get(month)
            if not entry or not entry.value or may_repeat(entry):
                continue
            cell = Cell(self.name, name, month, origin=entry.origin)
            before = self.values[name].get(add_months(month, -1))
            follows = parts.get((add_months(month, -1), name)) == parts[month, name]
            if follows or (anywhere and (then, other) != (month, name) and is_odd(entry.value)):
                source = "the month before" if follows else Cell(self.name, other, then)
                written = dollars(entry.value) if self.name in _OWED else figure(entry.value)
                sentence = f"{self.title}: identical to {source} for {cell}, at {written}."
                self.tally.record(rule, cell, entry.value, entry.value, False, sentence=sentence)
            elif before is not None:
                self.tally.record(rule, cell, entry.value, before, True)

    def for_lone_copies(self) -> None:
        """Targets and forecasts can be flat or round, but one odd figure twice over is a copy."""

        def may_repeat(entry: Entry) -> bool:
            values = [each.value for each in self.own[entry.service_class].values()]
            twice = self.values[entry.service_class].get(add_months(entry.month, -1)) == entry.value
            twice = twice and entry.month.month != 8  # July and August have as many days, and no heating
            return not (twice and is_odd(entry.value) and len(set(values)) == len(values) - 1 > FEWEST)

        replace(self, known=()).for_copies(may_repeat)

    def against_sales(self, sold: Mapping[str, Values]) -> None:
        """A forecast's total, against what was billed in the same months of the latest year."""
        rule = self.rule("input.far", "last year's sales", "Is it in the same unit?", "sales")
        for name, series in self.own.items():
            known = ((month, same_season(sold.get(name, {}), month)) for month in series)
            if not (sizes := {month: size for month, size in known if size is not None}):
                self.tally.skip(rule, "billed quantities are not at hand.", name)
                continue
            percent = self.limits.forecast_percent
            if len(sizes) < FEWEST:
                percent += self.weather(name)
            elif fit := Fit.of(values_of(series), sizes):
                percent = fit.total_percent(percent)
            now, then = total(series[month].value for month in sizes), total(sizes.values())
            self.record(rule, self.whole(name), now, then, near(now, then, percent))

    def for_components(self) -> None:
        """A component that a class has in most of its months is due in all of them."""
        rule = self.rule("input.component", "the usual components", "Is a row missing, or of the wrong sign?")
        for name, components in self.components().items():
            sizes = self.values[name]
            if len(sizes) < 2:
                self.tally.skip(rule, "there is no other month.", name)
                continue
            for label, values in components.items():
                shares = [values.get(month, ZERO) / size for month, size in sizes.items() if size > 0]
                share = median(shares) if shares else ZERO
                absent, negative = shares.count(ZERO), sum(each < 0 for each in shares)
                # One that comes and goes, or changes sign as weather normalization does, is not due.
                if share * 50 < 1 or absent * 2 > len(shares) or negative > 1:
                    continue
                usual = median(value for value in values.values() if value > 0)
                for month, entry in self.own[name].items():
                    value = values.get(month, ZERO)
                    cell = Cell(self.name, name, month, label, entry.origin)
                    self.record(rule, cell, value, usual, value > 0 or (value < 0 and share * 10 < 1))

    def components(self) -> dict[str, dict[str, dict[date, Decimal]]]:
        """By class and label, for the classes that have several."""
        found: dict[str, dict[str, dict[date, Decimal]]] = defaultdict(lambda: defaultdict(dict))
        for entry in (entry for entry in self.rows if entry.service_class in self.own):
            values = found[entry.service_class][entry.label]
            values[entry.month] = values.get(entry.month, ZERO) + entry.value
        return {name: labels for name, labels in found.items() if len(labels) > 1}

    def against_ledger(self, control_totals: Iterable[Entry], due: Iterable[date] = ()) -> None:
        """In a month that is `due`, a total with no rows at all has failed."""
        advice = "Look for a month loaded twice, swapped classes or a mistyped year."
        rule = self.rule("input.control", "the general ledger", advice)
        months = {entry.month for entry in self.entries}
        wanted = months.union(due)
        given = by_class(entry for entry in control_totals if entry.month in wanted)
        if not given:
            self.tally.skip(rule, "no control total was given.")
            return
        for month in sorted(months - {month for series in given.values() for month in series}):
            self.tally.skip(rule, "no control total was given for the month.", month_name(month))
        for name, series in given.items():
            for month, control in series.items():
                rows = [e for e in self.entries if e.month == month and name in ("", e.service_class)]
                cell = Cell(self.name, name, month)
                if rows:
                    cell = replace(cell, origin=rows[0].origin)
                value = total(entry.value for entry in rows)
                held = abs(value - control.value) <= self.limits.control_dollars
                self.record(rule, cell, value, control.value, held)


def is_odd(value: Decimal) -> bool:
    """It has too many digits to come up twice by chance."""
    return len(value.normalize().as_tuple().digits) >= 6


def nearest_neighbour(values: Values, month: date) -> Decimal:
    """Of the two months nearest in time, the one nearer in size: the other may be the slip."""
    others = sorted((each for each in values if each != month), key=lambda each: abs(each - month))[:2]
    sizes = [values[each] for each in others] or [values[month]]
    return min(sizes, key=lambda size: times_apart(values[month], size))
