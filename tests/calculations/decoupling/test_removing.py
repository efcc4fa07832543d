"""A mechanism or rate year that was set up by mistake, and a recalculation after the upload."""

from datetime import date

import pytest
from django.urls import reverse

from calculations.decoupling._removing import remove_mechanism, remove_rate_year
from calculations.mechanisms.models import Mechanism
from calculations.runs.services import draft_statement
from calculations.runs.source import run_of
from filings.audit.models import Event
from filings.audit.verification import verify
from filings.desk.duties import all_duties
from filings.jobs.models import Job
from filings.jobs.queue import work_through_queue
from filings.notice.calendar import today
from filings.refusal import Refusal
from filings.workflow.drafting import move_effective_date
from tests.calculations.books import Office
from tests.filings.audit.tampering import tamper
from tests.filings.workflow.test_undoing import released, uploaded
from tests.rdm_site.api.clients import Program


def test_an_unused_mechanism_goes_with_its_duties_and_frees_its_name(office, year, schedule, analyst, client):
    office.bill("2024-01", "2024-06", 800)
    work_through_queue()
    assert all_duties(today()) != []
    client.force_login(analyst)
    url = reverse("remove_mechanism", args=[office.mechanism.pk])
    assert url in client.get(office.mechanism.get_absolute_url()).text
    assert "Electric RDM" not in client.post(url, {"reason": "The wrong schedule."}, follow=True).text
    work_through_queue()
    assert (all_duties(today()), Program(analyst).all("charges/")) == ([], [])
    assert set(Job.objects.values_list("status", flat=True)) == {"done"}
    assert "The wrong schedule." in Event.objects.get(action="mechanism.removed").summary
    assert list(Mechanism.objects.all()) == []
    Office(schedule, analyst)
    assert verify().problems == []
    tamper("UPDATE inputs_subject SET removed_at = '2025-01-01 00:00:00' WHERE removed_at IS NULL")
    assert verify().problems == ["No event records the removal of Electric RDM."]


def test_an_unused_rate_year_goes_and_can_be_opened_again(office, year, analyst):
    program = Program(analyst)
    program.post(f"rate-years/{office.open_year(2026).pk}/remove/", reason="A year too far.")
    assert (list(office.mechanism.rate_years.all()), verify().problems) == ([year], [])
    office.open_year(2026)
    program.post(f"mechanisms/{office.mechanism.pk}/remove/", reason="Not ours.")
    assert program.all("rate-years/") == []


def test_what_a_calculation_rests_on_stays(office, year, analyst):
    second = office.open_year(2025)
    office.bill("2024-01", "2025-01")
    office.run(second)
    for each, cause in [(second, "has been calculated"), (year, "opens with the balance")]:
        with pytest.raises(Refusal, match=cause):
            remove_rate_year(by=analyst, year=each, reason="A slip.")
    with pytest.raises(Refusal, match="has been calculated"):
        remove_mechanism(by=analyst, mechanism=office.mechanism, reason="A slip.")


def test_what_has_approved_balances_or_shares_a_trigger_stays(office, year, schedule, analyst):
    office.open_with(year, SC1="40.00")
    with pytest.raises(Refusal, match="have been entered"):
        remove_rate_year(by=analyst, year=year, reason="A slip.")
    lighting = Office(schedule, analyst, name="Lighting", classes=("SL",))
    office.add_terms(effective=date(2021, 1, 1), measured_with=[lighting.mechanism])
    with pytest.raises(Refusal, match="Electric RDM is measured with it"):
        remove_mechanism(by=analyst, mechanism=lighting.mechanism, reason="A slip.")


def test_an_uploaded_statement_goes_back_to_the_run_that_it_came_from(office, year, analyst, manager):
    office.bill("2024-01", "2024-12", 990)
    run = office.run(year)
    filing = released(draft_statement(by=analyst, run=run), analyst, manager)
    office.bill("2024-12", amount=900)
    move_effective_date(by=analyst, filing=filing, effective=filing.effective)
    statement = uploaded(filing, analyst).documents.get()
    assert (run_of(statement), statement.rates.get().rate) == (run, run.result.groups[0].recovery.rate)
    assert verify().problems == []
