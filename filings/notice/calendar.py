"""The days on which the Commission is open."""

from dataclasses import dataclass
from datetime import date, datetime, timedelta
from functools import cache
from zoneinfo import ZoneInfo

from dateutil.relativedelta import MO, TH, relativedelta

NEW_YORK = ZoneInfo("America/New_York")
ONE_DAY = timedelta(days=1)
SATURDAY, SUNDAY = 5, 6


def now() -> datetime:
    return datetime.now(NEW_YORK)


def today() -> date:
    """The date in New York, which is the one that notice is counted in."""
    return now().date()


@cache
def holidays(year: int) -> frozenset[date]:
    """General Construction Law 24. The `holidays` package's New York list is not this one."""
    january = date(year, 1, 1)
    days = {
        january,
        january + relativedelta(weekday=MO(3)),
        date(year, 2, 12),
        january + relativedelta(month=2, weekday=MO(3)),
        january + relativedelta(month=5, day=31, weekday=MO(-1)),
        date(year, 7, 4),
        january + relativedelta(month=9, weekday=MO(1)),
        january + relativedelta(month=10, weekday=MO(2)),
        january + relativedelta(month=11, weekday=MO(1)) + ONE_DAY,
        date(year, 11, 11),
        january + relativedelta(month=11, weekday=TH(4)),
        date(year, 12, 25),
    }
    if year >= 2021:
        days.add(date(year, 6, 19))
    # A holiday on a Sunday closes the Monday; one on a Saturday leaves the Friday open.
    return frozenset(days | {day + ONE_DAY for day in days if day.weekday() == SUNDAY})


@dataclass(frozen=True)
class Calendar:
    """Weekends, public holidays and any further closed days."""

    closed_days: frozenset[date] = frozenset()

    def is_business_day(self, day: date) -> bool:
        return day.weekday() < SATURDAY and day not in holidays(day.year) and day not in self.closed_days

    def on_or_before(self, day: date) -> date:
        while not self.is_business_day(day):
            day -= ONE_DAY
        return day

    def on_or_after(self, day: date) -> date:
        """General Construction Law 25-a: a deadline counted forward moves to the next business day."""
        while not self.is_business_day(day):
            day += ONE_DAY
        return day
