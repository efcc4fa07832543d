import json

import pytest

from calculations.cases._surcharge import case_files
from tests.calculations.surcharge_cases import SHARED_FOLDERS, VARIETY
from tests.commands import rdm
from tests.helpers import pdf_text

pytestmark = pytest.mark.slow


def folder_of(name, tmp_path):
    for file, content in case_files(VARIETY[name]).items():
        (path := tmp_path / "case" / file).parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)
    return tmp_path / "case"


@pytest.mark.parametrize("folder", SHARED_FOLDERS, ids=lambda folder: folder.name)
def test_each_reference_case_gives_its_expected_values_and_no_warning(folder):
    expected = json.loads((folder / "expected.json").read_text()) | {"warnings": []}
    printed = json.loads(rdm("surcharge", folder, "--json").stdout)
    assert {key: printed[key] for key in expected} == expected


def test_it_writes_a_draft_statement_and_a_workpaper_and_needs_no_database(tmp_path):
    done = rdm(
        "surcharge", folder_of("capped", tmp_path), "--out", tmp_path / "out", RDM_DATA_DIR=tmp_path / "data"
    )
    assert "File by March 17, 2025" in done.stdout
    assert "The cap applies: $3,074.01 is deferred." in done.stdout
    text = pdf_text((tmp_path / "out" / "statement.pdf").read_bytes())
    assert ("per kWh $0.011750" in text, "DRAFT" in text) == (True, True)
    assert (tmp_path / "out" / "workpaper.xlsx").exists()
    assert not (tmp_path / "data").exists()


def test_several_charges_and_their_totals(tmp_path):
    printed = json.loads(rdm("surcharge", folder_of("several", tmp_path), "--json").stdout)
    assert [each["title"] for each in printed["charges"]] == ["Storm Surcharge", "Bill Credit", "Discount"]
    assert [each["rate"] for each in printed["totals"] if each["name"] == "Shops"] == ["2.64"]
    assert "Bill Credit" in rdm("surcharge", tmp_path / "case").stdout


def test_bad_input_ends_with_messages_and_no_traceback(tmp_path):
    with ((folder := folder_of("plain", tmp_path)) / "costs.csv").open("a") as costs:
        costs.write("2025-01,Taxes,5\n")
    done = rdm("surcharge", folder, "--json")
    assert (done.returncode, done.stdout, "Traceback" in done.stderr) == (1, "", False)
    assert "costs.csv, row 6: part Taxes is unknown" in done.stderr


def test_it_does_not_wait_for_what_only_the_site_or_a_pdf_needs(tmp_path):
    done = rdm("surcharge", folder_of("plain", tmp_path), PYTHONPROFILEIMPORTTIME=1)
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "calculations.engine._surcharge.reconcile" in imported
    assert not imported & {"django.db.models", "django.template", "celery", "weasyprint", "openpyxl"}
