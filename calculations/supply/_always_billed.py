"""Gas is never sold without a Gas Supply Charge, so a day with no GSC on file is a gap, not a zero."""

from datetime import date

from calculations.engine.months import last_day
from calculations.supply.models import GasSupply
from filings.statements._record import Days
from filings.tariff.models import Schedule


def days_charged(schedule: Schedule, first_statement: date | None) -> Days | None:
    supply = GasSupply.objects.filter(schedule=schedule).first()
    first_terms = supply.terms.values_list("effective", flat=True).first() if supply else None
    starts = min(filter(None, (first_statement, first_terms)), default=None)
    ends = last_day(supply.ended) if supply and supply.ended else None
    return (starts, ends) if starts else None
