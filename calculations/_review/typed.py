"""A statement that no calculation stands behind is held against the rates that it replaces."""

from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal

from django.urls import reverse

from calculations._review.base import RULE
from calculations._review.bridges import Bridge, RateChange
from calculations.engine._tie_outs import Evidence, Report, of_typed_rates
from calculations.recording.models import RecordedRun
from filings.names import folded
from filings.notice.calendar import ONE_DAY
from filings.printing.statement import Rate
from filings.statements._entries import Facts, rows_of
from filings.statements._lines import ALL_CLASSES, OTHER_CLASSES, billable, unit_key
from filings.statements._record import Component, totals
from filings.statements.in_effect import rates_in_effect
from filings.statements.models import PastStatement
from filings.statements.typed import SOURCE
from filings.tariff.models import Schedule
from filings.workflow.models import Filing
from filings.workflow.registry import Finding, Severity


def changes(
    schedule: Schedule, statement_type: str, effective: date, rows: Sequence[Rate]
) -> list[RateChange]:
    """Each class's first total, beside the last that it was billed."""
    day = max(effective, date.min + ONE_DAY) - ONE_DAY
    earlier = rates_in_effect(
        schedule=schedule, first=date.min, last=day, statement_type=statement_type
    ).rates
    last = {
        (folded(x.service_class), unit_key(x.unit)): x.rate for x in sorted(earlier, key=lambda x: x.starts)
    }
    found: dict[tuple[str, str], RateChange] = {}
    for total in totals([Component("", None, None, row) for row in billable(rows)]):
        names = (folded(name) for name in (total.service_class, ALL_CLASSES, OTHER_CLASSES))
        before = next((last[key] for name in names if (key := (name, unit_key(total.unit))) in last), None)
        moved = Bridge(("Last rate", before or Decimal(0)), (), ("New rate", total.rate))
        name = "All classes" if total.service_class == ALL_CLASSES else total.service_class
        found.setdefault((name, total.unit), RateChange(name, total.unit, moved, has_last=before is not None))
    return list(found.values())


def report_on(rates: Sequence[RateChange]) -> Report:
    named = {f"{each.name} per {each.unit}": each for each in rates}
    last = {name: each.bridge.start[1] for name, each in named.items() if each.has_last}
    report = of_typed_rates(
        {name: each.bridge.end[1] for name, each in named.items()}, Evidence(last_rates=last)
    )
    # The filing's own checks hold its number against the register.
    return Report(report.tie_outs, tuple(each for each in report.not_run if "number" not in each.title))


def typed_findings(filing: Filing) -> Iterator[Finding]:
    for document in (each for each in filing.documents.all() if each.source == SOURCE):
        rates = changes(filing.schedule, document.series, document.effective, document.as_sheet().rates)
        for each in report_on(rates).warnings:
            fix, link = "Correct it, or record why it is right.", reverse("change_typed", args=[document.pk])
            yield Finding(each.code, Severity.WARNING, each.message, RULE, fix, link)


class TypedFacts(Facts):
    def warnings(self, past: PastStatement) -> Iterator[str]:
        if not RecordedRun.objects.filter(past=past).exists():
            rates = changes(past.schedule, past.content.series, past.content.effective, rows_of(past))
            yield from (each.message for each in report_on(rates).warnings)
