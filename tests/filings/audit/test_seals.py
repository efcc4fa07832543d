"""What filings rest on is compared with the log too: the register, inputs, terms and approval steps."""

from datetime import date

from django.db import transaction

from filings.audit.verification import verify
from filings.tariff import notes
from filings.workflow import office
from filings.workflow.models import ApprovalStep, ClosedDay, StandIn
from tests.calculations.books import Office
from tests.filings.audit.tampering import tamper
from tests.filings.commission import imported, leaf, stored

CANCELLED = "Cancelled by 1 Rev. Leaf No. 12 Effective 06/01/2015"


def problems_after(sql):
    with transaction.atomic():
        tamper(sql)
        problems = verify().problems
        transaction.set_rollback(True)
    return " ".join(problems)


def assert_each_is_named(alterations):
    assert verify().problems == []
    for sql, named in alterations.items():
        assert named in problems_after(sql), sql


def test_an_alteration_to_inputs_or_terms_is_named(schedule, analyst, manager):
    books = Office(schedule, analyst, manager)
    books.open_with(books.open_year(), SC1="10.00")
    books.bill("2024-01")
    books.record_rates("2024-03-01", "2025-02", "0.001", number=1)
    last_row = "id = (SELECT max(id) FROM inputs_inputrow)"
    assert_each_is_named(
        {
            f"UPDATE inputs_inputrow SET value = '1' WHERE {last_row}": "(billed.csv) are not those",
            f"UPDATE inputs_inputrow SET value = 'x' WHERE {last_row}": "cannot be read",
            f"DELETE FROM inputs_inputrow WHERE {last_row}": "(billed.csv) are not those",
            "UPDATE inputs_upload SET withdrawn_at = at": "withdrawn_at of upload",
            "UPDATE mechanisms_terms SET annual_notice_days = 1": "annual_notice_days of terms",
            "UPDATE mechanisms_termsgroup SET name = 'x'": "name of terms group",
            "UPDATE mechanisms_rateyear SET effective = '2025-04-01'": "effective of rate year",
            "UPDATE decoupling_proposal SET figures = '{}'": "figures of opening entry",
            "UPDATE tariff_statementrate SET rate = '0.002'": "rate of statement rate",
        }
    )


def test_an_alteration_to_the_register_is_named(schedule, analyst):
    imported(analyst, leaf(status="PENDING"))
    imported(analyst, leaf(status="CANCELLED", notes=[CANCELLED]), leaf(revision=1))
    notes.settle_conflict(by=analyst, document=stored("12", 1), day=date(2015, 1, 1), reason="Later.")
    assert_each_is_named(
        {
            "UPDATE tariff_document SET body = 'x'": "body of document",
            "UPDATE tariff_document SET state = 'abandoned'": "state of document",
            "UPDATE tariff_note SET day = '2016-01-01'": "day of note",
            "DELETE FROM tariff_note": "The note",
            "UPDATE tariff_ruling SET reason = 'x'": "reason of ruling",
            'INSERT INTO tariff_note (document_id, kind, day, "case", text, imported) '
            "SELECT id, 'suspended', effective, '', '', false FROM tariff_document": "No event records note",
        }
    )


def test_a_lawful_change_does_not_cover_an_alteration(schedule, analyst):
    books = Office(schedule, analyst)
    year = books.open_year()
    tamper("UPDATE mechanisms_rateyear SET plan_year = 7")
    year.refresh_from_db()
    year.effective = date(2025, 4, 1)
    books.save(year)
    (problem,) = verify().problems
    assert "plan_year of rate year" in problem


def test_an_alteration_to_who_approves_is_named(analyst, manager, administrator, clock):
    clock("2014-09-15")
    day = date(2014, 9, 16)
    for names in (["Rates"], ["Rates", "Legal"]):
        office.set_approval_steps(by=administrator, kind="Leaf", steps=[ApprovalStep(name=n) for n in names])
    office.name_stand_in(by=manager, stand_in=StandIn(absent=manager, deputy=analyst, starts=day, ends=day))
    closed = office.add_closed_day(by=administrator, closed=ClosedDay(day=day, reason="Storm"))
    office.remove_closed_day(by=administrator, closed=closed)
    assert_each_is_named(
        {
            "DELETE FROM workflow_approvalstep WHERE name = 'Legal'": "The approval step",
            "UPDATE workflow_standin SET ends = '2030-01-01'": "ends of stand-in",
        }
    )
