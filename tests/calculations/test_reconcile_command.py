import json
from decimal import Decimal

import pytest

from calculations.cases.folder import case_files
from filings.management.base import write_files
from tests.calculations import invented
from tests.commands import rdm
from tests.helpers import pdf_text
from tests.shared import SHARED, needs_shared

pytestmark = pytest.mark.slow

FIGURES = {"target", "actual", "variance", "collected", "interest", "balance", "amount", "quantity", "rate"}


def by_value(group):
    return {key: Decimal(value) if key in FIGURES and value else value for key, value in group.items()}


@pytest.fixture
def folder(tmp_path):
    """$100 short in December, at 1% a month on the average balance: $102.53 over 12,000 kWh."""
    write_files(tmp_path / "case", case_files(invented.case(short={"2024-12": 100})))
    return tmp_path / "case"


@needs_shared
@pytest.mark.parametrize(
    "case", sorted(path.parent for path in SHARED.glob("cases/*/billed.csv")), ids=lambda f: f.name
)
def test_each_reference_case_gives_its_expected_values_and_statement(case, tmp_path):
    expected = json.loads((case / "expected.json").read_text())
    interim = ["--interim", expected["effective"]] if expected["kind"] == "interim" else []
    printed = json.loads(rdm("reconcile", case, *interim, "--json", "--out", tmp_path).stdout)
    for group, figures in zip(printed.pop("groups"), expected.pop("groups"), strict=True):
        unused = {"deferred": figures["rate"] and "0.00", "derived": []}
        assert by_value(group) == by_value(unused | figures)
    assert {key: printed[key] for key in expected} == expected
    assert (tmp_path / "statement.pdf").exists() == (expected["kind"] != "to_date")


def test_it_writes_a_draft_statement_and_a_workpaper_and_needs_no_database(folder, tmp_path):
    done = rdm("reconcile", folder, "--out", tmp_path / "out", RDM_DATA_DIR=tmp_path / "data")
    assert "File by January 30, 2025" in done.stdout
    text = pdf_text((tmp_path / "out" / "statement.pdf").read_bytes())
    assert "Residential per kWh $0.008544" in text
    assert "DRAFT" in text
    assert (tmp_path / "out" / "workpaper.xlsx").exists()
    assert "From target to" in pdf_text((tmp_path / "out" / "exhibit.pdf").read_bytes())
    assert not (tmp_path / "data").exists()


def test_what_the_reader_says_is_among_the_notes_and_warnings(folder):
    (folder / "interest.csv").write_text("Year,Rate\n2023,0.035\n")
    printed = json.loads(rdm("reconcile", folder, "--json").stdout)
    assert "interest.csv: Read each year, such as 2023, as starting on January 1." in printed["notes"]
    assert any(text.startswith("interest.csv: Every rate is under 0.2%") for text in printed["warnings"])


def test_bad_input_ends_with_messages_and_no_traceback(folder):
    with (folder / "billed.csv").open("a") as billed:
        billed.write("2024-01,SC1,late_fee,5\n2024-01,SC7,sbc,5\n")
    done = rdm("reconcile", folder, "--json")
    assert (done.returncode, done.stdout) == (1, "")
    assert "billed.csv, row 14: charge type late_fee is neither counted nor excluded" in done.stderr
    assert "billed.csv, row 15: class SC7 is in no group" in done.stderr
    assert "Traceback" not in done.stderr


def test_it_does_not_wait_for_what_only_the_site_or_a_pdf_needs(folder):
    done = rdm("reconcile", folder, PYTHONPROFILEIMPORTTIME=1)
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "calculations.engine.rdm.reconcile" in imported
    assert not imported & {"django.db.models", "django.template", "celery", "weasyprint", "openpyxl"}
