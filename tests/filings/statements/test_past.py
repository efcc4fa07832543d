"""The one flow for statements already filed, by each of its ways in."""

import re
from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest
from django.db import connection

from calculations.decoupling import proposals
from calculations.decoupling.models import RecordedStatement
from calculations.recording.services import record_as_filed
from filings.audit.guards import lower_guards
from filings.audit.verification import verify
from filings.printing.statement import Rate
from filings.refusal import Refusal
from filings.statements import past
from filings.statements.in_effect import rates_in_effect
from filings.statements.models import PastStatement
from filings.statements.typed import Content, draft_typed
from filings.workflow import approvers
from filings.workflow.models import ApprovalStep, StandIn
from filings.workflow.office import name_stand_in, set_approval_steps
from tests.calculations.books import Office

MARCH = date(2025, 3, 1)
RDM = Content("RDM", "RDM Statement", MARCH, [Rate("SC1", ("SC1",), "kWh", Decimal("0.001"), MARCH, None)])


@pytest.fixture
def office(schedule, analyst, manager, clock):
    clock("2025-04-15")
    office = Office(schedule, analyst, manager)
    office.year = office.open_year(2024)
    office.bill("2024-01", "2024-12", 990)
    return office


@pytest.fixture(params=["by its rows", "by group", "from its run"])
def enter(request, office, analyst):
    def by_group(**facts):
        recorded = proposals.as_already_filed(office.run(office.year))
        vars(recorded).update(facts, number=1, run_id=None)
        recorded.run = None
        return proposals.propose(by=analyst, proposal=recorded).entry

    return {
        "by its rows": lambda **facts: past.enter(
            by=analyst, schedule=office.mechanism.schedule, content=RDM, number=1, evidence="A file", **facts
        ),
        "by group": by_group,
        "from its run": lambda **facts: record_as_filed(
            by=analyst, run=office.run(office.year), number=1, **facts
        ),
    }[request.param]


def is_billed(schedule):
    return bool(rates_in_effect(schedule=schedule, first=MARCH).rates)


def test_a_date_to_come_needs_a_filing_date_and_an_order_or_submission(enter, clock):
    clock("2025-02-03")
    filed_on = date(2025, 1, 20)
    for facts in ({}, {"filed_on": filed_on}, {"submission_id": "123"}, {"order_case": "25-E-0001"}):
        with pytest.raises(Refusal, match="still to come"):
            enter(**facts)
    with pytest.raises(Refusal, match="all digits"):
        enter(filed_on=filed_on, submission_id="pending")
    assert not PastStatement.objects.exists()
    assert not RecordedStatement.objects.exists()
    assert enter(filed_on=filed_on, submission_id="123").status == "waiting"


def test_it_passes_the_approval_steps_of_its_type(enter, schedule, manager, administrator, person):
    director = person("director", "manager")
    steps = [ApprovalStep(name="Rates"), ApprovalStep(name="Director", approver=director)]
    set_approval_steps(by=administrator, kind="RDM Statement", steps=steps)
    entered = enter()
    with pytest.raises(Refusal, match="This step is for manager"):
        past.decide(by=director, past=entered, approve=True)
    past.decide(by=manager, past=entered, approve=True)
    assert not is_billed(schedule)
    assert [each.people for each in past.duties(MARCH)] == [{director.pk}]
    with pytest.raises(Refusal, match="another manager must take the next"):
        past.decide(by=manager, past=entered, approve=True)
    assert past.decide(by=director, past=entered, approve=True).status == "approved"
    assert is_billed(schedule)
    past.withdraw(by=manager, past=entered, reason="Misread.")
    assert (is_billed(schedule), verify().problems) == (False, [])
    assert not RecordedStatement.objects.exclude(status="withdrawn").exists()


def test_typing_in_a_calculated_type_is_no_way_round_its_steps(schedule, analyst, administrator):
    set_approval_steps(by=administrator, kind="RDM Statement", steps=[ApprovalStep(name=x) for x in "AB"])
    filing = draft_typed(by=analyst, schedule=schedule, content=RDM, notice_days=30)
    assert [name for name, _ in approvers.steps_for(filing)] == ["A", "B"]


def test_a_stand_in_may_approve_and_an_analyst_may_take_back_what_waits(enter, analyst, manager, person):
    past.withdraw(by=analyst, past=enter(), reason="Mistyped.")
    deputy = person("deputy", "analyst")
    name_stand_in(by=manager, stand_in=StandIn(absent=manager, deputy=deputy, starts=MARCH, ends=date.max))
    assert str(past.decide(by=deputy, past=enter(), approve=True).approvals.get()).endswith("for manager")


def test_a_stale_run_is_refused_on_entry_and_on_approval(office, analyst, manager):
    run = office.run(office.year)
    waiting = proposals.propose(by=analyst, proposal=proposals.as_already_filed(run))
    office.bill("2024-12", amount=5)
    with pytest.raises(Refusal, match="is stale"):
        proposals.decide(by=manager, proposal=waiting, approve=True)
    proposals.withdraw(by=analyst, proposal=waiting, reason="Stale.")
    with pytest.raises(Refusal, match="is stale"):
        proposals.propose(by=analyst, proposal=proposals.as_already_filed(run))


def test_the_approver_sees_the_runs_warnings_and_what_was_changed(office, analyst, manager, client):
    office.load("interest", [("2024-01-01", 40)])
    recorded = proposals.as_already_filed(office.run(office.year))
    recorded.figures = {"SC1": "0.0108"}
    proposals.propose(by=analyst, proposal=recorded)
    client.force_login(manager)
    for page in (recorded, recorded.entry):
        text = client.get(page.get_absolute_url()).text
        assert re.search(r"deposit rate[^<]*40", text, re.IGNORECASE)
        assert "Changed: SC1 is $0.0108, and run" in text
        assert "Annual rates for January 2024 to December 2024" in text


def test_whoever_made_the_run_cannot_approve_its_entry(office, analyst, person):
    office.analyst = both = person("both", "analyst", "manager")
    entered = record_as_filed(by=analyst, run=office.run(office.year), number=1)
    with pytest.raises(Refusal, match="You worked on its figures"):
        past.decide(by=both, past=entered, approve=True)


def test_an_entry_whose_rates_are_altered_is_named(office):
    entry = office.record_rates("2024-03-01", "2025-02", "0.001").entry
    entry.stored_content["rates"][0]["rate"] = "0.002"
    connection.check_constraints()
    lower_guards()
    entry.save()
    assert any("no longer agrees with its entry" in each for each in verify().problems)


def line(label, rate, *classes, unit="kWh"):
    return Rate(label, classes, unit, Decimal(rate), MARCH, None)


@pytest.mark.parametrize(
    ("rows", "billed", "says"),
    [
        ([line("A", 1), line("B", 2), line("Total", 3)], {"all": 3}, ""),
        (
            [line("A", 1), line("B", 2), line("Subtotal", 3), line("C", 4), line("TOTAL SBC", 7)],
            {"all": 7},
            "",
        ),
        ([line("A", 1), line("B", 2), line("Net rate", 3)], {"all": 3}, "only “Net rate” is billed"),
        ([line("A", 1), line("Total", 3)], {"all": 3}, "only “Total” is billed"),
        ([line("A", 2, "SC1"), line("B", 2, "SC 1")], {"SC1": 4}, "are added up"),
        ([line("A", 1), line("B", 2, "SC1")], {"SC1": 3, "all other": 1}, "are added up"),
        ([line("A", 1), line("B", 2, "SC3", unit="kW")], {"all": 1, "SC3": 2}, ""),
    ],
)
def test_a_class_has_one_total_and_the_approver_is_told_of_any_doubt(
    schedule, analyst, manager, rows, billed, says
):
    content = replace(RDM, type="SBC", rates=rows)
    entered = past.enter(by=analyst, schedule=schedule, content=content, number=1, evidence="A file")
    cautions = " ".join(past.cautions_on(entered))
    assert says in cautions if says else not cautions
    past.decide(by=manager, past=entered, approve=True)
    found = rates_in_effect(schedule=schedule, first=MARCH).rates
    assert sorted((each.service_class, each.rate) for each in found) == sorted(billed.items())
    own = rates_in_effect(schedule=schedule, first=MARCH, service_class="SC1").rates
    assert [each.rate for each in own] == [billed.get("SC1", billed.get("all"))]


def test_a_total_that_its_parts_do_not_add_up_to_is_refused(schedule, analyst):
    content = replace(RDM, type="SBC", rates=[line("A", 1), line("B", 2), line("Total", 30)])
    with pytest.raises(Refusal, match=r"“Total” is \$30.00, and its parts add up to \$3.00"):
        past.enter(by=analyst, schedule=schedule, content=content, number=1, evidence="A file")
