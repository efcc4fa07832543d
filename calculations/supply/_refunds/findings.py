"""The checks on approving a refund. Above all, it is made by one route only."""

from collections import Counter
from collections.abc import Iterator
from datetime import date

from calculations.engine._part_months import days_in
from calculations.engine.gas._refund import Case, Result, Terms
from calculations.engine.interest import deposit_rate
from calculations.engine.months import add_months, month_of
from calculations.recording.services import statements_in_hand, statements_of
from calculations.recoveries.models import Recovery
from calculations.runs.models import Run
from calculations.supply._refunds.approved import approved_refunds
from calculations.supply.models import GasSupply
from calculations.supply.preparing import RECONCILIATION_TYPE
from calculations.supply.statement import STATEMENT_TYPE
from filings.formats import count_of, dollars, listed, long_date, month_name
from filings.notice.calendar import today
from filings.statements.in_effect import rates_in_effect
from filings.tariff.models import Document, Schedule
from filings.workflow.registry import Finding, Severity

_ONCE = "An overcharge is refunded once"
_FLOW = "Leave it to the annual reconciliation."


def of_run(run: Run) -> Iterator[Finding]:
    case: Case = run.case
    schedule = run.subject.schedule
    yield from _figures(case, run.result)
    for each in approved_refunds(schedule):
        covered = {row.month for row in each.result.ledger if row.difference}
        if each.run not in run.pinned["after"] and covered & set(case.terms.months):
            message = f"Run {each.run} has been approved for some of these months since this was calculated."
            yield Finding("refund.twice", Severity.ERROR, message, _ONCE, "Calculate it again.")
    recovery = gas_cost_recovery(schedule)
    months = [row.month for row in run.result.ledger if row.difference]
    if months:
        yield from _outside_the_periods(recovery, months[0])
    if case.terms.added_in:
        yield from _coming_months(case.terms, GasSupply.objects.get(pk=run.subject_id))
        if recovery:
            yield from _reconciled(recovery, months)
    elif recovery is None or recovery.ended:
        message = f"{schedule} has no annual gas cost reconciliation for it to flow through."
        fix = "Set one up, or add it to coming GSCs."
        yield Finding("refund.no_reconciliation", Severity.ERROR, message, _ONCE, fix)


def gas_cost_recovery(schedule: Schedule) -> Recovery | None:
    return next((each for each in Recovery.objects.filter(schedule=schedule) if each.is_billed_in_gsc), None)


def _figures(case: Case, result: Result) -> Iterator[Finding]:
    rule = case.terms.authority
    if not result.amount:
        fix = "The right factor comes from the terms: correct those first."
        yield Finding("refund.nothing", Severity.ERROR, "Nothing is left to refund.", rule, fix)
    elif result.rate == 0:
        message = f"{dollars(result.amount)} comes to nothing per therm."
        yield Finding("refund.nothing", Severity.ERROR, message, rule, _FLOW)
    elif result.amount > 0:
        message = f"Customers were billed too little, so this collects {dollars(result.amount)} from them."
        yield Finding("refund.surcharge", Severity.WARNING, message, rule, "Check the authority for that.")
    if case.terms.last >= month_of(today()):
        message = f"{month_name(case.terms.last)} is not over, so its therms are an estimate."
        yield Finding("refund.unfinished", Severity.WARNING, message, rule, "Load the actual ones later.")
    days: Counter[date] = Counter()
    for each in case.filed:
        days[each.month] += each.days
    for month, count in days.items():
        if left := days_in(month) - count:
            message = f"No GSC was in effect on {count_of(left, 'day')} of {month_name(month)}."
            fix = "Their share of the therms is left out."
            yield Finding("refund.days", Severity.WARNING, message, rule, fix)
    through = case.terms.interest_through
    if (
        through
        and (deposit := deposit_rate(case.interest, through))
        and deposit.month < add_months(through, -12)
    ):
        message = f"The deposit rate of {long_date(deposit.month)} is used over a year later."
        yield Finding("refund.deposit_rate", Severity.WARNING, message, rule, "Load the rates set since.")


def _coming_months(terms: Terms, supply: GasSupply) -> Iterator[Finding]:
    starts, fix = terms.added_in[0], "Choose other months."
    found = rates_in_effect(
        schedule=supply.schedule, first=starts, last=date.max, statement_type=STATEMENT_TYPE
    )
    if filed := [each for each in found.rates if each.starts >= starts]:
        message = f"{filed[-1].statement} is already filed without it."
        yield Finding("refund.filed", Severity.ERROR, message, terms.authority, fix)
    elif starts < month_of(today()):
        yield Finding("refund.past", Severity.ERROR, f"{month_name(starts)} is over.", terms.authority, fix)
    if supply.ended and supply.ended < terms.added_in[-1]:
        message = f"The charge ends with {month_name(supply.ended)}."
        yield Finding("refund.ended", Severity.ERROR, message, terms.authority, fix)


def _reconciled(recovery: Recovery, months: list[date]) -> Iterator[Finding]:
    """A filed reconciliation has the overcharge in its revenue. A draft goes stale instead."""
    filed = statements_in_hand(RECONCILIATION_TYPE).filter(
        schedule=recovery.schedule, state=Document.State.FILED
    )
    reconciles = {statement: run.through for statement, run in statements_of(recovery)}
    for statement in filed.order_by("number"):
        # One that was entered by its rates alone is taken to reconcile the year to the August before.
        day = statement.effective
        through = reconciles.get(statement) or date(day.year - (day.month <= 8), 8, 1)
        if done := [month_name(month) for month in months if month <= through]:
            message = f"{statement} already settles {listed(done)}, so this would do so twice."
            yield Finding("refund.reconciled", Severity.ERROR, message, _ONCE, _FLOW)
            return


def _outside_the_periods(recovery: Recovery | None, first: date) -> Iterator[Finding]:
    year_ends = date(first.year + (first.month > 8), 8, 31)
    is_covered = recovery and recovery.periods.filter(first__lte=first, last__gte=first).exists()
    if year_ends < today() and not is_covered:
        message = f"No annual reconciliation here covers {month_name(first)}."
        fix = "One filed elsewhere has settled this already. If none was, it belongs in the opening balance."
        yield Finding("refund.reconciled_elsewhere", Severity.WARNING, message, _ONCE, fix)
