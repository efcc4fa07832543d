import json
from dataclasses import replace
from decimal import Decimal

import pytest

from calculations.cases import _evidence, folder, gas
from calculations.cases.files import CaseFiles
from calculations.engine._tie_outs import Evidence, Thresholds
from filings.management.base import write_files
from filings.refusal import Refusal
from tests.calculations.tie_outs import good
from tests.calculations.tie_outs.test_rows import ELECTRIC, MAY, SUPPLY, times
from tests.commands import rdm
from tests.shared import ROOT, SHARED, needs_shared


def read(files):
    return _evidence.read_rdm_evidence(CaseFiles.in_memory(files), folder.read_case_files(files).terms)


def test_a_reconciliations_evidence_survives_export():
    evidence = replace(
        ELECTRIC.evidence,
        thresholds=Thresholds(year_percent=Decimal("12.5")),
        order_totals={"": Decimal(5), "SC1": Decimal("3.25")},
        control_totals=(*ELECTRIC.evidence.control_totals, good.entry(MAY, "", 7)),
        plan_year=2,
        last_statement_number=0,
    )
    files = _evidence.with_rdm_evidence(folder.case_files(ELECTRIC.case), evidence)
    back = read(files)
    for name in (
        "thresholds",
        "order_totals",
        "last_rates",
        "opening_balances",
        "plan_year",
        "last_statement_number",
    ):
        assert getattr(back, name) == getattr(evidence, name)
    assert _figures(ELECTRIC.report(None, back)) == _figures(ELECTRIC.report(None, evidence))


def _figures(report):
    return sorted((x.rule.title, x.figure, x.against, x.held) for x in report.tie_outs)


def test_last_months_worksheet_survives_export():
    evidence = replace(
        SUPPLY.evidence, thresholds=Thresholds(line_percent=Decimal(1)), last_rates={"": Decimal("0.5")}
    )
    files = CaseFiles.in_memory(_evidence.with_gas_evidence(gas.case_files(SUPPLY.case), evidence))
    case, back = gas.read_case(files), _evidence.read_gas_evidence(files)
    assert _figures(SUPPLY.report(case, back)) == _figures(SUPPLY.report(None, evidence))


def test_a_folder_with_no_evidence_is_exported_as_it_was():
    files = folder.case_files(ELECTRIC.case)
    assert _evidence.with_rdm_evidence(files, read(files)) == files
    assert read(files) == Evidence()


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ("year_percnt = 9", "Did you mean year_percent"),
        ("year_percent = -1", "at least 0"),
        ("least_per_kwh = 1", "is above most_per_kwh"),
        ("order_totals = { SC77 = 5 }", "SC77 in .* is neither a class nor a group"),
        ("last_rates = { SC77 = 5 }", "SC77 in .* is not a group"),
    ],
)
def test_a_faulty_key_is_refused(keys, cause):
    files = folder.case_files(ELECTRIC.case)
    with pytest.raises(Refusal, match=cause):
        read(files | {"terms.toml": files["terms.toml"] + f"\n[tie_outs]\n{keys}\n".encode()})


def test_reconcile_prints_and_lists_a_warning(tmp_path):
    case = times(ELECTRIC, "billed", "1.001", month=MAY, service_class="SC2")
    write_files(tmp_path, _evidence.with_rdm_evidence(folder.case_files(case), ELECTRIC.evidence))
    printed = json.loads(rdm("reconcile", tmp_path, "--json").stdout)
    assert printed["warnings"][0].startswith("Billed revenue against the general ledger: SC2 in May 2024")
    assert printed["tie_outs"]["failed"] == 1
    text = rdm("reconcile", tmp_path).stdout
    assert f"Warning: {printed['warnings'][0]}" in text
    assert "35 of 36  Billed revenue against the general ledger" in text


def test_reconcile_refuses_what_cannot_be_true_and_writes_nothing(tmp_path):
    write_files(tmp_path / "case", folder.case_files(times(ELECTRIC, "billed", -1)))
    done = rdm("reconcile", tmp_path / "case", "--json", "--out", tmp_path / "out")
    assert (done.returncode, done.stdout, (tmp_path / "out").exists()) == (1, "", False)
    assert "delivery revenue of SC1 over 12 months is negative" in done.stderr


def test_gsc_prints_and_lists_a_warning(tmp_path):
    first, *others = SUPPLY.case.purchases
    write_files(
        tmp_path,
        gas.case_files(replace(SUPPLY.case, purchases=(replace(first, rate=first.rate * 10), *others))),
    )
    [warning] = json.loads(rdm("gsc", tmp_path, "--json").stdout)["warnings"]
    assert "North commodity (purchases.csv, row 2)" in warning
    assert f"Warning: {warning}" in rdm("gsc", tmp_path).stdout


@needs_shared
@pytest.mark.parametrize(
    "name", ["electric-plain", "electric-annual", "gas-per-customer", "lighting-combined"]
)
def test_a_reference_case_draws_no_warning_from_the_command(name):
    assert json.loads(rdm("reconcile", SHARED / "cases" / name, "--json").stdout)["warnings"] == []


def test_the_manual_gives_every_threshold_with_its_default():
    manual = (ROOT / "docs" / "tie-outs.md").read_text()
    for each in Thresholds.declared():
        assert f"| `{each.name}` | {each.default} | {each.label} |" in manual
