"""Each reconciliation's next statement, and the POR true-up. The number of queries is fixed."""

from collections.abc import Iterator
from datetime import date, timedelta

from django.db.models import F

from calculations.engine.cost_recovery import Purpose
from calculations.recording.services import statements_in_hand
from calculations.recoveries.models import Period, Recovery
from calculations.recoveries.presets import next_period
from calculations.recoveries.statement import STATEMENT_TYPES
from calculations.runs.models import Run
from filings.formats import long_date
from filings.staff.models import Role
from filings.workflow.models import commission_calendar
from filings.workflow.registry import Duty

_FORGOTTEN_AFTER = timedelta(days=365)


def recovery_duties(today: date) -> Iterator[Duty]:
    recoveries = Recovery.objects.prefetch_related("periods")
    statements = statements_in_hand(*STATEMENT_TYPES.values(), *(each.series for each in recoveries))
    in_hand, calendar = list(statements.values_list("schedule", "series", "effective")), commission_calendar()
    # A true-up that was tried before the charge's last month is still to be done.
    true_ups = Run.objects.filter(kind=Purpose.POR_TRUE_UP, at__date__gte=F("through"))
    trued_up = {each["period"] for each in true_ups.values_list("asked", flat=True)}
    for recovery in recoveries:
        series, periods = recovery.series, list(recovery.periods.all())
        days = [day for *key, day in in_hand if key == [recovery.schedule_id, series]]
        if recovery.is_por:
            recent = (each for each in periods if each.until >= today - _FORGOTTEN_AFTER)
            yield from (_true_up(recovery, each) for each in recent if each.pk not in trued_up)
        # The POR charge has an end date, and only the gas cost year is known before staff enter one.
        elif not recovery.ended and (periods or recovery.charge == Recovery.Charge.GAS_COST):
            periods.append(next_period(recovery, periods, today))
        for period in periods:
            if period.until >= today and not any(period.effective <= day <= period.until for day in days):
                yield Duty(
                    f"recovery.{recovery.pk}.{period.last}",
                    f"{recovery}: file the {series} Statement",
                    recovery.get_absolute_url(),
                    Role.ANALYST,
                    period.notice.file_by(period.effective, calendar),
                    f"For {period}, effective {long_date(period.effective)}.",
                )
                break


def _true_up(recovery: Recovery, period: Period) -> Duty:
    title, detail = f"{recovery}: true up the discount rate", f"The charge ends on {long_date(period.until)}."
    return Duty(
        f"recovery.true_up.{period.pk}",
        title,
        recovery.get_absolute_url(),
        Role.ANALYST,
        period.until,
        detail,
    )
