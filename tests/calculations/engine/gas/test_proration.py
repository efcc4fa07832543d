from datetime import date
from decimal import Decimal

import pytest

from calculations.engine.gas.proration import Charge, billing_days, prorate
from filings.refusal import Refusal

DAYS = billing_days(date(2025, 10, 28), date(2025, 11, 1))
OCTOBER = Charge("No. 1", Decimal("0.400000"), date(2025, 10, 1), date(2025, 10, 31))
NOVEMBER = Charge("No. 2", Decimal("0.500000"), date(2025, 11, 1), None)


def heat(*values):
    return dict(zip(DAYS, map(Decimal, values), strict=False))


def test_the_period_starts_the_day_after_the_previous_reading():
    assert (DAYS[0], DAYS[-1], len(DAYS)) == (date(2025, 10, 29), date(2025, 11, 1), 4)
    with pytest.raises(Refusal, match="later than the previous"):
        billing_days(DAYS[0], DAYS[0])


def test_heating_load_is_weighted_by_degree_days():
    bill = prorate(DAYS, [NOVEMBER, OCTOBER], heat(5, 5, 10, 30))
    assert (str(bill.charge), bill.weighted_by) == ("0.460000", "degree days")
    assert [(w.statement, w.days, w.degree_days, w.percent) for w in bill.weights] == [
        ("No. 1", 3, 20, 40),
        ("No. 2", 1, 30, 60),
    ]


@pytest.mark.parametrize("degree_days", [None, heat(0, 0, 0, 0)])
def test_other_load_and_a_period_with_no_degree_days_go_by_calendar_days(degree_days):
    bill = prorate(DAYS, [OCTOBER, NOVEMBER], degree_days)
    assert (bill.charge, bill.weighted_by) == (Decimal("0.425"), "calendar days")


def test_half_a_degree_day_is_enough_to_go_by():
    bill = prorate(DAYS, [OCTOBER, NOVEMBER], heat(0, 0, 0, "0.5"))
    assert (bill.charge, bill.weighted_by) == (Decimal("0.5"), "degree days")


def test_a_missing_day_is_an_error():
    with pytest.raises(Refusal, match="Degree days are missing for November 1, 2025"):
        prorate(DAYS, [OCTOBER, NOVEMBER], heat(0, 0, 0))
    with pytest.raises(Refusal, match="No filed charge is in effect for November 1, 2025"):
        prorate(DAYS, [OCTOBER], None)


def test_two_charges_on_one_day_are_refused():
    with pytest.raises(Refusal, match="More than one charge"):
        prorate(DAYS, [OCTOBER, NOVEMBER, Charge("No. 2", Decimal(1), NOVEMBER.starts, None)], None)
