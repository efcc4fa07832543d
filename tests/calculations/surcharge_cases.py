"""Small invented surcharges, whose figures can be worked out by hand."""

from dataclasses import replace
from datetime import date
from decimal import Decimal

from calculations.engine._surcharge.case import Case, Continuing, Gathered, Group, Part, StatementCase, Terms
from calculations.engine.entries import Entry, Origin
from calculations.engine.interest import InterestMethod
from calculations.engine.rdm.case import DerivedRate, OpeningLine
from tests.shared import SHARED

SHARED_FOLDERS = sorted(SHARED.glob("cases/surcharge-*"))
JANUARY, FEBRUARY, MARCH, APRIL, MAY = (date(2025, n, 1) for n in range(1, 6))
HOMES = Group("Homes", ("SC1", "SC1C"), "kWh", 6)
STANDBY = DerivedRate("Standby", ("SC7",), "contract kW", 2, Decimal("0.8"))
SHOPS = Group("Shops", ("SC2",), "kW", 2, derived=(STANDBY,))
STORMS = Part("Storms", Decimal(9000), 6, "Lines")
METERS = Part("Meters", Decimal(500), group="Shops")


def rows(file, *given):
    """Each is a month, a class, a label and a value."""
    return tuple(
        Entry(month, name, label, Decimal(value), origin=Origin(f"{file}.csv", row))
        for row, (month, name, label, value) in enumerate(given, 2)
    )


def allocator(name, day=date.min, **percents):
    return rows("allocators", *((day, each, name, value) for each, value in percents.items()))


def forecast(**monthly):
    return rows("forecast", *((m, name, "", x) for m in (MARCH, APRIL, MAY) for name, x in monthly.items()))


TERMS = Terms(
    "Example Gas and Electric", "19", "Electricity", "Rule 9", "STM", "Storm Surcharge", APRIL, 15,
    parts=(STORMS, METERS),
    groups=(
        replace(HOMES, opening_balance=Decimal(1000), continuing=(Continuing(Decimal("0.002"), APRIL),)),
        SHOPS,
    ),
    recovery_months=2, first=JANUARY, last=FEBRUARY,
)  # fmt: skip
CASE = Case(
    TERMS,
    forecast=forecast(SC1=90_000, SC1C=10_000, SC2=500),
    allocators=allocator("Lines", SC1=50, SC1C=10, SC2=35, SC7=5),
    costs=rows(
        "costs",
        (JANUARY, "", "Storms", 1000),
        (JANUARY, "", "Meters", 100),
        (FEBRUARY, "", "Storms", 2000),
        (MARCH, "", "Storms", 500),
    ),
    collections=rows(
        "collections",
        (JANUARY, "SC1", "", 180),
        (JANUARY, "SC1C", "", 20),
        (JANUARY, "SC2", "", 250),
        (JANUARY, "SC7", "", 50),
        (FEBRUARY, "SC1", "", 200),
    ),
    interest=rows("interest", (JANUARY, "", "", 12)),
)


def case(tables=None, **terms):
    return replace(CASE, terms=replace(TERMS, **terms), **tables or {})


def first_filing(*parts, groups=(HOMES, SHOPS), allocators=CASE.allocators, **terms):
    terms = replace(TERMS, parts=parts, groups=groups, first=None, last=None, **terms)
    quantities = {name: 500 if g.unit == "kW" else 50_000 for g in groups for name in g.classes}
    return Case(terms, forecast(**quantities), allocators if groups == (HOMES, SHOPS) else ())


def statement(*charges, gathered=()):
    terms = charges[0].terms if charges else TERMS
    heading = Terms(
        terms.company, terms.schedule, terms.service, terms.authority, terms.type,
        terms.title if len(charges) == 1 and not gathered else "Delivery Surcharges",
        terms.effective, terms.notice_days, (), (), terms.recovery_months,
    )  # fmt: skip
    return StatementCase(heading, charges, tuple(gathered))


def gathered(name, service_class, rate, unit="kWh", ends=None):
    return Gathered(name, service_class, unit, Decimal(rate), f"{name} Statement No. 4", ends)


PERCENT = Group("Suppliers", ("ESCO",), "percent", 3, Decimal(-40), (Continuing(Decimal("0.5"), MAY, APRIL),))
_REVISED = CASE.allocators + allocator("Lines", date(2025, 1, 15), SC1="33.33", SC1C="0.01", SC2="66.67")
_CREDITS = tuple(replace(row, value=-row.value - Decimal("0.03")) for row in CASE.costs)
_LINES = (OpeningLine("Last period", Decimal(900)), OpeningLine("Restated", Decimal(100)))
_IN_PART = (
    Continuing(Decimal("0.001"), MARCH),
    Continuing(Decimal("0.0035"), MAY, MARCH, ("SC1C",), "No. 2"),
)
_INSTALMENTS = (
    Entry(APRIL, "", "Meters", Decimal(250), "Instalment"),
    Entry(MAY, "", "Meters", Decimal(250)),
)
_THIRDS = tuple(Group(f"Zone {name}", (name,), "kWh", 8) for name in "ABC")
VARIETY = {
    "plain": statement(CASE),
    "capped": statement(case(threshold=Decimal(100), cap=Decimal(4000))),
    "under the threshold": statement(case(threshold=Decimal(50_000))),
    "closing": statement(case(threshold=Decimal(50_000), closing=True)),
    "capped credits": statement(
        case(
            {"costs": _CREDITS}, parts=(replace(STORMS, amount=Decimal("-100.01")), METERS), cap=Decimal(900)
        )
    ),
    "itemized": statement(case(itemized=True, interest=InterestMethod("opening", False, Decimal(25), True))),
    "projected": statement(case(interest=InterestMethod(projected=True))),
    "no interest": statement(case({"interest": ()})),
    "a revised allocator": statement(case({"allocators": _REVISED})),
    "rates in part": statement(
        case(
            groups=(replace(TERMS.groups[0], continuing=_IN_PART, opening_lines=_LINES), SHOPS),
            parts=(STORMS, replace(METERS, made_of=_INSTALMENTS)),
        )
    ),
    "opened in the gap": statement(
        case({"costs": CASE.costs[-1:], "collections": ()}, first=None, last=None, gap_from=MARCH)
    ),
    "first filing": statement(first_filing(STORMS)),
    "a tie": statement(
        replace(
            first_filing(Part("Study", Decimal("200.00"), allocator="Even"), groups=_THIRDS),
            allocators=allocator("Even", A="33.33", B="33.33", C="33.33"),
        )
    ),
    "a true-up alone": statement(first_filing(groups=(PERCENT,))),
    "several": statement(
        case(itemized=True),
        first_filing(Part("Credits", Decimal(-700), allocator="Lines"), title="Bill Credit"),
        first_filing(Part("Bad debt", Decimal(900)), groups=(PERCENT,), title="Discount"),
        gathered=[gathered("EAM", "SC1", "0.0004"), gathered("EAM", "all other", "0.0001")],
    ),
    "gathered alone": statement(
        gathered=[
            gathered("EAM", "all", "0.0004"),
            gathered("Total storms", "SC1", "-0.0001", ends=date(2025, 4, 30)),
        ]
    ),
}
