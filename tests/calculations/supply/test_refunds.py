"""A wrong factor of adjustment: the refund, and that it is made once."""

from datetime import date
from decimal import Decimal

import pytest
from django.urls import reverse

from calculations.engine.gas.cost import Addition
from calculations.recoveries import _approvals
from calculations.recoveries.services import save_period
from calculations.runs.freshness import why_stale
from calculations.supply import services
from calculations.supply._refunds.duties import refund_duties
from calculations.supply._refunds.method import calculate_refund
from filings.audit.verification import verify
from filings.notice.calendar import today
from filings.refusal import Refusal
from filings.staff.models import Role
from tests.calculations.gas import DECEMBER, NOVEMBER, record_statement
from tests.calculations.recoveries.test_recoveries import following

JULY, AUGUST, OCTOBER = date(2025, 7, 1), date(2025, 8, 1), date(2025, 10, 1)


def set_factor(desk, factor):
    terms = desk.supply.terms.get()
    terms.factor_of_adjustment = Decimal(factor)
    services.save_terms(by=desk.analyst, terms=terms)


def overcharge(desk):
    """July and August cost $0.40, and were filed at 1.035 for 1.01: a cent too much on 30,000 therms."""
    set_factor(desk, "1.035")
    for month in (JULY, AUGUST):
        desk.save(month)
        desk.record(desk.run(month))
    assert duties() == []
    set_factor(desk, "1.01")
    desk.load(desk.supply, "sales", [("2025-07", 10_000), ("2025-08", 20_000)])
    desk.load(desk.supply, "forecast", [("2025-11", 40_000), ("2025-12", 60_000)])
    desk.load(desk.supply, "interest", [("2025-01-01", 12)])


@pytest.fixture(autouse=True)
def overcharged(desk):
    overcharge(desk)


def refund(desk, first=JULY, last=AUGUST, **asked):
    return desk.finish(calculate_refund(by=desk.analyst, supply=desk.supply, first=first, last=last, **asked))


def approved(desk, **asked):
    run = refund(desk, **asked)
    _approvals.approve(by=desk.manager, run=run, comment="Checked.")
    return run


def duties():
    return [each.role for each in refund_duties(today())]


def charge(desk, month):
    desk.save(month)
    return desk.run(month).result.charge


def test_correcting_the_factor_of_a_filed_month_points_to_the_refund(desk, client, analyst):
    client.force_login(analyst)
    page = client.get(desk.supply.get_absolute_url()).text
    assert "2 months from July 2025 through August 2025 has another factor" in page
    assert duties() == [Role.ANALYST]
    run = refund(desk, starts=NOVEMBER)
    assert duties() == [Role.MANAGER]
    _approvals.approve(by=desk.manager, run=run, comment="No reconciliation has been filed.")
    assert (duties(), why_stale(run), verify().problems) == ([], "", [])
    for name in ("workpaper", "case_folder", "run"):
        assert client.get(reverse(name, args=[run.pk])).status_code == 200


def test_the_refund_is_the_difference_in_the_charge_on_the_therms_billed_with_interest(desk):
    result = refund(desk, interest_through=OCTOBER, starts=NOVEMBER, months=2).result
    assert [(str(e.filed.charge), str(e.right_charge), e.amount) for e in result.lines] == [
        ("0.414000", "0.404000", -100),
        ("0.414000", "0.404000", -200),
    ]
    # 1% a month, on 50, 200.50, 302.51 and 305.54.
    assert [str(row.interest) for row in result.ledger] == ["-0.50", "-2.01", "-3.03", "-3.06"]
    assert (str(result.amount), str(result.rate)) == ("-308.60", "-0.003086")


def test_a_replaced_statement_counts_only_for_its_days_in_effect(desk):
    september = date(2025, 9, 1)
    set_factor(desk, "1.035")
    desk.save(september)
    desk.record(desk.run(september))
    desk.save(september, "8.00", day=4, actual=True)
    desk.record(desk.run(september, actual=True))
    set_factor(desk, "1.01")
    desk.load(desk.supply, "sales", [("2025-09", 30_000)])
    lines = refund(desk, september, september).result.lines
    assert [(each.filed.days, each.amount) for each in lines] == [(3, -30), (27, -540)]


def test_it_is_added_to_coming_gscs_only_once_approved_and_only_in_its_months(desk):
    run = refund(desk, starts=NOVEMBER, months=2)
    desk.save(NOVEMBER)
    before = desk.run(NOVEMBER)
    assert before.result.charge == Decimal("0.404")
    _approvals.approve(by=desk.manager, run=run, comment="Checked.")
    assert "the additions" in why_stale(before)
    charges = [str(charge(desk, month)) for month in (NOVEMBER, DECEMBER, date(2026, 1, 1))]
    assert charges == ["0.401000", "0.401000", "0.404000"]
    desk.file(desk.run(NOVEMBER))
    with pytest.raises(Refusal, match="was filed with it"):
        _approvals.withdraw(by=desk.manager, run=run, comment="A slip.")


@pytest.mark.parametrize(("interest_through", "paid"), [(None, "300"), (OCTOBER, "308.60")])
def test_what_the_gsc_refunds_the_reconciliation_neither_repeats_nor_takes_back(desk, interest_through, paid):
    first = desk.gas_year()  # $1,200 too much was billed, of which $300 by the wrong factor
    earlier = desk.reconcile(first)
    approved(desk, starts=NOVEMBER, months=2, interest_through=interest_through)
    assert "refunds" in why_stale(earlier)
    run = desk.reconcile(first)
    assert (run.result.amount, str(run.result.rate)) == (-900, "-0.007500")
    desk.record(run)
    second, recovery = following(desk, first), first.recovery
    desk.monthly(recovery, "owed", second.first, second.last, "Cost", 1000)
    desk.monthly(recovery, "recovered", second.first, DECEMBER, 1000)
    desk.load(recovery, "recovered", [("2025-11", 1000 - Decimal(paid))])
    desk.monthly(recovery, "recovered", first.effective, second.last, 925)
    desk.monthly(recovery, "forecast", second.effective, second.until, 10_000)
    assert desk.reconcile(second).result.amount == 0


def test_left_to_flow_it_adds_only_its_interest_and_only_to_a_ledger_that_earns_none(desk, analyst):
    with pytest.raises(Refusal, match="no annual gas cost reconciliation"):
        approved(desk)
    period = desk.gas_year()
    approved(desk, interest_through=AUGUST)
    assert (desk.reconcile(period).result.amount, charge(desk, NOVEMBER)) == (
        Decimal("-1202.51"),
        Decimal("0.404"),
    )
    period.earns_interest = True
    save_period(by=analyst, period=period)
    desk.load(period.recovery, "interest", [("2024-09-01", 12)])
    assert desk.reconcile(period).result.owed == 10_800


@pytest.mark.parametrize("is_calculated", [True, False])
def test_months_that_a_filed_reconciliation_settles_cannot_be_added_to_the_gsc(desk, is_calculated):
    period = desk.gas_year()
    if is_calculated:
        desk.record(desk.reconcile(period))
    else:
        record_statement(desk.schedule, desk.analyst, desk.manager, "GCR", 1, "2026-01-01", "-0.01")
    with pytest.raises(Refusal, match="already settles July 2025 and August 2025"):
        approved(desk, starts=NOVEMBER)


def test_the_same_months_are_not_refunded_twice_and_a_restatement_adds_only_the_rest(desk):
    desk.gas_year()
    rival = refund(desk, starts=NOVEMBER)
    first = approved(desk)
    with pytest.raises(Refusal, match="approved for some of these months since"):
        _approvals.approve(by=desk.manager, run=rival)
    with pytest.raises(Refusal, match="Nothing is left"):
        approved(desk, starts=NOVEMBER)
    desk.load(desk.supply, "sales", [("2025-08", 24_000)])
    assert duties() == [Role.ANALYST]
    assert (approved(desk, starts=NOVEMBER).result.amount, duties()) == (-40, [])
    with pytest.raises(Refusal, match="counts it as settled"):
        _approvals.withdraw(by=desk.manager, run=first, comment="A slip.")


def test_it_cannot_be_added_to_a_gsc_that_is_filed(desk):
    desk.save(NOVEMBER)
    desk.file(desk.run(NOVEMBER))
    with pytest.raises(Refusal, match="already filed without it"):
        approved(desk, starts=NOVEMBER)


def test_typing_the_refund_in_as_well_is_a_warning(desk):
    approved(desk, starts=NOVEMBER)
    desk.save(NOVEMBER, additions=(Addition("FOA refund", Decimal("-0.0075")),))
    run = desk.run(NOVEMBER)
    assert "gsc.refund" in [each.code for each in run.method.findings(run, None)]


@pytest.mark.parametrize(
    ("asked", "cause"),
    [
        ({"first": date(2025, 6, 1)}, "no GSC in effect for June 2025"),
        ({"starts": date(2026, 1, 1)}, "no sales forecast for January 2026"),
        ({"starts": NOVEMBER, "interest_through": NOVEMBER}, "from December 2025 at the earliest"),
        ({"first": AUGUST, "last": JULY}, "not before it"),
    ],
)
def test_what_is_missing_is_named(desk, asked, cause):
    with pytest.raises(Refusal, match=cause):
        refund(desk, **asked)
