"""Nobody approves a figure that only they have seen."""

from contextlib import contextmanager
from datetime import date
from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied
from django.urls import reverse

from calculations.decoupling import _classes, proposals
from calculations.decoupling._models import ClassDates
from calculations.inputs.services import confirm_upload, withdraw_upload
from calculations.mechanisms.models import Migration, TypedAdjustment
from calculations.recording.services import record_as_filed
from calculations.recoveries import _approvals
from calculations.recoveries.services import save_period
from calculations.runs._behind import inputs_behind, unchecked_authors
from calculations.runs._shown import shown
from calculations.runs._signing import sign_off
from calculations.runs.services import draft_statement
from filings.audit.log import change, record
from filings.audit.verification import verify
from filings.desk.duties import all_duties
from filings.notice.calendar import today
from filings.refusal import Refusal
from filings.statements import past
from filings.tariff._unconfirmed import unconfirmed
from filings.workflow import transitions
from filings.workflow.models import StandIn
from tests.calculations.books import Office
from tests.calculations.gas import DECEMBER, NOVEMBER
from tests.calculations.supply.test_refunds import approved as approved_refund
from tests.calculations.supply.test_refunds import overcharge, refund
from tests.filings.workflow.drafts import approve
from tests.helpers import cleared, confirm_changes, fresh, proof
from tests.rdm_site.api.clients import Program

UNCHECKED = "once someone else has signed it off"


@pytest.fixture
def both(person):
    return person("both", "analyst", "manager")


@pytest.fixture
def billed(office, year):
    office.bill("2024-01", "2024-12", 990)
    return year


@contextmanager
def acting(desk, user):
    usual, desk.analyst = desk.analyst, user
    yield
    desk.analyst = usual


def sent(run, by):
    filing = cleared(draft_statement(by=by, run=run), by)
    return transitions.send_for_review(by=by, filing=filing).filing


def sign_all(run, by):
    sign_off(by=by, run=run, inputs=[each.number for each in inputs_behind(run) if each.awaits(by)])


def barred(run, user):
    return bool(unchecked_authors(run, [user.pk]))


def needs_a_sign_off(run, author, analyst):
    filing = sent(run, analyst)
    with pytest.raises(Refusal, match=UNCHECKED):
        approve(filing, author)
    sign_all(run, analyst)
    approve(filing, author)
    return fresh(filing).status == "approved"


def adjustment(office, month=date(2024, 3, 1)):
    facts = {
        "service_class": "SC1",
        "kind": "revenue_correction",
        "amount": Decimal(25),
        "reason": "A rebill",
    }
    return office.save(TypedAdjustment(mechanism=office.mechanism, month=month, **facts))


def withdrawn_file(office, year, other):
    with acting(office, other):
        upload = office.bill("2024-03", amount=980)
    withdraw_upload(by=office.analyst, upload=upload, reason="A draft.")


def file_confirmed_by_another(office, year, other):
    confirm_upload(by=other, upload=office.preview("billed", [("2024-03", "SC1", "energy_charge", 980)]))


def file_read_by_another(office, year, other):
    with acting(office, other):
        upload = office.preview("billed", [("2024-03", "SC1", "energy_charge", 980)])
    confirm_upload(by=office.analyst, upload=upload)


def moved_out_of_the_year(office, year, other):
    with acting(office, other):
        office.open_year(2025)
        moved = adjustment(office)
    moved.month = date(2025, 3, 1)
    office.save(moved)


def rate_year(office, year, other):
    year.plan_year = 2
    office.save(year)


def migration(office, year, other):
    facts = {"customer": "A mill", "service_class": "SC1", "first": date(2024, 6, 1)}
    office.save(Migration(mechanism=office.mechanism, direction="migration_in", yearly_forecast=120, **facts))


def class_dates(office, year, other):
    facts = {"service_class": "SC1", "first": date(2020, 1, 1), "authority": "An order"}
    _classes.save_class_dates(by=office.analyst, dates=ClassDates(mechanism=office.mechanism, **facts))


def withdrawn_balance(office, year, other):
    with acting(office, other):
        entry = office.open_with(year, SC1="40.00")
    proposals.withdraw(by=office.analyst, proposal=entry, reason="Not owed.")


def a_kind_added_later(office, year, other):
    with change(office.analyst):
        record(office.analyst, "weather.entered", office.mechanism, "Entered the weather.")


RDM_INPUTS = {
    "uploaded adjustment": lambda office, *_: office.load(
        "adjustments", [("2024-03", "SC1", "revenue_correction", 25, "A rebill")]
    ),
    "forecast": lambda office, *_: office.load_monthly("forecast", "2025-06", "2025-06", 10_100),
    "typed adjustment": lambda office, *_: adjustment(office),
    "terms": lambda office, *_: office.add_terms(replaces=office.terms, compound=False),
    **{
        each.__name__: each
        for each in (
            *(withdrawn_file, file_confirmed_by_another, file_read_by_another, moved_out_of_the_year),
            *(rate_year, migration, class_dates, withdrawn_balance, a_kind_added_later),
        )
    },
}


@pytest.mark.parametrize("kind", RDM_INPUTS)
def test_each_kind_of_rdm_input_bars_its_author_until_it_is_signed_off(kind, office, billed, both, analyst):
    with acting(office, both):
        RDM_INPUTS[kind](office, billed, analyst)
    run = office.run(billed)
    assert barred(run, both)
    sign_all(run, analyst)
    assert not barred(run, both)


def test_an_earlier_year_reaches_through_the_opening_balance_and_a_later_one_does_not(
    office, billed, both, person, clock
):
    later = person("later", "analyst", "manager")
    with acting(office, both):
        office.bill("2024-03", amount=980)
    clock("2026-01-15")
    with acting(office, later):
        second = office.open_year(2025)
        office.bill("2025-01", "2025-12")
        adjustment(office, date(2025, 3, 1))
    assert unchecked_authors(office.run(billed), [both.pk, later.pk]) == {both.pk}
    assert unchecked_authors(office.run(second), [both.pk, later.pk]) == {both.pk, later.pk}


def test_a_file_that_was_wholly_replaced_or_never_confirmed_bars_nobody(office, billed, both):
    with acting(office, both):
        office.bill("2024-03", amount=980)
        office.preview("billed", [("2024-04", "SC1", "energy_charge", 1)])
    office.bill("2024-03", amount=985)
    assert not barred(office.run(billed), both)


def test_an_opening_balance_is_signed_off_by_its_own_approval(office, billed, both, manager):
    with acting(office, both):
        office.open_with(billed, SC1="40.00")
    run = office.run(billed)
    [entry] = [each for each in inputs_behind(run) if both in each.authors]
    assert entry.signed_off_by == [manager]
    assert unchecked_authors(run, [both.pk, manager.pk]) == set()


def test_a_later_change_needs_a_new_sign_off_and_shows_what_changed(office, billed, both, analyst):
    with acting(office, both):
        typed = adjustment(office)
    sign_all(office.run(billed), analyst)
    typed.amount = Decimal(250)
    with acting(office, both):
        office.save(typed)
    run = office.run(billed)
    [waiting] = shown([each for each in inputs_behind(run) if each.awaits(analyst)])
    assert [(x.label, Decimal(x.before), Decimal(x.after)) for x in waiting.lines] == [("Amount", 25, 250)]
    assert needs_a_sign_off(run, both, analyst)


def test_only_another_analyst_or_manager_signs_off_and_only_what_is_behind_the_run(
    office, billed, analyst, manager, auditor
):
    run = office.run(billed)
    number = inputs_behind(run)[0].number
    with pytest.raises(PermissionDenied):
        sign_off(by=auditor, run=run, inputs=[number])
    for by, inputs, cause in [
        (analyst, [number], "your own"),
        (manager, [9999], "not behind"),
        (manager, [], "Choose"),
    ]:
        with pytest.raises(Refusal, match=cause):
            sign_off(by=by, run=run, inputs=inputs)
    sign_off(by=manager, run=run, inputs=[number])
    assert [each.number for each in inputs_behind(run) if each.signed_off_by] == [number]


def test_an_analyst_standing_in_shares_the_absent_managers_inputs(office, billed, both, analyst, person):
    with acting(office, both):
        adjustment(office)
    deputy = person("deputy", "analyst")
    StandIn.objects.create(absent=both, deputy=deputy, starts=today(), ends=today())
    with pytest.raises(Refusal):
        approve(sent(office.run(billed), analyst), deputy)


def test_a_typed_gas_price_stays_its_authors_after_another_edits_the_worksheet(desk, both, analyst):
    with acting(desk, both):
        desk.save(price="4.10")
    desk.save(price="4.10", determined_on=date(2025, 10, 23))
    assert needs_a_sign_off(desk.run(), both, analyst)


def test_a_gas_cost_opening_balance_needs_a_sign_off_to_be_entered_as_already_filed(desk, both, analyst):
    period = desk.gas_year()
    period.opening_balance = Decimal(600)
    save_period(by=both, period=period)
    run = desk.reconcile(period)
    entry = record_as_filed(by=analyst, run=run, number=1, **proof(run.effective))
    with pytest.raises(Refusal, match=UNCHECKED):
        past.decide(by=both, past=entry, approve=True)
    desk.manager.is_active = False
    desk.manager.save()
    [duty] = [each for each in past.duties(today()) if each.falls_to(analyst)]
    assert "sign off the inputs" in duty.title
    sign_all(run, analyst)
    assert past.decide(by=both, past=entry, approve=True).status == "approved"


def test_a_refunds_inputs_bar_their_author_from_it_and_from_the_month_that_carries_it(desk, both, manager):
    overcharge(desk)
    with acting(desk, both):
        desk.load(desk.supply, "sales", [("2025-07", 11_000)])
    run = refund(desk, starts=NOVEMBER)
    with pytest.raises(Refusal, match=UNCHECKED):
        _approvals.approve(by=both, run=run, comment="Checked.")
    _approvals.approve(by=manager, run=run, comment="Checked.")
    desk.save(NOVEMBER)
    desk.save(DECEMBER)
    assert unchecked_authors(desk.run(NOVEMBER), [both.pk, manager.pk]) == {both.pk}
    assert not barred(desk.run(DECEMBER), both)


def test_a_refund_that_awaits_a_sign_off_is_a_duty_of_whoever_prepared_it(desk, manager, analyst):
    def duties():
        return [each for each in all_duties(today()) if "sign off" in each.title]

    overcharge(desk)
    manager.roles = ["analyst", "manager"]
    manager.save()
    with acting(desk, manager):
        desk.load(desk.supply, "sales", [("2025-07", 11_000)])
    run = refund(desk, starts=NOVEMBER)
    [duty] = duties()
    assert (duty.falls_to(analyst), duty.falls_to(manager)) == (True, False)
    assert duty.url == reverse("run_inputs", args=[run.pk])
    sign_off(by=analyst, run=run, inputs=[x.number for x in inputs_behind(run) if x.awaits(analyst)])
    assert duties() == []


def test_withdrawing_a_refund_is_an_input_of_the_charge_and_of_the_reconciliation(desk, manager, analyst):
    overcharge(desk)
    period = desk.gas_year()
    _approvals.withdraw(by=manager, run=approved_refund(desk, starts=NOVEMBER), comment="Not owed.")
    assert barred(desk.reconcile(period), manager)
    desk.save()
    assert needs_a_sign_off(desk.run(), manager, analyst)


@pytest.mark.parametrize("roles", ["both roles each", "one role each"])
def test_a_two_person_office_gets_through_a_year_by_the_pages(roles, schedule, person, clock, client):
    clock("2024-02-15")
    shared = roles == "both roles each"
    extra = ["analyst", "manager"] if shared else []
    first = person("first", "analyst", *extra)
    second = person("second", "manager", *extra)
    office = Office(schedule, first, second)
    year = office.open_year()
    proposals.withdraw(by=second, proposal=office.open_with(year, SC1="400.00"), reason="A digit too many.")
    office.open_with(year, SC1="40.00")
    for month in range(1, 13):
        with acting(office, second if shared and month % 2 else first):
            office.bill(f"2024-{month:02}", amount=990)
    clock("2025-01-15")
    run = office.run(year)
    filing = sent(run, first)
    client.force_login(second)
    page = client.get(filing.get_absolute_url()).text
    assert UNCHECKED in page
    assert "Approve version 1" not in page

    [duty] = [each for each in all_duties(today()) if each.title.startswith("Sign off")]
    assert duty.falls_to(first)
    assert first.notifications.filter(url=duty.url).exists()
    client.force_login(first)
    offered = [each.input.number for each in client.get(duty.url).context["yours"]]
    assert len(offered) == (7 if shared else 1)  # the withdrawal, and every other month
    assert client.post(duty.url, {"inputs": offered}).status_code == 302

    client.force_login(second)
    decision = {"outcome": "approve", "digest": fresh(filing).open_review.digest}
    client.post(reverse("decide_filing", args=[filing.pk]), decision)
    transitions.release(by=first, filing=filing)
    transitions.record_filed(by=first, filing=filing, filed_on=today(), submission_id="1")
    assert (fresh(filing).status, verify().problems) == ("filed", [])


def test_a_program_lists_and_signs_off_inputs(desk, both, analyst):
    desk.save(price="4.00")
    with acting(desk, both):
        desk.save(price="40.00")
    run, program = desk.run(), Program(analyst)
    typed = program.all(f"runs/{run.pk}/inputs/")[-1]
    assert (typed["authors"], typed["signed_off_by"], typed["is_file"]) == (["both"], [], False)
    assert [(each["before"], each["after"]) for each in typed["values"]] == [("4", "40")]
    Program(both).post(f"runs/{run.pk}/sign-off/", inputs=[typed["id"]], status=422)
    program.post(f"runs/{run.pk}/sign-off/", inputs=[typed["id"]])
    assert program.all(f"runs/{run.pk}/inputs/")[-1]["signed_off_by"] == ["analyst"]


def test_a_file_that_moves_revenue_between_classes_shows_both_sides(schedule, analyst, clock):
    clock("2025-01-15")
    office = Office(schedule, analyst, classes=("SC1", "SC2"))
    year = office.open_year()
    office.bill("2024-01", "2024-12")
    office.load(
        "billed", [("2024-03", "SC1", "energy_charge", 900), ("2024-03", "SC2", "energy_charge", 1100)]
    )
    lines = shown(inputs_behind(office.run(year)))[-1].lines
    assert [(each.before, each.after) for each in lines] == [("1,000", "900"), ("1,000", "1,100")]


def test_withdrawing_an_ordered_rate_bars_its_author_until_it_is_confirmed(office, billed, manager, analyst):
    ordered = office.record_rates("2025-01", "2025-02", "0.01", order_case="24-E-0001")
    proposals.withdraw(by=manager, proposal=ordered, reason="The order was stayed.")
    run = office.run(billed)
    assert (len(unconfirmed()), barred(run, manager)) == (1, True)
    confirm_changes(analyst)
    assert not barred(run, manager)


def test_a_gas_figure_keeps_its_author_until_a_statement_has_been_filed_on_it(desk, both, clock):
    with acting(desk, both):
        desk.save()
    desk.save(DECEMBER, price="4.10")
    assert unchecked_authors(desk.run(DECEMBER), [both.pk]) == {both.pk}
    desk.file(desk.run())
    assert unchecked_authors(desk.run(DECEMBER), [both.pk]) == set()


def test_terms_that_move_a_filed_rate_to_another_class_await_confirmation(office, billed, schedule):
    office.record_as_filed(office.run(billed), number=1)
    terms = office.add_terms(replaces=office.terms, annual_notice_days=31)
    assert unconfirmed(schedule.pk) == []
    office.add_terms(replaces=terms, groups={"SC1": ["SC4"]})
    [change] = unconfirmed(schedule.pk)
    assert "changed the filed rates that SC1 is billed" in str(change)
