"""From one statement to the next. Every expected figure is worked out in the comment beside it."""

from dataclasses import replace
from decimal import Decimal

import pytest

from calculations._journal.entries import export, journal_of
from calculations.recoveries._surcharges import services
from calculations.recoveries._surcharges.duties import surcharge_duties
from calculations.recoveries._surcharges.preparing import Preparer, load
from calculations.recoveries._surcharges.timing import Dates
from calculations.runs._behind import unchecked_authors
from calculations.runs.freshness import why_stale
from calculations.runs.services import objections_to_drafting
from filings.audit.verification import verify
from filings.notice.calendar import today
from filings.printing.statement import Rate
from filings.refusal import Refusal
from filings.statements import past
from filings.statements.typed import Content
from filings.workflow.drafting import move_effective_date
from tests.calculations.surcharges.desk import day, findings, group, part, rates


@pytest.fixture
def storms(desk):
    """$120,000 over 2026, on 1,000,000 kWh a month: a cent per kWh."""
    charge = desk.set_up()
    desk.approve_sum(charge, 120_000)
    desk.monthly(charge, "forecast", "2026-01", "2028-12", {"SC1": 1_000_000})
    return charge


@pytest.fixture
def second_year(desk, storms):
    """Billing brought $9,000 a month through October, and a new $240,000 runs for two years."""
    desk.record(desk.run(storms))
    desk.clock("2026-12-01")
    desk.monthly(storms, "collections", "2026-01", "2026-10", {"SC1": 9000})
    desk.approve_sum(storms, 240_000, "2027-01", 24)
    return storms


def test_a_first_filing_has_no_period_and_is_billed_for_its_months(desk, storms):
    run = desk.run(storms)
    assert (run.case.charges[0].terms.period, rates(run)) == ((), {"SC1": Decimal("0.010000")})
    assert findings(run) == {}
    desk.file(run)
    assert desk.billed("2026-12-31") == {("RAM", "SC1", "kWh"): Decimal("0.010000")}
    [gap] = desk.billing("2027-01").unknown
    assert (gap.kind, gap.starts) == ("not_filed", day("2027-01"))
    assert verify().problems == []


def test_the_next_period_opens_where_the_last_closed_and_allows_for_the_rate_in_force(desk, second_year):
    run = desk.run(second_year)
    [own] = run.result.charges[0].groups
    # Ten months are $1,000 short. November and December cost $10,000 and should collect as much.
    assert (own.balance, own.true_up, own.allocated) == (10_000, 10_000, 120_000)
    assert own.rate == Decimal("0.010833")
    desk.record(run)
    desk.clock("2027-12-01")
    desk.monthly(second_year, "collections", "2026-11", "2027-10", {"SC1": 10_000})
    third = desk.run(second_year)
    terms, [own] = third.case.charges[0].terms, third.result.charges[0].groups
    assert (terms.first, terms.last, terms.groups[0].opening_balance) == (
        day("2026-11"),
        day("2027-10"),
        10_000,
    )
    # The gap should collect 2 x $10,833 against $20,000 of instalments.
    assert (own.true_up, own.allocated) == (10_000 - 1666, 120_000)


def test_the_last_instalment_takes_the_odd_cents(desk, storms):
    approved = desk.approve_sum(storms, "-100.00", months=3)
    assert [str(amount) for _, amount in approved.instalments()] == ["-33.33", "-33.33", "-33.34"]


def test_a_month_that_was_never_loaded_is_not_taken_for_nothing(desk):
    charge = desk.set_up(parts=[part("Audits", "forecast")])
    desk.monthly(charge, "forecast", "2026-01", "2027-12", {"SC1": 1_000_000})
    desk.monthly(charge, "cost_forecast", "2026-01", "2027-11", {"Audits": 5000})
    desk.record(desk.run(charge))
    desk.monthly(charge, "costs", "2026-01", "2026-09", {"Audits": 5000})
    desk.monthly(charge, "collections", "2026-02", "2026-10", {"SC1": 5000})
    assert desk.problems(charge) == [
        "There is no actual cost of Audits for October 2026. Load 0 for a month that had none.",
        "There are no collections from SC1 for January 2026. A rate was billed then.",
        "There is no forecast cost of Audits for December 2027. Load 0 for a month that will have none.",
    ]


def test_an_interest_series_with_no_rate_is_not_taken_for_no_interest(desk, second_year):
    desk.new_terms(second_year, "2027-01", interest_series="cost of CAPITAL")
    assert desk.problems(second_year) == [
        "The interest series cost of CAPITAL has no rate on January 1, 2026."
    ]
    desk.interest("Cost of capital", 12, "2026-01")
    # January: 1% of half of $1,000.
    assert desk.run(second_year).result.charges[0].groups[0].ledger[0].account.interest == 5


def test_a_month_is_shared_by_the_allocator_of_its_day(desk):
    parts, groups = [part("Credits", "lagged", allocator="Peak")], [group("SC1"), group("SC2")]
    charge = desk.set_up(begins="2025-10", parts=parts, groups=groups, repeats_months=2, lag_months=2)
    assert "The allocator Peak has no percents yet." in desk.problems(charge)
    desk.allocator("Peak", "2025-10", SC1=75, SC2=25)
    desk.allocator("peak", "2025-11", sc1=50, sc2=50)
    desk.monthly(charge, "costs", "2025-10", "2025-12", {"Credits": 1000})
    desk.monthly(charge, "forecast", "2026-01", "2026-02", {"SC1": 50_000, "SC2": 50_000})
    # $750 + $500 and $250 + $500. December's cost waits for its own period.
    assert rates(desk.run(charge)) == {"SC1": Decimal("0.012500"), "SC2": Decimal("0.007500")}


def test_an_opening_balance_is_not_billed_again_while_no_month_can_be_trued_up(desk):
    groups, parts = [group("SC1", opening_balance="5000")], [part("Contracts", "forecast")]
    charge = desk.set_up(groups=groups, parts=parts, repeats_months=1, lag_months=2)
    desk.monthly(charge, "forecast", "2026-01", "2026-02", {"SC1": 1_000_000})
    desk.monthly(charge, "cost_forecast", "2026-01", "2026-02", {"Contracts": 1000})
    desk.record(january := desk.run(charge))
    assert (rates(january), rates(desk.run(charge))) == ({"SC1": Decimal("0.006")}, {"SC1": Decimal("0.001")})


def test_the_next_statement_waits_for_a_draft_that_it_must_allow_for(desk, storms):
    desk.draft(desk.run(storms))
    update = desk.run(storms, Dates(day("2026-07"), day("2026-12")))
    assert "RAM Statement No. 1 is already being prepared" in objections_to_drafting(update)[0]


def test_an_update_in_mid_year_replaces_the_rate_and_keeps_the_next_date(desk, storms):
    desk.record(desk.run(storms))
    desk.clock("2026-06-01")
    desk.approve_sum(storms, 60_000, "2026-07", 6)
    desk.monthly(storms, "collections", "2026-01", "2026-04", {"SC1": 10_000})
    desk.record(desk.run(storms, Dates(day("2026-07"), day("2026-12"), day("2026-04"))))
    assert desk.billed("2026-07") == {("RAM", "SC1", "kWh"): Decimal("0.02")}
    assert Preparer(load(storms.pk)).upcoming.effective == day("2027-01")


def test_a_date_that_slips_recovers_the_missed_month_by_the_same_end(desk, storms):
    filing = desk.draft(desk.run(storms))
    filing = move_effective_date(
        by=desk.analyst, filing=filing, effective=day("2026-02"), authority="An order"
    )
    [row] = filing.documents.get().rates.all()
    assert (row.rate, row.ends) == (Decimal("0.010909"), day("2026-12-31"))  # $120,000 over eleven months


def test_a_change_to_a_filed_period_is_carried_and_named(desk, second_year):
    desk.record(run := desk.run(second_year))
    desk.clock("2027-12-01")
    desk.monthly(second_year, "collections", "2026-10", "2027-10", {"SC1": 10_000})
    assert why_stale(run) == "Changed since it was run: the collections."
    assert "the new rate takes up ($1,000.00) for SC1" in findings(desk.run(second_year))["ledger.restated"]


def test_balances_follow_their_classes_when_groups_split_and_merge(desk):
    groups = [group("Small", "SC1", "SC2"), group("SC3")]
    charge = desk.set_up(groups=groups, parts=[part("Storms", allocator="Lines")])
    desk.allocator("Lines", SC1=50, SC2=25, SC3=25)
    desk.approve_sum(charge, 480_000, months=48)
    desk.monthly(charge, "forecast", "2026-01", "2028-12", dict.fromkeys(("SC1", "SC2", "SC3"), 100_000))
    desk.record(desk.run(charge))
    desk.monthly(charge, "collections", "2026-01", "2027-10", {"SC1": 3000, "SC2": 1000, "SC3": 2000})
    desk.record(desk.run(charge))
    desk.new_terms(charge, "2028-01", groups=[group("SC1"), group("Business", "SC2", "SC3")])
    run = desk.run(charge)
    # Small closed at 10 x $3,500, and was billed three to one. SC3 closed at 10 x $500.
    assert [x.opening_balance for x in run.case.charges[0].terms.groups] == [26_250, 8750 + 5000]
    assert "ledger.split" in findings(run)
    desk.new_terms(charge, "2027-12", groups=[group("SC1"), group("SC2")])
    services.remove_terms(by=desk.analyst, terms=charge.terms.last())
    assert "SC3 has a balance of $5,000.00" in desk.problems(charge)[0]


def test_a_deferral_entered_afresh_is_warned_of(desk, second_year):
    desk.approve_sum(second_year, 240_000, "2027-01", 12)
    assert "Both would be billed" in findings(desk.run(second_year))["sum.repeated"]


def test_a_sum_that_ends_with_none_to_follow_is_warned_of(desk, storms):
    desk.record(desk.run(storms))
    desk.monthly(storms, "collections", "2026-01", "2026-10", {"SC1": 10_000})
    assert "Storms has no approved sum" in findings(desk.run(storms))["sum.missing"]


def test_instalments_uploaded_as_costs_are_warned_of(desk, second_year):
    desk.monthly(second_year, "costs", "2026-01", "2026-10", {"Storms": 10_000})
    assert "sum.doubled" in findings(desk.run(second_year))


def test_figures_before_the_ledger_are_warned_of(desk, storms):
    desk.monthly(storms, "costs", "2025-11", "2025-11", {"Storms": 700})
    assert findings(desk.run(storms))["ledger.earlier"].startswith(
        "Costs of $700.00 fall before January 2026"
    )


def test_a_charge_taken_over_in_mid_life_needs_the_rate_that_is_being_billed(desk):
    charge = desk.set_up(begins="2025-10", groups=[group("SC1", opening_balance="30000")])
    desk.approve_sum(charge, 120_000)
    desk.monthly(charge, "forecast", "2025-11", "2026-12", {"SC1": 1_000_000})
    desk.monthly(charge, "collections", "2025-10", "2025-10", {"SC1": 10_000})
    assert "rate.unrecorded" in findings(desk.run(charge))
    row = Rate("Residential", ("sc 1",), "kWh", Decimal("0.01"), day("2025-01"), day("2025-12-31"))
    content = Content("RAM", "Rate Adjustment", day("2025-01"), [row])
    entered = past.enter(
        by=desk.analyst, schedule=desk.schedule, number=7, content=content, evidence="A copy"
    )
    past.decide(by=desk.manager, past=entered, approve=True)
    run = desk.run(charge)
    assert "rate.unrecorded" not in findings(run)
    assert run.result.charges[0].groups[0].true_up == 0  # three months at $10,000 clear the balance


def test_what_a_threshold_holds_back_stays_until_the_closing_true_up(desk):
    charge = desk.set_up(threshold=Decimal(500_000))
    desk.approve_sum(charge, 120_000)
    desk.monthly(charge, "forecast", "2026-01", "2027-12", {"SC1": 1_000_000})
    desk.record(first := desk.run(charge))
    closing = replace(Preparer(load(charge.pk)).upcoming, closing=True)
    desk.record(last := desk.run(charge, closing))
    assert (rates(first), rates(last)) == ({"SC1": 0}, {"SC1": Decimal("0.01")})
    assert (list(surcharge_duties(today())), desk.billing("2028-01").unknown) == ([], ())


def test_a_cap_that_binds_three_times_asks_for_new_terms_and_then_for_the_old(desk):
    terms = {"repeats_months": 1, "lag_months": 2, "cap": Decimal(6000), "cap_steps_after": 3}
    charge = desk.set_up(begins="2025-11", parts=[part("Revenue", "lagged")], **terms)
    desk.monthly(charge, "forecast", "2026-01", "2026-06", {"SC1": 1_000_000})
    desk.monthly(charge, "costs", "2025-11", "2026-02", {"Revenue": 7000})
    desk.monthly(charge, "costs", "2026-03", "2026-03", {"Revenue": 1000})
    desk.monthly(charge, "collections", "2026-01", "2026-03", {"SC1": 6000})
    for _ in range(3):
        run = desk.run(charge)
        assert "limit.step" not in findings(run)
        desk.record(run)
    assert "has bound for 3 statements running" in findings(desk.run(charge))["limit.step"]
    assert [each.title for each in surcharge_duties(today())][1:] == [
        "RAM charge: add terms with the new cap"
    ]
    desk.new_terms(charge, "2026-04", cap=Decimal(8000))
    desk.record(april := desk.run(charge))
    assert rates(april) == {"SC1": Decimal("0.008")}  # of $7,000 and the $3,000 held back
    assert "The amount, $3,000.00, is within the usual cap" in findings(desk.run(charge))["limit.step"]


def test_each_statement_raises_the_next_deadline_in_its_own_kind_of_days(desk):
    charge = desk.set_up("TRA", "2026-02", repeats_months=1, notice_basis="business")
    desk.approve_sum(charge, 2000, "2026-02", 2)
    desk.monthly(charge, "forecast", "2026-02", "2026-03", {"SC1": 1000})
    # February 1 and March 1 are Sundays.
    assert [each.due for each in surcharge_duties(today())] == [day("2026-01-28")]
    desk.record(desk.run(charge))
    assert [each.due for each in surcharge_duties(today())] == [day("2026-02-25")]


def test_the_journal_follows_the_ledger_and_catches_up_a_change(desk, second_year):
    journal = journal_of(second_year)
    assert (journal.months[-1], sum(each.amount for each in journal.ledger)) == (day("2026-10"), 10_000)
    export(by=desk.analyst, subject=second_year, months=journal.months)
    desk.monthly(second_year, "collections", "2026-03", "2026-03", {"SC1": 9400})
    assert [(each.month, each.amount) for each in journal_of(second_year).due] == [(day("2026-03"), -400)]


def test_whoever_entered_an_allocator_or_a_sum_needs_a_sign_off(desk, person):
    one, other, bystander = (person(name, "analyst", "manager") for name in ("one", "other", "bystander"))
    charge = desk.set_up(groups=[group("SC1"), group("SC2")], parts=[part("Storms", allocator="Lines")])
    desk.allocator("Lines", by=one, SC1=50, SC2=50)
    desk.allocator("Unused", by=bystander, SC1=50, SC2=50)
    desk.approve_sum(charge, 1000, by=other)
    desk.monthly(charge, "forecast", "2026-01", "2026-12", {"SC1": 1000, "SC2": 1000})
    run = desk.run(charge)
    assert [unchecked_authors(run, [each.pk]) for each in (one, other, bystander)] == [
        {one.pk},
        {other.pk},
        set(),
    ]
    desk.allocator("Lines", "2026-01", SC1=60, SC2=40)
    assert why_stale(run) == "Changed since it was run: the allocators."


def test_one_forecast_serves_several_charges_of_the_same_units(desk, storms):
    other = desk.set_up("EAM", charge={"forecast_of": storms})
    desk.approve_sum(other, 60_000)
    assert rates(run := desk.run(other)) == {"SC1": Decimal("0.005")}
    desk.monthly(storms, "forecast", "2026-01", "2026-01", {"SC1": 1_000_001})
    assert why_stale(run) == "Changed since it was run: the sales forecast."
    demand = desk.set_up("NWA", charge={"forecast_of": storms}, groups=[group("SC1", unit="kW")])
    assert "SC1 is billed per kW, and the forecast of RAM charge is in kWh" in desk.problems(demand)[0]


@pytest.mark.parametrize(
    ("series", "terms", "cause"),
    [
        ("ram", {}, "already has the RAM Statement"),
        ("RDM", {}, "calculated in another way"),
        ("EAM", {"itemized": True, "cap": Decimal(5)}, "An itemized charge cannot have a limit"),
        ("EAM", {"groups": [group("SC1"), group("SC2")]}, "needs a group or an allocator"),
        ("EAM", {"groups": [group("A", "SC1"), group("B", "sc 1")]}, "listed more than once"),
        ("EAM", {"parts": []}, "Give at least one part"),
    ],
)
def test_terms_that_cannot_work_are_refused_and_leave_no_charge(desk, storms, series, terms, cause):
    with pytest.raises(Refusal, match=cause):
        desk.set_up(series, **terms)
    assert list(type(storms).objects.all()) == [storms]


def test_an_allocator_must_come_to_a_hundred(desk):
    with pytest.raises(Refusal, match=r"add up to 99\.90"):
        desk.allocator("Lines", SC1="60.0", SC2="39.9")


def test_a_charge_set_up_by_mistake_can_be_removed_until_it_is_calculated(desk, storms):
    services.remove_surcharge(by=desk.analyst, surcharge=storms, reason="The wrong schedule.")
    again = desk.set_up()
    desk.monthly(again, "forecast", "2026-01", "2026-12", {"SC1": 1000})
    desk.run(again)
    with pytest.raises(Refusal, match="has been calculated"):
        services.remove_surcharge(by=desk.analyst, surcharge=again, reason="Again.")
    assert verify().problems == []
