"""Invented good surcharges, and the independent figures that an office could give for any."""

import random
from dataclasses import replace
from datetime import date

from calculations.cases._surcharge import read_case
from calculations.engine._surcharge.case import Case, Continuing, Group, Part, Terms
from calculations.engine._surcharge.reconcile import reconcile
from calculations.engine._tie_outs import Evidence
from calculations.engine.entries import Entry
from calculations.engine.money import total
from calculations.engine.months import add_months, months_through
from tests.calculations.tie_outs.good import (
    COOLING,
    HEATING,
    LEVEL,
    YEAR,
    Good,
    entry,
    exact,
    ledger_of,
    placed,
)
from tests.shared import SHARED

# Each class's group, unit, monthly quantity, seasons, noise and percent.
ELECTRIC = {
    "SC1": ("Residential", "kWh", 2e8, COOLING, 0.015, 52),
    "SC1C": ("Residential", "kWh", 1e7, COOLING, 0.02, 3),
    "SC2": ("Small business", "kWh", 3e7, COOLING, 0.02, 11),
    "SC3": ("Demand", "kW", 150_000, LEVEL, 0.02, 27),
    "SC3A": ("Large demand", "kW", 60_000, LEVEL, 0.06, 7),
}
GAS = {"SC1": ("Firm", "therm", 2e7, HEATING, 0.02, 72), "SC3": ("Firm", "therm", 8e6, HEATING, 0.03, 28)}
SHARED_SURCHARGES = tuple(
    f"surcharge-{x}" for x in ("by-group", "capped", "first-filing", "itemized", "monthly")
)


def surcharge(name, loads, seed, weather):
    """A year, in whose fourth month the rate changed, of a lumpy part and one of instalments."""
    draw, effective = random.Random(f"{name} {seed}"), date(2025, 4, 1)
    ahead = months_through(date(2025, 1, 1), date(2026, 3, 1))
    swing = {month: draw.gauss(1, weather) for month in YEAR}
    costs = [entry(m, "", 1e6 * draw.uniform(0.75, 1.25), "Programs") for m in (*YEAR, *ahead[:3])]
    costs += [entry(m, "", 400_000 + 50_000 * (m > YEAR[2]), "Deferral") for m in (*YEAR, *ahead[:3])]
    forecast, collections, sales, filed, groups = [], [], [], [], []
    for group in dict.fromkeys(load[0] for load in loads.values()):
        own = {each: load for each, load in loads.items() if load[0] == group}
        unit, dollars = next(iter(own.values()))[1], 1.45e6 * sum(load[5] for load in own.values()) / 100
        places, even = 2 if unit == "kW" else 6, dollars / sum(load[2] for load in own.values())
        old, new = (exact(even * draw.uniform(0.85, 1.15), places) for _ in "12")
        for each, (_, _, size, seasons, noise, _) in own.items():
            forecast += [
                entry(m, each, size * seasons[m.month - 1] * draw.gauss(1, 0.01), places=0) for m in ahead
            ]
            for month in YEAR:
                sold = size * seasons[month.month - 1] * draw.gauss(1, noise) * swing[month]
                rate = new if month > YEAR[2] else old
                sales.append(entry(month, each, sold, places=0))
                filed.append(Entry(month, each, "", rate))
                collections.append(entry(month, each, sold * float(rate)))
        opening = exact(dollars * draw.uniform(-1, 1))
        groups.append(Group(group, tuple(own), unit, places, opening, (Continuing(new, ahead[2]),)))
    shared_by = "Peak" if groups[1:] else ""
    parts = (
        Part("Programs", exact(12e6 * draw.uniform(0.9, 1.1)), allocator=shared_by),
        Part("Deferral", exact(16_200_000), 36, shared_by),
    )
    terms = Terms(
        "Example", "19", "Electricity", "Rule 1", "X", "Surcharge", effective, 15, parts, tuple(groups)
    )
    tables = {"forecast": forecast, "costs": costs, "collections": collections}
    tables["allocators"] = [
        entry(date.min, each, load[5], "Peak") for each, load in loads.items() if shared_by
    ]
    tables["interest"] = [entry(YEAR[0], "", 8.4), entry(ahead[0], "", 7.9)]
    case = Case(replace(terms, first=YEAR[0], last=YEAR[-1]), **placed(tables))
    evidence = replace(evidence_for(case, draw), sales=tuple(sales), filed_rates=tuple(filed))
    return Good(name, "surcharge", case, evidence)


def evidence_for(case, draw):
    """The ledger and the order exactly, and last year roughly."""
    terms, result = case.terms, reconcile(case)

    def roughly(value, spread, places=2):
        return exact(float(value) * draw.uniform(1 - spread, 1 + spread), places)

    year = [row for row in case.forecast if row.month in terms.recovery]
    earlier = {
        "forecast": tuple(
            replace(x, month=add_months(x.month, -12), value=roughly(x.value, 0.03, 0)) for x in year
        ),
        "allocators": tuple(
            replace(x, month=date(2020, 1, 1), value=roughly(x.value, 0.02)) for x in case.allocators
        ),
        "interest": tuple(replace(x, month=date(2020, 1, 1)) for x in case.interest[:1]),
    }
    return Evidence(
        earlier=earlier,
        control_totals=ledger_of(case.costs),
        order_totals={part.name: part.amount for part in terms.parts},
        last_parts={part.name: roughly(x, 0.1) for part, x in zip(terms.parts, result.taken, strict=True)},
        opening_balances={group.name: group.opening_balance for group in terms.groups},
        last_rates={each.name: roughly(each.rate, 0.1, 8) for each in result.groups},
    )


def invented_surcharges(seed):
    return [
        surcharge("allocated surcharge", ELECTRIC, seed, 0.04),
        surcharge("gas surcharge", GAS, seed, 0.11),
    ]


def shared_surcharge(name):
    """These have no billed quantities, so a class's sales are what its collections imply at one rate."""
    [case] = read_case(SHARED / "cases" / name).charges
    filed, sales = [], []
    for group in case.terms.groups:
        rows = [row for row in case.collections if row.service_class in group.classes]
        quantity = total(x.value for x in case.forecast if x.service_class in group.classes)
        rate = group.continuing[0].rate if group.continuing else total(x.value for x in rows) / quantity
        filed += [replace(row, value=rate) for row in rows]
        sales += [replace(row, value=row.value / rate) for row in rows]
    evidence = replace(evidence_for(case, random.Random(name)), filed_rates=tuple(filed), sales=tuple(sales))
    return Good(name, "surcharge", case, evidence)
