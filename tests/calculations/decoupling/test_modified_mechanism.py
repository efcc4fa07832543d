"""The gas leaf's materiality and ROE tests, with no interest."""

from datetime import date
from decimal import Decimal

import pytest

from calculations.engine.money import shared_out
from calculations.mechanisms.models import ModificationTest
from tests.calculations.books import Office, months


@pytest.fixture
def gas(schedule, analyst, manager):
    """Targets are $12,000 a class, so 5% is $600. The original yields 600.00, 599.99 and 1,200.00."""
    office = Office(schedule, analyst, manager, classes=("SC1", "SC3", "SC5"), percent=0)
    year = office.open_year(2024)
    office.add_terms(modified=True, effective=date(2024, 1, 1))
    office.bill("2024-01", "2024-12")
    office.load(
        "billed",
        [("2024-12", n, "energy_charge", a) for n, a in (("SC1", 400), ("SC3", "400.01"), ("SC5", -200))],
    )
    targets = {"SC1": 1010, "SC3": 1050, "SC5": 1020}  # a further 120, 600 and 240 in the year
    office.load(
        "modified_targets", [(m, n, t) for m in months("2024-01", "2024-12") for n, t in targets.items()]
    )
    return office, year


def test_below_five_percent_the_modification_is_cancelled_and_the_original_stands(gas):
    office, year = gas
    office.save(ModificationTest(rate_year=year))
    assert [group.variance for group in office.run(year).result.groups] == [720, Decimal("599.99"), 1440]


def test_staff_can_choose_the_base(gas):
    office, year = gas
    office.save(ModificationTest(rate_year=year, bases={"SC1": "12000.01", "SC3": "11999.80"}))
    assert [test.is_material for test in office.run(year).case.comparison.groups] == [False, True, True]


@pytest.mark.parametrize(
    ("excess", "deferred"),
    [("100", ["33.33", "0", "66.67"]), ("1000", ["120", "0", "240"]), ("-5", ["0"] * 3)],
)
def test_the_smaller_of_additional_revenue_and_excess_earnings_is_credited_next_year(gas, excess, deferred):
    office, year = gas
    office.save(ModificationTest(rate_year=year, excess_earnings=Decimal(excess)))
    following = office.open_year(2025)
    office.bill("2025-01")
    openings = [each.group.opening_balance for each in office.run(following).result.groups]
    assert openings == [
        closing - Decimal(x) for closing, x in zip((720, Decimal("599.99"), 1440), deferred, strict=True)
    ]


def test_the_deferral_is_explained(gas):
    office, year = gas
    office.save(ModificationTest(rate_year=year, excess_earnings=Decimal(100)))
    run = office.run(year)
    explained = [run.method.explain(run.case, run.result, key) for key in ("all/deferred", "0/additional")]
    assert [[part.value for part in each.parts] for each in explained] == [[360, 100], [720, 600]]


def test_shares_add_up_to_the_cent():
    assert shared_out(Decimal(100), [Decimal(1)] * 3) == [
        Decimal("33.34"),
        Decimal("33.33"),
        Decimal("33.33"),
    ]
