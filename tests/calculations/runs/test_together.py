"""Several statements with one effective date are run, reviewed and filed together."""

from datetime import date
from decimal import Decimal

import pytest
from django.urls import reverse

from calculations._together import services as _together
from calculations._together.services import charges_due, start_together
from calculations.runs.models import Run
from filings.audit.verification import verify
from filings.jobs.models import Job
from filings.jobs.queue import _cancel, finish, work_through_queue
from filings.refusal import Refusal
from filings.statements.in_effect import rates_in_effect
from filings.tariff.models import StatementRate
from filings.workflow import checks, drafting
from filings.workflow.models import Filing
from tests.calculations.books import Office
from tests.helpers import filed, fresh
from tests.rdm_site.api.clients import Program

MARCH, APRIL = date(2025, 3, 1), date(2025, 4, 1)


@pytest.fixture
def charges(desk, analyst, manager, clock):
    """$120 short over 120,000 kWh; and $1,200 of cost over 600,000 therms. The GSC has no worksheet."""
    clock("2025-01-15")
    office = Office(desk.schedule, analyst, manager, percent=0)
    office.open_year(2024)
    office.bill("2024-01", "2024-12", 990)
    period = desk.open_period("por_charge", date(2025, 1, 15))
    desk.monthly(period.recovery, "owed", period.first, period.last, "Cost", 100)
    desk.monthly(period.recovery, "forecast", period.effective, period.until, 50_000)
    return [office.mechanism.pk, period.recovery.pk]


def finished(desk, subjects, effective=MARCH):
    job = start_together(by=desk.analyst, schedule=desk.schedule, effective=effective, subjects=subjects)
    work_through_queue()
    job.refresh_from_db()
    return job


def test_the_charges_of_a_date_go_from_one_page_into_one_filing(charges, desk, client, analyst, manager):
    client.force_login(analyst)
    listing = f"{reverse('due_together')}?effective={MARCH}"
    page = client.get(listing).text
    assert (page.count('name="subjects"'), "No inputs are saved for March 2025" in page) == (2, True)
    url = reverse("draft_together", args=[desk.schedule.pk])
    job = client.post(url, {"effective": MARCH, "subjects": charges}).url
    work_through_queue()
    filing = Filing.objects.get()
    assert (client.get(job).url, filing.title) == (filing.get_absolute_url(), "RDM and POR Statements")
    assert "The POR Statement collects" in filing.explanation
    page = client.get(filing.get_absolute_url()).text
    assert all(each in page for each in ("Tie-outs: RDM", "Tie-outs: POR", "$0.001000", "$0.002000"))
    filed(filing, analyst, manager)
    found = rates_in_effect(schedule=desk.schedule, first=MARCH).rates
    assert {(x.type, x.rate) for x in found} == {("RDM", Decimal("0.001")), ("POR", Decimal("0.002"))}
    assert 'name="subjects"' not in client.get(listing).text
    with pytest.raises(Refusal, match=r"already has POR Statement No\. 1"):
        finished(desk, charges)
    assert verify().problems == []


def test_a_finding_names_its_statement_and_recalculating_renews_every_run(charges, desk, analyst):
    finished(desk, charges)
    filing = Filing.objects.get()
    desk.load(Run.objects.first().subject, "owed", [("2025-03", "Cost", 160)])
    [stale] = [each for each in checks.findings(fresh(filing)) if each.code == "run.stale"]
    assert stale.message.startswith("POR Statement: Run ")
    drafting.move_effective_date(by=analyst, filing=filing, effective=MARCH)
    assert [x.rates.get().rate for x in fresh(filing).documents.all()] == [
        Decimal("0.001"),
        Decimal("0.0021"),
    ]


def test_one_charge_that_is_not_ready_stops_them_all_and_is_named(charges, desk):
    job = finished(desk, [*charges, desk.supply.pk])
    assert job.problems == ["Gas Supply Charge: No inputs are saved for March 2025."]
    assert (Run.objects.count(), Filing.objects.count()) == (0, 0)


def test_only_what_is_due_on_the_date_can_be_chosen(charges, desk):
    assert [each.subject.pk for each in charges_due(APRIL)] == [desk.supply.pk]
    assert list(charges_due(date(2025, 3, 2))) == []
    with pytest.raises(Refusal, match="no statement due"):
        finished(desk, charges, APRIL)
    with pytest.raises(Refusal, match="at least one"):
        finished(desk, [])


def test_two_mechanisms_are_not_filed_together_since_one_statement_would_cancel_the_other(charges, desk):
    other = Office(desk.schedule, desk.analyst, desk.manager, name="Lighting RDM", classes=("SC9",))
    other.open_year(2024)
    other.bill("2024-01", "2024-12", 990)
    [problem] = finished(desk, [*charges, other.mechanism.pk]).problems
    assert "both make RDM Statements" in problem
    assert (Run.objects.count(), Filing.objects.count()) == (0, 0)


def test_the_gas_cost_rate_is_filed_before_the_supply_charge_that_carries_it(desk):
    period = desk.gas_year()
    desk.save(period.effective)
    [problem] = finished(desk, [period.recovery.pk, desk.supply.pk], period.effective).problems
    assert problem == "The rate of Annual gas cost is part of Gas Supply Charge, so it must be filed first."


def test_a_program_does_the_same(charges, desk, analyst, manager):
    program, path = Program(analyst), f"schedules/{desk.schedule.pk}/"
    Program(manager).post(f"{path}draft-together/", effective=str(MARCH), charges=charges, status=403)
    job = program.finish(program.post(f"{path}draft-together/", effective=str(MARCH), charges=charges))
    assert job["filing"] == Filing.objects.get().pk
    due = program.all(f"{path}charges-due/", effective=str(MARCH))
    assert [(x["method"], bool(x["statement"])) for x in due] == [
        ("rdm", True),
        ("gsc", False),
        ("recovery", True),
    ]


@pytest.mark.parametrize("is_cancelled", [False, True])
def test_another_worker_may_calculate_a_charge_and_only_the_whole_is_stored(
    charges, desk, analyst, monkeypatch, is_cancelled
):
    collect = _together.answers

    def after_another_worker(claim, parts, **options):
        [part] = parts
        finish(part)
        assert (part.status, Run.objects.count()) == ("done", 0)
        if is_cancelled:
            _cancel(by=analyst, job=claim.job)
        return collect(claim, parts, **options)

    monkeypatch.setattr(_together, "answers", after_another_worker)
    job = finished(desk, charges)
    rates = sorted(StatementRate.objects.values_list("rate", flat=True))
    assert rates == ([] if is_cancelled else [Decimal("0.001"), Decimal("0.002")])
    assert Run.objects.count() == len(rates)
    assert not Job.objects.filter(arguments__whole=job.pk).exists()
