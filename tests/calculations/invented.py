"""Builds small invented cases. Months are written 2024-01, and amounts as integers or text.

Left alone, `case()` is calendar 2024 for one class that bills exactly its target of $1,000 a month, with a
deposit rate of 12% (1% a month), a forecast of 1,000 kWh a month and a rate effective March 1, 2025.
"""

from dataclasses import replace
from datetime import date
from decimal import Decimal

from calculations.engine.entries import Entry, Origin
from calculations.engine.interest import InterestMethod
from calculations.engine.months import add_months, iso_month, months_through
from calculations.engine.rdm.case import Case, ContinuingRate, Group, InterimTerms, OpeningLine, Terms


def day(text):
    """A date, or the first day of a month."""
    return date.fromisoformat(text if len(text) > 7 else f"{text}-01")


def row(month, value, label="", service_class="SC1", reason=""):
    return Entry(day(month), service_class, label, Decimal(value), reason)


def monthly(first, last, value, label="", classes=("SC1",)):
    months = months_through(day(first), day(last))
    return [row(iso_month(month), value, label, name) for month in months for name in classes]


def deposit(effective, percent):
    return row(effective, percent, service_class="")


def group(name="Residential", classes=("SC1",), *, opening=0, continuing=(), unit="kWh", decimals=6):
    """`continuing` holds pairs of a rate and its last month."""
    rates = tuple(ContinuingRate(Decimal(rate), day(through)) for rate, through in continuing)
    return Group(name, tuple(classes), unit, decimals, Decimal(opening), rates)


def interim(rule="amount", *, amount=None, percent=None, **others):
    amount, percent = (None if value is None else Decimal(value) for value in (amount, percent))
    return InterimTerms(rule, percent, amount, **others)


def terms(*groups, first="2024-01", last="2024-12", effective="2025-03-01", **changes):
    plain = Terms(
        company="Example Gas and Electric Corporation",
        schedule="19",
        service="Electricity",
        authority="Leaf 12, Revision 3",
        counted=("customer_charge", "energy_charge"),
        excluded=("sbc",),
        first=day(first),
        last=day(last),
        effective=day(effective),
        notice_days=30,
        interim=interim(amount=500),
        groups=groups or (group(),),
    )
    return replace(plain, **changes)


def case(of=None, *, through=None, short=None, percent=12, **tables):
    """A case of the terms `of`. `short` maps a month to how far the first class billed below its target.

    A table that is given replaces the plain one. Each row gets its place in a file named for the table.
    """
    of = of or terms()
    first, last, classes = iso_month(of.first), iso_month(of.last), of.classes
    shortfalls = {(day(month), classes[0]): Decimal(value) for month, value in (short or {}).items()}
    plain = {
        "targets": monthly(first, last, 10 if of.per_customer else 1000, classes=classes),
        "billed": [
            replace(entry, value=entry.value - shortfalls.get((entry.month, entry.service_class), 0))
            for entry in monthly(first, through or last, 1000, "energy_charge", classes)
        ],
        "customers": monthly(first, last, 100, classes=classes) if of.per_customer else [],
        "forecast": monthly(first, iso_month(add_months(of.effective, 11)), 1000, classes=classes),
        "interest": [deposit(iso_month(month), percent) for month in (of.first, add_months(of.first, 12))],
    }
    return Case(of, **{name: _placed(name, rows) for name, rows in (plain | tables).items()})


def busy_case(*, through="2024-12", **changes):
    """Two groups at a utility's scale, with every kind of input. Its trigger is met in February."""
    residential = replace(
        group(opening="-250000.25", continuing=[("0.00041", "2025-04"), ("-0.000125", "2025-01")]),
        opening_lines=(
            OpeningLine("Closing balance of 2023", Decimal("-260000.25")),
            OpeningLine("Restatement of 2023", Decimal(10000)),
        ),
    )
    general = group("General service", ("SC2", "SC3"), opening="81234.56", unit="kW", decimals=2)
    rule = interim("either", amount=400_000, percent="4.25", once_a_year=False)
    of = terms(residential, general, **{"interim": rule} | changes)

    def varied(last, size, step, label=""):
        rows = monthly("2024-01", last, size, label, of.classes)
        return [replace(e, value=e.value + Decimal(step) * (n * 7 % 11)) for n, e in enumerate(rows)]

    return case(
        of,
        targets=varied("2024-12", *(("41.2575", "0.1325") if of.per_customer else (4_100_000, "13250.17"))),
        customers=varied("2024-12", 99_000, 137) if of.per_customer else [],
        billed=varied(through, 1_200_000, "911.03", "customer_charge")
        + varied(through, 2_750_000, "21007.41", "energy_charge")
        + varied(through, 90_000, "55.55", "sbc"),
        forecast=[
            replace(entry, value=entry.value * 400) if entry.service_class == "SC1" else entry
            for entry in varied("2026-02", 150_000, 1_234)
        ],
        interest=[deposit("2024-07-15", "3.35"), deposit("2023-12", "4.2"), deposit("2025-02", "2.95")],
        collections=[
            *monthly("2024-01", "2024-10", "-20100.10", "prior"),
            *monthly("2024-01", "2024-10", "3950.75", "prior", ("SC2", "SC3")),
            *monthly("2024-08", "2024-12", "41000.01", "current"),
        ],
        adjustments=[
            row("2024-01", "18000.40", "proration", reason="Rate change on January 1"),
            row("2024-03", "2500", "outage_credit", "SC2", "Ice storm"),
            row("2024-04", "-730.19", "revenue_correction", "SC3", "Rebilled account"),
            row("2024-04", "1200", "target_correction", reason="Ordered correction"),
            row("2023-06", "100000.14", "migration_in", "SC2", "Contract ended"),
            row("2024-05", "50000", "migration_in", "SC2", "Allocation expired"),
            row("2024-05", "6400.33", "migration_out", "SC3", "Flexible rate contract"),
        ],
    )


def method(*, tax_percent=0, **options):
    return InterestMethod(tax_percent=Decimal(tax_percent), **options)


def _placed(table, rows):
    return tuple(replace(entry, origin=Origin(f"{table}.csv", n)) for n, entry in enumerate(rows, 2))
