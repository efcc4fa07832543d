from datetime import UTC, date, datetime

import pytest
import time_machine

from filings.notice.calendar import Calendar, holidays, today

day = date.fromisoformat


def test_the_holidays_of_a_year():
    days = "01-01 01-15 02-12 02-19 05-27 06-19 07-04 09-02 10-14 11-05 11-11 11-28 12-25"
    assert holidays(2024) == {day(f"2024-{each}") for each in days.split()}


@pytest.mark.parametrize(
    ("date_", "is_open"),
    [
        pytest.param("2022-12-26", False, id="the Monday after a Sunday holiday"),
        pytest.param("2023-02-13", False, id="the Monday after Lincoln's Birthday on a Sunday"),
        pytest.param("2021-12-24", True, id="the Friday before a Saturday holiday"),
        pytest.param("2020-06-19", True, id="June 19 before 2021"),
        pytest.param("2022-11-01", True, id="a Tuesday before November's first Monday"),
        pytest.param("2022-11-08", False, id="election day at its latest"),
        pytest.param("2021-05-31", False, id="the last of five Mondays in May"),
        pytest.param("2018-11-29", True, id="the fifth Thursday of November"),
        pytest.param("2024-03-02", False, id="a Saturday"),
        pytest.param("2024-03-03", False, id="a Sunday"),
    ],
)
def test_business_days(date_, is_open):
    assert Calendar().is_business_day(day(date_)) is is_open


def test_a_closed_day_is_passed_over_in_both_directions():
    calendar = Calendar(frozenset([day("2024-07-05")]))
    assert calendar.on_or_before(day("2024-07-07")) == day("2024-07-03")
    assert calendar.on_or_after(day("2024-07-04")) == day("2024-07-08")


def test_today_is_the_date_in_new_york():
    with time_machine.travel(datetime(2024, 3, 2, 4, 30, tzinfo=UTC)):
        assert today() == day("2024-03-01")
