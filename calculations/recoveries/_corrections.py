"""After filing: today's inputs give another figure than the one that was filed or approved."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal

from calculations.engine._forward import of_group
from calculations.engine.cost_recovery import Case, Purpose, Result, reconcile
from calculations.engine.money import cents, rounded
from calculations.engine.months import add_months, month_of
from calculations.recoveries._discount import approved_true_ups
from calculations.recoveries._flowing import Difference, leave_to_flow
from calculations.recoveries._models import RunDecision
from calculations.recoveries._on_record import departures, on_record_from, worth
from calculations.recoveries.models import Period, Recovery
from calculations.recoveries.preparing import Preparer
from calculations.runs.models import Run
from calculations.runs.services import start_run
from filings.audit.log import change
from filings.formats import dollars, figure, listed, rate
from filings.jobs.models import Job
from filings.notice.calendar import today
from filings.refusal import Refusal
from filings.staff.models import Role, User
from filings.tariff.models import Document
from filings.workflow.models._calendar import calendar_for


@dataclass(frozen=True)
class WrongRate:
    period: Period
    statement: Document
    difference: Difference

    @property
    def soonest(self) -> date:
        """The first of a month for which there is still time to give notice."""
        earliest = self.period.notice.earliest_effective(today(), calendar_for(self.period.notice))
        first = earliest if earliest.day == 1 else add_months(month_of(earliest), 1)
        return max(first, self.statement.effective)


def last_filed(prepare: Preparer) -> tuple[Document, Run] | None:
    """Only this one can be corrected: a statement supersedes every lower number."""
    filed = (pair for pair in reversed(prepare.statements) if pair[0].state == Document.State.FILED)
    return next((pair for pair in filed if not pair[0].never_in_force), None)


def wrong_rate(prepare: Preparer) -> WrongRate | None:
    """Once the rate has ended there is nothing to choose: the ledger carries the difference."""
    if not (found := last_filed(prepare)):
        return None
    statement, run = found
    period = prepare.periods[run.asked["period"]]
    if period.until < today():
        return None
    stored: Case = run.case
    try:
        # Actual figures that arrive after a correction are no error in it.
        right = reconcile(replace(prepare(run.asked), collected=stored.collected, sold=stored.sold))
    except Refusal:
        return None  # the period's page lists what is missing
    messages, figures = [], dict[str, str]()
    if right.rate != run.result.rate and (found_short := _short(prepare, statement, run, right)):
        reckoning, figures = found_short
        what = "The reconciliation in " if right.forward else ""
        messages.append(
            f"{what}{statement} was filed at {rate(run.result.rate)} per {period.unit}, and today's inputs "
            f"give {rate(right.rate)}. {reckoning}"
        )
    for group in stored.terms.paying_groups:
        filed, now = (each.rate_of(group.name) - each.rate for each in (run.result, right))
        if filed != now:
            what = of_group("unit charges", group.name)
            figures[what] = f"{now:f}"
            messages.append(f"{statement} set {what} of {rate(filed)}, and today's inputs give {rate(now)}.")
    if not messages:
        return None
    message = " ".join(messages)
    if ordered := [each for each, is_ordered in on_record_from(prepare, today()) if is_ordered]:
        message += f" A correction would replace what the Commission ordered in {listed(ordered)}."
    flows_into = "the true-up" if prepare.recovery.is_por else "the next period"
    return WrongRate(period, statement, Difference(run.pk, message, flows_into, figures, right.rate))


def _short(
    prepare: Preparer, statement: Document, run: Run, right: Result
) -> tuple[str, dict[str, str]] | None:
    """What the record bills against what is owed. None where other rates have made up the difference."""

    def too(short: Decimal) -> str:
        return f"{dollars(abs(short))} too {'little' if short > 0 else 'much'}"

    try:
        others = departures(prepare, statement, run)
        added = worth(prepare, run.case.terms, others)
    except Refusal as refusal:
        return f"What is billed over its term cannot be told: {refusal.problems[0]}", {"billed": "unknown"}
    if not others:
        short = cents((right.rate - run.result.rate) * right.quantity)
        return f"Over its whole term, it bills about {too(short)}.", {}
    billed = cents(run.result.rate * right.quantity) + added
    short = right.amount - billed
    if not rounded(short / right.quantity, run.case.terms.decimals):
        return None
    reckoning = (
        f"As the record stands, {listed(others)}. So about {dollars(billed)} is billed over the whole term, "
        f"against {dollars(right.amount)} owed: {too(short)}."
    )
    return reckoning, {"billed": f"{billed:f}"}


def calculate_correction(*, by: User, recovery: Recovery, effective: date) -> Job:
    with change(by, Role.ANALYST):
        prepare = Preparer(recovery)
        if not (found := last_filed(prepare)):
            raise Refusal(f"No statement that was calculated here stands filed for {recovery}.")
        statement, run = found
        asked = {
            "period": run.asked["period"],
            "purpose": run.kind,
            "effective": effective.isoformat(),
            "corrects": statement.number,
        }
        reconcile(prepare(asked))  # so that the form, and not the job, says what is missing
        return start_run(by=by, subject=recovery, method=run.method_key, asked=asked)


def let_flow(*, by: User, recovery: Recovery, shown: str, reason: str) -> RunDecision:
    with change(by, Role.ANALYST, Role.MANAGER):
        wrong = wrong_rate(Preparer(recovery))
        if wrong and recovery.ended and not recovery.is_por:
            raise Refusal(f"No more periods of {recovery} follow, so there is none for it to flow into.")
        return leave_to_flow(by, wrong.difference if wrong else None, shown, reason)


def restated_true_up(prepare: Preparer, period: Period) -> Iterator[str]:
    """At most one message."""
    for approval in approved_true_ups(period)[-1:]:
        approved = approval.run.result.next_discount_percent
        start = f"The true-up of {period} was approved at {figure(approved, 2)}%"
        try:
            now = reconcile(prepare({"period": period.pk, "purpose": Purpose.POR_TRUE_UP}))
        except Refusal as refusal:
            yield f"{start}, and cannot be worked out now: {refusal.problems[0]}"
        else:
            if now.next_discount_percent is not None and now.next_discount_percent != approved:
                yield f"{start}, and today's inputs give {figure(now.next_discount_percent, 2)}%."
