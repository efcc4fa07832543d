import re
from datetime import date
from decimal import Decimal

import pytest
from django.urls import reverse

from calculations.recoveries import presets, services
from calculations.recoveries.duties import recovery_duties
from calculations.recoveries.preparing import Preparer
from calculations.runs.freshness import why_stale
from filings.audit.verification import verify
from filings.refusal import Refusal
from filings.statements.in_effect import rates_in_effect
from filings.tariff.notes import record_note
from filings.workflow import checks, drafting
from filings.workflow.registry import source_of
from tests.calculations.gas import own_codes
from tests.helpers import fresh, pdf_text


def printed(filing):
    statement = filing.documents.get()
    assert list(source_of(statement).discrepancies(statement)) == []
    assert "case/owed.csv" in source_of(statement).evidence(statement)
    return pdf_text(statement.pdf.read())


def test_the_annual_gas_cost_is_filed_by_october_15_for_january(desk, clock, analyst):
    period = desk.gas_year()
    assert str(period) == "September 2024 to August 2025"
    assert [each.due for each in recovery_duties(date(2025, 9, 1))] == [date(2025, 10, 15)]
    filing = desk.draft(desk.reconcile(period))
    assert [each.due for each in recovery_duties(date(2025, 9, 1))] == [date(2026, 10, 15)]
    for day, codes in (("2025-10-15", []), ("2025-10-16", ["notice.short"])):
        clock(day)
        assert own_codes(checks.findings(fresh(filing))) == codes
    with pytest.raises(Refusal, match="effective on January 1, 2026"):
        drafting.move_effective_date(by=analyst, filing=filing, effective=date(2026, 2, 1))


def test_only_the_periods_own_months_make_its_run_stale(desk):
    period = desk.gas_year()
    run = desk.reconcile(period)
    desk.load(period.recovery, "recovered", [("2025-09", 5)])
    assert why_stale(run) == ""
    desk.load(period.recovery, "recovered", [("2025-08", 5)])
    assert "GSC revenue" in why_stale(run)


def test_the_mfc_statement_shows_each_component_and_applies_to_all_customers(desk):
    period = desk.open_period("mfc", date(2025, 10, 27), ["Customer care", "Taxes"])
    mfc, months = period.recovery, [f"{2024 + (n > 2)}-{(n + 9) % 12 + 1:02}" for n in range(12)]
    desk.load(
        mfc, "owed", [(month, *pair) for month in months for pair in (("Customer care", 200), ("taxes", 100))]
    )
    desk.load(mfc, "unit_charges", [("2024-01", "Customer care", "0.002"), ("2024-01", "Taxes", "0.001")])
    desk.monthly(mfc, "sales", period.first, period.last, 110_000)
    desk.monthly(mfc, "forecast", period.effective, period.until, 300_000)
    text = printed(desk.file(desk.reconcile(period)))
    assert "Customer care: approved less recovered ($240.00) Taxes: approved less recovered ($120.00)" in text
    assert "All customers per kWh ($0.000100)" in text
    [rate] = rates_in_effect(schedule=desk.schedule, first=period.effective, service_class="SC9").rates
    assert (rate.type, rate.rate) == ("MFC", Decimal("-0.0001"))


def test_the_por_charge_ends_on_its_date_and_is_trued_up_into_the_discount_rate(desk, clock, analyst):
    period = desk.open_period("por_charge", date(2025, 10, 27), discount_percent=Decimal("1.80"))
    por = period.recovery
    desk.monthly(por, "owed", period.first, period.last, "Cost", 500)
    desk.monthly(por, "forecast", period.first, period.last, 100_000)
    text = printed(desk.file(desk.reconcile(period)))
    assert "Effective December 1, 2025 through November 30, 2026" in text
    assert "per therm $0.005000 Service Classifications: SC3, SC5, SC7 and SC9" in text
    assert len(rates_in_effect(schedule=desk.schedule, first=date(2026, 11, 30)).rates) == 4
    assert rates_in_effect(schedule=desk.schedule, first=date(2026, 12, 1)).rates == ()

    desk.monthly(por, "recovered", period.first, date(2026, 12, 1), 400)
    desk.monthly(por, "receivables", date(2026, 12, 1), date(2027, 11, 1), 50_000)
    desk.reconcile(period, "por_true_up")  # a trial, on estimates
    assert [each.due for each in recovery_duties(date(2026, 11, 1))] == [date(2026, 11, 30)]
    clock("2026-11-30")
    run = desk.reconcile(period, "por_true_up")
    assert (run.result.balance, run.result.next_discount_percent, run.effective) == (
        1200,
        2,
        date(2026, 12, 1),
    )
    assert list(recovery_duties(date(2026, 12, 1))) == []
    with pytest.raises(Refusal, match="no statement to draft"):
        desk.draft(run)


def test_the_mfc_is_reconciled_only_from_its_start(desk):
    with pytest.raises(Refusal, match="only from October 17, 2010"):
        desk.open_period("mfc", date(2011, 9, 1))


def test_the_next_period_follows_on_and_no_month_is_reconciled_twice(desk, analyst):
    period = desk.gas_year()
    following = presets.next_period(period.recovery, [period], date(2026, 1, 1))
    assert (str(following), following.until) == ("September 2025 to August 2026", date(2027, 12, 31))
    following.first = period.last
    with pytest.raises(Refusal, match="already reconciled in September 2024 to August 2025"):
        services.save_period(by=analyst, period=following)


def test_an_unknown_component_is_refused_at_its_row(desk):
    with pytest.raises(Refusal, match="row 2: Lunch is not a cost component"):
        desk.load(desk.gas_year().recovery, "owed", [("2025-01", "Lunch", 1)])


def following(desk, period, **terms):
    later = presets.next_period(period.recovery, [period], period.until)
    vars(later).update(terms)
    return services.save_period(by=desk.analyst, period=later)


def second_gas_year(desk, first):
    """Cost and revenue match, but for the first year's credit of $100 a month from January."""
    period, recovery = following(desk, first), first.recovery
    desk.monthly(recovery, "owed", period.first, period.last, "Cost", 1000)
    desk.monthly(recovery, "recovered", period.first, date(2025, 12, 1), 1000)
    desk.monthly(recovery, "recovered", first.effective, period.last, 900)
    desk.monthly(recovery, "forecast", period.effective, period.until, 10_000)
    return period


def test_a_balance_is_carried_and_is_not_returned_twice(desk):
    first = desk.gas_year()
    desk.record(desk.reconcile(first))
    run = desk.reconcile(second_gas_year(desk, first))
    # $800 of the $1,200 went back by August, and September to December return the rest.
    assert (run.case.terms.opening_balance, run.result.balance) == (-1200, -400)
    assert (run.result.expected, run.result.rate) == (-400, 0)
    assert ("Still to be billed under earlier statements", "$400.00") in run.method.sheet(run).facts
    desk.record(run)
    assert why_stale(run) == ""


def test_a_restated_period_reaches_the_next_and_leaves_the_filed_rate(desk):
    first = desk.gas_year()
    desk.record(desk.reconcile(first))
    second = second_gas_year(desk, first)
    run = desk.reconcile(second)
    desk.load(first.recovery, "owed", [("2025-01", "Cost", 1500)])
    assert why_stale(run) == "Changed since it was run: the opening balance."
    assert desk.reconcile(second).result.rate == Decimal("0.005")  # $600 over 120,000 therms


def test_nothing_is_expected_of_a_rate_after_it_is_cancelled(desk, analyst):
    first = desk.gas_year()
    statement = desk.record(desk.reconcile(first)).statement
    record_note(by=analyst, document=statement, kind="cancelled", day=date(2026, 10, 1))
    assert desk.reconcile(second_gas_year(desk, first)).result.amount == -300


@pytest.mark.parametrize(
    ("terms", "cause"),
    [({"first": date(2025, 10, 1)}, "the months between"), ({"opening_balance": Decimal(5)}, "to zero")],
)
def test_a_balance_is_neither_carried_over_missing_months_nor_typed_as_well(desk, terms, cause):
    period = following(desk, desk.gas_year(), **terms)
    with pytest.raises(Refusal, match=cause):
        Preparer(period.recovery)({"period": period.pk, "purpose": "gas_cost"})


def test_only_the_first_period_asks_for_an_opening_balance(desk, client, analyst):
    period = desk.gas_year()
    client.force_login(analyst)
    assert "opening_balance" in client.get(reverse("edit_period", args=[period.pk])).text
    assert "opening_balance" not in client.get(reverse("add_period", args=[period.recovery_id])).text


def test_a_later_mfc_period_needs_what_the_earlier_statement_billed(desk, client, analyst):
    first = desk.open_period("mfc", date(2025, 10, 27))
    mfc, second = first.recovery, following(desk, first)
    desk.monthly(mfc, "owed", first.first, second.last, "Cost", 300)
    desk.load(mfc, "unit_charges", [("2024-01", "Cost", "0.002")])
    desk.monthly(mfc, "sales", first.first, second.last, 100_000)
    desk.monthly(mfc, "forecast", first.effective, second.until, 100_000)
    desk.record(desk.reconcile(first))  # $1,200 short, so $0.001 from December
    client.force_login(analyst)
    assert (
        "no MFC Statement revenue for December 2025 through September 2026"
        in client.get(mfc.get_absolute_url()).text
    )
    desk.monthly(mfc, "recovered", first.effective, second.last, 88)
    run = desk.reconcile(second)
    # 1,200 brought forward and 1,200 short again, less 880 billed and 200 to come.
    assert (run.result.amount, run.result.rate) == (1320, Decimal("0.0011"))
    links = re.findall(r'class="figure" href="([^"]+)"', client.get(run.get_absolute_url()).text)
    assert {client.get(link).status_code for link in links[3:9]} == {200}


def test_a_period_can_be_removed_until_it_is_calculated(desk, analyst):
    period = desk.gas_year()
    mistake = following(desk, period, first=date(2023, 9, 1), last=date(2024, 8, 1))
    with pytest.raises(Refusal, match="September 2023 to August 2024, which is not ready"):
        Preparer(period.recovery)({"period": period.pk, "purpose": "gas_cost"})
    services.remove_period(by=analyst, period=mistake)
    assert not verify().problems
    assert desk.reconcile(period).result.balance == -1200
    with pytest.raises(Refusal, match="has been calculated"):
        services.remove_period(by=analyst, period=period)


@pytest.mark.parametrize(("day", "codes"), [("2024-07-31", ["recovery.deposit_rate"]), ("2024-08-01", [])])
def test_a_deposit_rate_over_a_year_old_is_a_warning(desk, analyst, day, codes):
    period = desk.gas_year()
    period.earns_interest = True
    services.save_period(by=analyst, period=period)
    desk.load(period.recovery, "interest", [(day, 3)])
    run = desk.reconcile(period)
    assert own_codes(run.method.findings(run, None)) == codes
