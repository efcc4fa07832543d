from collections.abc import Iterator
from datetime import date

from filings.formats import listed, long_date
from filings.notice import periods
from filings.notice.calendar import now, today
from filings.workflow.models import Filing, commission_calendar
from filings.workflow.registry import Finding, Severity, source_of

SHORT = "notice.short"
AFTER_HOURS = "notice.after_hours"
RULE = "Public Service Law 66(12)(b), or the leaf that provides for the statement"


def notice(filing: Filing) -> Iterator[Finding]:
    effective = filing.effective
    if not filing.has_notice_from(today()):
        yield Finding(
            SHORT,
            Severity.ERROR,
            f"Short notice: {_governing(filing)} {filing.notice} before {long_date(effective)}. "
            f"The earliest lawful effective date is {long_date(filing.earliest_effective(today()))}.",
            RULE,
            "Move the effective date, or record the order or special permission that allows less notice.",
        )
        return
    dated = periods.latest_dating(now(), commission_calendar())
    if not filing.has_notice_from(dated):
        yield Finding(
            AFTER_HOURS,
            Severity.WARNING,
            f"The Commission is closed, and may date a filing made now {long_date(dated)}: "
            f"too late for {long_date(effective)}.",
            RULE,
            f"Move the effective date to {long_date(filing.earliest_effective(dated))} or later.",
        )


def off_fixed_date(filing: Filing) -> Iterator[Finding]:
    """However the filing came by its date. The reason given is the authority for it."""
    for document in filing.documents.all():
        fixed = source_of(document).fixed_effective(document)
        if fixed and fixed != filing.effective:
            yield Finding(
                "date.fixed",
                Severity.WARNING,
                f"The tariff makes {document} effective on {long_date(fixed)}, "
                f"not {long_date(filing.effective)}.",
                "The leaf that provides for the statement",
                "Record the authority for another date.",
            )


def safe_effective(filing: Filing) -> date:
    """The earliest effective date that holds however the Commission dates a filing made now."""
    return filing.earliest_effective(periods.latest_dating(now(), commission_calendar()))


def _governing(filing: Filing) -> str:
    if filing.order_notice_days is not None:
        return f"under the order in Case {filing.order_case}, this filing needs"
    documents = filing.documents.all()
    longest = [each for each in documents if each.notice == filing.notice]
    if len(longest) == len(documents):
        return "this filing needs"
    return f"because of {listed(longest)}, this filing needs"
