"""Newspaper notice (16 NYCRR 720-8.1): once a week, four weeks running, ending before the effective date."""

from collections.abc import Sequence
from datetime import date, timedelta
from itertools import pairwise

from filings.formats import long_date
from filings.notice.calendar import ONE_DAY, Calendar

WEEKS = 4
PROOF_DAYS = 15


def start_by(effective: date) -> date:
    """The last day for the first of four notices that appear a week apart."""
    return next_by([], effective)


def next_by(published: Sequence[date], effective: date) -> date:
    """The last day for a county's next notice: in the following week, and leaving room for the rest."""
    remaining = max(WEEKS - len(published), 1)
    latest = effective - ONE_DAY - timedelta(weeks=remaining - 1)
    if not 0 < len(published) < WEEKS:
        return latest
    return min(latest, date.fromordinal(7 * (_week(max(published)) + 2) - 1))


def proof_due(effective: date, calendar: Calendar) -> date:
    return calendar.on_or_after(effective + timedelta(days=PROOF_DAYS))


def shortfall(published: Sequence[date], effective: date) -> str:
    """Why these notices in one county do not meet the rule; nothing, if they do."""
    days = sorted(published)
    if len(days) < WEEKS:
        return f"Only {len(days)} of the {WEEKS} notices {'has a date' if len(days) == 1 else 'have dates'}."
    for earlier, later in pairwise(days):
        if _week(later) != _week(earlier) + 1:
            return f"{long_date(earlier)} and {long_date(later)} are not in successive weeks."
    if days[-1] >= effective:
        return f"The last notice is not before the effective date, {long_date(effective)}."
    return ""


def _week(day: date) -> int:
    """Weeks run from Sunday to Saturday, and ordinal 7 is a Sunday."""
    return day.toordinal() // 7
