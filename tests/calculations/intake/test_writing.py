import csv
import io
from decimal import Decimal

import pytest

from calculations.intake.rdm_tables import TABLES
from calculations.intake.writing import template
from filings.csvfiles import write_csv
from tests.calculations.intake.files import CLEAN_FIGURES, figures


@pytest.mark.parametrize("text", ["=1+1", "+A1", "-A1", "-1+1", "@SUM(A1)", "\t=1", "\r=1", " =1"])
def test_text_cannot_become_a_formula(text):
    written = write_csv([text], [[text]]).decode()
    assert list(csv.reader(io.StringIO(written, newline=""))) == [[f"'{text}"]] * 2


def test_figures_stay_figures():
    assert write_csv(["a", "b", "c"], [[Decimal("-1E-7"), -5, None]]) == b"a,b,c\r\n-0.0000001,-5,\r\n"


def test_a_template_reads_back():
    assert figures(template(TABLES["billed"], CLEAN_FIGURES)) == CLEAN_FIGURES
