"""What an analyst does with a run: explain, export, compare, try and book it."""

import csv
import json
import re
from decimal import Decimal
from io import BytesIO
from zipfile import ZipFile

import openpyxl
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from calculations.cases._evidence import read_rdm_evidence
from calculations.cases.files import CaseFiles
from calculations.cases.folder import case_files, read_case, read_case_files
from calculations.cases.report import as_json
from calculations.decoupling import proposals
from calculations.decoupling.importing import import_case
from calculations.engine._tie_outs import of_rdm
from calculations.engine.rdm.reconcile import reconcile
from calculations.mechanisms.models import Mechanism, Migration
from calculations.runs._reviewing import report_of
from calculations.runs.computing import compute
from calculations.runs.services import draft_statement
from filings.archives import zipped
from filings.refusal import Refusal
from tests.calculations import invented
from tests.commands import rdm
from tests.shared import SHARED, needs_shared


@pytest.fixture
def run(office, year, client, analyst):
    client.force_login(analyst)
    office.record_rates("2024-03-01", "2025-02", "0.000200")
    office.bill("2024-01", "2024-11")
    office.bill("2024-12", amount=900)
    office.load("rdm_billed", [("2024-12", "SC1", 2)])
    return office.run(year)


def test_a_figure_leads_down_to_the_uploaded_row(run, client):
    page = client.get(reverse("explanation", args=[run.pk, "0/2024-12/actual"])).text
    while not (
        source := re.search(r'href="(/uploads/by-hash/[^"]+)">billed.csv \[billed, version 2\], row 2<', page)
    ):
        page = client.get(re.search(r'class="figure" href="([^"]+)"', page)[1]).text
    assert "Leaf 12, Revision 3" in page
    assert [row.value for row in client.get(source[1], follow=True).context["page"]] == [900]


def test_every_figure_on_the_page_has_an_explanation(run, client):
    links = set(re.findall(r'class="figure" href="([^"]+)"', client.get(run.get_absolute_url()).text))
    assert len(links) > 70
    assert {client.get(link).status_code for link in links} == {200}


def test_the_new_rate_is_shown_against_the_old_with_the_effect_on_a_bill(run, client):
    # $98 less $2 in each gap month, with interest of 0.98 and 0.97, is $95.95: $0.000800 a kWh.
    [impact] = client.get(run.get_absolute_url()).context["figures"]["impacts"]
    assert (impact.before, impact.after) == (Decimal("0.000200"), Decimal("0.000800"))
    assert (impact.bill_change, impact.percent_of_revenue) == (Decimal("0.36"), Decimal("0.81"))


def test_the_effect_on_a_bill_is_explained_down_to_the_filed_rate(run):
    change, before = (
        run.method.explain(run.case, run.result, f"0/{key}") for key in ("bill_change", "billed_before")
    )
    assert [part.text for part in change.parts] == ["$0.000800", "$0.000200", "600"]
    assert [part.origin.file for part in before.parts] == ["The annual rates of March 1, 2024"]


def test_an_opening_balance_leads_to_the_year_that_it_was_carried_from(run, office, year):
    following = office.open_year(2025)
    office.bill("2025-01")
    run = office.run(following)
    [part] = run.method.explain(run.case, run.result, "0/opening_balance").parts
    assert (part.value, part.link) == (98, year.get_absolute_url())


def test_the_workpaper_lists_the_assumptions_of_the_page(run, client):
    book = openpyxl.load_workbook(BytesIO(client.get(reverse("workpaper", args=[run.pk])).getvalue()))
    cells = {cell for row in book["Terms"].values for cell in row}
    assert set(client.get(run.get_absolute_url()).context["figures"]["assumptions"]) <= cells


def test_an_exported_case_folder_gives_the_same_result(run, client, tmp_path):
    ZipFile(BytesIO(client.get(reverse("case_folder", args=[run.pk])).getvalue())).extractall(tmp_path)
    printed = json.loads(rdm("reconcile", tmp_path / f"run-{run.pk}", "--json").stdout)
    folder = tmp_path / f"run-{run.pk}"
    case = read_case(folder)
    tie_outs = of_rdm(case, run.result, read_rdm_evidence(CaseFiles.in_folder(folder), case.terms))
    assert printed == json.loads(json.dumps(as_json(run.result, tie_outs), default=str))
    assert [each.code for each in tie_outs.warnings] == [each.code for each in report_of(run).warnings]


def test_unusual_runs_are_exported_as_faithfully(run, office, year, clock):
    office.record_rates("2025-02-15", "2025-05", "-0.001", rate_year=year, kind="interim")
    for customer, last in (("A", invented.day("2024-05")), ("B", None)):
        facts = {"customer": customer, "service_class": "SC1", "direction": "migration_in", "last": last}
        office.save(Migration(mechanism=office.mechanism, first=year.first, yearly_forecast=1000, **facts))
    runs = [office.run(year), office.run(year, what_if={"forecast_percent": "-3.3333", "deposit_rate": "0"})]
    office.mechanism.ended = year.last
    office.save_settings()
    clock("2026-01-10")
    for each in (*runs, office.run(office.open_year(2025, target=None))):
        assert reconcile(read_case_files(each.method.case_files(each.case))).groups == each.result.groups
        assert each.method.workpaper(each.case, each.result)


def test_the_journal_entry_balances_and_moves_the_deferral_as_the_ledger_does(run, client):
    text = client.get(reverse("journal_entry", args=[run.pk, "2024-12"])).getvalue().decode()
    assert [(row["account"], row["debit"], row["credit"]) for row in csv.DictReader(text.splitlines())] == [
        ("RDM deferral", "100.00", ""),
        ("RDM accrued revenue", "", "100.00"),
        ("RDM accrued revenue", "2.00", ""),
        ("RDM deferral", "", "2.00"),
    ]


def test_two_runs_are_compared_by_result_and_by_input(run, office, year, client):
    office.bill("2024-12", amount=850)
    context = client.get(reverse("compare_runs", args=[office.run(year).pk])).context
    assert [(each.line, each.change) for each in context["inputs"]] == [
        ("December 2024, SC1, energy_charge", -50)
    ]
    assert {each.line: each.change for each in context["results"]}["Variance"] == 50


def test_a_what_if_changes_the_forecast_and_interest_and_cannot_be_filed(run, office, year, analyst):
    tried = office.run(year, what_if={"forecast_percent": "-50", "deposit_rate": "0"})
    recovery = tried.result.groups[0].recovery
    assert (recovery.amount, recovery.quantity) == (96, 60_000)
    with pytest.raises(Refusal, match="what-if cannot be filed"):
        draft_statement(by=analyst, run=tried)


def test_a_what_if_projects_the_year_end(office, year):
    office.bill("2024-01", "2024-10")
    customer = {"customer": "A", "service_class": "SC1", "direction": "migration_in", "yearly_forecast": 1200}
    office.save(Migration(mechanism=office.mechanism, first=invented.day("2024-10"), **customer))
    # October is $100 short. November and December are each 10% short of $1,100, and interest is $3.11.
    projected = office.run(year, what_if={"rest_of_year_percent": "-10"})
    assert (projected.kind, projected.result.groups[0].balance) == ("annual", Decimal("323.11"))


def rates_after_import(files, analyst, manager, **asked):
    year = import_case(by=analyst, files=files, name="Imported")
    for proposal in year.mechanism.proposals.all():
        proposals.decide(by=manager, proposal=proposal, approve=True)
    run = compute(year.mechanism_id, "rdm", {"rate_year": year.pk, **asked}, by=analyst).store()
    return [(each.balance, each.recovery and each.recovery.rate) for each in run.result.groups]


def test_a_case_folder_imports_as_a_mechanism_that_gives_its_result(analyst, manager):
    case = invented.busy_case()
    expected = [(each.balance, each.recovery.rate) for each in reconcile(case).groups]
    assert rates_after_import(case_files(case), analyst, manager) == expected


@needs_shared
@pytest.mark.parametrize(
    "folder", sorted(path.parent for path in SHARED.glob("cases/*/billed.csv")), ids=lambda f: f.name
)
def test_each_reference_case_gives_its_rates_in_the_application(folder, analyst, manager):
    expected = json.loads((folder / "expected.json").read_text())
    asked = {"kind": "interim", "effective": expected["effective"]} if expected["kind"] == "interim" else {}
    files = {path.name: path.read_bytes() for path in folder.iterdir()}
    assert rates_after_import(files, analyst, manager, **asked) == [
        (Decimal(group["balance"]), group["rate"] and Decimal(group["rate"])) for group in expected["groups"]
    ]


def test_a_bad_case_folder_imports_nothing(client, analyst):
    client.force_login(analyst)
    files = case_files(invented.case()) | {"targets.csv": b"month,class,target\n2024-01,SC7,5\n"}
    response = client.post(
        reverse("import_case"), {"name": "Bad", "file": SimpleUploadedFile("c.zip", zipped(files))}
    )
    assert "targets.csv, row 2: class SC7 is in no group" in response.text
    assert not Mechanism.objects.exists()
