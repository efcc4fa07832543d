import io
import zipfile
from datetime import date
from decimal import Decimal

import pytest
import xlsxwriter

from calculations.intake import limits
from tests.calculations.intake.files import CLEAN_FIGURES, figures, read, refusal, values, workbook

HEADER = ["month", "class", "component", "amount"]
ROWS = [
    HEADER,
    [date(2014, 1, 1), "SC 1", "Customer Charge", 1234.5],
    [201402, "SC2", "energy_charge", "(20.25)"],
]


def with_amount(amount):
    return workbook(Data=[HEADER, [*ROWS[1][:3], amount]])


def edited(data, part, old, new):
    packed = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(data)) as source,
        zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as copy,
    ):
        assert old in source.read(part)
        for name in source.namelist():
            copy.writestr(name, source.read(name).replace(old, new) if name == part else source.read(name))
    return packed.getvalue()


def with_formula(stored):
    saved = io.BytesIO()
    with xlsxwriter.Workbook(saved) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, HEADER)
        sheet.write_row(2, 0, ["2014-01", "SC1", "energy_charge"])
        sheet.write_formula(2, 3, "=A9+B9", None, stored)
    return saved.getvalue()


def test_a_workbook_gives_the_clean_result_with_its_own_row_numbers():
    data = workbook(Data=[["Billed revenue"], [], *([None, *row] for row in ROWS)])
    assert figures(data) == CLEAN_FIGURES
    assert [entry.origin.row for entry in read(data).entries()] == [4, 5]


@pytest.mark.parametrize(
    ("stored", "value"),
    [(0.1 + 0.2, "0.3"), (1000000.1 - 1000000, "0.1"), (1.234, "1.234"), (98765432109.87, "98765432109.87")],
)
def test_a_number_comes_without_float_noise(stored, value):
    assert values(with_amount(stored)) == [Decimal(value)]


def test_a_percent_is_what_the_cell_shows():
    rows = [["effective", "percent"], ["2012-01-01", 0.035], ["2013-01-01", 3.5], ["2014-01-01", 3.5]]
    data = workbook(Data=rows, formats={"B2": "0.00%", "B3": '0.00"%"'})
    assert values(data, "interest") == [Decimal("3.5")] * 3


def test_a_formula_gives_its_stored_value():
    assert values(with_formula(12.5)) == [Decimal("12.5")]
    assert values(edited(with_formula(0), "xl/workbook.xml", b'fullCalcOnLoad="1"', b"")) == [0]


def test_a_formula_that_was_never_calculated_is_not_zero_or_blank():
    assert "cell D2 (amount) is a formula with no stored value" in refusal(with_amount("=1+2"))
    assert "cell D3 (amount) is a formula with no stored value" in refusal(with_formula(0))
    assert "cell A4 (month) is a formula" in refusal(workbook(Data=[*ROWS, ["=A3", "=B3", "=C3", "=D3"]]))


@pytest.mark.parametrize(
    ("amount", "message"),
    [("#REF!", "holds the spreadsheet error #REF!"), (None, "is empty"), (True, 'is "True"'), (1e300, "is")],
)
def test_a_cell_with_no_sensible_number_is_named(amount, message):
    assert f"cell D2 (amount) {message}" in refusal(with_amount(amount))


def test_of_several_sheets_the_one_with_the_columns_or_the_name_is_read():
    assert figures(workbook(Cover=[["Report"]], Old=ROWS[:2], Data=ROWS, hidden=["Old"])) == CLEAN_FIGURES
    assert figures(workbook(Draft=ROWS[:2], Billed=ROWS)) == CLEAN_FIGURES
    assert 'sheets "One" and "Two" each have these columns' in refusal(workbook(One=ROWS, Two=ROWS))


def test_rows_past_the_size_that_a_sheet_declares_are_read():
    assert (
        figures(edited(workbook(Data=ROWS), "xl/worksheets/sheet1.xml", b"A1:D3", b"A1:D2")) == CLEAN_FIGURES
    )


def test_a_workbook_that_expands_enormously_is_refused(monkeypatch):
    data, sheet = workbook(Data=ROWS), "xl/worksheets/sheet1.xml"
    assert "expands to 20 MB" in refusal(
        edited(data, sheet, b"<sheetData>", b"<sheetData>" + b" " * (20 << 20))
    )
    monkeypatch.setattr(limits, "SHEET_ROWS", 1000)
    assert "over 1,000 rows" in refusal(edited(data, sheet, b'<row r="3"', b'<row r="999999999"'))


def test_a_damaged_workbook_is_refused():
    data = workbook(Data=ROWS)
    for damaged in (data[:-50], edited(data, "xl/worksheets/sheet1.xml", b"</sheetData>", b"")):
        assert "cannot be read as an Excel workbook" in refusal(damaged)
