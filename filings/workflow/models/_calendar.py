from filings.notice._counting import BUSINESS, Notice
from filings.notice.calendar import Calendar
from filings.workflow.models.office import commission_calendar


def calendar_for(*notices: Notice) -> Calendar:
    """For telling whether notice is met. Calendar days need no closed days, and so no query."""
    return commission_calendar() if any(each.basis == BUSINESS for each in notices) else Calendar()
