"""Signs of the slips behind real corrections. They warn, and never stop a calculation."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from statistics import median

from calculations.engine.entries import Entry
from calculations.engine.money import rounded, total
from calculations.engine.months import add_months
from calculations.engine.rdm.result import GroupResult, Result
from filings.formats import figure, listed, month_name

Cell = tuple[str, date]  # a class and a month

_THOUSANDFOLD = 200  # a thousand, with room for the seasons
_NAMED = 4
# Delivery revenue per unit is inside these at any New York utility, and a thousand times more or less is not.
_PLAUSIBLE = {"kWh": ("0.002", "2"), "kW": ("0.2", "200"), "therm": ("0.01", "10")}


@dataclass(frozen=True)
class Doubt:
    code: str
    message: str


def in_table(
    title: str,
    entries: Iterable[Entry],
    known: Iterable[Entry],
    *,
    far_percent: Decimal,
    may_repeat: bool = False,
) -> Iterator[Doubt]:
    """`entries` are looked at against themselves and the other `known` months of their table."""
    own = _by_cell(entries)
    everything = _by_cell(known) | own
    totals = {cell: total(parts.values()) for cell, parts in everything.items()}
    sizes: dict[str, list[Decimal]] = defaultdict(list)
    for (name, _), value in totals.items():
        sizes[name] += [abs(value)] if value else []
    usual = {name: median(values) for name, values in sizes.items() if values}

    slips, far, repeats = [], [], []
    for name, month in own:
        value, last_year = totals[name, month], totals.get((name, add_months(month, -12)))
        if _is_thousandfold(value, last_year) or _is_thousandfold(value, usual.get(name)):
            slips.append((name, month))
        elif last_year and abs(value - last_year) * 100 > abs(last_year) * far_percent:
            far.append((name, month))
        if value and not may_repeat and own[name, month] == everything.get((name, add_months(month, -1))):
            repeats.append((name, month))
    if slips:
        yield Doubt("input.units", f"{title}: about a thousand times too large or small for {_cells(slips)}.")
    if far:
        yield Doubt(
            "input.far", f"{title}: over {figure(far_percent)}% from a year earlier for {_cells(far)}."
        )
    if repeats:
        yield Doubt("input.repeat", f"{title}: identical to the month before for {_cells(repeats)}.")


def in_result(result: Result, *, surcharge_percent: Decimal) -> Iterator[Doubt]:
    for each in result.groups:
        name, unit = each.group.name, each.group.unit
        if _is_thousandfold(each.actual, each.target):
            yield Doubt("input.units", f"The targets and billed revenue of {name} are a thousandfold apart.")
        revenue = _revenue_over_recovery(each, result)
        if each.recovery is None or revenue <= 0:
            continue
        low, high = map(Decimal, _PLAUSIBLE.get(unit, ("0", "Infinity")))
        if not low <= (price := revenue / each.recovery.quantity) <= high:
            message = (
                f"The forecast of {name} implies delivery revenue of {figure(rounded(price, 5), 2, '$')}"
            )
            yield Doubt("input.units", f"{message} per {unit}. Is it in {unit}?")
        if abs(each.recovery.amount) * 100 > revenue * surcharge_percent:
            kind, share = (
                "surcharge" if each.recovery.amount > 0 else "credit",
                percent_of_revenue(each, result),
            )
            message = f"The {kind} for {name} is {abs(share or 0)}% of its delivery revenue"
            yield Doubt(
                "rate.large", f"{message}, over the {figure(surcharge_percent)}% that calls for a look."
            )


def percent_of_revenue(group: GroupResult, result: Result) -> Decimal | None:
    """The amount to recover, against the revenue of as many average months."""
    revenue = _revenue_over_recovery(group, result)
    return rounded(group.recovery.amount * 100 / revenue, 2) if group.recovery and revenue > 0 else None


def _revenue_over_recovery(group: GroupResult, result: Result) -> Decimal:
    months = len(result.period.target_months)
    return group.actual * len(result.period.recovery) / months if months else Decimal(0)


def _by_cell(entries: Iterable[Entry]) -> dict[Cell, Mapping[str, Decimal]]:
    cells: dict[Cell, dict[str, Decimal]] = defaultdict(lambda: defaultdict(Decimal))
    for entry in entries:
        cells[entry.service_class, entry.month][entry.label] += entry.value
    return dict(cells)


def _is_thousandfold(value: Decimal, other: Decimal | None) -> bool:
    if not value or not other:
        return False
    small, large = sorted((abs(value), abs(other)))
    return large >= small * _THOUSANDFOLD


def _cells(cells: Sequence[Cell]) -> str:
    named = [f"{name} in {month_name(month)}" for name, month in cells[:_NAMED]]
    return listed(named + [f"{len(cells) - _NAMED} more"] * (len(cells) > _NAMED))
