import csv
from datetime import date
from decimal import Decimal

import pytest

from calculations.supply.proration import prorate_bill
from filings.printing.statement import Rate
from filings.refusal import Refusal
from tests.calculations.gas import record_statement
from tests.shared import SHARED, needs_shared


def charge(desk, number, effective, *rates):
    record_statement(desk.schedule, desk.analyst, desk.manager, "GSC", number, effective, *rates)


def bill(desk, previous, reading, heating=True, **more):
    days = {"previous_reading": date.fromisoformat(previous), "reading": date.fromisoformat(reading)}
    return prorate_bill(supply=desk.supply, heating=heating, **days, **more)


def test_a_bill_uses_filed_statements_and_the_latest_degree_days(desk):
    charge(desk, 1, "2025-09-01", "0.400000")
    charge(desk, 2, "2025-10-01", "0.500000")
    assert bill(desk, "2025-09-29", "2025-10-01", heating=False).charge == Decimal("0.45")
    desk.load(desk.supply, "degree_days", [("2025-09-30", 1)])
    with pytest.raises(Refusal, match="missing for October 1, 2025"):
        bill(desk, "2025-09-29", "2025-10-01")
    desk.load(desk.supply, "degree_days", [("2025-09-30", 2), ("2025-10-01", 8)])
    assert bill(desk, "2025-09-29", "2025-10-01").charge == Decimal("0.48")


def test_classes_with_different_charges_are_asked_for_by_name(desk):
    charge(
        desk,
        1,
        "2025-09-01",
        "0.40",
        Rate("Shops", ("SC2",), "therm", Decimal("0.30"), date(2025, 9, 1), None),
    )
    with pytest.raises(Refusal, match="Name the service class"):
        bill(desk, "2025-09-01", "2025-09-30", heating=False)
    assert bill(desk, "2025-09-01", "2025-09-30", heating=False, service_class="sc 2").charge == Decimal(
        "0.3"
    )


def test_charges_typed_without_trailing_zeros_are_prorated_to_the_terms_decimals(desk):
    charge(desk, 1, "2025-09-01", "0.4")
    charge(desk, 2, "2025-10-01", "0.5")
    assert str(bill(desk, "2025-09-27", "2025-10-01", heating=False).charge) == "0.425000"


@pytest.mark.parametrize(
    ("lines", "service_class", "cause"),
    [
        ([("Gas", "Dth")], "", "per Dth"),
        ([("Commodity", "therm"), ("Demand", "therm")], "SC1", "more than one charge for SC1"),
        ([("Gas", "Therms")], "SC9", "SC9 does not pay the charge. The statements name SC1"),
    ],
)
def test_a_bill_needs_one_charge_per_therm_for_its_class(desk, lines, service_class, cause):
    rates = (Rate(label, ("SC1",), unit, Decimal(4), date(2025, 9, 1), None) for label, unit in lines)
    charge(desk, 1, "2025-09-01", *rates)
    with pytest.raises(Refusal, match=cause):
        bill(desk, "2025-09-01", "2025-09-30", heating=False, service_class=service_class)


@pytest.mark.parametrize(
    ("rows", "cause"),
    [([("2025-01-01", -1)], "from 0 to 130"), ([("2025-01-01", 1), ("2025-01-01", 2)], "second row")],
)
def test_impossible_degree_days_are_refused(desk, rows, cause):
    with pytest.raises(Refusal, match=cause):
        desk.load(desk.supply, "degree_days", rows)


@needs_shared
def test_rochesters_daily_file_loads_as_it_is_and_weights_a_winter_bill(desk):
    path = SHARED / "data" / "rochester_daily_hdd_2010_2018.csv"
    with path.open("rb") as file:
        desk.load_file(desk.supply, "degree_days", file)
    heat = {
        row["date"]: Decimal(row["hdd65_derived"]) for row in csv.DictReader(path.read_text().splitlines())
    }
    charge(desk, 1, "2010-01-01", "0.400000")
    charge(desk, 2, "2014-01-01", "0.500000")
    december = sum(value for day, value in heat.items() if "2013-12-15" < day < "2014")
    january = sum(value for day, value in heat.items() if "2014" < day <= "2014-01-15")
    winter = bill(desk, "2013-12-15", "2014-01-15")
    assert [each.degree_days for each in winter.weights] == [december, january]
    assert winter.charge == round((4 * december + 5 * january) / (december + january) / 10, 6)
    assert bill(desk, "2011-07-15", "2011-07-25").weighted_by == "calendar days"
