import random
from dataclasses import replace
from datetime import date
from decimal import Decimal as D  # noqa: N817

import pytest

from calculations.engine._surcharge.case import Continuing, Group, Part
from calculations.engine._surcharge.reconcile import assumptions_of, ledgers, reconcile, share
from calculations.engine._surcharge.statement import compute
from calculations.engine.interest import InterestMethod
from filings.refusal import Refusal
from tests.calculations.surcharge_cases import (
    APRIL,
    CASE,
    FEBRUARY,
    HOMES,
    JANUARY,
    MARCH,
    MAY,
    METERS,
    SHOPS,
    STORMS,
    VARIETY,
    allocator,
    case,
    first_filing,
    forecast,
    gathered,
    rows,
    statement,
)


def of(name, figure):
    return [getattr(each, figure) for each in compute(VARIETY[name]).charges[0].groups]


def refusal(calculate, given):
    with pytest.raises(Refusal) as caught:
        calculate(given)
    return str(caught.value)


def test_a_charge_from_its_ledger_to_its_rates():
    """Homes bear 60% of storms. January: 1,000 + 600 - 200, with 1% on 1,200. February: 1% on 1,912."""
    homes, shops = (result := reconcile(CASE)).groups
    assert [month.account.closing for month in homes.ledger] == [D(1412), D("2431.12")]
    # March brings 300 and collects 200, with 1% on 2,481.12. April collects 200 more.
    assert (homes.interest, homes.gap[0].account.closing, homes.true_up) == (
        D("31.12"),
        D("2555.93"),
        D("2355.93"),
    )
    assert result.taken == (3000, 500)
    assert (homes.allocated, homes.amount, homes.rate) == (1800, D("4155.93"), D("0.020780"))
    # Standby's percent and collections are the group's: 500 - 300 + 1, then 800 + 6.01, then 200 + 11.07.
    assert (shops.balance, shops.true_up, shops.shares) == (D("1007.01"), D("1218.08"), (1200, 500))
    assert (shops.quantity, shops.rate, shops.derived) == (1000, D("2.92"), (D("2.34"),))
    assert result.warnings == ()


def test_the_ledger_alone_needs_no_forecast_and_no_effective_date():
    assert ledgers(case({"forecast": ()}, effective=JANUARY)) == tuple(
        x.ledger for x in reconcile(CASE).groups
    )


@pytest.mark.parametrize(
    ("amount", "weights", "shares"),
    [
        ("1.00", (1, 1, 1), ("0.34", "0.33", "0.33")),
        ("-0.05", (1, 1, 1), ("-0.02", "-0.02", "-0.01")),
        ("0.10", (14, 0, 17, 69), ("0.01", "0.00", "0.02", "0.07")),
        ("-0.01", (0, 1), ("0.00", "-0.01")),
        ("0", (0, 0), ("0.00", "0.00")),
    ],
)
def test_odd_cents_go_to_the_largest_remainders_and_then_to_the_earlier_group(amount, weights, shares):
    assert tuple(map(str, share(D(amount), list(map(D, weights))))) == shares


def test_shares_add_up_and_are_within_a_cent_of_exact():
    draw = random.Random(1)
    for _ in range(300):
        amount = D(draw.randint(-(10**12), 10**12)) / 100
        weights = [D(draw.randint(1, 10**6)) / 10**4 for _ in range(draw.randint(1, 20))]
        shares = share(amount, weights)
        assert sum(shares) == amount
        assert all(
            abs(x - amount * w / sum(weights)) < D("0.01") for x, w in zip(shares, weights, strict=True)
        )


def test_a_cap_cuts_every_group_in_proportion():
    """Of 4,155.93 and 2,918.08, which make 7,074.01."""
    assert of("capped", "amount") == [D("2349.97"), D("1650.03")]
    assert of("capped", "deferred") == [D("1805.96"), D("1268.05")]


@pytest.mark.parametrize(
    ("terms", "limited_by"),
    [
        ({"threshold": D("7074.01")}, "threshold"),
        ({"threshold": D("7074.00")}, ""),
        ({"threshold": D("7074.01"), "closing": True}, ""),
        ({"cap": D("7074.01")}, ""),
        ({"threshold": D(9000), "cap": D(10), "closing": True}, "cap"),
    ],
)
def test_a_limit_binds_at_the_exact_cent(terms, limited_by):
    result = reconcile(case(**terms))
    assert result.limited_by == limited_by
    assert (
        sum(each.amount for each in result.groups)
        == {"": D("7074.01"), "threshold": 0, "cap": 10}[limited_by]
    )


def test_projected_interest_is_on_the_true_up_and_not_on_the_parts():
    assert of("projected", "projected") == [D("23.56"), D("12.18")]
    assert of("projected", "amount") == [D("4179.49"), D("2930.26")]


def test_simple_interest_stays_simple_through_the_gap():
    """1% of 1,000, of 1,400 and of 2,400."""
    homes = reconcile(case(interest=InterestMethod("opening", compound=False))).groups[0]
    assert [month.account.interest for month in (*homes.ledger, *homes.gap)] == [10, 14, 24]


def test_an_itemized_rate_is_the_sum_of_its_rounded_lines():
    parts = Part("A", D(4), group="Shops"), Part("B", D(4), group="Shops"), Part("C", group="Homes")
    shops = reconcile(first_filing(*parts, itemized=True)).groups[1]
    assert [(x.name, str(x.rate)) for x in shops.lines] == [(n, "0.00") for n in ("A", "B", "C", "True-up")]
    assert (shops.rate, reconcile(first_filing(*parts)).groups[1].rate) == (0, D("0.01"))


def test_a_month_takes_the_allocator_of_its_first_day_and_the_parts_that_of_the_effective_date():
    """From January 15, Homes have 33.34 of 100.01."""
    homes = compute(VARIETY["a revised allocator"]).charges[0].groups[0]
    assert [month.costs for month in homes.ledger] == [600, D("666.73")]
    assert homes.shares == (D("1000.10"), 0)


def test_a_continuing_rate_collects_only_in_its_months_and_from_its_classes():
    homes = compute(VARIETY["rates in part"]).charges[0].groups[0]
    assert (homes.gap[0].collected, homes.expected) == (100 + 35, 35 + 35)


def test_opening_balances_may_stand_at_a_month_before_the_effective_date():
    """1,000 + 300 - 200, with 1% on 1,050, less 200 in April."""
    assert of("opened in the gap", "balance")[0] == 1000
    assert of("opened in the gap", "true_up")[0] == D("910.50")


def test_a_percent_rate():
    """-40, less half a percent of 100,000, over 100,000."""
    assert of("a true-up alone", "rate") == [D("-0.540")]


def test_without_rates_nothing_earns_interest_and_the_assumptions_say_so():
    [charge] = VARIETY["no interest"].charges
    assert of("no interest", "true_up") == [2300, 1200]
    assert "No interest rate is given, so nothing earns interest." in assumptions_of(
        charge, reconcile(charge)
    )


def test_dollars_outside_their_months_are_left_out_and_named():
    costs = CASE.costs + rows("costs", (date(2024, 2, 1), "", "Storms", 77))
    result = reconcile(
        case({"costs": costs, "collections": CASE.collections + rows("x", (MARCH, "SC1", "", 5))})
    )
    assert result.groups == reconcile(CASE).groups
    assert result.warnings[0].startswith("Costs of $77.00 for February 2024 are left out")
    assert result.warnings[1].startswith("Collections of $5.00 for March 2025 are left out")
    assert "costs.csv, row 2" in result.warnings[0]


REFUSED = {
    "allocators.csv, row 2: the percents of allocator Lines add up to 99.94": case(
        {"allocators": allocator("Lines", SC1="99.94")}
    ),
    "add up to 100.06": case({"allocators": allocator("Lines", SC1="100.06")}),
    "row 3: allocator Lines gives SC2 a negative percent": case(
        {"allocators": allocator("Lines", SC1=101, SC2=-1)}
    ),
    "allocators.csv, row 2: class SC9 is in no group": case({"allocators": allocator("Lines", SC9=100)}),
    "a second row for SC1 in allocator Lines": case({"allocators": allocator("Lines", SC1=50) * 2}),
    "names allocator Lines, which is unknown": case({"allocators": allocator("Peak", SC1=100)}),
    "no version in force on January 1, 2025": case({"allocators": allocator("Lines", FEBRUARY, SC1=100)}),
    "costs.csv, row 2: part Taxes is unknown": case({"costs": rows("costs", (JANUARY, "", "Taxes", 1))}),
    "c.csv, row 2: class SC9 is in no group": case({"collections": rows("c", (JANUARY, "SC9", "", 1))}),
    "names group Farms, which is unknown": case(parts=(STORMS, replace(METERS, group="Farms"))),
    "both a group and an allocator": case(parts=(STORMS, replace(METERS, allocator="Lines"))),
    "needs a group or an allocator": case(parts=(STORMS, Part("Meters"))),
    "Two parts are named Storms": case(parts=(STORMS, METERS, replace(METERS, name="storms"))),
    "fraction of a cent": case(parts=(STORMS, replace(METERS, amount=D("0.005")))),
    "over_months of part Storms must be from 1": case(parts=(replace(STORMS, over_months=0), METERS)),
    "named True-up already": case(parts=(STORMS, METERS, replace(METERS, name="True up")), itemized=True),
    "must come after the period's last month": case(effective=date(2025, 2, 28)),
    "The period ends before it begins": case(first=MARCH),
    "recovery_months must be from 1 to 120": case(recovery_months=0),
    "class SC1C has no forecast for 2025-03, 2025-04 and 2025-05": case({"forecast": forecast(SC1=1, SC2=1)}),
    "row 3: the quantity, -1, is negative": case({"forecast": forecast(SC1=5, SC1C=-1, SC2=1)}),
    "quantity of Shops over the recovery months is not above zero": case(
        {"forecast": forecast(SC1=5, SC1C=1, SC2=0)}
    ),
    "a second row for SC1 in 2025-03": case({"forecast": CASE.forecast * 2}),
    "no interest rate is in force for 2025-01": case({"interest": rows("i", (FEBRUARY, "", "", 3))}),
    "An itemized charge cannot have a limit": case(itemized=True, cap=D(1)),
    "Class SC2 is listed more than once": case(groups=(HOMES, SHOPS, Group("Farms", ("SC2",), "kW", 2))),
    "Shops is used twice": case(groups=(replace(HOMES, name="Shops"), SHOPS)),
    "the others would pay twice": case(groups=(HOMES, SHOPS, Group("Rest", ("all",), "kW", 2))),
    "ends before it begins": case(groups=(replace(HOMES, continuing=(Continuing(D(1), APRIL, MAY),)), SHOPS)),
}


@pytest.mark.parametrize("cause", REFUSED)
def test_refused(cause):
    assert cause in refusal(reconcile, REFUSED[cause])


@pytest.mark.parametrize("percent", ["99.95", "100.05"])
def test_an_allocator_just_within_its_limits_shares_the_whole_sum(percent):
    assert (
        reconcile(first_filing(STORMS, allocators=allocator("Lines", SC1=percent))).groups[0].allocated
        == 3000
    )


def test_every_cause_is_given_at_once():
    wrong = case({"forecast": (), "allocators": allocator("Lines", SC1=9)}, itemized=True, cap=D(1))
    assert len(refusal(reconcile, wrong).splitlines()) == 5


def totals(given):
    return [
        (x.name, x.classes, x.unit, [(y.name, y.rate) for y in x.lines], x.rate)
        for x in compute(given).totals
    ]


def test_one_charge_has_a_total_for_each_rate_with_lines_only_if_it_is_itemized():
    assert totals(statement(CASE)) == [
        ("Homes", ("SC1", "SC1C"), "kWh", [], D("0.020780")),
        ("Shops", ("SC2",), "kW", [], D("2.92")),
        ("Standby", ("SC7",), "contract kW", [], D("2.34")),
    ]
    _, shops, standby = totals(statement(case(itemized=True)))
    assert shops[3:] == ([("Storms", D("1.20")), ("Meters", D("0.50")), ("True-up", D("1.22"))], D("2.92"))
    assert standby[3:] == ([], D("2.34"))


def test_several_charges_give_each_class_a_line_of_each():
    everyone = Group("Everyone", ("SC 1", "SC1C", "SC2"), "kWh", 4)
    fund = first_filing(Part("Fund", D(300)), groups=(everyone,), title="Benefits", itemized=True)
    lines = [("Benefits: Fund", D("0.001")), ("Benefits: True-up", 0)]
    assert totals(statement(CASE, fund)) == [
        ("Homes", ("SC1", "SC1C"), "kWh", [("Storm Surcharge", D("0.02078")), *lines], D("0.02178")),
        ("Shops", ("SC2",), "kW", [("Storm Surcharge", D("2.92"))], D("2.92")),
        ("SC2", ("SC2",), "kWh", lines, D("0.001")),
        ("Standby", ("SC7",), "contract kW", [("Storm Surcharge", D("2.34"))], D("2.34")),
    ]


def test_a_gathered_rate_for_all_applies_to_each_class_that_has_none_of_that_name():
    rates = [gathered("EAM", "SC1", 1), gathered("EAM", "all other", 2), gathered("EV", "all", 10)]
    rates += [gathered("AMP", "SC2", 100), gathered("AMP", "SC3", 100), gathered("EV", "SC4", 10)]
    assert [(name, classes, rate) for name, classes, _, _, rate in totals(statement(gathered=rates))] == [
        ("SC1", ("SC1",), 11),
        ("SC2 and SC3", ("SC2", "SC3"), 112),
        ("SC4 and all other classes", ("SC4", "all other"), 12),
    ]
    assert totals(statement(gathered=rates[2:3])) == [("All classes", ("all",), "kWh", [("EV", 10)], 10)]


@pytest.mark.parametrize(
    ("cause", "given"),
    {
        "no charge and gathers no rate": statement(),
        "Two lines of the statement are named Storm Surcharge": statement(CASE, CASE),
        "Other must have the statement's effective date": statement(
            CASE, case(title="Other", recovery_months=1)
        ),
        "Other: class SC2 has no forecast": statement(CASE, case({"forecast": ()}, title="Other")),
        "EV has two rates in kWh": statement(gathered=[gathered("EV", "SC1", 1), gathered("EV", "SC 1", 1)]),
        "before this statement takes effect": statement(gathered=[gathered("EV", "SC1", 1, ends=MARCH)]),
        "the name of its own total": statement(gathered=[gathered("Total, SC1", "SC1", 1)]),
        "over 100 characters": statement(gathered=[gathered("x" * 101, "SC1", 1)]),
    }.items(),
)
def test_a_statement_is_refused(cause, given):
    assert cause in refusal(compute, given)
