"""Each month's GSC Statement, until one is drafted. The number of queries is fixed."""

from collections.abc import Iterator
from datetime import date

from calculations.engine.months import add_months, month_of
from calculations.recording.services import statements_in_hand
from calculations.supply.models import GasSupply
from calculations.supply.statement import STATEMENT_TYPE
from filings.formats import long_date, month_name
from filings.staff.models import Role
from filings.workflow.models import commission_calendar
from filings.workflow.registry import Duty


def supply_duties(today: date) -> Iterator[Duty]:
    last, this, coming = (add_months(month_of(today), step) for step in (-1, 0, 1))
    statements = statements_in_hand(STATEMENT_TYPE).filter(effective__gte=last)
    in_hand = {(schedule, month_of(day)) for schedule, day in statements.values_list("schedule", "effective")}
    calendar = commission_calendar()
    for supply in GasSupply.objects.prefetch_related("terms"):
        # This month's is overdue only if last month's was filed here: otherwise the books have just begun.
        for month in (this, coming) if (supply.schedule_id, last) in in_hand else (coming,):
            terms = [each for each in supply.terms.all() if each.effective <= month]
            if terms and (supply.schedule_id, month) not in in_hand and month <= (supply.ended or month):
                yield Duty(
                    f"gsc.{supply.pk}.{month}",
                    f"{supply}: file the GSC Statement for {month_name(month)}",
                    supply.worksheet_url(month),
                    Role.ANALYST,
                    terms[-1].notice.file_by(month, calendar),
                    f"Effective {long_date(month)}.",
                )
