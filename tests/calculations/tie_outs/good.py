"""Invented good cases, each with the independent figures that an office could give for it."""

import json
import random
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal

from calculations.cases import folder, gas
from calculations.cases.files import CaseFiles
from calculations.engine import _tie_outs as tie_outs
from calculations.engine import cost_recovery
from calculations.engine._surcharge import reconcile as surcharge
from calculations.engine._tie_outs import Evidence
from calculations.engine.entries import Entry, Origin
from calculations.engine.gas import cost
from calculations.engine.interest import InterestMethod
from calculations.engine.money import rounded, total
from calculations.engine.months import add_months, months_through
from calculations.engine.rdm.case import Case, ContinuingRate, Group
from calculations.engine.rdm.reconcile import reconcile
from filings.refusal import refuse_any
from tests.calculations import invented
from tests.shared import SHARED

YEAR = months_through(date(2024, 1, 1), date(2024, 12, 1))
COOLING = (1.12, 1.02, 0.95, 0.84, 0.85, 1.02, 1.25, 1.2, 0.98, 0.86, 0.88, 1.03)
HEATING = (2.15, 1.95, 1.6, 1.0, 0.52, 0.3, 0.26, 0.26, 0.31, 0.65, 1.2, 1.8)
LEVEL = (1,) * 12
GAS_TERMS = cost.Terms(
    "Example Gas",
    "16",
    "Gas",
    "Leaf 69",
    date(2025, 10, 23),
    date(2025, 11, 1),
    date(2025, 11, 30),
    date(2025, 11, 1),
    factor_of_adjustment=Decimal("1.02"),
)
DEPOSIT = (("2023-01", "3.1"), ("2024-01", "4.2"), ("2025-01", "3.6"))


@dataclass(frozen=True)
class Good:
    """`case` is the engine's case or, for a typed statement, its rates."""

    name: str
    kind: str
    case: object
    evidence: Evidence
    interim: date | None = None

    def result(self, case):
        if self.kind == "rdm":
            return reconcile(case, interim_effective=self.interim)
        if self.kind == "surcharge":
            return surcharge.reconcile(case)
        return {"gsc": cost.supply_charge, "recovery": cost_recovery.reconcile, "typed": dict}[self.kind](
            case
        )

    def report(self, case=None, evidence=None, result=None):
        """As the commands do it: what cannot be true is refused."""
        case, evidence = case or self.case, evidence or Evidence()
        if self.kind == "typed":
            return tie_outs.of_typed_rates(case, evidence)
        result = result or self.result(case)
        refuse_any(tie_outs.impossible_in(case, result))
        of = {"rdm": tie_outs.of_rdm, "gsc": tie_outs.of_supply_charge, "recovery": tie_outs.of_cost_recovery}
        of["surcharge"] = tie_outs.of_surcharge
        return of[self.kind](case, result, evidence)


def exact(value, places=2):
    return rounded(Decimal(str(value)), places)


def entry(month, name, value, label="", places=2):
    return Entry(month, name, label, exact(value, places))


def placed(tables):
    return {
        name: tuple(replace(row, origin=Origin(f"{name}.csv", n)) for n, row in enumerate(rows, 2))
        for name, rows in tables.items()
    }


def ledger_of(rows, table=""):
    sums = {}
    for row in rows:
        sums[row.month, row.service_class] = sums.get((row.month, row.service_class), 0) + row.value
    return tuple(Entry(month, name, table, value) for (month, name), value in sums.items())


@dataclass(frozen=True)
class Load:
    """A class: `weather` is its share of the month's common swing, and `noise` its own."""

    name: str
    unit: str
    customers: int
    use: float
    fixed: float
    price: float
    seasons: tuple
    weather: float
    noise: float


ELECTRIC = (
    Load("SC1", "kWh", 300_000, 650, 21, 0.045, COOLING, 1, 0.01),
    Load("SC2", "kWh", 28_000, 900, 24, 0.035, COOLING, 0.6, 0.012),
    Load("SC3", "kW", 1_100, 130, 250, 15, LEVEL, 0.3, 0.012),
)
GAS = (
    Load("SC1", "therm", 280_000, 85, 17, 0.26, HEATING, 1, 0.02),
    Load("SC3", "therm", 9_000, 900, 45, 0.17, HEATING, 0.8, 0.03),
)
LUMPY = (ELECTRIC[0], Load("SC9", "kW", 7, 900, 600, 9, LEVEL, 0, 0.18))


def rdm(name, loads, seed, weather, per_customer=False):
    """Two years of a utility. Bills are customer charges and usage, and last year's rate changes in March."""
    draw = random.Random(seed)
    months = months_through(date(2023, 1, 1), date(2026, 2, 1))
    swing = {month: draw.gauss(0, weather) for month in months}
    tables = {key: [] for key in ("targets", "billed", "customers", "forecast", "collections")}
    groups, sales, filed = [], [], []
    for load in loads:
        places = 2 if load.unit == "kW" else 6
        old, new = (exact(load.price * draw.uniform(-0.04, 0.04), places) for _ in "12")
        bias, opening = draw.uniform(-0.03, 0.03), 0
        for month in months:
            use = load.use * load.seasons[month.month - 1]
            count = round(load.customers * (1 + 0.0004 * months.index(month) + draw.gauss(0, 0.002)))
            sold = count * use * max(0.2, 1 + bias + load.weather * swing[month] + draw.gauss(0, load.noise))
            rate = old if month < date(2024, 3, 1) else new
            if date(2024, 1, 1) <= month < date(2025, 3, 1):
                opening += float(rate) * load.customers * use
            if month.year > 2024:
                tables["forecast"].append(entry(month, load.name, count * use, places=0))
                continue
            target = (load.fixed + use * load.price) * (1 if per_customer else load.customers)
            tables["targets"].append(entry(month, load.name, target))
            tables["billed"] += [
                entry(month, load.name, count * load.fixed, "customer_charge"),
                entry(month, load.name, sold * load.price, "energy_charge"),
                entry(month, load.name, sold * load.price * 0.09, "sbc"),
            ]
            tables["customers"] += [entry(month, load.name, count, places=0)] if per_customer else []
            sales.append(entry(month, load.name, sold, places=0))
            if month.year == 2024:
                filed.append(Entry(month, load.name, "", rate))
                tables["collections"].append(entry(month, load.name, sold * float(rate), "prior"))
        continuing = (ContinuingRate(new, date(2025, 2, 1)),)
        groups.append(Group(load.name, (load.name,), load.unit, places, exact(opening), continuing))
    earlier = {key: tuple(row for row in rows if row.month.year == 2023) for key, rows in tables.items()}
    tables = {key: [row for row in rows if row.month.year > 2023] for key, rows in tables.items()}
    tables["interest"] = [invented.deposit(*each) for each in DEPOSIT]
    first = loads[0]
    size = first.customers * first.fixed
    tables["adjustments"] = [
        entry(YEAR[0], first.name, size * 0.04, "proration"),
        entry(YEAR[5], first.name, size * -0.02, "revenue_correction"),
    ]
    terms = invented.terms(*groups, basis="revenue_per_customer" if per_customer else "revenue")
    case = Case(terms, **placed(tables))
    last = {group.name: group.continuing[0].rate for group in groups}
    evidence = replace(
        totals_of(case), earlier=earlier, filed_rates=tuple(filed), sales=tuple(sales), last_rates=last
    )
    return Good(name, "rdm", case, evidence)


def totals_of(case):
    """The general ledger's and the order's, taken before any slip is planted."""
    terms = case.terms
    year = [row for row in case.targets if terms.first <= row.month <= terms.last]
    return Evidence(
        control_totals=ledger_of(row for row in case.billed if row.label in terms.counted),
        adjustment_totals=tuple(Entry(x.month, "", x.label, x.value) for x in case.adjustments),
        opening_balances={group.name: group.opening_balance for group in terms.groups},
        order_totals={n: total(row.value for row in year if row.service_class == n) for n in terms.classes},
    )


def month_before(case, seed):
    """Prices moved together by up to 12%, and everything else a little."""
    draw = random.Random(seed)
    market = draw.uniform(0.88, 1.12)

    def moved(value, by=1, places=0):
        return exact(float(value) * by * draw.uniform(0.98, 1.02), places)

    purchases = tuple(
        replace(
            x, quantity=moved(x.quantity), rate=moved(x.rate, market if x.charge == "commodity" else 1, 4)
        )
        for x in case.purchases
    )
    figures = {key: moved(value, places=4) for key, value in vars(case.figures).items()}
    return Evidence(last_worksheet=replace(case, purchases=purchases, figures=cost.Figures(**figures)))


def supply(seed):
    draw, purchases = random.Random(seed), []
    market = draw.uniform(2.5, 7)
    for name in ("North", "South", "East", "Lake", "Valley"):
        size = draw.uniform(2e6, 6e6)
        purchases += [
            cost.Purchase(name, "commodity", exact(size, 0), exact(market * draw.uniform(0.85, 1.15), 4)),
            cost.Purchase(
                name, "demand", exact(size * draw.uniform(0.12, 0.2), 0), exact(draw.uniform(4, 7), 4)
            ),
        ]
    purchases = placed({"purchases": purchases})["purchases"]
    bought = float(total(x.quantity for x in purchases if x.charge == "commodity"))
    sold = bought * 1.35 * draw.uniform(0.97, 1.01)
    sizes = (sold * 1.7, sold * 0.7, sold / 200, market, bought * 0.35, market * draw.uniform(0.8, 1.2), 5000)
    case = cost.Case(
        GAS_TERMS,
        additions=(cost.Addition("Annual reconciliation", Decimal("-0.012400")),),
        purchases=purchases,
        figures=cost.Figures(*(exact(size, 4 if size < 100 else 0) for size in sizes)),
        incentives=(cost.Incentive("Capacity release", exact(bought * market / 70), Decimal(85)),),
    )
    return Good("gas supply", "gsc", case, month_before(case, seed))


def recovery(purpose, seed):
    draw, purpose = random.Random(seed), cost_recovery.Purpose(purpose)
    is_mfc = purpose == "mfc"
    seasons, weather = (COOLING, 0.03) if is_mfc else (HEATING, 0.09)
    tables = {key: [] for key in ("owed", "recovered", "sales", "forecast", "unit_charges")}
    price = 0.45
    for month in months_through(date(2023, 1, 1), date(2026, 2, 1)):
        normal = 2e7 * seasons[month.month - 1]
        sold, price = normal * (1 + draw.gauss(0, weather)), price * (1 + draw.gauss(0, 0.03))
        if month.year > 2024:
            tables["forecast"].append(
                entry(month, "", normal * (0.3 if purpose == "por_true_up" else 1), places=0)
            )
        elif purpose == "gas_cost":
            tables["owed"] += [
                entry(month, "", sold * price * draw.gauss(1, 0.04), "Commodity"),
                entry(month, "", 2.4e6 * draw.gauss(1, 0.01), "Demand"),
            ]
            tables["recovered"].append(entry(month, "", sold * (price + 0.12)))
        else:
            tables["owed"] += [
                entry(month, "", 60_000, "Collection"),
                entry(month, "", 24_000, "Customer care"),
            ]
            if is_mfc:
                tables["sales"].append(entry(month, "", sold, places=0))
            elif purpose == "por_true_up":
                tables["recovered"].append(entry(month, "", sold * 0.0042))
    if is_mfc:
        charges = (("Collection", 0.003), ("Customer care", 0.0012))
        tables["unit_charges"] = [entry(YEAR[0], "", value, name, 6) for name, value in charges]
    earlier = {key: tuple(row for row in rows if row.month.year == 2023) for key, rows in tables.items()}
    tables = {key: [row for row in rows if row.month.year > 2023] for key, rows in tables.items()}
    tables["interest"] = [invented.deposit(*each) for each in DEPOSIT]
    dates = YEAR[0], YEAR[-1], date(2025, 3, 1), date(2026, 2, 28)
    terms = cost_recovery.Terms(
        purpose, "Example", "16", "Gas", "Rule 1", *dates, "kWh" if is_mfc else "therm", 6
    )
    if purpose != "por_charge":
        opening = total(row.value for row in tables["owed"]) * exact(draw.uniform(-0.03, 0.03), 4)
        terms = replace(terms, interest=InterestMethod(), opening_balance=exact(opening))
    case = cost_recovery.Case(terms, **placed(tables))
    totals = tuple(row for key in ("owed", "recovered", "sales") for row in ledger_of(tables[key], key))
    earlier["forecast"] = tuple(
        replace(row, month=add_months(row.month, -12), value=exact(float(row.value) * draw.gauss(1, 0.02), 0))
        for row in tables["forecast"][:12]
    )
    last = cost_recovery.reconcile(case).rate * exact(draw.uniform(0.9, 1.1))
    return Good(
        purpose.value,
        "recovery",
        case,
        Evidence(
            earlier=earlier,
            control_totals=totals,
            last_rates={"": last},
            opening_balances={"": terms.opening_balance},
        ),
    )


def typed(seed):
    draw = random.Random(seed)
    last = {f"SC {number}": exact(draw.uniform(0.002, 0.02), 6) for number in range(1, 7)}
    move = draw.uniform(0.9, 1.1)
    rates = {name: exact(float(rate) * move * draw.uniform(0.995, 1.005), 6) for name, rate in last.items()}
    return Good("typed", "typed", rates, Evidence(last_rates=last))


def invented_cases(seed):
    return [
        rdm("seasonal electric", ELECTRIC, seed, 0.04),
        rdm("noisy gas", GAS, seed, 0.11, per_customer=True),
        rdm("small lumpy class", LUMPY, seed, 0.04),
        supply(seed),
        *(recovery(purpose, seed) for purpose in cost_recovery.Purpose),
        typed(seed),
    ]


def shared_case(name):
    path = SHARED / "cases" / name
    if name == "gas-supply":
        case = gas.read_case(CaseFiles.in_folder(path))
        return Good(name, "gsc", case, month_before(case, 0))
    expected, case = json.loads((path / "expected.json").read_text()), folder.read_case(path)
    interim = date.fromisoformat(expected["effective"]) if expected["kind"] == "interim" else None
    # These cases have no billed quantities, so the forecast's first year is roughened to stand for them.
    draw, until = random.Random(name), add_months(min(row.month for row in case.forecast), 12)
    sales = tuple(
        entry(add_months(row.month, -12), row.service_class, float(row.value) * draw.gauss(1, 0.03), places=0)
        for row in case.forecast
        if row.month < until
    )
    return Good(name, "rdm", case, replace(totals_of(case), sales=sales), interim)


SHARED_CASES = (
    *("electric-plain", "electric-annual", "gas-per-customer", "lighting-combined", "gas-supply"),
    *("electric-interim", "gas-late-interim", "electric-calendar-year-to-date", "eia-rge-2014"),
)
