"""LibreOffice recalculates the exhibit's sheets with the rest, in each workpaper's own tests."""

from dataclasses import replace
from decimal import Decimal
from io import BytesIO

import pdfplumber
import pytest

from calculations.engine.rdm.reconcile import reconcile
from calculations.runs._exhibit_pdf import exhibit_pdf
from calculations.runs.methods import METHODS
from calculations.workpapers._exhibit.model import as_text
from calculations.workpapers._exhibit.rdm import exhibit
from calculations.workpapers.rdm import workpaper
from filings.refusal import Refusal
from tests.calculations.every_method import CASES
from tests.calculations.invented import case, group, monthly, terms
from tests.calculations.variety import RUNS
from tests.calculations.workpapers.spreadsheets import formulas


def test_the_lines_lead_from_the_target_to_the_rate():
    """$1,000 short in December earns 1% a month: $5 on half of it, and then $10.05 and $10.15."""
    of = case(short={"2024-12": 1000})
    front, months = exhibit(of, reconcile(of)).schedules
    assert [(line.title, as_text(line.cells[0])) for line in front.lines if line.value(0)] == [
        ("Target revenue", "12,000.00"),
        ("Actual revenue", "11,000.00"),
        ("Variance (1 \N{MINUS SIGN} 2)", "1,000.00"),
        ("Interest", "5.00"),
        ("Closing balance (3 + 4 \N{MINUS SIGN} 5 + 6)", "1,005.00"),
        ("Interest before the new rate", "20.20"),
        ("Amount to recover (7 \N{MINUS SIGN} 8 + 9 \N{MINUS SIGN} 10 + 11)", "1,025.20"),
        ("Forecast", "12,000"),
        ("New rate (12 ÷ 13)", "0.085433"),
    ]
    assert months.headings[-3:] == ["Nov 2024", "Dec 2024", "Total"]
    assert list(map(as_text, months.lines[-1].cells[-3:])) == ["0.00", "1,005.00", "1,005.00"]


@pytest.mark.parametrize("key", CASES)
def test_every_case_of_every_method_foots_and_shows_each_rate(key):
    method = METHODS[key]
    for name, of in CASES[key].items():
        result = method.compute(of)
        lines = [line for each in method._exhibit(of, result).schedules for line in each.lines]
        shown = {str(cell.value) for line in lines for cell in line.cells if hasattr(cell, "value")}
        rates = {
            "rdm": lambda x: [rate for each in x.groups for _, rate in each.rates],
            "gsc": lambda x: [x.charge],
            "surcharge": lambda x: [each.rate for each in x.totals],
        }.get(key, lambda x: [x.rate] if x.rate is not None else [])(result)
        assert shown >= set(map(str, rates)), name


def test_a_result_that_does_not_foot_is_refused():
    of, result = RUNS["annual"]
    first = result.groups[0]
    wrong = replace(first, recovery=replace(first.recovery, amount=first.recovery.amount + Decimal("0.01")))
    with pytest.raises(Refusal, match=r"does not foot.*Amount to recover for Residential"):
        exhibit(of, replace(result, groups=(wrong, *result.groups[1:])))


def test_the_exhibit_leads_the_workbook_and_holds_no_typed_figure():
    book = formulas(workpaper(*RUNS["capped, derived and percent"]))
    assert book.sheetnames[:3] == ["Exhibit", "Exhibit by month", "Summary"]
    cells = [cell for sheet in book.worksheets[:2] for row in sheet.iter_rows(min_col=3) for cell in row]
    assert [cell.coordinate for cell in cells if isinstance(cell.value, int | float)] == []
    assert book["Exhibit by month"].page_setup.orientation == "landscape"


def test_figures_too_wide_for_a_page_go_on_beneath():
    of = terms(group("W" * 60, opening=-987_654_321_000))
    large = case(of, targets=monthly("2024-01", "2024-12", 123_456_789_012))
    with pdfplumber.open(BytesIO(exhibit_pdf(exhibit(large, reconcile(large))))) as document:
        words = [word for page in document.pages for word in page.extract_words()]
    assert max(word["x1"] for word in words) < 792 - 0.39 * 72
    assert [word["text"] for word in words].count("123,456,789,012.00") == 12
