from collections.abc import Iterator

from filings.tariff._unconfirmed import unconfirmed
from filings.workflow.models import Filing
from filings.workflow.registry import Finding, Severity


def unconfirmed_changes(filing: Filing) -> Iterator[Finding]:
    return unconfirmed_in(filing.schedule_id)


def unconfirmed_in(schedule_id: int) -> Iterator[Finding]:
    for each in unconfirmed(schedule_id):
        yield Finding(
            "rates.unconfirmed",
            Severity.ERROR,
            f"A change without a filing is unconfirmed: {each}",
            "Two people see every change to the rates in effect",
            f"Someone other than {each.event.actor_name} must confirm it, from Rates in effect.",
        )
