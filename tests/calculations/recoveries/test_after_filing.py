"""Rates that start or end in mid-month, the POR discount rate, and corrected statements."""

import re
from datetime import date
from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied
from django.urls import reverse

from calculations.engine import cost_recovery
from calculations.recoveries import _approvals, _corrections, presets, services
from calculations.recoveries._duties import duties_after_filing
from calculations.recoveries.method import CostRecovery
from calculations.recoveries.preparing import Preparer
from calculations.runs.freshness import why_stale
from calculations.runs.services import objections_to_drafting
from filings.audit.verification import verify
from filings.notice.calendar import today
from filings.printing.statement import Rate
from filings.refusal import Refusal
from filings.staff.models import Role
from filings.statements import past
from filings.statements.in_effect import rates_in_effect
from filings.statements.typed import Content
from filings.tariff.notes import record_note
from filings.workflow import checks, drafting
from tests.calculations.gas import own_codes
from tests.calculations.recoveries.test_recoveries import following, printed, second_gas_year
from tests.helpers import fresh

OCTOBER_17 = {"effective": date(2025, 10, 17), "until": date(2026, 10, 16)}


def mfc(desk, forecast=1_000_000, **terms):
    """Each month to August 2025 is $10,000 short. Unless told otherwise, the rate runs for 2026."""
    terms = {"effective": date(2026, 1, 1), "until": date(2026, 12, 31)} | terms
    period = desk.open_period("mfc", date(2025, 9, 1), **terms)
    recovery, end = period.recovery, date(2026, 8, 1)
    desk.monthly(recovery, "owed", period.first, period.last, "Cost", 11_000)
    desk.monthly(recovery, "owed", date(2025, 9, 1), end, "Cost", 1000)
    desk.load(recovery, "unit_charges", [("2024-01", "Cost", "0.001")])
    desk.monthly(recovery, "sales", period.first, period.last, 1_000_000)
    desk.monthly(recovery, "forecast", date(2025, 9, 1), date(2027, 12, 1), forecast)
    return period


def second_mfc_year(desk, first):
    """Its approved amounts are met exactly."""
    period = following(desk, first)
    desk.monthly(period.recovery, "sales", period.first, period.last, 1_000_000)
    return period


def duties():
    return [(each.role, each.title) for each in duties_after_filing(today())]


def codes(run):
    return own_codes(run.method.findings(run, None))


def test_a_span_that_starts_and_ends_in_mid_month_weights_both_end_months_by_days(desk):
    run = desk.reconcile(mfc(desk, **OCTOBER_17))
    assert (run.result.amount, run.result.quantity, str(run.result.rate)) == (120_000, 12_000_000, "0.010000")
    parts = run.method.explain(run.case, run.result, "quantity").parts
    assert [(each.label, str(each.value)) for each in (parts[0], parts[-1])] == [
        ("October 2025, 15 days", "483870.97"),
        ("October 2026, 16 days", "516129.03"),
    ]
    assert "share of days" in " ".join(run.method.context(run, {})["assumptions"])


def test_a_span_that_only_starts_in_mid_month_counts_the_month_whole_and_warns(desk):
    run = desk.reconcile(mfc(desk, effective=date(2026, 1, 17)))
    assert (run.result.quantity, codes(run)) == (12_000_000, ["recovery.mid_month"])


def test_an_earlier_rate_is_expected_to_bill_until_the_day_before_the_new_one(desk, clock):
    first = mfc(desk, **OCTOBER_17)
    desk.record(desk.reconcile(first))
    clock("2026-09-10")
    second = second_mfc_year(desk, first)
    desk.load(first.recovery, "recovered", [("2025-10", "4838.71")])
    desk.monthly(first.recovery, "recovered", date(2025, 11, 1), second.last, 10_000)
    result = desk.reconcile(second).result
    # September, and 16 of October's 31 days, collect exactly what is left.
    assert [str(each.amount) for each in result.continuing] == ["10000.00", "5161.29"]
    assert (result.amount, result.rate) == (0, 0)


def test_an_earlier_rate_cancelled_in_mid_month_bills_only_its_days(desk, analyst):
    first = desk.gas_year()
    statement = desk.record(desk.reconcile(first)).statement
    record_note(by=analyst, document=statement, kind="cancelled", day=date(2026, 9, 16))
    assert desk.reconcile(second_gas_year(desk, first)).result.expected == -50


def test_a_run_stored_on_whole_months_is_corrected_and_not_altered(desk, monkeypatch, client, analyst):
    period = mfc(desk, **OCTOBER_17)
    with monkeypatch.context() as first_version:
        first_version.setattr(cost_recovery, "_counts_days", lambda terms: False)
        first_version.setattr(CostRecovery, "version", 1)
        run = desk.reconcile(period)
        desk.record(run)
    report = verify()
    assert not report.problems
    assert "It gave $0.009231, and would now give $0.010000" in " ".join(report.corrections)
    assert run.method.explain(run.case, run.result, "quantity").value == 13_000_000
    client.force_login(analyst)
    assert "counts whole months" in client.get(run.get_absolute_url()).text
    assert "filed at $0.009231 per kWh" in client.get(period.get_absolute_url()).text


@pytest.fixture
def por(desk, clock):
    """$6,000 is owed and $4,620 billed: $1,380 is 0.23% of $600,000."""
    period = desk.open_period("por_charge", date(2025, 10, 27), discount_percent=Decimal("1.80"))
    desk.monthly(period.recovery, "owed", period.first, date(2027, 11, 1), "Cost", 500)
    desk.monthly(period.recovery, "recovered", period.first, period.last, 385)
    desk.monthly(period.recovery, "recovered", date(2026, 12, 1), date(2027, 11, 1), 500)
    desk.monthly(period.recovery, "receivables", date(2026, 12, 1), date(2028, 11, 1), 50_000)
    clock("2026-12-03")
    return period


WHY = "Cost really is 30% over revenue."


def starts_from(period):
    return Preparer(period.recovery)({"period": period.pk, "purpose": "por_true_up"}).terms.discount_percent


def test_the_next_period_starts_from_the_new_discount_rate_once_it_is_approved(desk, por, manager):
    run, second = desk.reconcile(por, "por_true_up"), following(desk, por)
    assert second.discount_percent is None
    with pytest.raises(Refusal, match="not approved yet"):
        starts_from(second)
    assert duties() == [(Role.MANAGER, "POR Administration Charge: approve the discount rate of 2.03%")]
    _approvals.approve(by=manager, run=run, comment=WHY)
    assert starts_from(second) == Decimal("2.03")
    assert presets.next_period(por.recovery, [por], today()).discount_percent == Decimal("2.03")
    assert (duties(), verify().problems) == ([], [])
    _approvals.withdraw(by=manager, run=run, comment="Too soon.")
    with pytest.raises(Refusal, match="not approved yet"):
        starts_from(second)


def test_an_old_discount_rate_left_in_the_terms_needs_an_order(desk, por, manager, analyst):
    _approvals.approve(by=manager, run=desk.reconcile(por, "por_true_up"), comment=WHY)
    second = following(desk, por, discount_percent=Decimal("1.80"))
    with pytest.raises(Refusal, match=r"1\.80%, and the approved true-up .* gives 2\.03%"):
        starts_from(second)
    second.discount_authority = "An invented order"
    services.save_period(by=analyst, period=second)
    assert starts_from(second) == Decimal("1.80")
    assert "recovery.typed_discount" in codes(desk.reconcile(second, "por_true_up"))


def test_only_a_second_person_who_is_a_manager_approves_a_true_up(desk, por, person, analyst):
    desk.analyst = person("both", Role.ANALYST, Role.MANAGER)
    run = desk.reconcile(por, "por_true_up")
    with pytest.raises(Refusal, match="another manager"):
        _approvals.approve(by=desk.analyst, run=run)
    with pytest.raises(PermissionDenied):
        _approvals.approve(by=analyst, run=run)


def test_a_true_up_that_awaits_a_sign_off_is_a_duty_of_whoever_prepared_it(desk, por, analyst, manager):
    def signers():
        return [each.people for each in duties_after_filing(today()) if "sign off" in each.title]

    desk.reconcile(por, "por_true_up")
    assert signers() == []
    manager.roles = [Role.ANALYST, Role.MANAGER]
    manager.save()
    desk.analyst = manager
    desk.load(por.recovery, "recovered", [("2026-01", 386)])
    desk.analyst = analyst
    desk.reconcile(por, "por_true_up")
    assert signers() == [{analyst.pk}]


def test_a_stale_or_trial_true_up_cannot_be_approved_and_a_warning_needs_a_reason(desk, por, manager, clock):
    clock("2026-10-31")
    with pytest.raises(Refusal, match="a trial"):
        _approvals.approve(by=manager, run=desk.reconcile(por, "por_true_up"), comment="Early.")
    clock("2026-11-20")
    run = desk.reconcile(por, "por_true_up")
    with pytest.raises(Refusal, match="holds estimates"):
        _approvals.approve(by=manager, run=run)
    desk.load(por.recovery, "recovered", [("2026-11", 1)])
    with pytest.raises(Refusal, match="stale"):
        _approvals.approve(by=manager, run=run, comment="November is close enough.")
    assert [role for role, _ in duties()] == [Role.ANALYST]


def test_a_restatement_after_approval_is_pointed_out_and_changes_nothing_by_itself(desk, por, manager):
    _approvals.approve(by=manager, run=desk.reconcile(por, "por_true_up"), comment=WHY)
    second = following(desk, por)
    desk.load(por.recovery, "owed", [("2026-03", "Cost", 1100)])
    [duty] = duties_after_filing(today())
    assert "approved at 2.03%, and today's inputs give 2.13%" in duty.detail
    later = desk.reconcile(second, "por_true_up")
    assert (starts_from(second), codes(later)[-1]) == (Decimal("2.03"), "recovery.restated_true_up")
    _approvals.approve(by=manager, run=desk.reconcile(por, "por_true_up"), comment=WHY)
    assert (starts_from(second), duties()) == (Decimal("2.13"), [])
    assert "the terms" in why_stale(later)


@pytest.fixture
def wrong(desk, clock):
    """$0.01 is filed for 2026. In April, the balance turns out to be $90,000 and not $120,000."""
    period = mfc(desk)
    desk.file(desk.reconcile(period))
    clock("2026-04-10")
    assert duties() == []
    desk.load(period.recovery, "owed", [("2025-03", "Cost", -19_000)])
    return period


def correct(desk, period, effective):
    job = _corrections.calculate_correction(by=desk.analyst, recovery=period.recovery, effective=effective)
    return desk.finish(job)


def shown(period):
    return _corrections.wrong_rate(Preparer(period.recovery)).difference.key


def enter_mfc(desk, number, starts, rate, **facts):
    rates = [Rate("MFC", (), "kWh", Decimal(rate), starts, date(2026, 12, 31))]
    facts |= {"number": number, "evidence": "The file", "filed_on": date(2026, 3, 30)}
    entered = past.enter(
        by=desk.analyst, schedule=desk.schedule, content=Content("MFC", "MFC", starts, rates), **facts
    )
    past.decide(by=desk.manager, past=entered, approve=True)


def test_the_duty_reckons_with_an_ordered_rate_and_a_correction_over_it_warns(desk, wrong, client, analyst):
    client.force_login(analyst)
    url = reverse("let_recovery_flow", args=[wrong.recovery_id])
    client.post(url, {"shown": client.get(url).context["form"].initial["shown"], "reason": "Small."})
    assert duties() == []
    enter_mfc(desk, 2, date(2026, 4, 1), "0.004", order_case="26-G-0001")
    [duty] = duties_after_filing(today())
    # Three months at $10,000, and nine at $4,000.
    assert "$66,000.00 is billed over the whole term, against $90,000.00 owed" in duty.detail
    assert "$24,000.00 too little" in duty.detail
    assert "what the Commission ordered in MFC Statement No. 2" in client.get(duty.url).text
    run = correct(desk, wrong, date(2026, 7, 1))
    assert (str(run.result.rate), codes(run)) == ("0.008000", ["correction.ordered"])
    assert "correction.ordered" in [each.code for each in checks.findings(fresh(desk.draft(run)))]


@pytest.mark.parametrize(
    ("facts", "code"),
    [({"order_case": "26-G-0001"}, "correction.ordered"), ({"submission_id": "7"}, "recovery.replaces")],
)
def test_a_correction_warns_of_a_rate_that_it_keeps_from_starting(desk, wrong, facts, code):
    enter_mfc(desk, 2, date(2026, 10, 1), "0.004", **facts)
    assert codes(correct(desk, wrong, date(2026, 7, 1))) == [code]


def test_an_order_that_makes_up_the_difference_leaves_no_duty(desk, wrong):
    enter_mfc(desk, 2, date(2026, 7, 1), "0.005", order_case="26-G-0001")
    assert duties() == []


@pytest.mark.parametrize(
    ("kind", "day", "words"),
    [
        ("cancelled", date(2026, 6, 16), "$55,000.00 is billed"),
        ("suspended", date(2026, 3, 1), "$100,000.00 is billed"),
    ],
)
def test_the_duty_reckons_with_days_on_which_no_rate_is_billed(desk, wrong, kind, day, words):
    [(statement, _)] = Preparer(wrong.recovery).statements
    record_note(by=desk.analyst, document=statement, kind=kind, day=day)
    [duty] = duties_after_filing(today())
    assert words in duty.detail


def test_a_late_statement_warns_of_an_entered_one_that_has_billed_in_its_term(desk, clock, analyst):
    period = mfc(desk)
    clock("2026-04-10")
    enter_mfc(desk, 1, date(2026, 1, 1), "0.01")
    filing = desk.draft(desk.reconcile(period))
    drafting.move_effective_date(by=analyst, filing=filing, effective=date(2026, 7, 1))
    assert "recovery.passed_over" in [each.code for each in checks.findings(fresh(filing))]


def test_a_correction_allows_for_what_the_wrong_rate_billed_actual_where_loaded(desk, wrong, clock):
    [duty] = duties_after_filing(today())
    assert "give $0.007500. Over its whole term, it bills about $30,000.00 too much" in duty.detail
    desk.load(wrong.recovery, "recovered", [("2026-01", 11_000), ("2026-02", 12_000)])
    desk.load(wrong.recovery, "sales", [("2026-02", 5), ("2026-03", 700_000)])
    run = correct(desk, wrong, date(2026, 7, 1))
    # Billed 23,000; March's actual sales give 7,000; April to June's forecast 30,000. 30,000 is left.
    assert (run.result.expected, str(run.result.rate), codes(run)) == (60_000, "0.005000", [])
    text = printed(desk.file(run))
    assert "Corrects MFC Statement No. 1" in text
    assert "Billed before this correction takes effect ($60,000.00)" in text
    found = rates_in_effect(schedule=desk.schedule, first=date(2026, 6, 30), last=date(2026, 7, 1))
    assert [str(each.rate) for each in found.rates] == ["0.010000", "0.005000"]

    clock("2026-09-10")
    second = second_mfc_year(desk, wrong)
    desk.load(wrong.recovery, "recovered", [("2026-03", 7000), ("2026-07", 5000), ("2026-08", 5000)])
    desk.monthly(wrong.recovery, "recovered", date(2026, 4, 1), date(2026, 6, 1), 10_000)
    assert (desk.reconcile(second).result.amount, duties()) == (0, [])
    assert not verify().problems


def test_a_correction_moved_to_mid_month_allows_for_the_days_before_it(desk, wrong, analyst):
    filing = desk.draft(correct(desk, wrong, date(2026, 6, 1)))
    assert duties() == []
    drafting.move_effective_date(by=analyst, filing=filing, effective=date(2026, 6, 16))
    result = filing.documents.get().basis.run.result
    assert (result.expected, result.quantity) == (55_000, 6_500_000)


def test_an_error_left_to_flow_reaches_the_next_period_and_a_new_one_is_raised_again(desk, wrong, analyst):
    asked = {"by": analyst, "recovery": wrong.recovery, "reason": "Small."}
    with pytest.raises(Refusal, match="Someone else changed"):
        _corrections.let_flow(**asked, shown="another figure's")
    _corrections.let_flow(**asked, shown=shown(wrong))
    assert duties() == []
    second = second_mfc_year(desk, wrong)
    desk.monthly(wrong.recovery, "recovered", wrong.effective, second.last, 10_000)
    assert desk.reconcile(second).result.amount == -30_000
    desk.load(wrong.recovery, "owed", [("2025-04", "Cost", 0)])
    assert len(duties()) == 1


def test_a_second_statement_cannot_collect_the_whole_amount_again(desk, wrong, analyst):
    filing = desk.draft(desk.reconcile(wrong))
    drafting.move_effective_date(by=analyst, filing=filing, effective=date(2026, 7, 1))
    errors = [each.code for each in checks.findings(fresh(filing)) if each.severity == "error"]
    assert errors == ["recovery.uncorrected"]


def test_only_the_last_filed_statement_is_corrected(desk, wrong):
    first, other = (correct(desk, wrong, date(2026, month, 1)) for month in (7, 6))
    desk.file(first)
    assert "has been filed since MFC Statement No. 1" in " ".join(objections_to_drafting(other))
    with pytest.raises(Refusal, match="takes effect from July 1, 2026 through December 31, 2026"):
        correct(desk, wrong, date(2026, 6, 1))


def test_a_corrected_gas_cost_rate_counts_therms_billed_and_goes_into_the_gsc(desk, clock):
    period = desk.gas_year()
    desk.record(desk.reconcile(period))
    clock("2026-03-05")
    desk.load(period.recovery, "owed", [("2025-01", "Cost", 300)])
    desk.load(period.recovery, "sales", [("2026-01", 20_000), ("2026-02", 30_000)])
    desk.load(period.recovery, "recovered", [("2026-01", 999)])  # the whole GSC's revenue
    with pytest.raises(Refusal, match="starts on the 1st"):
        correct(desk, period, date(2026, 7, 15))
    run = correct(desk, period, date(2026, 7, 1))
    # $1,800 is owed. $500 has gone back, March to June return $400, and 60,000 therms are left.
    assert str(run.result.rate) == "-0.015000"
    desk.file(run)
    desk.save(date(2026, 7, 1))
    assert desk.run(date(2026, 7, 1)).result.charge == Decimal("0.385")


def test_a_gas_cost_correction_cannot_start_in_a_month_whose_gsc_is_filed(desk, clock):
    period = desk.gas_year()
    desk.record(desk.reconcile(period))
    clock("2026-03-05")
    desk.save(date(2026, 3, 1))
    desk.record(desk.run(date(2026, 3, 1)))
    assert codes(correct(desk, period, date(2026, 3, 1))) == ["recovery.billed_within"]


def test_a_corrected_por_charge_collects_what_is_left_by_its_end_date(desk, clock, client, analyst):
    period = desk.open_period("por_charge", date(2025, 10, 27))
    desk.monthly(period.recovery, "owed", period.first, period.last, "Cost", 500)
    desk.monthly(period.recovery, "forecast", period.first, period.last, 100_000)
    desk.file(desk.reconcile(period))
    clock("2026-02-10")
    desk.load(period.recovery, "owed", [("2026-01", "Cost", 1600)])
    desk.load(period.recovery, "recovered", [("2025-12", 450), ("2026-01", 450)])
    run = correct(desk, period, date(2026, 6, 1))
    # $7,100, less $900 billed and four months at $500, over 600,000 therms.
    assert str(run.result.rate) == "0.007000"
    client.force_login(analyst)
    links = re.findall(r'class="figure" href="([^"]+)"', client.get(run.get_absolute_url()).text)
    assert {client.get(link).status_code for link in links[:5]} == {200}
    assert client.get(reverse("case_folder", args=[run.pk])).status_code == 200
