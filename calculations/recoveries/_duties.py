"""What is owed after filing: a choice on a wrong rate, and the approval of a new discount rate."""

from collections.abc import Iterator
from datetime import date, timedelta

from django.db.models import F

from calculations.engine.cost_recovery import Purpose
from calculations.recoveries._approvals import objections_to_approving, sign_off_duties
from calculations.recoveries._corrections import restated_true_up, wrong_rate
from calculations.recoveries._discount import approved_true_ups
from calculations.recoveries.models import Period, Recovery
from calculations.recoveries.preparing import Preparer
from filings.formats import figure
from filings.staff.models import Role
from filings.tariff.models import Document
from filings.workflow.registry import Duty

# Long enough for the next period to have been trued up in its turn.
_WATCHED_FOR = timedelta(days=2 * 365)


def duties_after_filing(today: date) -> Iterator[Duty]:
    recent = Recovery.objects.filter(periods__until__gte=today - _WATCHED_FOR, runs__isnull=False)
    for recovery in recent.distinct().select_related("schedule__company"):
        prepare = Preparer(recovery)
        yield from _choice(prepare)
        for period in prepare.periods.values() if recovery.is_por else ():
            if period.until >= today - _WATCHED_FOR:
                yield from _discount(prepare, period)


def _choice(prepare: Preparer) -> Iterator[Duty]:
    wrong = wrong_rate(prepare)
    if wrong is None or wrong.difference.decision:
        return
    drafts = (run for statement, run in prepare.statements if statement.state == Document.State.DRAFT)
    if not any(run.asked["period"] == wrong.period.pk for run in drafts):
        yield Duty(
            f"recovery.wrong_rate.{wrong.difference.key}",
            f"{prepare.recovery}: correct {wrong.statement}, or let the difference flow",
            prepare.recovery.get_absolute_url(),
            Role.ANALYST,
            detail=wrong.difference.message,
            announce=True,
        )


def _discount(prepare: Preparer, period: Period) -> Iterator[Duty]:
    recovery = prepare.recovery
    runs = recovery.runs.filter(kind=Purpose.POR_TRUE_UP, asked__period=period.pk, at__date__gte=F("through"))
    run, restated = runs.first(), " ".join(restated_true_up(prepare, period))
    if run is None or (approved_true_ups(period) and not restated):
        return
    if objections := objections_to_approving(run):
        yield Duty(
            f"recovery.true_up_again.{run.pk}",
            f"{recovery}: calculate the true-up of {period} again",
            recovery.get_absolute_url(),
            Role.ANALYST,
            detail=restated or objections[0],
            announce=True,
        )
    else:
        yield from sign_off_duties(run)
        yield Duty(
            f"recovery.discount.{run.pk}",
            f"{recovery}: approve the discount rate of {figure(run.result.next_discount_percent, 2)}%",
            run.get_absolute_url(),
            Role.MANAGER,
            run.effective,
            f"From the true-up of {period}. The next period starts from it once it is approved.",
            announce=True,
        )
