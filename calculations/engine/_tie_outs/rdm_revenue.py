"""Billed revenue against its targets."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal

from calculations.engine._tie_outs.report import Cell, Rule, Tally
from calculations.engine._tie_outs.series import FEWEST, Fit, Series, Values, near, times_apart, values_of
from calculations.engine._tie_outs.tables import THOUSANDFOLD, Monthly, nearest_neighbour
from calculations.engine.money import ZERO, total

_READS = ("billed", "targets", "customers", "adjustments")
_MONTH = Rule(
    "input.month",
    "A month's revenue against its target, at the class's usual ratio",
    "Look for a wrong digit or sign, or rows doubled, dropped or swapped.",
    _READS,
)
_COMPONENT = Rule("input.month", "A steady charge against its other months", "", _READS)
_YEAR = Rule(
    "input.target",
    "Revenue to date against its target",
    "Check both against their sources: the class, the charges counted and the year.",
    _READS,
)
_UNITS = Rule("input.units", "Revenue against its target's size", "They are a thousandfold apart.", _READS)
_SAME = Rule("input.same", "Targets against copies of revenue", "Were actuals loaded as targets?", _READS)
_SHIFT = Rule(
    "input.shifted",
    "Revenue's scatter about its targets, against that about the next or last month's",
    "The rows of one table seem to be a month out.",
    _READS,
)


def tie_targets(
    billed: Monthly,
    targets: Mapping[str, Values],
    adjusted: Mapping[str, Values] | None = None,
    target_rows: Mapping[str, Series] | None = None,
) -> None:
    """`adjusted` is what billing should come to once adjustments are allowed for."""
    billed.for_shift(_SHIFT, targets)
    fits = {}
    for name, series in billed.own.items():
        # A preview has few months of its own, so it takes the class's ratio from those already loaded.
        if fit := Fit.of(
            dict(list(billed.values[name].items())[-max(12, len(series)) :]), targets.get(name, {})
        ):
            fits[name] = fit
    for name, series in billed.own.items():
        pattern = targets.get(name, {})
        allowed = (adjusted or {}).get(name, pattern)
        for month, entry in ((month, entry) for month, entry in series.items() if month in pattern):
            expected, percent, fit = pattern[month], billed.weather(name), fits.get(name)
            held = False
            if fit and month in fit.gaps and len(fit.gaps) >= FEWEST:
                expected, percent = fit.expected[month], _allowance(billed, fits, name, month)
                held = fit.is_scatter(month, billed.limits.scatter)
            moved = allowed[month] - pattern[month]
            held = (
                held or near(entry.value, expected, percent) or near(entry.value, expected + moved, percent)
            )
            cell, rows = Cell.of("billed", entry), (target_rows or {}).get(name, {})
            if (
                not held
                and month in rows
                and _stands_out(pattern, month) > _stands_out(billed.values[name], month)
            ):
                place = Cell.of("targets", rows[month])
                implied = entry.value * pattern[month] / expected if expected else entry.value
                billed.tally.record(
                    _MONTH, place, pattern[month], implied, False, owed=pattern[month] - implied
                )
            else:
                billed.record(_MONTH, cell, entry.value, expected, held)
    _tie_components(billed, targets, fits)
    for name, series in billed.own.items():
        allowed = (adjusted or {}).get(name, targets.get(name, {}))
        if not (months := [month for month in series if month in allowed]):
            billed.tally.skip(_YEAR, "there is no target.", name)
            continue
        actual, target = total(series[m].value for m in months), total(allowed[m] for m in months)
        percent = billed.weather(name)
        if len(months) >= FEWEST and name in fits:
            # A part year has had less time for its weather to even out.
            least = billed.limits.year_percent * (1 if len(months) > 9 else Decimal("1.25"))
            percent = fits[name].total_percent(least)
        tie_size(billed.tally, name, actual, target)
        # Adjustments have a tie-out of their own.
        plain = total(targets.get(name, {}).get(month, ZERO) for month in months)
        held = near(actual, target, percent) or near(actual, plain, percent)
        billed.record(_YEAR, billed.whole(name), actual, target, held)


def tie_size(tally: Tally, name: str, actual: Decimal, target: Decimal) -> None:
    if actual and target:
        held = times_apart(abs(actual), abs(target)) < THOUSANDFOLD
        tally.record(_UNITS, Cell("billed", name), actual, target, held, owed=target - actual)


def tie_copied_targets(
    billed: Monthly, targets: Monthly, allowed: Mapping[str, Values], gross: Mapping[str, Series]
) -> None:
    """Revenue never meets its target to the dollar. `gross` has the excluded components too."""
    for name, pattern in allowed.items():
        if name not in billed.own or name not in targets.own:
            continue
        same, rows = [], targets.own[name]
        for month, target in pattern.items():
            if not target or month not in rows or month not in billed.own[name]:
                continue
            # A target per customer is rounded before it is multiplied.
            slack = max(Decimal(1), target / rows[month].value / 200)
            off = min(abs(each[name][month].value - target) for each in (billed.own, gross))
            if off <= slack:
                same.append((month, off))
        exact = [month for month, off in same if not off]
        months = [month for month, _ in same] if len(same) > max(2, len(pattern) / 2) else exact
        for month in months:
            value = billed.own[name][month].value
            billed.tally.record(_SAME, Cell.of("targets", rows[month]), pattern[month], value, False)
        if not months:
            actual = total(values_of(billed.own[name]).values())
            billed.tally.record(_SAME, targets.whole(name), total(pattern.values()), actual, True)


def _allowance(billed: Monthly, fits: Mapping[str, Fit], name: str, month: date) -> Decimal:
    """Weather moves classes together, and a slip moves one alone."""
    gap, least = fits[name].gaps[month], billed.limits.month_percent
    others = [fit.gaps[month] for other, fit in fits.items() if other != name and month in fit.gaps]
    shared = any(each * gap > 0 and abs(each) >= max(abs(gap) / 3, least / 200) for each in others)
    return max(least, billed.weather(name)) if shared or not others else least


def _stands_out(values: Values, month: date) -> Decimal:
    return times_apart(values[month], nearest_neighbour(values, month))


def _tie_components(billed: Monthly, targets: Mapping[str, Values], fits: Mapping[str, Fit]) -> None:
    """Customer charges hold still whatever the weather, so a slip shows in them that the total would hide."""
    for name, components in billed.components().items():
        for label, values in components.items():
            fit = Fit.of(values, dict.fromkeys(values, Decimal(1)))
            if name not in fits or not fit or len(values) < FEWEST or fit.scatter() * 50 > 1:
                continue
            for month, entry in billed.own[name].items():
                if month in values:
                    allowed = targets[name].get(month, ZERO) * billed.limits.month_percent / 200
                    # A change of rates moves it for good, and a slip for one month.
                    beside = nearest_neighbour(values, month)
                    held = abs(values[month] - beside) <= allowed or near(values[month], beside, Decimal(10))
                    cell = Cell("billed", name, month, label, entry.origin)
                    billed.record(_COMPONENT, cell, values[month], beside, held)
