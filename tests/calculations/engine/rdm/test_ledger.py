from decimal import Decimal

import pytest

from calculations.engine.rdm.reconcile import reconcile
from tests.calculations.invented import case, day, deposit, group, method, monthly, row, terms


def ledger(of):
    return reconcile(of, to_date=True).groups[0].ledger


def amounts(text):
    return [Decimal(word) for word in text.split()]


def test_actual_adds_up_the_counted_rows_and_leaves_out_the_excluded():
    billed = [row("2024-01", *each) for each in [(300, "energy_charge"), (400, "energy_charge"), (50, "sbc")]]
    [january] = ledger(case(billed=[*billed, row("2024-01", 200, "customer_charge")]))
    assert (january.target, january.actual, january.variance) == (1000, 900, 100)


def test_the_classes_of_a_group_share_one_ledger_and_groups_stay_apart():
    of = terms(group("Lighting", ["SC1", "SC2"]), group("Other", ["SC3"]))
    result = reconcile(case(of, through="2024-01", short={"2024-01": -40}))
    assert [(each.target, each.variance) for each in result.groups] == [(2000, -40), (1000, 0)]


@pytest.mark.parametrize(
    ("options", "interest"),
    [
        ({}, "5.00 10.05 10.15"),
        ({"balance": "opening"}, "0.00 10.00 10.10"),
        ({"compound": False}, "5.00 10.00 10.00"),
        ({"balance": "opening", "compound": False}, "0.00 10.00 10.00"),
        ({"tax_percent": 25}, "3.75 7.53 7.58"),
    ],
)
def test_a_shortfall_of_a_thousand_earns_one_percent_a_month_by_the_chosen_method(options, interest):
    months = ledger(case(terms(interest=method(**options)), through="2024-03", short={"2024-01": 1000}))
    assert [month.current.interest for month in months] == amounts(interest)
    assert months[-1].balance == 1000 + sum(amounts(interest))


def test_each_account_takes_its_own_collections():
    collections = [row("2024-01", 150, "prior"), row("2024-01", 50, "prior"), row("2024-02", -100, "current")]
    of = case(terms(group(opening=1000)), through="2024-02", short={"2024-01": -400}, collections=collections)
    [result] = reconcile(of).groups
    assert [month.prior.closing for month in result.ledger] == amounts("809.00 817.09")
    assert [month.current.closing for month in result.ledger] == amounts("-402.00 -305.52")
    assert [result.collected, result.interest, result.balance] == amounts("100 11.57 511.57")


def test_each_account_rounds_its_own_interest():
    [january] = ledger(case(terms(group(opening="0.50")), through="2024-01", short={"2024-01": 1}))
    assert january.interest == Decimal("0.02")


@pytest.mark.parametrize(("opening", "interest"), [(6, "0.01"), (-6, "-0.01"), (30, "0.03"), ("5.99", "0")])
def test_an_exact_half_cent_rounds_away_although_the_monthly_rate_never_ends(opening, interest):
    assert ledger(case(terms(group(opening=opening)), percent=1))[0].interest == Decimal(interest)


def test_a_month_earns_the_rate_in_force_on_its_first_day():
    rates = [deposit("2024-03-01", 3), deposit("2023-11-20", 12), deposit("2024-01-02", 6)]
    assert [month.percent for month in ledger(case(through="2024-03", interest=rates))] == [12, 6, 3]


@pytest.mark.parametrize(
    ("kind", "amount", "target", "actual"),
    [
        ("proration", 30, 1000, 1060),
        ("outage_credit", 30, 1000, 1060),
        ("revenue_correction", -30, 1000, 940),
        ("target_correction", -30, 940, 1000),
        ("migration_out", 30, 940, 1000),
    ],
)
def test_adjustments_add_up_and_move_their_own_month_only(kind, amount, target, actual):
    months = ledger(case(through="2024-03", adjustments=[row("2024-02", amount, kind)] * 2))
    assert [(month.target, month.actual) for month in months] == [
        (1000, 1000),
        (target, actual),
        (1000, 1000),
    ]


def test_each_migration_in_adds_its_rounded_twelfth_from_its_month_on_even_from_an_earlier_year():
    moves = [row(month, 100, "migration_in") for month in ("2022-07", "2024-02", "2024-04")]
    months = ledger(case(through="2024-03", adjustments=moves))
    assert [month.target for month in months] == amounts("1008.33 1016.66 1016.66")


def gas(count, through="2024-02", **changes):
    return case(
        terms(**{"last": "2024-02"} | changes, basis="revenue_per_customer", customer_count=count),
        through=through,
        targets=[row("2024-01", "30.005"), row("2024-02", 10)],
        customers=[row("2024-01", 101), row("2024-02", 200)],
    )


def test_a_target_per_customer_is_multiplied_by_the_months_customers():
    assert [month.target for month in ledger(gas("monthly"))] == amounts("3030.51 2000.00")


def test_the_last_month_trues_the_year_up_to_average_customers():
    # 40.005 x 150.5 = 6,020.7525, of which January had 3,030.51.
    assert [month.target for month in ledger(gas("annual_average"))] == amounts("3030.51 2990.24")


def test_a_part_year_is_not_trued_up_to_average_customers():
    assert [month.target for month in ledger(gas("annual_average", last="2024-12"))] == amounts(
        "3030.51 2000"
    )


def test_a_mechanism_that_ends_is_trued_up_in_its_last_month():
    months = ledger(gas("annual_average", last="2024-03", ended=day("2024-02")))
    assert [month.target for month in months] == amounts("3030.51 2990.24 0")


def test_after_a_mechanism_ends_its_ledger_runs_on_without_targets():
    of = terms(ended=day("2024-01"), runs_through=day("2024-03"))
    months = ledger(
        case(of, short={"2024-01": 1000, "2024-02": 77}, collections=[row("2024-03", 30, "current")])
    )
    assert [month.variance for month in months] == [1000, 0, 0]
    assert [month.balance for month in months] == amounts("1005.00 1015.05 995.05")


def test_a_year_after_the_end_needs_no_targets_or_revenue_for_its_last_true_up():
    of = terms(group(opening=1200), ended=day("2023-12"))
    collections = monthly("2024-01", "2024-12", 90, "prior")
    result = reconcile(case(of, targets=[], billed=[], collections=collections, percent=0))
    assert (result.groups[0].recovery.rate, result.trigger_month) == (Decimal("0.01"), None)
