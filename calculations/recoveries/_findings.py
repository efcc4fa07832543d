"""The checks on filing a reconciliation's rate, or on approving a true-up."""

from collections.abc import Iterator

from django.utils.timezone import localdate

from calculations.engine.cost_recovery import Case, Purpose, Terms
from calculations.engine.interest import deposit_rate
from calculations.engine.months import add_months, last_day, month_of
from calculations.intake._group_tables import BY_GROUP
from calculations.recording.services import second_statements, statements_of
from calculations.recoveries._corrections import restated_true_up
from calculations.recoveries._discount import period_before
from calculations.recoveries._on_record import on_record_from
from calculations.recoveries.models import Recovery
from calculations.recoveries.preparing import Preparer
from calculations.runs import _reviewing as review
from calculations.runs.models import Run
from filings.formats import listed, long_date, month_name
from filings.notice.calendar import today
from filings.statements.in_effect import BILLED_WITHIN, rates_in_effect
from filings.tariff.models import Document
from filings.workflow.registry import Finding, Severity


def of_run(run: Run, statement: Document | None) -> Iterator[Finding]:
    terms: Terms = run.case.terms
    yield from review.findings(run)
    yield from _inputs(run.case)
    if terms.purpose == Purpose.POR_TRUE_UP:
        yield from _true_up(run, terms)
        return
    if terms.effective.day != 1 and terms.until == last_day(terms.until) and not terms.corrects:
        message = (
            f"The rate starts on {long_date(terms.effective)} and its forecast counts the whole month, so "
            "it will bill less than its amount."
        )
        fix = "The next reconciliation takes up the difference."
        yield Finding("recovery.mid_month", Severity.WARNING, message, terms.authority, fix)
    period = run.asked["period"]
    for each in second_statements(run, statement, terms.authority, lambda r: r.asked["period"] == period):
        if each.severity == Severity.ERROR or not terms.corrects:  # a correction is meant to supersede
            yield each
    statements = statements_of(run.subject)
    if not any(its_run == run and other.state == Document.State.FILED for other, its_run in statements):
        others = [
            (other, its_run)
            for other, its_run in statements
            if other != statement and (other.state == Document.State.DRAFT or not other.never_in_force)
        ]
        yield from _correction(run, others) if terms.corrects else _uncorrected(run, others)
        prepare = Preparer(Recovery.objects.get(pk=run.subject_id))
        yield from _not_calculated_here(prepare, run)
        yield from _left_out(prepare, terms)
        for refund in prepare._refunds_missed(prepare.periods[period]):
            message = f"{refund.missed_message} So this rate includes it."
            fix = "If that GSC did carry it, record the GSC from its run, and recalculate."
            yield Finding("recovery.refund_missed", Severity.WARNING, message, terms.authority, fix)


def _inputs(case: Case) -> Iterator[Finding]:
    terms, this_month = case.terms, month_of(today())
    if terms.purpose != Purpose.POR_CHARGE and terms.last >= this_month:
        message = f"The period does not end until {long_date(last_day(terms.last))}, so it holds estimates."
        fix = "Load the actual figures and recalculate."
        yield Finding("recovery.unfinished", Severity.WARNING, message, terms.authority, fix)
    if unfinished := [each.month for each in case.collected + case.sold if each.month >= this_month]:
        message = f"{month_name(min(unfinished))} is not over, and its figure is taken for the whole month's."
        fix = "If it is only the month so far, withdraw that upload and recalculate."
        yield Finding("recovery.unfinished_month", Severity.WARNING, message, terms.authority, fix)
    deposit = deposit_rate(case.interest, terms.last)
    if deposit and deposit.month < add_months(terms.last, -12):
        message = f"The deposit rate of {long_date(deposit.month)} is used over a year later."
        fix = "Load the rates set since, and recalculate."
        yield Finding("recovery.deposit_rate", Severity.WARNING, message, terms.authority, fix)


def _left_out(prepare: Preparer, terms: Terms) -> Iterator[Finding]:
    """As when a group was dropped from the terms, or renamed, and its customers are still there."""
    rows = (
        x
        for field in ("owed", "sales")
        for x in prepare.tables[BY_GROUP[field].name]
        if x.month in terms.months
    )
    own = {each.name for each in terms.groups}
    if terms.groups and (others := sorted({each.service_class for each in rows} - own)):
        message = f"The period's months have figures for {listed(others)}, which is not among its groups."
        fix = "They are left out. Add the group to the period, or withdraw its file."
        yield Finding("recovery.left_out", Severity.WARNING, message, terms.authority, fix)


def _true_up(run: Run, terms: Terms) -> Iterator[Finding]:
    if localdate(run.at) < terms.last:
        message = f"This is a trial, made before the charge's last month, {month_name(terms.last)}."
        yield Finding("recovery.trial", Severity.ERROR, message, terms.authority, "Calculate it again then.")
    prepare = Preparer(Recovery.objects.get(pk=run.subject_id))
    period = prepare.periods[run.asked["period"]]
    if before := period_before(period, prepare.periods.values()):
        for message in restated_true_up(prepare, before):
            fix = "This one starts from the approved rate until another is approved."
            yield Finding("recovery.restated_true_up", Severity.WARNING, message, terms.authority, fix)
        if period.discount_authority:
            message = f"The rate before the true-up is typed in, on the authority of {terms.discount_from}."
            fix = f"Check it: the true-up of {before} is passed over."
            yield Finding("recovery.typed_discount", Severity.WARNING, message, terms.authority, fix)


def _not_calculated_here(prepare: Preparer, run: Run) -> Iterator[Finding]:
    """Other rates on the record: a statement supersedes every lower number, whatever their dates."""
    case: Case = run.case
    terms, calculated = case.terms, {statement for statement, _ in prepare.statements}
    begins = prepare.periods[run.asked["period"]].effective
    for other, is_ordered in on_record_from(prepare, terms.effective):
        if is_ordered and (terms.corrects or other.effective >= begins):  # an earlier period's just runs out
            message = f"This would replace a rate that the Commission ordered: {other}."
            fix = "Record the authority for it."
            yield Finding("correction.ordered", Severity.WARNING, message, terms.authority, fix)
        elif terms.corrects and other not in calculated:
            message = f"This would also replace {other}, which was not calculated here."
            fix = "Check that its rate is meant to end."
            yield Finding("recovery.replaces", Severity.WARNING, message, terms.authority, fix)
    passed_over = {
        each.statement
        for each in prepare._filed.rates
        if begins <= each.starts < terms.effective and not terms.corrects
    }
    for name in sorted(passed_over - _allowed_for(case) - set(map(str, calculated))):
        message = f"This rate does not allow for what {name} bills before it."
        fix = "If that collects the same amount, this would collect it again."
        yield Finding("recovery.passed_over", Severity.WARNING, message, terms.authority, fix)


def _allowed_for(case: Case) -> set[str]:
    return {each.label for each in (*case.earlier_rates, *(part.rate for part in case.part_rates))}


def _uncorrected(run: Run, others: list[tuple[Document, Run]]) -> Iterator[Finding]:
    """A second statement that starts later than the first, and would collect the whole amount again."""
    case: Case = run.case
    allowed_for = _allowed_for(case)
    for other, its_run in others:
        is_rival = its_run.asked["period"] == run.asked["period"] and other.state == Document.State.FILED
        if (
            is_rival
            and (other.starts or other.effective) < case.terms.effective
            and str(other) not in allowed_for
        ):
            message = f"This rate does not allow for what {other} bills before it."
            fix = "Choose “Correct the statement” on the reconciliation's page."
            yield Finding("recovery.uncorrected", Severity.ERROR, message, case.terms.authority, fix)


def _correction(run: Run, others: list[tuple[Document, Run]]) -> Iterator[Finding]:
    terms: Terms = run.case.terms
    for other, its_run in others:
        is_filed = other.state == Document.State.FILED
        if is_filed and other.number > run.asked["corrects"]:
            message = f"{other} has been filed since {terms.corrects}, and this would supersede it."
            fix = f"Correct {other} instead."
            yield Finding("recovery.corrected_since", Severity.ERROR, message, terms.authority, fix)
        elif not is_filed and its_run.through > run.through:
            message = f"{other} is being prepared for a later period, and counts on the uncorrected rate."
            fix = "Abandon it until this is filed, or let it take up the difference."
            yield Finding("recovery.later_draft", Severity.WARNING, message, terms.authority, fix)
    if within := BILLED_WITHIN.get(run.method.sheet(run).type):
        found = rates_in_effect(
            schedule=run.subject.schedule, first=terms.effective, last=terms.until, statement_type=within
        )
        if late := [each for each in found.rates if each.starts >= terms.effective]:
            message = f"{late[-1].statement} is already filed with the uncorrected rate in it."
            fix = "Start the correction in a later month."
            yield Finding("recovery.billed_within", Severity.ERROR, message, terms.authority, fix)
