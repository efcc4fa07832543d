from decimal import Decimal

import pytest

from calculations.engine.rdm.reconcile import reconcile
from tests.calculations.invented import case, day, deposit, group, method, monthly, row, terms

DECEMBER = {"2024-12": 1000}  # closes the year at $1,005.00


def recovery(of, **options):
    return reconcile(of, **options).groups[0].recovery


def test_the_balance_earns_interest_in_the_gap_and_is_divided_by_twelve_months_of_forecast():
    found = recovery(case(short=DECEMBER))
    assert [str(month.account.closing) for month in found.gap] == ["1015.05", "1025.20"]
    assert (found.amount, found.quantity, found.rate) == (Decimal("1025.20"), 12000, Decimal("0.085433"))


def test_a_joined_account_earns_no_interest_on_the_interest_of_either():
    found = recovery(case(terms(group(opening=1000), interest=method(compound=False)), short=DECEMBER))
    assert (found.starting_balance, found.gap_interest, found.amount) == (2125, 40, 2165)


def test_a_continuing_rate_lowers_the_gap_balance_and_then_the_amount_without_interest():
    found = recovery(case(terms(group(continuing=[("0.1", "2025-04")])), short=DECEMBER))
    assert [str(month.account.closing) for month in found.gap] == ["914.55", "823.20"]
    assert (found.gap_expected, found.expected, found.amount) == (200, 200, Decimal("623.20"))


def test_each_continuing_rate_is_rounded_for_each_month_on_the_whole_groups_forecast():
    rates = [("-0.0000025", "2025-03"), ("-0.0000025", "2025-01"), ("9", "2024-12")]
    found = recovery(case(terms(group(classes=["SC1", "SC2"], continuing=rates)), percent=0))
    assert [str(month.expected) for month in found.gap] == ["-0.02", "-0.01"]
    assert found.amount == Decimal("0.04")


def test_projected_interest_is_on_half_the_balance_at_the_first_recovery_months_rate():
    of = terms(group(continuing=[("0.1", "2025-04")]), interest=method(projected=True))
    rates = [deposit("2024-01", 12), deposit("2025-03", 6), deposit("2025-04", 24)]
    found = recovery(case(of, short=DECEMBER, interest=rates))
    # 623.20 x 0.005 x 12 / 2 = 18.696
    assert (found.projected_interest, found.amount) == (Decimal("18.70"), Decimal("641.90"))


@pytest.mark.parametrize(
    ("amount", "decimals", "rate"),
    [(300, 2, "0.03"), (-300, 2, "-0.03"), ("299.99", 2, "0.02"), ("0.03", 6, "0.000003"), (-1, 2, "0.00")],
)
def test_the_rate_rounds_half_away_from_zero_to_the_groups_decimals(amount, decimals, rate):
    assert str(recovery(case(terms(group(opening=amount, decimals=decimals)), percent=0)).rate) == rate


def test_an_interim_recovers_the_current_account_and_expects_nothing_of_continuing_rates():
    of = terms(
        group(opening=5000, continuing=[("0.1", "2024-10")]), interest=method(compound=False, projected=True)
    )
    found = recovery(case(of, through="2024-01", short={"2024-01": 1000}), interim_effective=day("2024-03"))
    # February adds 10.00 to 1,005.00; then 1,015.00 x 0.01 x 10 / 2 = 50.75.
    assert (found.starting_balance, found.gap_expected, found.expected) == (1005, 0, 0)
    assert (found.amount, found.quantity, found.rate) == (Decimal("1065.75"), 10000, Decimal("0.106575"))


def test_a_month_with_a_zero_forecast_is_counted_with_a_warning():
    result = reconcile(case(forecast=[row("2025-03", 0), *monthly("2025-04", "2026-02", 1000)]))
    assert result.groups[0].recovery.quantity == 11000
    assert result.warnings == ("The forecast for SC1 in March 2025 is zero.",)
