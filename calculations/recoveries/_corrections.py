"""After filing: today's inputs give another figure than the one that was filed or approved."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal

from calculations.engine.cost_recovery import Case, Purpose, Result, reconcile
from calculations.engine.money import cents
from calculations.engine.months import add_months, month_of
from calculations.recoveries._approvals import Outcome, store_decision
from calculations.recoveries._discount import approved_true_ups
from calculations.recoveries._models import RunDecision
from calculations.recoveries.models import Period, Recovery
from calculations.recoveries.preparing import Preparer
from calculations.runs.models import Run
from calculations.runs.services import start_run
from filings.audit.log import STALE_FORM, change
from filings.formats import dollars, figure, rate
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
    run: Run
    right: Result

    @property
    def message(self) -> str:
        filed: Result = self.run.result
        short = cents((self.right.rate - filed.rate) * self.right.quantity)
        return (
            f"{self.statement} was filed at {rate(filed.rate)} per {self.period.unit}, and today's inputs "
            f"give {rate(self.right.rate)}. Over its whole term, it bills about {dollars(abs(short))} too "
            f"{'little' if short > 0 else 'much'}."
        )

    @property
    def flows_into(self) -> str:
        return "the true-up" if self.period.recovery.is_por else "the next period"

    @property
    def decision(self) -> RunDecision | None:
        """To let it flow. One that was made on another figure does not count."""
        left = RunDecision.objects.filter(run=self.run, outcome=Outcome.LEFT_TO_FLOW).select_related("by")
        return next((each for each in left if each.right_rate == self.right.rate), None)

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
    return WrongRate(period, statement, run, right) if right.rate != run.result.rate else None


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


def let_flow(*, by: User, recovery: Recovery, right_rate: Decimal, reason: str) -> RunDecision:
    """`right_rate` is the figure that they were shown."""
    with change(by, Role.ANALYST, Role.MANAGER):
        wrong = wrong_rate(Preparer(recovery))
        if wrong is None or wrong.decision:
            raise Refusal("There is no difference left to decide on.")
        if wrong.right.rate != right_rate:
            raise Refusal(STALE_FORM)
        if recovery.ended and not recovery.is_por:
            raise Refusal(f"No more periods of {recovery} follow, so there is none for it to flow into.")
        if not reason.strip():
            raise Refusal("Say why no correction is filed.")
        summary = f"{wrong.message} Left that to flow into {wrong.flows_into}"
        return store_decision(by, wrong.run, Outcome.LEFT_TO_FLOW, summary, reason, right_rate)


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
