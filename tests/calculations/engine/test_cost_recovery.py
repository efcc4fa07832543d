from datetime import date
from decimal import Decimal

import pytest

from calculations.engine.cost_recovery import reconcile
from calculations.engine.interest import InterestMethod
from filings.refusal import Refusal
from tests.calculations.gas import entries, recovery_case

JULY, JANUARY = date(2025, 7, 1), date(2026, 1, 1)


def test_what_was_owed_less_what_was_recovered_is_spread_over_the_forecast():
    result = reconcile(recovery_case("gas_cost", {"opening_balance": Decimal(-200)}))
    assert (result.balance, result.quantity, str(result.rate)) == (1000, 100_000, "0.010000")


def test_interest_accrues_only_where_the_terms_say_so():
    rates = entries(JULY, 12)
    assert reconcile(recovery_case("gas_cost", interest=rates)).interest == 0
    result = reconcile(recovery_case("gas_cost", {"interest": InterestMethod()}, interest=rates))
    # 1% a month: on half of 2,000, then on 2,010 less half of 800.
    assert [row.interest for row in result.ledger] == [10, Decimal("16.10")]
    assert result.rate == Decimal("0.012261")


def test_the_mfc_recovers_each_components_unit_charge_on_actual_sales():
    result = reconcile(recovery_case("mfc"))
    # Care: 1,000 x 2 + 1,501 x 1.5. Taxes: 85 + 127.585, rounded up.
    assert [(each.name, each.owed, each.recovered) for each in result.components] == [
        ("Care", 5000, Decimal("4251.50")),
        ("Taxes", 200, Decimal("212.59")),
    ]
    assert (result.balance, result.rate) == (Decimal("735.91"), Decimal("0.007359"))


def test_the_por_charge_collects_the_allocated_cost():
    assert reconcile(recovery_case("por_charge")).rate == Decimal("0.05")


def test_the_por_true_up_moves_the_discount_rate_by_a_percent_of_receivables():
    billed = entries(JULY, 1000, 4250, 9999)  # September is past the end date
    case = recovery_case(
        "por_true_up", {"discount_percent": Decimal("1.80"), "decimals": 2}, recovered=billed
    )
    result = reconcile(case)
    assert (result.balance, result.rate, result.next_discount_percent) == (
        -250,
        Decimal("-0.25"),
        Decimal("1.55"),
    )


@pytest.mark.parametrize(
    ("purpose", "changes", "cause"),
    [
        ("gas_cost", {"recovered": entries(JULY, 1)}, "no amount recovered for August 2025"),
        ("gas_cost", {"owed": ()}, "no amount owed for July 2025 and August 2025"),
        ("gas_cost", {"forecast": entries(JANUARY, 1)}, "no forecast for February 2026"),
        ("gas_cost", {"forecast": entries(JANUARY, 0, 0)}, "more than zero"),
        ("gas_cost", {"terms": {"interest": InterestMethod()}}, "no deposit rate for July 2025"),
        ("mfc", {"unit_charges": entries(JULY, 2, label="Care")}, "no unit charge for Taxes"),
        ("mfc", {"owed": entries(JULY, 1, 1, label="Care")}, "no approved amount of Taxes"),
        ("mfc", {"sales": entries(JULY, 1)}, "no sales figure for August 2025"),
    ],
)
def test_a_missing_figure_is_never_taken_for_zero(purpose, changes, cause):
    with pytest.raises(Refusal, match=cause):
        reconcile(recovery_case(purpose, **changes))
