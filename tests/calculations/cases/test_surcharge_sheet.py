import random
from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest

from calculations.cases._surcharge_sheet import sheet_of
from calculations.engine._surcharge.case import Group, Part
from calculations.engine._surcharge.statement import compute
from filings.printing.statement import statement_pdf
from filings.statements._lines import billable, readings, wrong_totals
from tests.calculations.surcharge_cases import VARIETY, first_filing, gathered, statement
from tests.helpers import pdf_text

LINE_NAMES = ("Storms", "Total storms", "Subtotal", "Meters", "Grand total", "Total")


def sheet(case):
    return sheet_of(case, compute(case))


def billed(case):
    rates = sheet(case).rates
    assert (list(readings(rates)), list(wrong_totals(rates))) == ([], [])
    assert max(len(row.label) for row in rates) <= 100
    return sorted((name, row.unit, row.rate) for row in billable(rates) for name in row.classes)


@pytest.mark.parametrize("name", VARIETY)
def test_billing_is_given_each_total_once(name):
    totals = compute(VARIETY[name]).totals
    assert billed(VARIETY[name]) == sorted((each, x.unit, x.rate) for x in totals for each in x.classes)


def test_billing_is_given_the_sum_whatever_the_lines_are_called_and_however_they_coincide():
    draw = random.Random(0)
    for _ in range(400):
        rates = [
            gathered(name, each, draw.randint(-2, 2))
            for each in ("SC1", "SC2")
            for name in draw.sample(LINE_NAMES, draw.randint(1, 4))
        ]
        sums = [
            (each, "kWh", sum(x.rate for x in rates if x.service_class == each)) for each in ("SC1", "SC2")
        ]
        assert billed(statement(gathered=rates)) == sums


def test_long_names_still_fit_their_labels():
    classes = [f"Service class number {n}" for n in range(20)]
    many = statement(gathered=[gathered("EV", name, 1) for name in classes])
    assert billed(many) == sorted((name, "kWh", 1) for name in classes)
    assert sheet(many).rates[-1].label.endswith("Service class number 2 and 17 more")
    long = first_filing(
        Part("A", Decimal(100)), groups=(Group("x" * 100, ("SC1",), "kWh", 3),), itemized=True
    )
    assert billed(statement(long)) == [("SC1", "kWh", Decimal("0.001"))]


def test_rows_are_labelled_by_their_lines_and_end_with_the_first_gathered_rate_to_end():
    rates = sheet(VARIETY["gathered alone"]).rates
    assert [row.label for row in rates] == [
        "EAM",
        "Total storms",
        "Total, SC1",
        "EAM",
        "Total, All other classes",
    ]
    assert {(row.starts, row.ends) for row in rates} == {(date(2025, 4, 1), date(2025, 4, 30))}
    assert {row.ends for row in sheet(VARIETY["plain"]).rates} == {date(2025, 5, 31)}


def test_the_statement_prints_lines_totals_classes_and_percents():
    text = pdf_text(statement_pdf(sheet(VARIETY["several"])))
    assert "Effective April 1, 2025 through May 31, 2025" in text
    assert "Storm Surcharge: Storms $1.20" in text
    assert "Bill Credit ($0.28)" in text
    assert "Total to be billed $2.64" in text
    assert "Discount 0.360%" in text
    assert "Homes SC1 and SC1C per kWh $0.020780" in pdf_text(statement_pdf(sheet(VARIETY["plain"])))


def test_rows_that_differ_in_their_dates_are_printed_with_them():
    plain = sheet(VARIETY["plain"])
    rates = (replace(plain.rates[0], ends=date(2025, 4, 20)), *plain.rates[1:])
    assert "April 20, 2025" in pdf_text(statement_pdf(replace(plain, rates=rates)))
