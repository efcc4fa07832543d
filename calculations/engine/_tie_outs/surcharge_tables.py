"""A surcharge's costs and allocators. These need no terms, so they serve an upload too."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from itertools import pairwise

from calculations.engine._tie_outs.report import Cell, Rule, Tally
from calculations.engine._tie_outs.series import FEWEST, by_class, near, times_apart
from calculations.engine._tie_outs.tables import Monthly, nearest_neighbour
from calculations.engine._tie_outs.thresholds import Thresholds
from calculations.engine.entries import Entry
from calculations.engine.money import ZERO, total
from calculations.engine.months import add_months, months_through
from filings.formats import figure

_ADVICE = "Look for a wrong sign, a digit out of place, or rows doubled or dropped."
_REVISED = Rule("allocator.moved", "An allocator against its version before", "", ("allocators",))
_HEAVY = Rule(
    "allocator.share",
    "A class's share of an allocator against its share of the forecast",
    "Are two classes swapped, or is the forecast in another unit?",
    ("allocators", "forecast"),
)
_SLIGHT = Decimal("0.1")  # points of an allocator


def tie_costs(costs: Monthly, control_totals: Iterable[Entry] | None, due: Sequence[date] = ()) -> None:
    """The ledger's totals are of all parts together. In every other way each part is a series of its own."""
    if control_totals is not None:
        costs.against_ledger((each for each in control_totals if each.label in ("", costs.name)), due)
    for name in dict.fromkeys(row.label for row in costs.entries):
        entries, known = (_of_part(name, rows) for rows in (costs.entries, costs.known))
        _tie_part(replace(costs, entries=entries, known=known), name)


def _of_part(name: str, rows: Sequence[Entry]) -> list[Entry]:
    series = by_class(row for row in rows if row.label == name).get("", {})
    return [replace(row, label=name) for row in series.values()]


def _tie_part(part: Monthly, name: str) -> None:
    rule, values, own = part.rule("input.month", "their other months", _ADVICE), part.values[""], part.own[""]
    part.against_size()
    months = months_through(min(own), max(own))
    steps = [after - before for before, after in pairwise(values.values())]
    if len(values) < FEWEST:
        part.tally.skip(rule, "there are fewer than four months.", name)
    elif 4 * len(own) < 3 * len(months) or 1 < sum(x < 0 for x in values.values()) < len(values) - 1:
        part.tally.skip(rule, "they come and go, or change sign, and so follow no pattern.", name)
    else:
        for month in (month for month in months if month not in values):
            usual = values[max(each for each in values if each < month)]
            part.record(rule, Cell(part.name, "", month, name), ZERO, usual, held=False)
        if 2 * sum(abs(step) < 1 for step in steps) >= len(steps):
            # Instalments step when a sum starts or ends, so a month need only be like one beside it.
            for month, row in own.items():
                beside = [values[m] for m in (add_months(month, -1), add_months(month, 1)) if m in values]
                held = any(near(row.value, each, part.limits.month_percent) for each in beside)
                part.record(rule, Cell.of(part.name, row), row.value, nearest_neighbour(values, month), held)
            return
        part.for_lone_copies()
        part.against_neighbours()
        if len(own) >= FEWEST:
            part.against_pattern(rule, {"": dict.fromkeys(own, Decimal(1))}, part.limits.far_percent)


def tie_allocators(
    tally: Tally,
    limits: Thresholds,
    used: Iterable[Entry],
    known: Sequence[Entry],
    quantities: Mapping[str, Decimal],
    units: Mapping[str, str],
) -> None:
    """`known` are the versions that came before. `quantities` are each class's forecast."""
    versions = _versions(used)
    others = _versions(known)
    for (name, day), rows in versions.items():
        # An undated allocator comes after whatever else is known of it.
        earlier = {
            when: each
            for (other, when), each in (versions | others).items()
            if other == name
            and each != rows
            and (when < day or (day == date.min and (other, when) in others))
        }
        if earlier:
            _tie_revision(tally, limits, name, rows, earlier[max(earlier)])
        else:
            tally.skip(_REVISED, "there is no earlier version.", name)
        _tie_weights(tally, limits, name, rows, quantities, units)


def _versions(rows: Iterable[Entry]) -> dict[tuple[str, date], dict[str, Entry]]:
    found: dict[tuple[str, date], dict[str, Entry]] = defaultdict(dict)
    for row in rows:
        found[row.label, row.month][row.service_class] = row
    return dict(found)


def _cell(name: str, service_class: str, rows: Mapping[str, Entry]) -> Cell:
    return Cell(
        "allocators", service_class, None, name, rows.get(service_class, next(iter(rows.values()))).origin
    )


def _tie_revision(
    tally: Tally, limits: Thresholds, name: str, rows: Mapping[str, Entry], earlier: Mapping[str, Entry]
) -> None:
    now, then = (
        {x: side[x].value if x in side else ZERO for x in {**rows, **earlier}} for side in (rows, earlier)
    )

    def alike(value: Decimal, other: Decimal) -> bool:
        move = abs(value - other)
        return move <= _SLIGHT or (move <= limits.allocator_points and times_apart(value, other) * 2 < 3)

    moved = [each for each in now if not alike(now[each], then[each])]
    for each in now:
        twin = next((x for x in moved if alike(now[each], then[x]) and alike(now[x], then[each])), None)
        sentence = twin and (
            f"{name} gives {_cell('', each, rows)} {figure(now[each], 2)}%, where it gave "
            f"{figure(then[each], 2)}%: it looks swapped with {twin}."
        )
        cell, held = _cell(name, each, rows), each not in moved
        tally.record(_REVISED, cell, now[each], then[each], held, measure="percent", sentence=sentence or "")


def _tie_weights(
    tally: Tally,
    limits: Thresholds,
    name: str,
    rows: Mapping[str, Entry],
    quantities: Mapping[str, Decimal],
    units: Mapping[str, str],
) -> None:
    """Among classes of one unit. A class may cause none of a cost, so only too large a share tells."""
    pools = defaultdict(list)
    for each in (each for each in rows if quantities.get(each) and each in units):
        pools[units[each]].append(each)
    if not any(pool[1:] for pool in pools.values()):
        tally.skip(_HEAVY, "no two of its classes have a forecast in one unit.", name)
    for pool in (pool for pool in pools.values() if pool[1:]):
        percent, quantity = total(rows[x].value for x in pool), total(quantities[x] for x in pool)
        for each in pool:
            value, even = rows[each].value, percent * quantities[each] / quantity
            # The largest class sets the average, so each is held against the next heaviest too.
            if beside := max(rows[x].value / quantities[x] for x in pool if x != each):
                even = min(even, beside * quantities[each])
            held = value <= even * limits.allocator_times + _SLIGHT
            tally.record(_HEAVY, _cell(name, each, rows), value, even, held, measure="percent")
