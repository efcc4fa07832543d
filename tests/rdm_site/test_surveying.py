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
