"""A period of notice, in calendar days or in business days."""

from dataclasses import dataclass
from datetime import date, timedelta

from filings.formats import count_of
from filings.notice import periods
from filings.notice.calendar import ONE_DAY, Calendar

CALENDAR, BUSINESS = "calendar", "business"
BASES = {CALENDAR: "Calendar days", BUSINESS: "Business days"}


@dataclass(frozen=True)
class Notice:
    days: int
    basis: str = CALENDAR

    def __str__(self) -> str:
        return count_of(self.days, "business day" if self.basis == BUSINESS else "day")

    def last_day(self, effective: date, calendar: Calendar) -> date:
        """The last date that a filing may bear. The effective date itself is never counted."""
        if self.basis != BUSINESS:
            return effective - timedelta(days=self.days)
        day = effective
        for _ in range(self.days):
            day = calendar.on_or_before(day - ONE_DAY)
        return day

    def file_by(self, effective: date, calendar: Calendar) -> date:
        return calendar.on_or_before(self.last_day(effective, calendar))

    def is_met(self, filed: date, effective: date, calendar: Calendar) -> bool:
        return filed <= self.last_day(effective, calendar)

    def earliest_effective(self, filed: date, calendar: Calendar) -> date:
        if self.basis != BUSINESS:
            return periods.earliest_effective(filed, self.days)
        day = filed
        for _ in range(self.days):
            day = calendar.on_or_after(day) + ONE_DAY
        return day
