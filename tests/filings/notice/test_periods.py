from datetime import date, datetime

import pytest

from filings.notice.calendar import Calendar
from filings.notice.periods import earliest_effective, file_by, latest_dating, notice_is_met

day = date.fromisoformat


@pytest.mark.parametrize(("filed", "met"), [("2014-10-02", True), ("2014-10-03", False)])
def test_notice_is_counted_in_calendar_days(filed, met):
    assert notice_is_met(filed=day(filed), effective=day("2014-11-01"), days=30) is met


def test_an_effective_date_stays_on_a_weekend():
    assert earliest_effective(day("2014-10-02"), 30) == day("2014-11-01")


@pytest.mark.parametrize(
    ("effective", "days", "last_day"),
    [
        ("2014-11-01", 30, "2014-10-02"),
        ("2024-07-01", 30, "2024-05-31"),
        ("2024-03-01", 30, "2024-01-31"),
        ("2024-02-29", 10, "2024-02-16"),
        ("2023-01-05", 3, "2022-12-30"),
    ],
)
def test_file_by_is_the_last_business_day_with_full_notice(effective, days, last_day):
    assert file_by(day(effective), days, Calendar()) == day(last_day)


@pytest.mark.parametrize(
    ("moment", "dated"),
    [
        ("2024-07-03T16:30-04:00", "2024-07-03"),
        ("2024-07-03T16:31-04:00", "2024-07-05"),
        ("2024-07-03T21:00Z", "2024-07-05"),
        ("2024-01-03T21:00Z", "2024-01-03"),
        ("2024-07-06T09:00-04:00", "2024-07-08"),
    ],
)
def test_a_filing_after_hours_in_new_york_may_be_dated_the_next_business_day(moment, dated):
    assert latest_dating(datetime.fromisoformat(moment), Calendar()) == day(dated)
