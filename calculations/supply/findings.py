"""The checks on filing a Gas Supply Charge."""

from collections.abc import Iterator

from calculations.recording.services import second_statements
from calculations.recoveries.models import Period, Recovery
from calculations.runs import _reviewing as review
from calculations.runs.models import Run
from calculations.supply._refunds.approved import approved_refunds
from calculations.supply.preparing import Month
from filings.formats import count_of
from filings.tariff.models import Document
from filings.workflow.registry import Finding, Severity

_CARE = "A stale or doubled input has led to refunds"
_LOOK = "Correct the worksheet and recalculate, or record why it is right."


def of_run(run: Run, statement: Document | None) -> Iterator[Finding]:
    """A run that is not stale has the filed first statement in its case, so the conditions are current."""
    month: Month = run.case
    rule = f"{month.case.terms.authority}, H(1)"
    for each in month.conditions(run.result):
        if not each.holds:
            fix = "A replacement is not allowed. Leave the difference to a statement on ordinary notice."
            yield Finding(f"replacement.{each.name}", Severity.ERROR, each.message, rule, fix)
    yield from second_statements(run, statement, rule, lambda other: other.through == run.through)
    if month.unchanged:
        count = count_of(len(month.unchanged), "input is", "inputs are")
        message = f"{count} carried over unchanged: {'; '.join(month.unchanged)}."
        yield Finding("gsc.unchanged", Severity.WARNING, message, _CARE, _LOOK)
    yield from review.findings(run)
    yield from _reconciliation(run, month)
    yield from _typed_refunds(run, month)


def _typed_refunds(run: Run, month: Month) -> Iterator[Finding]:
    typed = month.case.additions[month.has_reconciliation + len(month.refunds) :]
    alike = [
        each.name for each in typed if any(word in each.name.casefold() for word in ("refund", "factor"))
    ]
    if alike and approved_refunds(run.subject.schedule):
        message = (
            f"“{alike[0]}” is typed in. An approved refund of a wrong factor of adjustment reaches customers "
            "by itself, so typing it would make it twice."
        )
        yield Finding("gsc.refund", Severity.WARNING, message, _CARE, _LOOK)


def _reconciliation(run: Run, month: Month) -> Iterator[Finding]:
    day, additions = month.case.terms.effective, month.case.additions
    typed = [
        each.name for each in additions[month.has_reconciliation :] if "reconcil" in each.name.casefold()
    ]
    if month.has_reconciliation and typed:
        message = f"The filed annual reconciliation is added by itself, and “{typed[0]}” is typed in as well."
        yield Finding("gsc.reconciliation", Severity.WARNING, message, _CARE, _LOOK)
    elif not month.has_reconciliation and not typed:
        periods = Period.objects.filter(
            recovery__schedule=run.subject.schedule_id, effective__lte=day, until__gte=day
        )
        if period := periods.filter(
            recovery__charge=Recovery.Charge.GAS_COST, recovery__statement_type=""
        ).first():
            message = f"The reconciliation of {period} is not filed, so nothing is added for it."
            yield Finding("gsc.reconciliation", Severity.WARNING, message, period.authority, "File it first.")
