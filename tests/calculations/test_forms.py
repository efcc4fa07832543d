"""Every form of a mechanism, submitted as a browser would: rightly, twice, and with the usual mistakes."""

import re
from datetime import date
from decimal import Decimal

import pytest
from django.db import transaction
from django.urls import reverse

from calculations.decoupling.models import Proposal
from calculations.mechanisms.models import Migration, ModificationTest
from calculations.runs.models import Run
from filings.audit.models import Event
from filings.jobs.models import Job
from filings.jobs.queue import work_through_queue


def values(form):
    shown = {field.html_name: field.value() for field in form}
    shown |= {
        f.html_name: f.field.widget.format_value(f.value()) for f in form if isinstance(f.value(), date)
    }
    return {name: value for name, value in shown.items() if value is not None and value is not False}


def filled(client, url, **changes):
    """What the page's form holds, with changes."""
    context = client.get(url).context
    formset = context["formset"]
    forms = [context["form"], *([formset.management_form, *formset] if formset else [])]
    return {name: value for form in forms for name, value in values(form).items()} | changes


def submit(client, url, **changes):
    return client.post(url, filled(client, url, **changes))


def saved(response):
    assert response.status_code == 302, response.context["form"].errors
    return response.url


@pytest.fixture(autouse=True)
def _signed_in(client, analyst):
    client.force_login(analyst)


@pytest.fixture
def pages(office, year):
    """By name: each form's address, and what must be typed into it."""
    office.bill("2024-01", "2024-12", amount=900)
    own, run = office.mechanism.pk, office.run(year).pk
    customer = {"customer": "A", "service_class": "SC1", "direction": "migration_out"}
    left = office.save(Migration(mechanism=office.mechanism, first=date(2025, 1, 1), **customer))
    month, typed = {"month": "2024-01", "service_class": "SC1"}, {"evidence": "ledger", "group_0": "(0.01)"}
    arrival = {"direction": "migration_in", "first": "2024-02", "yearly_forecast": "$1,200"}
    usage = {"quantity": "9,999,999,999", "percent_at_old_rate": "50", "old": "1", "new": "2"}
    forms = {
        "record_run": (run, {"number": "3", "filed_on": "2025-01-02", "submission_id": "123"}),
        "edit_mechanism": (own, {"name": "Renamed", "ended": "2030-12"}),
        "add_rate_year": (own, {}),
        "edit_rate_year": (year.pk, {"effective": "2025-04-01"}),
        "add_adjustment": (own, month | {"kind": "outage_credit", "amount": "5", "reason": "Storm"}),
        "add_proration": (own, month | usage),
        "add_migration": (own, customer | arrival),
        "add_sales": (left.pk, {"energy": "9,999,999,999", "energy_rate": "0.03"}),
        "edit_modification_test": (year.pk, {"excess_earnings": "100", "group_0": "5,000"}),
        "enter_opening": (year.pk, typed | {"kind": "addition"}),
        "record_statement": (year.pk, typed | {"effective": "2024-03-01", "last_month": "2025-02"}),
        "interim": (year.pk, {}),
        "what_if": (run, {"forecast_percent": "5", "deposit_rate": "2"}),
    }
    return {name: (reverse(name, args=[pk]), given) for name, (pk, given) in forms.items()}


def test_each_form_saves_once_however_often_it_is_sent(client, pages):
    for name, (url, given) in pages.items():
        data = filled(client, url, **given)
        assert client.get(saved(client.post(url, data))).status_code == 200
        if name not in ("interim", "what_if"):  # which change nothing
            events = Event.objects.count()
            assert 'role="alert"' in client.post(url, data).text, name
            assert Event.objects.count() == events


def mistakes(value):
    """The last is the one that might be accepted, and then be too much for a run or a page."""
    if re.match(r"\d{4}-\d\d", str(value)):
        return ["", "2200-12-31"[: len(value)]]
    return ["", "-1", "9999999999999"] if re.match(r"[$(]?\d", str(value)) else ["", "x" * 3000]


def test_a_mistake_is_refused_whole_or_leaves_runs_and_pages_working(client, pages, year):
    for url, given in pages.values():
        data = filled(client, url, **given)
        for name, wrong in ((name, mistakes(value)) for name, value in data.items() if name != "edition"):
            for mistake in wrong:
                with transaction.atomic():
                    events, response = Event.objects.count(), client.post(url, data | {name: mistake})
                    if response.status_code == 200:
                        assert 'role="alert"' in response.text
                        assert Event.objects.count() == events
                    elif mistake == wrong[-1]:
                        client.post(reverse("reconcile", args=[year.pk]))
                        work_through_queue()
                        assert "unexpected fault" not in str([job.problems for job in Job.objects.all()])
                        for page in (response.url, Run.objects.first().get_absolute_url()):
                            assert client.get(page, follow=True).status_code == 200
                    transaction.set_rollback(True)


def test_an_auditor_can_submit_none_of_them(client, pages, auditor):
    client.force_login(auditor)
    assert {client.post(url, given).status_code for url, given in pages.values()} == {403}


def test_an_adjustment_outside_every_rate_year_is_refused(client, pages):
    url, given = pages["add_adjustment"]
    assert "No rate year includes January 2042" in submit(client, url, **given | {"month": "2042-01"}).text


def test_a_correction_of_terms_can_add_and_delete_groups_and_only_one_tab_makes_it(client, office):
    url = reverse("correct_terms", args=[office.mechanism.pk, office.terms.pk])
    row = {"name": "Homes", "classes": "SC1, SC2", "unit": "kW", "decimals": "2"}
    rows = {f"groups-1-{name}": value for name, value in row.items()} | {"groups-TOTAL_FORMS": 2}
    data = filled(client, url, **rows)
    assert "belongs to one group" in client.post(url, data).text
    saved(client.post(url, data | {"groups-0-DELETE": "on"}))
    [terms] = office.mechanism.terms.standing()
    assert [(group.name, group.classes) for group in terms.groups.all()] == [("Homes", ["SC1", "SC2"])]
    assert (terms.amounts, terms.last_amount_repeats, terms.compound) == ([500], True, True)
    assert "Someone else changed this" in client.post(url, data).text


def test_new_and_modified_terms_start_from_the_latest(client, office):
    url = reverse("add_terms", args=[office.mechanism.pk])
    for query in ("", "?modified"):
        saved(submit(client, url + query, effective="2025-01-01"))
    assert [(each.modified, each.counted) for each in office.mechanism.terms.all()] == [
        (modified, ["energy_charge"]) for modified in (False, False, True)
    ]


def test_new_inputs_to_the_gas_tests_make_a_run_stale(client, office, year):
    office.add_terms(modified=True)
    office.load_monthly("modified_targets", "2024-01", "2024-12", 1100)
    office.bill("2024-01", "2024-12", amount=900)
    office.save(ModificationTest(rate_year=year, excess_earnings=Decimal(50)))
    run = office.run(year)
    saved(submit(client, reverse("edit_modification_test", args=[year.pk]), excess_earnings="70"))
    assert "Changed since it was run: the materiality and ROE" in client.get(run.get_absolute_url()).text


def test_typed_in_figures_are_declined_approved_and_withdrawn_by_the_right_people(
    client, pages, analyst, manager
):
    url, given = pages["record_run"]
    page = saved(submit(client, url, **given, group_0="0.5"))
    assert "Changed: SC1 is $0.50" in client.get(page).text
    saved(submit(client, f"{page}withdraw/", reason="Mistyped."))
    for outcome in ("decline", "approve"):
        client.force_login(analyst)
        page = saved(submit(client, url, **given))
        client.force_login(manager)
        assert "Say why" in client.post(page, {"outcome": "decline"}).text
        saved(client.post(page, {"outcome": outcome, "comment": "Checked."}))
        assert "has already been" in client.post(page, {"outcome": "approve"}).text
    assert "Recorded as already filed" in client.get(url.removesuffix("already-filed/")).text
    client.force_login(analyst)
    assert "a manager those that were approved" in submit(client, f"{page}withdraw/", reason="No.").text
    client.force_login(manager)
    saved(submit(client, f"{page}withdraw/", reason="Never filed."))
    assert [each.status for each in Proposal.objects.all()] == ["withdrawn", "declined", "withdrawn"]


def test_a_manager_decides_on_a_trigger_once(client, office, year, manager):
    office.add_terms(replaces=office.terms, amount_duty="decision")
    office.bill("2024-01", amount=400)
    work_through_queue()
    client.force_login(manager)
    url, data = (
        reverse("decide_trigger", args=[year.triggers.get().pk]),
        {"will_file": "no", "reason": "Mild"},
    )
    assert "decided not to file: Mild" in client.post(url, data, follow=True).text
    assert "needs no decision" in client.post(url, data).text


def test_an_upload_confirmed_in_another_tab_is_withdrawn_and_not_discarded(client, office, year):
    upload = office.bill("2024-01")
    assert "Withdraw it instead" in client.post(reverse("discard_upload", args=[upload.pk]), follow=True).text
    url = reverse("withdraw_upload", args=[upload.pk])
    saved(submit(client, url, reason="Wrong month."))
    assert "already been withdrawn" in submit(client, url, reason="Wrong month.").text
