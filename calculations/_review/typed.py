"""A statement that no calculation stands behind is held against the rates that it replaces."""

from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal

from django.urls import reverse

from calculations.engine._tie_outs import Evidence, Report, of_typed_rates
from calculations.recording.models import RecordedRun
from calculations.runs._bridges import Bridge, RateChange
from calculations.runs._reviewing import RULE
from filings._units import per
from filings.formats import long_date
from filings.names import folded
from filings.notice.calendar import ONE_DAY
from filings.printing.statement import Rate
from filings.statements._entries import Facts, rows_of
from filings.statements._lines import ALL_CLASSES, OTHER_CLASSES, billable, unit_key
from filings.statements._record import Component, totals
from filings.statements.in_effect import rates_in_effect
from filings.statements.models import PastStatement
from filings.statements.typed import SOURCE
from filings.tariff.models import Document, Schedule
from filings.workflow.models import Filing
from filings.workflow.registry import Finding, Severity

_Key = tuple[str, str]  # a class and a unit
_EVERYONE = (ALL_CLASSES, OTHER_CLASSES)


def changes(
    schedule: Schedule, statement_type: str, effective: date, rows: Sequence[Rate]
) -> list[RateChange]:
    """Each class's totals, each beside the one before; and then the rates in units that it drops."""
    day = max(effective, date.min + ONE_DAY) - ONE_DAY
    earlier = rates_in_effect(
        schedule=schedule, first=date.min, last=day, statement_type=statement_type
    ).rates
    last = {_key(x.service_class, x.unit): x for x in sorted(earlier, key=lambda x: x.starts)}
    ending = {key: x for key, x in last.items() if (x.ends or day) >= day}
    new = list(totals([Component("", None, None, row) for row in billable(rows)]))
    named, found, seen = {folded(x.service_class) for x in new}, [], dict[_Key, Decimal]()
    for total in new:
        key, name = _key(total.service_class, total.unit), _shown(total.service_class)
        if key in seen:
            if any(each.rate.starts == total.starts for each in total.components):
                name = f"{name} from {long_date(total.starts)}"
                found.append(_change(name, total.unit, seen[key], total.rate))
        else:
            others = [x for (who, unit), x in ending.items() if unit == key[1] and who not in named]
            alike = (last.get(_key(who, total.unit)) for who in (total.service_class, *_EVERYONE))
            before = next(filter(None, alike), None)
            covered = [x for x in others if x is not before] if total.service_class in _EVERYONE else []
            if before or not covered:
                found.append(_change(name, total.unit, before.rate if before else None, total.rate))
            found += (_change(_shown(x.service_class), total.unit, x.rate, total.rate) for x in covered)
        seen[key] = total.rate
    everyone = set(map(folded, _EVERYONE))
    for (who, unit), old in ending.items():
        # A class that is left out altogether has a check of its own.
        heirs = named if who in everyone else named & {who, *everyone}
        if old.rate and heirs and not any((heir, unit) in seen for heir in heirs):
            found.append(_change(_shown(old.service_class), old.unit, old.rate, Decimal(0)))
    return found


def _key(service_class: str, unit: str) -> _Key:
    return folded(service_class), unit_key(unit)


def _shown(service_class: str) -> str:
    return f"{service_class.capitalize()} classes" if service_class in _EVERYONE else service_class


def _change(name: str, unit: str, before: Decimal | None, after: Decimal) -> RateChange:
    moved = Bridge(("Last rate", before or Decimal(0)), (), ("New rate", after))
    return RateChange(name, unit, moved, has_last=before is not None)


def report_on(rates: Sequence[RateChange]) -> Report:
    named = {f"{each.name} {per(each.unit)}": each for each in rates}
    last = {name: each.bridge.start[1] for name, each in named.items() if each.has_last}
    report = of_typed_rates({name: x.bridge.end[1] for name, x in named.items()}, Evidence(last_rates=last))
    # The filing's own checks hold its number against the register.
    return Report(report.tie_outs, tuple(each for each in report.not_run if "number" not in each.title))


def typed_findings(filing: Filing) -> Iterator[Finding]:
    for document in (each for each in filing.documents.all() if each.source == SOURCE):
        rates = changes(filing.schedule, document.series, document.effective, document.as_sheet().rates)
        for each in report_on(rates).warnings:
            fix, link = "Correct it, or record why it is right.", reverse("change_typed", args=[document.pk])
            yield Finding(each.code, Severity.WARNING, each.message, RULE, fix, link)
        yield from _mistyped(document)


def _mistyped(document: Document) -> Iterator[Finding]:
    """Under a new type it would be held against nothing, and billed beside the rate that it should end."""
    filed = document.schedule.documents.filter(kind=document.kind, state=Document.State.FILED)
    types = set(filed.values_list("series", flat=True))
    for other in sorted(types) if document.series not in types else ():
        if sorted(other) == sorted(document.series):
            message = f"This is the schedule's first {document.series} Statement. Is it {other}, mistyped?"
            yield Finding(
                "typed.type", Severity.WARNING, message, RULE, "If so, abandon it and draft it again."
            )


class TypedFacts(Facts):
    def warnings(self, past: PastStatement) -> Iterator[str]:
        if not RecordedRun.objects.filter(past=past).exists():
            rates = changes(past.schedule, past.content.series, past.content.effective, rows_of(past))
            yield from (each.message for each in report_on(rates).warnings)
