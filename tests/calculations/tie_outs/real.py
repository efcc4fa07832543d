"""The public series in the reference material, put through the tie-outs as an office would load them."""

import csv
from collections import Counter
from dataclasses import replace
from decimal import Decimal

from calculations.engine._tie_outs import Evidence, of_rdm, of_supply_charge, of_table
from calculations.engine.entries import Entry
from calculations.engine.gas.cost import Case, Figures, Purchase, supply_charge
from calculations.engine.months import add_months
from calculations.engine.rdm.reconcile import reconcile
from tests.calculations import invented
from tests.calculations.tie_outs.good import GAS_TERMS
from tests.shared import SHARED

CLASSES = {"res": "Residential", "com": "Commercial", "ind": "Industrial"}


def read(name):
    with (SHARED / "data" / name).open() as file:
        return list(csv.DictReader(file))


def eia(column, scale, label=""):
    return [
        Entry(invented.day(row["month"]), name, label, Decimal(row[f"{key}_{column}"]) * scale)
        for row in read("rge_eia861m_monthly_2010_2023.csv")
        for key, name in CLASSES.items()
    ]


def heating():
    """Therms for 250,000 homes: 20 a month, and 0.13 for each degree day."""
    therms = Counter()
    for row in read("rochester_daily_hdd_2010_2018.csv"):
        therms[invented.day(row["date"][:7])] += Decimal(row["hdd65_derived"] or 0) * Decimal("0.13")
    return [Entry(month, "Heating", "", (value + 20) * 250_000) for month, value in therms.items()]


def uploads(table, rows, unit="kWh"):
    """Each month from the thirteenth on, loaded alone on top of the two years before it."""
    for month in sorted({row.month for row in rows})[12:]:
        known = tuple(row for row in rows if add_months(month, -24) <= row.month < month)
        own = [row for row in rows if row.month == month]
        yield of_table(
            table, table, own, Evidence(earlier={table: known}), units={own[0].service_class: unit}
        )


def years():
    """The targets are the year before's revenue, and the forecast is the year's own sales."""
    revenue, sales = eia("revenue_kusd", 1000, "energy_charge"), eia("sales_mwh", 1000)

    def of(rows, year, later=0, **changes):
        return [replace(x, month=add_months(x.month, later), **changes) for x in rows if x.month.year == year]

    groups = [invented.group(name, [name]) for name in CLASSES.values()]
    for year in range(2011, 2024):
        terms = invented.terms(*groups, first=f"{year}-01", last=f"{year}-12", effective=f"{year + 1}-01-01")
        tables = {"targets": of(revenue, year - 1, 12, label=""), "forecast": of(sales, year, 12)}
        case = invented.case(terms, percent=3, billed=of(revenue, year), **tables)
        yield of_rdm(case, reconcile(case))


def worksheets(months):
    """Gas is priced at the mean of so many months of Henry Hub, and tied to the month before."""
    prices = [Decimal(row["usd_per_mmbtu"]) for row in read("henry_hub_monthly_2010_2024.csv")]
    last = None
    for start in range(len(prices) - months + 1):
        price = round(sum(prices[start : start + months]) / months, 4)
        gas = Purchase("North", "commodity", Decimal(1000), price)
        demand = Purchase("North", "demand", Decimal(100), Decimal(5))
        case = Case(GAS_TERMS, (gas, demand), Figures(Decimal(1000)))
        if last:
            yield of_supply_charge(case, supply_charge(case), Evidence(last_worksheet=last))
        last = case


def summary():
    revenue = eia("revenue_kusd", 1000)
    series = {
        **{
            f"{name} revenue": uploads("billed", [x for x in revenue if x.service_class == name])
            for name in CLASSES.values()
        },
        "Sales, three classes": uploads("sales", eia("sales_mwh", 1000)),
        "Customers, three classes": uploads("customers", eia("customers", 1)),
        "Heating sales": uploads("sales", heating(), "therm"),
        "Rate years": years(),
        "Spot price": worksheets(1),
        "Twelve-month price": worksheets(12),
    }
    for name, reports in series.items():
        warnings = [report.warnings for report in reports]
        titles = Counter(each.tie_outs[0].rule.title for found in warnings for each in found)
        yield f"{name}: {sum(map(bool, warnings))} of {len(warnings)} draw a warning. {dict(titles)}"
