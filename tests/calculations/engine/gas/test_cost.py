from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest

from calculations.engine.gas.cost import (
    Addition,
    Case,
    Figures,
    Incentive,
    Purchase,
    supply_charge,
    warnings_on,
)
from calculations.engine.gas.replacement import FirstStatement, conditions
from filings.refusal import Refusal
from tests.calculations.gas import EXAMPLE, NOVEMBER

FIRST = FirstStatement("GSC Statement No. 1", NOVEMBER, Decimal("0.400000"))


def test_the_worked_example():
    result = supply_charge(EXAMPLE)
    assert (result.purchases, result.storage, result.interdepartmental, result.incentives) == (
        4000,
        800,
        150,
        -70,
    )
    assert (result.total_cost, result.therms) == (4600, 10_000)
    assert (str(result.average_cost), str(result.charge)) == ("0.460000", "0.459200")


def test_each_purchase_is_rounded_before_they_are_added():
    halves = (
        Purchase("North", "a", Decimal(1), Decimal("0.005")),
        Purchase("North", "b", Decimal(1), Decimal("0.005")),
    )
    assert supply_charge(replace(EXAMPLE, purchases=halves)).purchases == Decimal("0.02")


def test_the_factor_applies_to_the_rounded_average_cost():
    terms = replace(EXAMPLE.terms, decimals=2, factor_of_adjustment=Decimal("1.5"))
    case = Case(terms, (Purchase("North", "a", Decimal(1), Decimal(405)),), Figures(Decimal(100)))
    assert supply_charge(case).charge == Decimal("0.62")  # 0.41 x 1.5; unrounded, 0.405 x 1.5 gives 0.61


def test_a_saving_already_in_cost_adds_back_what_the_customers_rounded_share_leaves():
    assert Incentive("Release", Decimal("0.10"), Decimal(85)).effect == Decimal("-0.09")
    assert Incentive("Release", Decimal("0.10"), Decimal(85), already_in_cost=True).effect == Decimal("0.01")


def test_therms_must_be_above_zero():
    assert (
        supply_charge(replace(EXAMPLE, figures=Figures(Decimal(551), Decimal(500), Decimal(50)))).therms == 10
    )
    with pytest.raises(Refusal, match="come to 0 therms"):
        supply_charge(replace(EXAMPLE, figures=Figures(Decimal(550), Decimal(500), Decimal(50))))


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"until": date(2025, 10, 31)}, "before it takes effect"),
        ({"determined_on": date(2025, 11, 2)}, "after the effective date"),
        ({"factor_of_adjustment": Decimal(0)}, "factor of adjustment"),
    ],
)
def test_impossible_terms_are_refused(change, cause):
    with pytest.raises(Refusal, match=cause):
        supply_charge(replace(EXAMPLE, terms=replace(EXAMPLE.terms, **change)))


def test_a_doubled_row_and_a_quantity_with_no_price_are_pointed_out():
    assert not list(warnings_on(EXAMPLE, supply_charge(EXAMPLE)))
    figures = replace(EXAMPLE.figures, unit_cost=Decimal(0))
    case = replace(EXAMPLE, purchases=(*EXAMPLE.purchases, EXAMPLE.purchases[1]), figures=figures)
    doubled, unpriced = warnings_on(case, supply_charge(case))
    assert doubled.startswith("North, demand is listed more than once")
    assert unpriced.startswith("Withdrawn from storage")


@pytest.mark.parametrize(
    ("cost", "holds", "says"),
    [
        ("0.420001", True, "more than 5% ($0.02)"),
        ("0.420000", False, "exactly 5% ($0.02), which it must exceed"),
        ("0.419999", False, "$0.000001 short of 5%"),
        ("0.390000", False, "by $0.010000 (2.50%): $0.01 short of 5%"),
        ("0.380000", False, "exactly 5%"),
        ("0.379999", True, "more than 5%"),
    ],
)
def test_a_replacement_needs_a_move_of_more_than_five_percent_either_way(cost, holds, says):
    _, change = conditions(FIRST, effective=NOVEMBER, average_cost=Decimal(cost))
    assert change.holds is holds
    assert says in change.message


@pytest.mark.parametrize(
    ("effective", "holds", "says"),
    [
        (date(2025, 10, 31), False, "1 day before GSC Statement No. 1"),
        (date(2025, 11, 1), True, "by 0 days"),
        (date(2025, 11, 6), True, "by 5 days: within the limit of 5"),
        (date(2025, 11, 7), False, "by 6 days: 1 day past the limit of 5"),
    ],
)
def test_a_replacement_takes_effect_within_five_days(effective, holds, says):
    days, _ = conditions(FIRST, effective=effective, average_cost=Decimal(1))
    assert days.holds is holds
    assert says in days.message


@pytest.mark.parametrize(
    ("changes", "says"),
    [
        ({"additions": (Addition("Refund", Decimal("-1.556")),)}, "Is it in dollars per therm?"),
        ({"incentives": (Incentive("Release", Decimal(100), Decimal("0.85")),)}, "only 0.85% of Release"),
        ({"terms": replace(EXAMPLE.terms, factor_of_adjustment=Decimal("1.284"))}, "is far from 1"),
        ({"terms": replace(EXAMPLE.terms, forecast_from=date(2024, 11, 1))}, "starts in November 2024"),
    ],
)
def test_a_slip_of_unit_or_year_is_a_warning(changes, says):
    case = replace(EXAMPLE, **changes)
    [warning] = warnings_on(case, supply_charge(case))
    assert says in warning
