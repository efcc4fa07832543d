"""What changes the rates in effect without a filing counts at once, and needs a second person."""

import csv
from datetime import date

import pytest
from django.core.exceptions import PermissionDenied
from django.urls import reverse

from filings.audit.log import change
from filings.audit.verification import verify
from filings.desk.duties import all_duties
from filings.notice.calendar import today
from filings.refusal import Refusal
from filings.revising._unrecording import unrecord_supplement
from filings.revising.supplements import record_supplement
from filings.statements import past
from filings.statements.in_effect import rates_in_effect
from filings.tariff import notes
from filings.tariff._unconfirmed import confirm, unconfirmed
from filings.tariff.models import Schedule
from filings.workflow import corrections, transitions
from tests.calculations.gas import record_statement
from tests.filings.workflow.drafts import MARCH_1, NOVEMBER_1, found
from tests.helpers import approved, confirm_changes, draft_filing
from tests.rdm_site.api.clients import Program

NEXT_YEAR = date(2015, 11, 1)


@pytest.fixture
def statement(submitted):
    return submitted.documents.get()


@pytest.mark.parametrize("kind", ["suspended", "postponed", "cancelled", "rejected", "withdrawn"])
def test_an_outcome_and_its_removal_each_stop_the_next_filing(kind, dispose, schedule, analyst, manager):
    outcome = dispose(kind, day=today() if kind in ("rejected", "withdrawn") else MARCH_1)
    following = draft_filing(schedule, analyst, effective=NEXT_YEAR)
    assert len(unconfirmed()) == 1
    with pytest.raises(Refusal, match="without a filing is unconfirmed"):
        transitions.send_for_review(by=analyst, filing=following)
    confirm_changes(manager)
    assert "rates.unconfirmed" not in found(following)
    corrections.remove_disposition(by=analyst, disposition=outcome, reason="Another filing.")
    assert (len(unconfirmed()), found(following)["rates.unconfirmed"]) == (1, "error")
    assert verify().problems == []


def test_an_acceptance_changes_no_rate(dispose, analyst):
    corrections.remove_disposition(by=analyst, disposition=dispose("accepted"), reason="Not yet.")
    assert unconfirmed() == []


def test_a_note_its_removal_and_an_entered_supplement_are_each_reported(statement, schedule, analyst):
    for _ in range(2):
        notes.record_note(by=analyst, document=statement, kind="cancelled", day=MARCH_1, text="As advised.")
    notes.remove_note(by=analyst, note=statement.notes.get(), reason="The wrong page.")
    act = {"targets": [statement], "kind": "postponed", "day": MARCH_1, "effective": today()}
    record_supplement(by=analyst, schedule=schedule, number=1, **act)
    first, removal, supplement = unconfirmed()
    assert "was cancelled effective March 1, 2015" in str(first)
    assert "The wrong page." in str(removal)
    assert statement.pk in supplement.documents


def test_a_note_from_an_earlier_release_stops_nothing(statement, schedule, analyst):
    with change(analyst):  # all that an earlier release stored
        notes._add_note(analyst, statement, "cancelled", MARCH_1, None, "")
    assert "rates.unconfirmed" not in found(draft_filing(schedule, analyst, effective=NEXT_YEAR))


def test_it_stops_a_release_and_no_other_schedule(statement, schedule, analyst, manager):
    waiting = approved(draft_filing(schedule, analyst, effective=NEXT_YEAR), analyst, manager)
    notes.record_note(by=analyst, document=statement, kind="cancelled", day=MARCH_1)
    with pytest.raises(Refusal, match="unconfirmed"):
        transitions.release(by=analyst, filing=waiting)
    gas = Schedule.objects.create(company=schedule.company, number="16", service="Gas")
    assert "rates.unconfirmed" not in found(draft_filing(gas, analyst))
    confirm_changes(manager)
    assert transitions.release(by=analyst, filing=waiting).review.filing == waiting


def test_the_only_managers_withdrawal_falls_to_the_analyst(schedule, analyst, manager, auditor, clock):
    clock("2025-01-15")
    entry = record_statement(schedule, analyst, manager, "SBC", 1, "2025-01-01", "0.01")
    past.withdraw(by=manager, past=entry, reason="Another company's.")
    assert rates_in_effect(schedule=schedule, first=today()).rates == ()
    [waiting], [duty] = unconfirmed(), all_duties(today())
    assert (duty.falls_to(analyst), duty.falls_to(manager)) == (True, False)
    with pytest.raises(Refusal, match="someone else"):
        confirm(by=manager, event=waiting.event, authority="My own")
    with pytest.raises(PermissionDenied):
        confirm(by=auditor, event=waiting.event, authority="An order")
    with pytest.raises(Refusal, match="Give its authority"):
        confirm(by=analyst, event=waiting.event, authority=" ")
    confirm(by=analyst, event=waiting.event, authority="The filed copy")
    with pytest.raises(Refusal, match="already"):
        confirm(by=analyst, event=waiting.event, authority="The filed copy")
    assert (unconfirmed(), all_duties(today())) == ([], [])


def test_the_pages_show_it_until_a_manager_who_was_told_confirms_it(dispose, statement, client, manager):
    dispose("cancelled", day=MARCH_1)
    told = manager.notifications.get(topic__startswith="unconfirmed.")
    client.force_login(manager)
    pages = [reverse("rates"), statement.get_absolute_url(), statement.filings.get().get_absolute_url()]
    assert [told.url in client.get(each).text for each in pages] == [True] * 3
    assert "Case 14-E-0001" in client.post(told.url, {"authority": "Case 14-E-0001"}, follow=True).text
    assert ["Unconfirmed" in client.get(each).text for each in pages] == [False] * 3


def test_a_program_sees_it_beside_the_rates_and_confirms_it(dispose, statement, schedule, analyst, manager):
    dispose("suspended", day=MARCH_1)
    program = Program(manager)
    rates = program.get(f"schedules/{schedule.pk}/rates-in-effect/", on=NOVEMBER_1.isoformat())
    [waiting] = rates["unconfirmed"]
    assert (rates["rates"], waiting["by"], waiting["confirmed_by"]) == ([], "analyst", None)
    assert program.get(f"documents/{statement.pk}/")["unconfirmed"] == [waiting]
    assert program.all("rate-changes/unconfirmed/", schedule=schedule.pk) == [waiting]
    path = f"rate-changes/{waiting['id']}/"
    Program(analyst).post(f"{path}confirm/", authority="An order", status=422)
    program.post(f"{path}confirm/", authority="An order")
    assert program.get(path)["authority"] == "An order"
    assert program.all("rate-changes/unconfirmed/") == []


def test_a_supplement_entered_by_mistake_is_undone_and_its_number_is_free(
    statement, schedule, analyst, manager, client
):
    act = {"schedule": schedule, "number": 1, "targets": [statement], "day": MARCH_1, "effective": today()}
    supplement, _ = record_supplement(by=analyst, kind="postponed", **act)
    confirm_changes(manager)
    client.force_login(analyst)
    url = reverse("unrecord_supplement", args=[supplement.pk])
    assert url in client.get(supplement.get_absolute_url()).text
    with pytest.raises(Refusal, match="Give the reason"):
        unrecord_supplement(by=analyst, supplement=supplement, reason=" ")
    statement.refresh_from_db()
    assert statement.starts == MARCH_1
    assert "Another company&#x27;s" in client.post(url, {"reason": "Another company's"}, follow=True).text
    statement.refresh_from_db()
    assert (statement.starts, statement.notes.count()) == (NOVEMBER_1, 0)
    [waiting] = unconfirmed()
    assert (statement.pk in waiting.documents, bool(waiting.objection_to_confirming(analyst))) == (True, True)
    with pytest.raises(Refusal, match="nothing to undo"):
        unrecord_supplement(by=analyst, supplement=supplement, reason="Again.")
    assert record_supplement(by=analyst, kind="cancelled", **act)[0] != supplement
    assert verify().problems == []


def test_it_stops_the_approval_of_an_entry_as_already_filed(schedule, analyst, manager, clock, client):
    clock("2025-01-15")
    first = record_statement(schedule, analyst, manager, "SBC", 1, "2025-01-01", "0.01")
    past.withdraw(by=manager, past=first, reason="A digit short.")
    entry = past.enter(by=analyst, schedule=schedule, content=first.content, number=1, evidence="The copy")
    with pytest.raises(Refusal, match="without a filing is unconfirmed"):
        past.decide(by=manager, past=entry, approve=True)
    client.force_login(manager)
    assert 'value="approve"' not in client.get(entry.get_absolute_url()).text
    confirm_changes(analyst)
    assert past.decide(by=manager, past=entry, approve=True).status == "approved"


@pytest.mark.parametrize(("day", "told"), [("2025-01-20", {"SBC"}), ("2025-02-20", {"RAM"})])
def test_the_csv_tells_of_it_on_its_own_rows_or_else_on_all(
    day, told, schedule, analyst, manager, clock, client
):
    clock("2025-01-15")
    record_statement(schedule, analyst, manager, "RAM", 1, "2025-01-01", "0.02")
    statement = record_statement(schedule, analyst, manager, "SBC", 1, "2025-01-01", "0.01").statement
    notes.record_note(by=analyst, document=statement, kind="cancelled", day=date(2025, 2, 1))
    client.force_login(analyst)

    def flagged():
        content = client.get(reverse("rates"), {"first": day, "csv": 1}).getvalue().decode("utf-8-sig")
        return {x["type"] for x in csv.DictReader(content.splitlines()) if "cancelled" in x["unconfirmed"]}

    assert flagged() == told
    confirm_changes(manager)
    assert flagged() == set()
