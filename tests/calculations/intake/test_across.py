"""Years across, two rows of names across, and rows that a column other than the charge tells apart."""

from dataclasses import replace
from decimal import Decimal

import pytest

from tests.calculations.intake.files import NAMES, figures, read, refusal, values

WHOLE = replace(NAMES, whole={"component": "energy_charge"})
CUSTOMER, ENERGY = "customer_charge", "energy_charge"


@pytest.mark.parametrize(
    "text",
    [
        "Year,2013,2014\nRate,4,3.5\n",
        "Customer deposit rates\n,CY 2013,CY 2014\nDeposit rate,4%,3.5%\n\nSource: the annual letter\n",
        "2013,2014\n4%,3.5%\n",
        "Effective,1/1/2013,1/1/2014\nPercent,4,3.5\n",
    ],
)
def test_deposit_rates_may_run_across(text):
    assert figures(text, "interest") == [("2013-01", "", "", 4), ("2014-01", "", "", Decimal("3.5"))]


def test_two_rows_of_rates_across_are_not_chosen_between():
    assert "no column is headed" in refusal("Year,2013,2014\nGross,4,3.5\nNet of tax,3,2\n", "interest")


@pytest.mark.parametrize(
    "text",
    [
        ",SC1,,SC2,\nMonth,Customer charge,Energy charge,Customer charge,Energy charge\nJan-14,1,2,3,4\n",
        ",Customer charge,,Energy charge,\nMonth,SC1,SC2,SC1,SC2\nJan-14,1,3,2,4\nTotal,1,3,2,4\n",
        ",SC1,,,SC2,,\nMonth,Customer charge,Energy charge,Total,Customer charge,Energy charge,Total\n"
        "Jan-14,1,2,3,3,4,7\n",
    ],
)
def test_classes_and_charges_may_both_run_across(text):
    assert sorted(figures(text, names=WHOLE)) == [
        ("2014-01", "SC1", CUSTOMER, 1),
        ("2014-01", "SC1", ENERGY, 2),
        ("2014-01", "SC2", CUSTOMER, 3),
        ("2014-01", "SC2", ENERGY, 4),
    ]


def test_each_month_may_head_its_charges():
    text = (
        ",Jan-14,,Feb-14,\nClass,Customer charge,Energy charge,Customer charge,Energy charge\nSC1,1,2,3,4\n"
    )
    assert [(month, charge, value) for month, _, charge, value in figures(text, names=WHOLE)] == [
        ("2014-01", CUSTOMER, 1),
        ("2014-01", ENERGY, 2),
        ("2014-02", CUSTOMER, 3),
        ("2014-02", ENERGY, 4),
    ]


def test_a_division_or_a_version_is_not_taken_for_the_charge():
    text = "Month,Class,{},Amount\n2014-01,SC1,{},100\n2014-01,SC1,{},30\n"
    assert values(text.format("Division", "East", "West"), names=WHOLE) == [130]
    assert "Keep only the actual" in refusal(text.format("Version", "Actual", "Budget"), names=WHOLE)
    assert "headed charge type" in refusal(text.format("Line", "Delivery", "Taxes"), names=WHOLE)


def test_a_unit_that_is_given_once_goes_with_its_class():
    names = replace(NAMES, units={"SC1": "kWh", "SC2": "kWh"})
    text = "Class,Unit,Month,Quantity\nSC1,MWh,2014-01,1\n,,2014-02,2\nSC2,{},2014-01,5\n,,2014-02,6\n"
    assert values(text.format("kWh"), "forecast", names) == [1000, 2000, 5, 6]
    assert "the unit is empty" in refusal(text.format(""), "forecast", names)


def test_rarer_units_are_converted_or_refused():
    names, text = (
        replace(NAMES, units={"SC1": "therm"}),
        "Forecast ({})\nMonth,Class,Quantity\n2014-01,SC1,2\n",
    )
    assert read(text.format("MMDth"), "forecast", names).entries()[0].value == 20_000_000
    for unit, named in (("Bcf", "Bcf"), ("hundred cubic feet", "Ccf"), ("GJ", "GJ")):
        assert f"are in {named}, but" in refusal(text.format(unit), "forecast", names)
