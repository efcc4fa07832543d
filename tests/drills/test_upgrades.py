"""Each release's backup of a filing of every kind (see release/), opened by today's code."""

import json
import re
from pathlib import Path

import pytest

HERE = Path(__file__).parent
RELEASES = sorted(path.stem for path in HERE.glob("backups/*-filings.zip"))

# By backup: the runs that statements rest on, and the last words of each correction to one.
RELIED_ON = {"0.1.0-filings": {1, 2, 4, 7, 8, 9, 11, 12, 13, 14, 15, 16, 17, 18}}
CORRECTED = {"0.1.0-filings": {7: "It gave $0.009231, and would now give $0.010000."}}  # a mid-month MFC
# By backup: what its release answered wrongly, with the right answer. Give the reason for each.
PUT_RIGHT = {
    "0.1.0-filings": {
        # Its rate ran from October 17 to October 16, and was spread over 13 whole months.
        "run 7": "Merchant Function Charge reconciliation, September 2023 to August 2024: stale",
        # It expected that rate to bill all of its last October, and not 16 days.
        "run 8": "Merchant Function Charge reconciliation, September 2024 to August 2025: stale",
        # It expected nothing of an RDM Statement that was entered from Rates.
        "run 6": "Annual reconciliation, January 2024 to December 2024: stale",
        # Billing was not told of the order of July 1, which has no statement number.
        "PSC 18 RDM, SC1, per kWh": [
            "2024-03-01 to 2025-02-28: 0.001000",
            "2025-03-01 to 2025-06-30: 0.002249",
            "2025-07-01 to 2026-02-28: 0.001500",
        ],
    }
}

DOUBLE_EVERY_RATE = """
from dataclasses import replace
from django.core.management import call_command
from calculations.runs.methods import METHODS

def doubled(result):
    if hasattr(result, "groups"):
        groups = (replace(each, recovery=doubled(each.recovery)) for each in result.groups)
        return replace(result, groups=tuple(groups))
    name = "rate" if hasattr(result, "rate") else "charge"
    return replace(result, **{name: 2 * getattr(result, name)})

for method in METHODS.values():
    method.compute = lambda case, compute=method.compute: doubled(compute(case))
call_command("verify", "--json")
"""


def printed_by(installation, script):
    command = f"import runpy; runpy.run_path({str(HERE / 'release' / script)!r}, run_name='__main__')"
    return json.loads(installation.run("shell", "--no-imports", "--command", command))


def run_named(line):
    return int(re.search(r"[Rr]un (\d+)", line)[1])


def corrections_in(report):
    return {run_named(line): line.rpartition(". ")[2] for line in report["corrections"]}


@pytest.mark.parametrize("database", ["sqlite", "postgresql"])
@pytest.mark.parametrize("release", RELEASES)
def test_it_verifies_and_gives_the_answers_that_its_release_gave(install, release, database):
    installation = install(database, backup=HERE / f"backups/{release}.zip")
    report = json.loads(installation.run("verify", "--json"))
    assert (report["runs"], corrections_in(report)) == (len(RELIED_ON[release]), CORRECTED[release])
    assert not installation.count("runs_freshness JOIN inputs_subject USING (stamp)"), (
        "Each is checked again."
    )
    answers = json.loads((HERE / f"backups/{release}.json").read_text())
    assert printed_by(installation, "readings.py") == answers | PUT_RIGHT[release]


@pytest.mark.parametrize("release", RELEASES)
def test_every_run_page_explanation_and_download_in_it_can_be_read(install, release):
    installation = install("sqlite", backup=HERE / f"backups/{release}.zip")
    found = printed_by(installation, "browsing.py")
    assert found["faults"] == []
    tables = {
        "run": "runs_run",
        "workpaper": "runs_run",
        "case_folder": "runs_run",
        "filing": "workflow_filing",
        "proposal": "decoupling_proposal",
        "past_statement": "statements_paststatement",
    }
    for route, table in tables.items():
        assert found["read"].get(route) == installation.count(table), route
    assert found["read"]["figure"] > found["read"]["explanation"] >= installation.count("runs_run")


@pytest.mark.parametrize("release", RELEASES)
def test_an_engine_that_doubled_its_rates_would_fail_on_every_run(install, release):
    installation = install("sqlite", backup=HERE / f"backups/{release}.zip")
    result = installation.rdm("shell", "--no-imports", "--command", DOUBLE_EVERY_RATE)
    assert "Verification failed" in result.stderr
    report = json.loads(result.stdout)
    miscorrected = {
        run for run, words in corrections_in(report).items() if words != CORRECTED[release].get(run)
    }
    assert {*map(run_named, report["problems"]), *miscorrected} == RELIED_ON[release]
