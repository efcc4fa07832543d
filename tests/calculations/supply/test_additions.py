"""A filed GSC whose additions are no longer those of their sources."""

from datetime import date
from decimal import Decimal

import pytest
from django.urls import reverse

from calculations.engine.gas.cost import Addition
from calculations.engine.months import last_day
from calculations.recoveries._duties import duties_after_filing
from calculations.supply import _after_filing
from filings.audit.verification import verify
from filings.desk.duties import all_duties
from filings.notice.calendar import today
from filings.printing.statement import Rate
from filings.statements.in_effect import rates_in_effect
from filings.tariff.notes import record_note
from tests.calculations.gas import DECEMBER, NOVEMBER, own_codes, record_statement
from tests.calculations.supply.test_refunds import approved, overcharge

JANUARY = date(2026, 1, 1)


def duties():
    return list(_after_filing.duties(today()))


def note(desk, statement, kind, day):
    record_note(by=desk.analyst, document=statement, kind=kind, day=day)


def file_month(desk, month, **inputs):
    desk.save(month, **inputs)
    return desk.file(desk.run(month)).documents.get()


def by_rows(desk, number, starts, **lines):
    rows = [Rate(name, ("SC1",), "therm", Decimal(x), starts, last_day(starts)) for name, x in lines.items()]
    record_statement(desk.schedule, desk.analyst, desk.manager, "GSC", number, str(starts), *rows)


@pytest.fixture
def gcr(desk, clock):
    """It takes a cent off each GSC of 2026."""
    statement = desk.record(desk.reconcile(desk.gas_year())).statement
    clock("2025-12-20")
    return statement


def test_a_suspended_reconciliation_is_a_duty_until_a_gsc_without_it_is_filed(desk, gcr, client):
    file_month(desk, JANUARY)
    assert duties() == []
    note(desk, gcr, "suspended", date(2026, 4, 1))
    [duty] = [each for each in all_duties(today()) if each.key.startswith("gsc.conform")]
    words = "adds ($0.010000) per therm for the annual reconciliation, but no GCR rate is in effect"
    assert words in duty.detail
    client.force_login(desk.analyst)
    rates = reverse("rates", query={"schedule": desk.schedule.pk, "first": "2026-01-10"})
    assert all(words in client.get(url).text for url in (duty.url, desk.supply.get_absolute_url(), rates))
    file_month(desk, JANUARY)
    [billed] = rates_in_effect(schedule=desk.schedule, first=JANUARY).rates
    assert (billed.rate, duties()) == (Decimal("0.4"), [])
    assert words not in client.get(rates).text


def test_days_that_notice_cannot_reach_are_left_to_the_reconciliation(desk, gcr, clock):
    file_month(desk, JANUARY)
    clock("2026-01-12")
    note(desk, gcr, "cancelled", date(2026, 1, 13))
    [duty] = duties()
    assert "from January 13, 2026 through January 31, 2026" in duty.detail
    desk.save(JANUARY, day=20)
    run = desk.run(JANUARY)
    desk.file(run)
    assert (run.result.charge, duties()) == (Decimal("0.4"), [])
    [notice] = _after_filing.mismatch_notices(desk.supply)
    assert "through January 19, 2026" in notice
    assert "reconciliation takes up the difference" in notice


def test_a_difference_that_is_over_is_no_duty(desk, gcr, clock):
    file_month(desk, JANUARY)
    note(desk, gcr, "cancelled", JANUARY)
    clock("2026-01-31")
    assert "too late" in duties()[0].detail
    clock("2026-02-01")
    assert (duties(), len(list(_after_filing.mismatch_notices(desk.supply)))) == ([], 1)


@pytest.mark.parametrize(
    ("typed", "words"), [(None, "adds nothing"), ("-0.020000", "adds ($0.020000)"), ("-0.01", "")]
)
def test_a_reconciliation_that_is_recorded_after_the_gsc_is_compared_with_it(desk, clock, typed, words):
    clock("2025-12-20")
    file_month(desk, JANUARY, additions=(Addition("Reconciliation", Decimal(typed)),) if typed else ())
    assert duties() == []
    record_statement(desk.schedule, desk.analyst, desk.manager, "GCR", 1, "2026-01-01", "-0.01")
    assert [words in each.detail for each in duties()] == ([True] if words else [])


@pytest.mark.parametrize("is_entered_first", [True, False])
def test_a_gsc_entered_by_its_rows_is_doubted_only_if_the_change_came_later(desk, gcr, is_entered_first):
    steps = [lambda: by_rows(desk, 1, JANUARY, Gas="0.39"), lambda: note(desk, gcr, "cancelled", JANUARY)]
    for step in steps if is_entered_first else reversed(steps):
        assert duties() == []
        step()
    assert len(duties()) == is_entered_first


@pytest.fixture
def year(desk):
    """Customers are owed $1,200, of which the wrong factor took $300."""
    overcharge(desk)
    return desk.gas_year()


def test_a_refund_that_a_gsc_entered_by_rows_lacks_goes_back_to_the_reconciliation(desk, year, clock, client):
    refund = approved(desk, starts=NOVEMBER)
    clock("2025-11-05")
    by_rows(desk, 3, NOVEMBER, Gas="0.404")
    [duty] = duties()
    assert "About $300.00 of the refund of $300.00" in duty.detail
    run = desk.reconcile(year)
    assert (run.result.amount, str(run.result.rate)) == (-1200, "-0.010000")
    assert own_codes(run.method.findings(run, None)) == ["recovery.refund_missed"]
    client.force_login(desk.analyst)
    assert all(duty.detail in client.get(x.get_absolute_url()).text for x in (refund, desk.supply, year))
    url = reverse("let_refund_flow", args=[refund.pk])
    form = {"shown": client.get(url).context["form"].initial["shown"], "reason": "November is billed."}
    page = client.post(url, form, follow=True).text
    assert "approved a refund of $300.00" in page
    assert "left that to flow" in page
    assert (duties(), verify().problems) == ([], [])


def test_a_line_for_the_refund_shows_that_an_entered_gsc_carries_it(desk, year):
    approved(desk, starts=NOVEMBER)
    by_rows(desk, 3, NOVEMBER, Gas="0.404", Refund="-0.0075")
    assert (duties(), desk.reconcile(year).result.amount) == ([], -900)


@pytest.mark.parametrize("how", ["cancelled", "replaced"])
def test_only_the_days_that_are_missed_go_back(desk, year, how):
    approved(desk, starts=NOVEMBER, months=2)
    statement, day = file_month(desk, NOVEMBER), date(2025, 11, 16)
    assert duties() == []
    if how == "cancelled":
        note(desk, statement, "cancelled", day)
    else:
        by_rows(desk, 4, day, Gas="0.5")
    # Half of November's 40,000 therms, at 0.003. December's GSC is still to come.
    assert "About $60.00" in duties()[0].detail
    run = desk.reconcile(year)
    assert run.result.amount == -960
    desk.record(run)
    assert duties() == []


def test_a_cancelled_month_that_is_filed_again_carries_the_refund(desk, year):
    approved(desk, starts=NOVEMBER)
    note(desk, file_month(desk, NOVEMBER), "cancelled", NOVEMBER)
    assert (len(duties()), desk.reconcile(year).result.amount) == (1, -1200)
    file_month(desk, NOVEMBER)
    assert (duties(), desk.reconcile(year).result.amount) == ([], -900)


def test_a_refund_missed_after_the_reconciliation_is_filed_makes_its_rate_wrong(desk, year):
    approved(desk, starts=DECEMBER)
    desk.record(desk.reconcile(year))
    by_rows(desk, 3, DECEMBER, Gas="0.404")
    [duty] = duties_after_filing(today())
    assert "it bills about $300.00 too much" in duty.detail


def test_a_month_that_passes_with_no_gsc_on_file_is_pointed_out(desk, year, clock):
    approved(desk, starts=NOVEMBER)
    assert duties() == []
    clock("2025-12-01")
    assert "No GSC is on file for November 2025" in duties()[0].detail
