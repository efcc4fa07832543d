"""A calculated statement, after its approval."""

from io import BytesIO
from zipfile import ZipFile

import pytest
from django.db import connection

from calculations.runs.models import Run
from calculations.runs.services import draft_statement
from calculations.runs.source import run_of
from filings.audit.guards import lower_guards
from filings.audit.verification import verify
from filings.notice.calendar import today
from filings.workflow import aftermath, package
from tests.helpers import filed


@pytest.fixture
def filing(office, year, analyst, manager):
    office.bill("2024-01", "2024-12", 990)
    return filed(draft_statement(by=analyst, run=office.run(year)), analyst, manager)


def test_the_evidence_holds_the_case_folder_and_the_workpaper(filing):
    names = ZipFile(BytesIO(package.evidence(filing).content)).namelist()
    assert {"RDM-Statement-1/workpaper.xlsx", "RDM-Statement-1/case/terms.toml"} <= set(names)


def test_a_rejected_statement_is_refiled_with_the_same_rates(filing, analyst, manager):
    aftermath.record_disposition(by=analyst, filing=filing, kind="rejected", day=today(), reason="Form.")
    again = filed(aftermath.refile(by=analyst, filing=filing), analyst, manager)
    first, second = filing.documents.get(), again.documents.get()
    assert (second.number, second.as_sheet().rates) == (2, first.as_sheet().rates)
    assert not verify().problems


def test_a_run_given_another_runs_inputs_is_named(filing, office, year):
    run = run_of(filing.documents.get())
    office.bill("2024-12", amount=900)
    other = office.run(year)
    connection.check_constraints()
    lower_guards()
    Run.objects.filter(pk=run.pk).update(case_file=other.case_file_id)
    _guards, altered, recomputed = verify().problems
    assert altered.startswith(f"The case_file_id of run {run.pk}")
    assert "no longer gives its stored result" in recomputed
