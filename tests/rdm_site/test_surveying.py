"""What setting up makes of workbooks of other shapes."""

from datetime import date
from decimal import Decimal

import pytest

from calculations.intake._last_statement import read_last_statement
from rdm_site._setting_up.survey import survey
from tests.calculations.inputs.test_workbooks import book

MONTHS = [date(2024, 1, 1), date(2024, 2, 1)]
CODES = ["SC 1", "SC 2"]


def grid(corner="Service Class", names=CODES):
    return [[corner, *MONTHS], *([name, 1000, 1100] for name in names)]


def listing(headings, *figures):
    return [["Month", "Class", *headings], *([month, name, *figures] for month in MONTHS for name in CODES)]


def surveyed(sheets):
    workbook, found = survey(book(**sheets), "book.xlsx", {})
    assert workbook.ready
    return [each.recipe.table for each in workbook.sheets], found


@pytest.mark.parametrize(
    ("sheets", "holds"),
    [
        ({"Data": listing(["Target", "Actual"], 10, 9)}, ["targets", "billed"]),
        (
            {"RDM": [*grid("Targets"), [], *grid("Actuals"), [], *grid("Over/(under)")]},
            ["targets", "billed", ""],
        ),
        (
            {"RDM Targets": grid(), "RDM Revenue": grid(), "RDM Collections": grid(), "Variance": grid()},
            ["targets", "billed", "rdm_billed", ""],
        ),
        ({"Targets": grid(), "Summary": [["Class", "Variance", "Rate"], ["SC 1", 5, 0.1]]}, ["targets", ""]),
    ],
)
def test_each_table_is_known_for_what_it_holds(db, sheets, holds):
    tables, found = surveyed(sheets)
    assert (tables, list(found.classes)) == (holds, ["SC1", "SC2"])


def test_classes_are_matched_across_spellings_and_keep_their_units(db):
    sheets = {
        "Targets": grid(names=["SC1 Residential", "SC2 General"]),
        "Forecast": grid(names=["SC 1 (kWh)", "SC 2 (kW)"]),
    }
    assert surveyed(sheets)[1].units == {"SC1": "kWh", "SC2": "kW"}


@pytest.mark.parametrize(
    "revenue",
    [
        listing(["Customer Charge", "SBC", "Total"], 1, 2, 3),
        [["Class", "Charge", *MONTHS], *([n, c, 1, 2] for n in CODES for c in ("Customer Charge", "SBC"))],
    ],
)
def test_charges_are_found_across_the_top_or_down_the_side(db, revenue):
    found = surveyed({"Targets": grid(), "Revenue": revenue})[1]
    assert (list(found.charges), found.is_whole) == (["Customer Charge", "SBC"], False)


def statement(title, unit="kWh", balance="Balance 12/31/2023"):
    rows = [
        [title],
        ["Class", "Unit", "Rate", balance],
        ["SC 1", unit, "(0.002)", "$1,200"],
        ["Total", "", "", "1200"],
    ]
    return read_last_statement([[*row, "", "", ""][:4] for row in rows])


def test_a_last_statement_gives_its_number_dates_and_figures():
    found = statement("RDM Statement #4, effective March 1, 2024 through 2/28/25")
    assert (found.number, found.effective, found.through) == (4, date(2024, 3, 1), date(2025, 2, 28))
    assert found.only("rate").figures == {"SC 1": Decimal("-0.002")}
    assert (found.only("balance").day, found.only("balance").figures) == (date(2023, 12, 31), {"SC 1": 1200})


@pytest.mark.parametrize(
    ("said", "figures"),
    [
        ({"title": "Dollars in thousands"}, []),
        ({"title": "Filed", "balance": "Balance ($000)"}, [Decimal("-0.002")]),
        ({"title": "Filed", "unit": "MWh"}, [1200]),
        ({"title": "Positive = owed to customers"}, [Decimal("-0.002"), -1200]),
    ],
)
def test_a_scale_a_unit_or_a_sign_is_heeded_and_named(said, figures):
    found = statement(**said)
    assert [figure for each in found.columns for figure in each.figures.values()] == figures
    assert len(found.warnings) == 1


def test_a_revenue_budget_and_billed_sales_are_no_forecast(db):
    sheets = {
        "Sheet1": listing(["Target"], 10),
        "Budget": [["Budget revenue"], *grid()],
        "Sales": [["Actual sales (kWh)"], *grid()],
    }
    assert surveyed(sheets)[0] == ["targets", "", "sales"]


def test_revenue_with_a_ledgers_signs_stops_at_the_first_page(db):
    rows = [["Month", "Class", "Amount"], *([date(2024, month, 1), "SC 1", -9] for month in range(1, 13))]
    workbook, _ = survey(book(Actuals=rows), "book.xlsx", {})
    assert "credits negative" in workbook.sheets[0].problems[0].cause


def statement_on(*rows):
    width = max(map(len, rows))
    return read_last_statement([[*row, *[""] * (width - len(row))] for row in rows])


@pytest.mark.parametrize(
    ("heading", "owed"),
    [
        ("Over/(Under) collection balance", -5),
        ("Over (under) recovered balance", -5),
        ("Balance due to customers", -5),
        ("Over-collected balance", -5),
        ("Regulatory liability/(asset) balance", -5),
        ("(Over)/Under collection balance", 5),
        ("Under/(over) collection balance", 5),
        ("Balance due from/(to) customers", 5),
        ("Balance to recover/(refund)", 5),
        ("Balance to be recovered or refunded", 5),
    ],
)
def test_a_heading_says_which_way_a_balance_is_owed(heading, owed):
    found = statement_on(["Class", "Rate", heading], ["SC 1", "0.1", "5"])
    assert [each.figures["SC 1"] for each in found.columns] == [Decimal("0.1"), owed]
    assert bool(found.warnings) == (owed < 0)


@pytest.mark.parametrize(
    ("heading", "beside"),
    [("Rate", "\xa2/kWh"), ("Rate", "cents"), ("Rate (mills/kWh)", ""), ("Rate", "Credit")],
)
def test_a_rate_in_cents_or_with_its_sign_apart_is_left_to_be_typed(heading, beside):
    found = statement_on(["Class", heading, "Note"], ["SC 1", "0.05", beside])
    assert not found.only("rate").figures
    assert found.warnings


def test_balances_are_held_against_their_total_and_their_interest():
    found = statement_on(
        ["Class", "Balance", "Accrued interest"], ["SC 1", "500", "7"], ["Total", "900", "7"]
    )
    assert found.warnings == [
        '"Balance" adds up to $500.00, but its total is $900.00.',
        '"Accrued interest" is not read. Check that the balances include it.',
    ]


def test_a_last_statement_may_have_its_classes_across_and_name_the_one_before():
    found = statement_on(
        ["RDM Statement No. 11, effective 3/1/2024"],
        ["Superseding Statement No. 10, effective 3/1/2023"],
        ["", "SC 1", "SC 2"],
        ["Rate", "0.5", "-0.25"],
        ["Balance 12/31/2023", "6100", "-1250"],
    )
    assert (found.number, found.effective) == (11, date(2024, 3, 1))
    assert found.only("balance").figures == {"SC 1": 6100, "SC 2": -1250}
    assert sorted(found.cells) == [(3, 1), (3, 2), (4, 1), (4, 2)]


def test_a_refund_that_is_already_negative_is_left_to_be_typed():
    found = statement_on(["Class", "Refund rate"], ["SC 1", "-0.05"])
    assert not found.only("rate").figures
    assert "either way" in found.warnings[0]
