from calculations.engine.cost_recovery import Purpose
from calculations.inputs.changes import mark_changed
from calculations.recoveries.method import CostRecovery
from calculations.recoveries.models import Period, Recovery
from calculations.runs.services import start_run
from filings.audit.log import change, record, save_record
from filings.audit.seals import remove
from filings.jobs.models import Job
from filings.refusal import Refusal
from filings.staff.models import Role, User


def save_recovery(*, by: User, recovery: Recovery) -> Recovery:
    with change(by, Role.ANALYST):
        same = Recovery.objects.filter(schedule=recovery.schedule, charge=recovery.charge)
        if recovery.pk and not same.filter(pk=recovery.pk).exists():
            raise Refusal("A reconciliation keeps its schedule and its kind.")
        if other := same.exclude(pk=recovery.pk).first():
            raise Refusal(f"{recovery.schedule} already has this reconciliation, as {other}.")
        save_record(by, recovery)
        mark_changed(recovery, by)
    return recovery


def save_period(*, by: User, period: Period) -> Period:
    with change(by, Role.ANALYST):
        save_record(by, period, about=period.recovery)
        mark_changed(period.recovery, by)
    return period


def remove_period(*, by: User, period: Period) -> None:
    """For one opened by mistake, which would hold up the balance of every later one."""
    with change(by, Role.ANALYST):
        recovery = period.recovery
        if recovery.runs.filter(asked__period=period.pk).exists():
            raise Refusal(f"{period} has been calculated, so it stays.")
        sealed = remove(recovery.periods.filter(pk=period.pk))
        record(by, "period.removed", recovery, f"Removed the period {period}.", sealed=sealed)
        mark_changed(recovery, by)


def calculate(*, by: User, period: Period, purpose: Purpose | None = None) -> Job:
    """`purpose` is needed only for the POR true-up."""
    asked = {"period": period.pk, "purpose": str(purpose or period.recovery.purposes[0])}
    return start_run(by=by, subject=period.recovery, method=CostRecovery.key, asked=asked)
