"""Checks before filing. They run on sending, on approval and on release, since the clock keeps moving."""

from collections.abc import Iterator

from filings.formats import count_of, long_date
from filings.notice import periods
from filings.notice.calendar import now, today
from filings.refusal import refuse_any
from filings.workflow.models import Filing, commission_calendar
from filings.workflow.registry import CHECKS, Finding, Severity, source_of

NOTICE_RULE = "Public Service Law 66(12)(b), or the leaf that provides for the statement"


def findings(filing: Filing) -> list[Finding]:
    found = [finding for check in (_notice, _contents, *CHECKS) for finding in check(filing)]
    found += [
        finding for document in filing.documents.all() for finding in source_of(document).findings(document)
    ]
    return sorted(found, key=lambda finding: finding.severity != Severity.ERROR)


def require_clear(filing: Filing) -> None:
    refuse_any(f"{each.message} {each.fix}" for each in findings(filing) if each.severity == Severity.ERROR)


def _notice(filing: Filing) -> Iterator[Finding]:
    days, effective = filing.notice_days, filing.effective
    if not periods.notice_is_met(filed=today(), effective=effective, days=days):
        yield Finding(
            "notice.short",
            Severity.ERROR,
            f"Short notice: this filing needs {count_of(days, 'day')} before {long_date(effective)}. "
            f"The earliest lawful effective date is {long_date(periods.earliest_effective(today(), days))}.",
            NOTICE_RULE,
            "Move the effective date, or record the order or special permission that allows less notice.",
        )
        return
    dated = periods.latest_dating(now(), commission_calendar())
    if not periods.notice_is_met(filed=dated, effective=effective, days=days):
        yield Finding(
            "notice.after_hours",
            Severity.WARNING,
            f"The Commission is closed, and may date a filing made now {long_date(dated)}: too late.",
            NOTICE_RULE,
            f"Move the effective date to {long_date(periods.earliest_effective(dated, days))} or later.",
        )


def _contents(filing: Filing) -> Iterator[Finding]:
    documents = filing.documents.all()
    if not documents:
        yield Finding(
            "filing.empty", Severity.ERROR, "There is nothing to file.", "16 NYCRR 720-2.1", "Add a document."
        )
    for document in documents:
        if not document.issued_by:
            yield Finding(
                "document.issuer",
                Severity.ERROR,
                f"{document} names no issuing officer.",
                "The Commission's page layout",
                "Enter the officer on the document, and on the company for next time.",
            )
