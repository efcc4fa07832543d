from decimal import Decimal

import pytest

from calculations.engine.rdm.reconcile import reconcile
from tests.calculations.invented import case, day, group, interim, row, terms


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(
    ("rule", "variance", "met"),
    [
        # Through February the target is $2,000, of which 1.25% is $25.
        (interim("amount", amount=50, percent="1.25"), "49.99", (False, False)),
        (interim("amount", amount=50, percent="1.25"), "50", (True, False)),
        (interim("percent", amount=10, percent="1.25"), "24.99", (False, False)),
        (interim("percent", amount=10, percent="1.25"), "25", (False, True)),
        (interim("either", amount=50, percent="1.25"), "24.99", (False, False)),
        (interim("either", amount=50, percent="1.25"), "25", (False, True)),
        (interim("either", amount=20, percent="1.25"), "19.99", (False, False)),
        (interim("either", amount=20, percent="1.25"), "20", (True, False)),
        (interim("either", percent="1.25"), "25", (False, True)),
        # With half a month's interest $200 becomes $201, which must be exceeded.
        (interim("balance", amount=201, percent="1.25"), "200", (False, False)),
        (interim("balance", amount=201, percent="1.25"), "200.01", (True, False)),
        (None, "900", (False, False)),
    ],
)
def test_each_rule_at_its_boundary_in_either_direction(rule, variance, met, sign):
    result = reconcile(
        case(terms(interim=rule), through="2024-02", short={"2024-02": sign * Decimal(variance)})
    )
    assert (result.trigger[1].amount_met, result.trigger[1].percent_met) == met
    assert result.trigger_month == (day("2024-02") if any(met) else None)


def test_the_variance_accumulates_and_the_first_month_stands_though_it_falls_back():
    of = case(through="2024-03", short={"2024-01": 300, "2024-02": 200, "2024-03": -400})
    result = reconcile(of, interim_effective=day("2024-05"))
    assert [(each.target, each.variance) for each in result.trigger] == [
        (1000, 300),
        (2000, 500),
        (3000, 100),
    ]
    assert result.trigger_month == day("2024-02")


def test_groups_offset_each_other():
    billed = [row("2024-01", 400, "energy_charge"), row("2024-01", 1500, "energy_charge", "SC2")]
    result = reconcile(case(terms(group(), group("General", ["SC2"])), billed=billed))
    assert (result.trigger[0].variance, result.trigger_month) == (100, None)


def test_the_balance_is_of_the_current_accounts_after_their_collections():
    of = terms(group(opening=9000), interim=interim("balance", amount=500))
    collections = [row("2024-01", 200, "current")]
    result = reconcile(case(of, through="2024-01", short={"2024-01": 600}, collections=collections))
    assert (result.trigger[0].balance, result.trigger_month) == (402, None)


def test_a_mechanism_that_has_ended_misses_no_percent_of_its_target():
    of = terms(ended=day("2023-12"), interim=interim("percent", percent="1.25"))
    assert reconcile(case(of)).trigger_month is None


@pytest.mark.parametrize("met_in", [None, day("2024-02")])
def test_a_trigger_over_several_mechanisms_is_met_when_the_terms_say(met_in):
    of = terms(interim=interim(amount=500, shared=True, met_in=met_in))
    assert reconcile(case(of, through="2024-03", short={"2024-01": 900})).trigger_month == met_in
