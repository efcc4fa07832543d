"""What `rdm verify` makes of stored runs, once the code that made them has changed."""

import json
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from io import StringIO

import msgspec
import pytest
from django.core.management import call_command

from calculations.decoupling import proposals
from calculations.engine import cost_recovery
from calculations.recording.services import record_as_filed
from calculations.runs._recomputing import _as_stored
from calculations.runs.freshness import why_stale
from calculations.runs.methods import METHODS, Erratum
from calculations.runs.models import Run
from calculations.runs.services import draft_statement, objections_to_drafting
from calculations.runs.source import register
from filings.audit.models import StoredFile
from filings.audit.verification import verify
from filings.refusal import Refusal
from filings.statements import past
from filings.tariff.models import Document
from filings.workflow.registry import source_of
from tests.calculations.books import Office
from tests.filings.audit.tampering import tamper
from tests.helpers import filed, proof

METHOD = METHODS["recovery"]
DIFFERS = "no longer gives its stored result"


@pytest.fixture
def run(desk, clock):
    """A credit of $0.01 a therm."""
    clock("2025-10-15")
    return desk.reconcile(desk.gas_year())


@pytest.fixture
def double(monkeypatch):
    def doubled(case):
        result = cost_recovery.reconcile(case)
        return replace(result, rate=2 * result.rate)

    return lambda: monkeypatch.setattr(METHOD, "compute", doubled)


@pytest.fixture
def raise_version(monkeypatch):
    def to_next(applies=True):
        erratum = Erratum(METHOD.version + 1, "The rate was halved.", lambda case: applies)
        monkeypatch.setattr(METHOD, "errata", (*METHOD.errata, erratum))
        monkeypatch.setattr(METHOD, "version", erratum.version)

    return to_next


@pytest.mark.parametrize("way", ["file", "record"])
def test_a_run_that_no_longer_gives_its_result_is_named_once(desk, run, double, way):
    getattr(desk, way)(run)
    assert (verify().runs, verify().problems) == (1, [])
    double()
    report = verify()
    (problem,) = report.problems
    assert (DIFFERS in problem, report.runs, report.corrections) == (True, 1, [])


def test_each_run_relied_on_is_counted_once_and_a_trial_or_draft_is_not(office, year, desk, run, analyst):
    desk.draft(desk.reconcile(run.subject.specific.periods.get()))
    assert verify().runs == 0
    office.bill("2024-01", "2024-12", 990)
    recorded = proposals.as_already_filed(office.run(year))
    recorded.figures, recorded.filed_on = {"SC1": "0.001000"}, date(2025, 1, 15)  # not the run's rate
    office.approve(recorded)
    assert (verify().runs, verify().problems) == (1, [])


def test_a_run_entered_and_declined_and_then_filed_is_counted_once(desk, run, analyst, manager):
    entered = record_as_filed(by=analyst, run=run, number=1, **proof(run.effective))
    past.decide(by=manager, past=entered, approve=False, comment="No.")
    desk.file(run)
    assert (verify().runs, verify().problems) == (1, [])


@pytest.mark.parametrize("way", ["file", "record"])
def test_what_a_later_version_corrects_is_listed_and_passes(desk, run, double, raise_version, way):
    getattr(desk, way)(run)
    raise_version()
    assert verify().corrections == []  # its result is still the same
    double()
    text, data = StringIO(), StringIO()
    call_command("verify", stdout=text)
    call_command("verify", "--json", stdout=data)
    report = json.loads(data.getvalue())
    (correction,) = report["corrections"]
    assert correction.endswith("The rate was halved. It gave ($0.010000), and would now give ($0.020000).")
    assert (report["problems"], report["runs"]) == ([], 1)
    assert f"Corrected since: {correction}" in text.getvalue()
    assert "1 run recomputed" in text.getvalue()


def test_a_case_that_a_later_version_refuses_is_a_correction_only_under_an_erratum(
    desk, run, raise_version, monkeypatch
):
    def refuse(case):
        raise Refusal("A month is missing.")

    desk.record(run)
    monkeypatch.setattr(METHOD, "compute", refuse)
    assert "cannot be recomputed: A month is missing." in verify().problems[0]
    raise_version()
    assert verify().problems == []
    assert "now refused: A month is missing." in verify().corrections[0]


def test_an_erratum_excuses_no_other_case(desk, run, double, raise_version):
    desk.record(run)
    raise_version(applies=False)
    double()
    assert (DIFFERS in verify().problems[0], verify().corrections) == (True, [])


def test_an_erratum_excuses_no_run_of_its_own_version(desk, run, double, raise_version):
    raise_version()
    later = desk.reconcile(run.subject.specific.periods.get())
    desk.record(later)
    double()
    assert later.method_version == run.method_version + 1
    assert (DIFFERS in verify().problems[0], verify().corrections) == (True, [])
    tamper(f"UPDATE runs_run SET method_version = {run.method_version}")
    assert "method_version of run" in verify().problems[0]


def test_an_erratum_excuses_no_altered_result(desk, run, raise_version):
    desk.record(run)
    raise_version()
    forged = StoredFile.pack(msgspec.json.encode(replace(run.result, rate=Decimal(1)))).keep()
    tamper(f"UPDATE runs_run SET result_file_id = '{forged.pk}'")
    report = verify()
    altered, recomputed = report.problems
    assert ("result_file_id of run" in altered, DIFFERS in recomputed, report.corrections) == (True, True, [])


def test_a_corrected_run_is_stale_and_cannot_be_drafted(run, double, raise_version, client, analyst):
    raise_version()
    assert why_stale(run) == ""
    double()
    assert "This run is stale" in objections_to_drafting(run)[0]
    client.force_login(analyst)
    assert "The rate was halved." in client.get(run.get_absolute_url()).text


def test_a_run_is_stale_if_a_later_version_builds_another_case_from_its_inputs(
    run, raise_version, monkeypatch
):
    other = replace(run.case, forecast=run.case.forecast[1:])
    raise_version(applies=False)
    monkeypatch.setattr(METHOD, "case_builder", lambda subject: lambda asked: other)
    assert why_stale(run) == "Changed since it was run: the file of Sales forecast."


def test_a_version_cannot_be_raised_without_saying_why(monkeypatch):
    monkeypatch.setattr(METHOD, "version", METHOD.version + 1)
    with pytest.raises(ValueError, match="needs an erratum"):
        register(METHOD)


def test_a_field_added_to_a_result_fails_no_run_that_lacks_it(desk, run, monkeypatch):
    @dataclass(frozen=True)
    class Later(cost_recovery.Result):
        monthly: Decimal = Decimal(0)

    desk.file(run)
    monkeypatch.setattr(METHOD, "result_type", Later)
    monkeypatch.setattr(
        METHOD, "compute", lambda case: Later(**vars(cost_recovery.reconcile(case)), monthly=Decimal(100))
    )
    assert (Run.objects.get().result.monthly, verify().problems) == (0, [])


@dataclass(frozen=True)
class Line:
    amount: int
    added: int = 0


@pytest.mark.parametrize(
    ("written", "agrees"),
    [
        ({"a": [{"amount": 1}]}, True),
        ({"a": [{"amount": 1, "added": 5}]}, True),
        ({"a": [{"amount": 1, "added": 0}]}, False),
        ({"a": [{"amount": 2}]}, False),
        ({"a": []}, False),
        ({}, False),
    ],
)
def test_only_a_field_that_was_never_stored_is_passed_over(written, agrees):
    stored = msgspec.convert(written, dict[str, tuple[Line, ...]])
    assert (_as_stored({"a": (Line(1, added=5),)}, stored, written) == stored) == agrees


def test_filed_rates_are_compared_by_class_and_not_by_row(schedule, analyst, manager, clock, monkeypatch):
    clock("2025-01-15")
    office = Office(schedule, analyst, manager, classes=("SC1", "SC2"), groups={"Homes": ["SC1", "SC2"]})
    year = office.open_year()
    office.bill("2024-01", "2024-12", 990)
    statement = filed(draft_statement(by=analyst, run=office.run(year)), analyst, manager).documents.get()
    sheet, source = statement.as_sheet(), source_of(statement)
    one, two = (replace(sheet.rates[0], label=name, classes=(name,)) for name in ("SC1", "SC2"))

    def differs(*rates):
        monkeypatch.setattr(Document, "as_sheet", lambda self: replace(sheet, rates=rates))
        return list(source.discrepancies(statement)) != []

    assert not differs(two, one, replace(one, rate=Decimal(1), continuing=True))
    for change in (
        {"rate": 2 * two.rate},
        {"unit": "kW"},
        {"starts": date(2025, 3, 2)},
        {"ends": None},
        {"classes": ("SC3",)},
        {"classes": ("SC1", "SC2")},
        {"continuing": True},
    ):
        assert differs(one, replace(two, **change)), change
    assert differs(replace(one, continuing=True))
    statement.source = "another"
    assert not differs(replace(one, continuing=True))
