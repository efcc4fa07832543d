"""Notice, counted in calendar days (General Construction Law 20)."""

from datetime import date, datetime, time, timedelta

from filings.notice.calendar import NEW_YORK, ONE_DAY, Calendar

CLOSE_OF_BUSINESS = time(16, 30)
MOST_NOTICE_DAYS = 730


def notice_is_met(*, filed: date, effective: date, days: int) -> bool:
    return (effective - filed).days >= days


def earliest_effective(filed: date, days: int) -> date:
    """An effective date may fall on any day of the week."""
    return filed + timedelta(days=days)


def file_by(effective: date, days: int, calendar: Calendar) -> date:
    """The last business day that leaves the full notice."""
    return calendar.on_or_before(effective - timedelta(days=days))


def latest_dating(moment: datetime, calendar: Calendar) -> date:
    """The date that the Commission may put on a filing made after hours or on a closed day."""
    local = moment.astimezone(NEW_YORK)
    return calendar.on_or_after(local.date() + ONE_DAY if local.time() > CLOSE_OF_BUSINESS else local.date())
