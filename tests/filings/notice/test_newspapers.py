from datetime import date

import pytest

from filings.notice.calendar import Calendar
from filings.notice.newspapers import next_by, proof_due, shortfall, start_by

NOVEMBER_1 = date(2014, 11, 1)


@pytest.mark.parametrize(
    ("days", "cause"),
    [
        ((10, 17, 24, 31), ""),
        ((11, 12, 25, 26), ""),  # Saturdays and Sundays, each in a week of its own
        ((5, 11, 17, 24), "October 5, 2014 and October 11, 2014 are not in successive weeks."),
        ((1, 8, 22, 29), "October 8, 2014 and October 22, 2014 are not in successive weeks."),
        ((10, 17, 24), "Only 3 of the 4 notices have dates."),
    ],
)
def test_a_notice_appears_once_in_each_of_four_weeks_running(days, cause):
    assert shortfall([date(2014, 10, day) for day in days], NOVEMBER_1) == cause


def test_the_last_notice_comes_before_the_effective_date():
    assert start_by(NOVEMBER_1) == date(2014, 10, 10)
    assert "not before" in shortfall([*(date(2014, 10, day) for day in (11, 18, 25)), NOVEMBER_1], NOVEMBER_1)


@pytest.mark.parametrize(
    ("days", "latest"), [((), 10), ((1,), 11), ((5,), 17), ((4, 11), 18), ((10, 17, 24), 31)]
)
def test_the_next_notice_is_due_the_next_week_and_leaves_room_for_the_rest(days, latest):
    assert next_by([date(2014, 10, day) for day in days], NOVEMBER_1) == date(2014, 10, latest)


def test_proof_is_due_in_15_days_or_on_the_next_business_day():
    assert proof_due(NOVEMBER_1, Calendar()) == date(2014, 11, 17)
    assert proof_due(date(2014, 10, 1), Calendar()) == date(2014, 10, 16)
