"""What a calculation needs of each month."""

from datetime import date

from calculations.engine._surcharge.case import Continuing, Group, Terms


def billed_in(month: date, group: Group) -> list[Continuing]:
    return [rate for rate in group.continuing if (rate.first or month) <= month <= rate.through]


def payers(rate: Continuing, group: Group) -> tuple[str, ...]:
    return rate.classes or group.classes


def forecast_months(name: str, group: Group, terms: Terms) -> tuple[date, ...]:
    """The gap months in which the class pays a continuing rate, and the recovery months."""
    paying = (m for m in terms.gap if any(name in payers(rate, group) for rate in billed_in(m, group)))
    return (*paying, *terms.recovery)


def earning_months(terms: Terms) -> tuple[date, ...]:
    return (*terms.period, *terms.gap, *(terms.recovery[:1] if terms.interest.projected else ()))
