from decimal import Decimal

import pytest

from calculations.engine.money import cents


@pytest.mark.parametrize(
    ("value", "rounded"),
    [("0.005", "0.01"), ("-0.005", "-0.01"), ("0.025", "0.03"), ("0.0249999", "0.02"), ("-0.004", "0.00")],
)
def test_cents_round_half_away_from_zero_and_never_to_minus_zero(value, rounded):
    assert str(cents(Decimal(value))) == rounded
