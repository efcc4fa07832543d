from datetime import date
from decimal import Decimal

import pytest

from calculations.decoupling.duties import rdm_duties
from calculations.decoupling.triggers import decide_trigger
from calculations.runs.freshness import why_stale
from calculations.runs.services import draft_statement
from filings.jobs.queue import work_through_queue
from filings.notice.calendar import today
from filings.refusal import Refusal
from tests.calculations.books import Office
from tests.helpers import filed

EITHER = {"interim_rule": "either", "interim_percent": Decimal("1.25"), "last_amount_repeats": False}


def met(year):
    work_through_queue()
    return [(each.measure, each.month.month, each.duty, each.is_open) for each in year.triggers.all()]


def duties(key="rdm.trigger"):
    work_through_queue()
    return [(d.title.partition(": ")[2], d.role, d.due) for d in rdm_duties(today()) if d.key.startswith(key)]


def test_loading_a_month_that_meets_the_trigger_raises_an_obligation(office, year):
    office.bill("2024-01", amount="500.01")
    assert met(year) == []
    office.bill("2024-02", amount="999.99")
    assert met(year) == [("amount", 2, "obliges", True)]
    assert duties() == [("file an interim adjustment", "analyst", date(2024, 3, 29))]


def test_a_trigger_lapses_when_its_month_is_restated(office, year):
    office.bill("2024-01", amount=100)
    assert met(year)
    office.bill("2024-01")
    assert met(year) == []


def test_the_percent_calls_for_a_decision_in_a_listed_year_and_obliges_after(schedule, analyst, manager):
    office = Office(schedule, analyst, manager, **EITHER)
    listed, unlisted = office.open_year(2024), office.open_year(2025)
    office.bill("2024-01", amount="987.50")
    office.bill("2025-01", amount="987.50")
    assert (met(listed), met(unlisted)) == (
        [("percent", 1, "decision", True)],
        [("percent", 1, "obliges", True)],
    )


@pytest.mark.parametrize("will_file", [True, False])
def test_may_file_is_an_option_until_a_manager_decides(schedule, analyst, manager, clock, will_file):
    clock("2024-02-05")
    office = Office(schedule, analyst, manager, listed_percent_duty="allows", **EITHER)
    year = office.open_year(2024)
    office.bill("2024-01", amount=1020)
    assert duties() == [("an interim adjustment may be filed", "manager", None)]
    decide_trigger(by=manager, trigger=year.triggers.get(), will_file=will_file, reason="The weather.")
    assert duties() == [("file an interim adjustment", "analyst", date(2024, 2, 29))] * will_file


def test_a_trigger_can_be_measured_over_several_mechanisms(office, year, schedule, analyst):
    lighting = Office(schedule, analyst, name="Lighting", measured_with=[office.mechanism])
    lighting_year = lighting.open_year(2024)
    lighting.bill("2024-01", amount=800)
    assert met(lighting_year) == []
    office.bill("2024-01", amount=700)
    assert (met(year), met(lighting_year)) == ([], [("amount", 1, "obliges", True)])
    run = lighting.run(lighting_year, kind="interim", effective="2024-03-01")
    assert run.result.groups[0].recovery.amount == 202  # its own $200, and February's interest


def test_a_mechanism_that_shares_the_trigger_holds_up_only_an_interim(office, year, schedule, analyst):
    lighting = Office(schedule, analyst, name="Lighting", measured_with=[office.mechanism])
    lighting_year = lighting.open_year(2024)
    lighting.bill("2024-01", "2024-12")
    run = lighting.run(lighting_year)
    assert "Electric RDM, which has no ledger for January 2024" in lighting_year.watch.problem
    assert "trigger.untested" in [doubt.code for doubt in run.case.doubts]
    with pytest.raises(Refusal, match="has no ledger"):
        lighting.run(lighting_year, kind="interim", effective="2025-02-01")
    office.bill("2024-01", amount=1)
    assert why_stale(run) == ""


def test_a_trigger_that_cannot_be_tested_says_why(office):
    year = office.open_year(2024, target=None)
    office.bill("2024-01")
    work_through_queue()
    assert "has no target for 2024-01" in year.watch.problem


def test_an_interim_has_ten_days_notice_runs_beside_the_annual_rate_and_is_allowed_once(
    office, year, analyst, manager, clock
):
    clock("2024-02-15")
    office.record_rates("2023-05-01", "2024-04", "0.000100", number=4)
    office.bill("2024-01", amount=400)
    filing = draft_statement(by=analyst, run=office.run(year, kind="interim", effective="2024-03-01"))
    statement = filed(filing, analyst, manager).documents.get()
    assert (statement.number, statement.notice_days) == (5, 10)
    assert [(str(row.rate), row.ends) for row in statement.rates.all()] == [
        ("0.006060", date(2024, 12, 31)),  # $606 over ten months of 10,000 kWh
        ("0.000100", date(2024, 4, 30)),
    ]
    assert met(year) == [("amount", 1, "obliges", False)]
    with pytest.raises(Refusal, match="only one is allowed"):
        draft_statement(by=analyst, run=office.run(year, kind="interim", effective="2024-04-01"))


def test_with_no_yearly_limit_the_trigger_can_be_met_again(schedule, analyst, manager):
    office = Office(schedule, analyst, manager, interim_rule="balance", once_a_year=False)
    year = office.open_year(2024)
    office.bill("2024-01", amount=400)
    office.record_as_filed(office.run(year, kind="interim", effective="2024-03-01"))
    office.bill("2024-02", "2024-03")
    assert met(year) == [("amount", 1, "obliges", False), ("amount", 3, "obliges", True)]


def test_deadlines_come_from_the_terms(office, year, analyst):
    office.bill("2024-01", "2024-11")
    assert duties("rdm.") == [
        ("file the annual RDM Statement", "analyst", date(2025, 1, 30)),
        ("load billed revenue for December 2024", "analyst", date(2025, 1, 15)),
        ("open the next rate year", "analyst", None),
    ]
    office.bill("2024-12")
    draft_statement(by=analyst, run=office.run(year))
    assert duties("rdm.annual") == []
