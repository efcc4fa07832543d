"""Sheets as grids, and a table read where and how staff say."""

import io
from dataclasses import replace
from decimal import Decimal

import pytest

from calculations.intake._grids import grids
from calculations.intake._pointer import Pointer
from calculations.intake.names import Names
from calculations.intake.rdm_tables import TABLES
from calculations.intake.reader import read_table
from filings.refusal import Refusal
from tests.calculations.intake.files import CLEAN, NAMES, workbook
from tests.shared import SHARED, needs_shared

SHEET = """Targets ($000)
Class,Jan-14,Feb-14,,Class,Jan-14,Feb-14
SC1,1.5,2,,SC1,-7,-8
SC2,3,4,,SC2,-9,-10
Total,4.5,6

Forecast
Month,Homes,Shops
2014-01,5,6
2014-02,7,8"""
BOOK = workbook(Cover=[["RDM"]], Plan=[line.split(",") for line in SHEET.splitlines()])


def pointed(table, content=BOOK, names=NAMES, **pointer):
    read = read_table(io.BytesIO(content), "book.xlsx", TABLES[table], names, pointer=Pointer(**pointer))
    return [(each.service_class, each.value, each.origin.row) for each in read.entries()]


def test_a_range_is_read_with_its_scale_and_sign_and_keeps_its_row_numbers():
    assert pointed("targets", sheet="Plan", cells="A2:C5", scale=1000, without_names=("sc 2",)) == [
        ("SC1", 1500, 3),
        ("SC1", 2000, 3),
    ]
    assert pointed(
        "targets",
        sheet="Plan",
        cells="E2:G4",
        scale=1,
        sign="reversed",
        without_rows=(3,),
        without_columns=("G",),
    ) == [("SC2", 9, 4)]


def test_a_title_above_the_range_still_counts():
    with pytest.raises(Refusal, match="thousands"):
        pointed("targets", sheet="Plan", cells="A2:C5")


def test_a_direction_and_a_unit_settle_what_the_headings_do_not():
    names = Names(units={"Homes": "therm", "Shops": "therm"})
    assert pointed("forecast", names=names, sheet="Plan", cells="A8:C", months="down", unit="Dth")[:2] == [
        ("Homes", 50, 9),
        ("Shops", 60, 9),
    ]


def test_rows_may_be_left_out_by_a_column_that_is_not_read():
    table = b"month,class,amount,type\n2014-01,SC1,5,Actual\n2014-01,SC1,6,Budget\n"
    assert pointed("rdm_billed", table, without_names=("Budget",)) == [("SC1", 5, 2)]


@pytest.mark.parametrize(("sign", "value"), [("as written", -5), ("reversed", 5)])
def test_a_sign_settles_debits_and_credits(sign, value):
    assert pointed("rdm_billed", b"month,class,amount,Dr/Cr\n2014-01,SC1,5,CR\n", sign=sign) == [
        ("SC1", value, 2)
    ]


@pytest.mark.parametrize(
    ("pointer", "cause"),
    [
        ({"sheet": "Gone"}, "no sheet named"),
        ({"cells": "C5:A2"}, "not a range"),
        ({"unit": "furlongs"}, "not a unit"),
        ({"scale": 12}, "in thousands"),
        ({"sheet": "Plan", "cells": "A2:C5", "scale": 1, "unit": "kWh"}, "this table is in dollars"),
    ],
)
def test_a_pointer_that_cannot_be_right_is_refused(pointer, cause):
    with pytest.raises(Refusal, match=cause):
        pointed("targets", **pointer)


def test_a_text_file_is_one_grid_whose_guess_reads_it():
    content = CLEAN.replace(",", ";").encode()
    (grid,) = grids(io.BytesIO(content), "file.csv", TABLES.values(), NAMES, rows=2)
    assert (grid.rows[1], grid.cut_short) == (("2014-01", "SC1", "customer_charge", "1234.50"), True)
    guess = grid.guesses[0]
    assert (guess.columns.name, guess.pointer.cells, guess.labels, guess.figures) == (
        "billed",
        "A1:D",
        (0, 1, 2),
        (3,),
    )


@needs_shared
def test_the_analysts_workbook_is_guessed_and_read_unchanged():
    names = replace(Names(), whole={"component": "delivery"})
    with (SHARED / "real-files/analysts-workbook.xlsx").open("rb") as file:
        guesses = {
            grid.title: grid.guesses[0]
            for grid in grids(file, "book.xlsx", TABLES.values(), names)
            if grid.guesses
        }
        tables = {
            title: read_table(file, "book.xlsx", each.columns, names, pointer=each.pointer)
            for title, each in guesses.items()
        }
    assert {
        title: (each.columns.name, len(each.rows), each.entries()[0].value, each.warnings)
        for title, each in tables.items()
    } == {
        "Targets": ("targets", 72, 18_400_000, ()),
        "Actuals": ("billed", 72, Decimal("18051898.55"), ()),
        "Sales Forecast": ("forecast", 72, 246_240_000, ()),
        "Interest": ("interest", 4, Decimal("5.05"), ()),
    }
