import json
from dataclasses import replace

import pytest

from calculations.cases.files import CaseFiles
from calculations.cases.gas import case_files, read_case
from calculations.engine.gas.cost import supply_charge
from filings.management.base import write_files
from filings.refusal import Refusal
from tests.calculations.gas import EXAMPLE
from tests.commands import rdm
from tests.helpers import pdf_text
from tests.shared import SHARED, needs_shared

LEAST = b"""company = "Example"
schedule = 16
determined_on = 2025-10-23
effective = 2025-11-01
[quantities]
delivered_dth = 1000
"""
PURCHASES = b"supplier,charge,quantity,rate\nNorth,commodity,1000,4\n"


def read(terms=LEAST, purchases=PURCHASES):
    return read_case(CaseFiles.in_memory({"terms.toml": terms, "purchases.csv": purchases}))


@needs_shared
def test_the_command_matches_the_reference_case():
    folder = SHARED / "cases" / "gas-supply"
    printed = json.loads(rdm("gsc", folder, "--json").stdout)
    assert printed.pop("tie_outs")["failed"] == 0
    assert printed == json.loads((folder / "expected.json").read_text()) | {"warnings": [], "notes": []}


def test_the_command_prints_json_and_writes_a_draft_statement_and_a_workpaper(tmp_path):
    write_files(tmp_path / "case", case_files(EXAMPLE))
    done = rdm("gsc", tmp_path / "case", "--json", "--out", tmp_path / "out")
    printed = json.loads(done.stdout)
    assert printed.pop("tie_outs")["failed"] == 0
    assert printed == {
        "warnings": [],
        "notes": [],
        "effective": "2025-11-01",
        "file_by": "2025-10-29",
        "total_cost": "4600.00",
        "therms": "10000",
        "average_cost": "0.460000",
        "charge": "0.459200",
    }
    text = pdf_text((tmp_path / "out" / "statement.pdf").read_bytes())
    for line in (
        "DRAFT",
        "Effective November 1, 2025 through November 30, 2025",
        "determined at October 23, 2025",
        "For the period November 1, 2025 through October 31, 2026",
        "Average cost of gas, per therm $0.460000",
        "per therm $0.459200",
    ):
        assert line in text
    assert (tmp_path / "out" / "workpaper.xlsx").read_bytes().startswith(b"PK")


def test_the_command_says_what_the_reader_says(tmp_path):
    purchases = b"supplier,charge,Quantity (therms),Rate $/Dth,status\nNorth,commodity,10000,4,Estimated\n"
    write_files(tmp_path, {"terms.toml": LEAST, "purchases.csv": purchases})
    printed, text = json.loads(rdm("gsc", tmp_path, "--json").stdout), rdm("gsc", tmp_path).stdout
    note = "purchases.csv: Converted the quantities from therms to Dth."
    assert (printed["total_cost"], printed["notes"][-1]) == ("4000.00", note)
    assert '"Estimated"' in printed["warnings"][-1]
    assert f"Warning: {printed['warnings'][-1]}" in text
    assert f"Note: {note}" in text


def test_the_command_refuses_without_a_traceback_or_any_output(tmp_path):
    write_files(tmp_path, {"terms.toml": LEAST.replace(b"1000", b"0"), "purchases.csv": PURCHASES})
    done = rdm("gsc", tmp_path, "--out", tmp_path / "out")
    assert (done.returncode, done.stdout, (tmp_path / "out").exists()) == (1, "", False)
    assert "therms must be above zero" in done.stderr
    assert "Traceback" not in done.stderr


def test_the_factor_is_one_and_the_notice_three_days_unless_given():
    case = read()
    assert (str(supply_charge(case).charge), case.terms.notice_days) == ("0.400000", 3)


def test_purchases_are_read_as_a_spreadsheet_saves_them():
    saved = '\ufeffSupplier,Charge,Quantity,Rate\r\nNorth,commodity,"1,000",$4.00\r\nTotal,,"1,000",\r\n'
    assert supply_charge(read(purchases=saved.encode())).total_cost == 4000


@pytest.mark.parametrize(
    ("more", "cause"),
    [
        (b"interdepartmental_dth = 5", "interdepartmental_rate is missing"),
        (b"[storage]\nwithdrawn_dth = 5", r"unit_cost in \[storage\] is missing"),
        (b"transport_dth = 5", "Did you mean transportation_dth"),
        (b"[[incentive]]\nname = 'A'\nsavings = 1\ncustomer_percent = 101", "at most 100"),
    ],
)
def test_a_key_that_is_missing_misspelt_or_out_of_range_is_named(more, cause):
    with pytest.raises(Refusal, match=cause):
        read(LEAST + more)


def test_problems_in_both_files_are_given_at_once():
    with pytest.raises(Refusal) as refusal:
        read(LEAST + b"x = 1", PURCHASES + b"South,demand,many,1\n")
    assert [(each.file, each.row) for each in refusal.value.problems] == [
        ("terms.toml", None),
        ("purchases.csv", 3),
    ]


def test_a_supplier_named_like_a_total_row_is_read_back_as_a_supplier():
    case = replace(EXAMPLE, purchases=(replace(EXAMPLE.purchases[0], supplier="Total Gas & Power"),))
    assert supply_charge(read_case(CaseFiles.in_memory(case_files(case)))).purchases == 3500


def test_purchase_headings_may_name_their_units():
    rows = b"Supplier,Charge,Quantity (Dth),Rate ($/Dth)\nNorth,commodity,10,3.50\n"
    case = read_case(CaseFiles.in_memory(case_files(EXAMPLE) | {"purchases.csv": rows}))
    assert supply_charge(case).purchases == 35
