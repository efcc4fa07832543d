from collections.abc import Iterator

from calculations.engine.cost_recovery import Purpose
from calculations.inputs.changes import mark_changed
from calculations.recoveries.method import CostRecovery
from calculations.recoveries.models import Period, Recovery
from calculations.recoveries.statement import STATEMENT_TYPES
from calculations.runs.services import start_run
from filings.audit.log import change, record, save_record
from filings.audit.seals import remove
from filings.jobs.models import Job
from filings.names import _type_code
from filings.refusal import Refusal, refuse_any
from filings.staff.models import Role, User
from filings.statements.typed import _problems_in_type
from filings.workflow._steps import KIND_OF_TYPE, KINDS_OF_OWN_TYPES


def save_recovery(*, by: User, recovery: Recovery) -> Recovery:
    with change(by, Role.ANALYST):
        same = Recovery.objects.filter(schedule=recovery.schedule, charge=recovery.charge)
        if recovery.pk and not same.filter(pk=recovery.pk).exists():
            raise Refusal("A reconciliation keeps its schedule and its kind.")
        typed = _type_code(recovery.statement_type)
        recovery.statement_type = "" if typed == STATEMENT_TYPES[recovery.purposes[0]] else typed
        if (stored := same.filter(pk=recovery.pk).first()) is None or stored.series != recovery.series:
            refuse_any(_problems_in_series(recovery))
        save_record(by, recovery)
        mark_changed(recovery, by)
    return recovery


def _problems_in_series(recovery: Recovery) -> Iterator[str]:
    """A statement cancels the last of its type, and a rate is known by its type alone."""
    series, schedule = recovery.series, recovery.schedule
    others = Recovery.objects.filter(schedule=schedule).exclude(pk=recovery.pk)
    own = {name for find in KINDS_OF_OWN_TYPES for name in find(schedule.pk)}
    if recovery.pk and recovery.runs.exists():
        yield f"{recovery} has been calculated, so it keeps its statement type."
    elif malformed := list(_problems_in_type(series)):
        yield from malformed
    elif other := next((each for each in others if each.series == series), None):
        yield (
            f"{schedule} already has this reconciliation, as {other}, and each one's {series} Statement "
            "would cancel the other's. Give this one a statement type of its own."
        )
    elif series in own or recovery.statement_type in KIND_OF_TYPE:
        yield f"{series} Statements are those of another kind of charge. Give this one a type of its own."


def _own_types(schedule_id: int) -> dict[str, str]:
    named = Recovery.objects.filter(schedule=schedule_id).exclude(statement_type="")
    return dict.fromkeys(named.values_list("statement_type", flat=True), CostRecovery.label)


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
