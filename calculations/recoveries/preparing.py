"""From stored terms and uploads to the engine's case."""

from dataclasses import replace
from datetime import date
from typing import Any, cast

from calculations.engine.cost_recovery import Case, Purpose, Terms
from calculations.engine.entries import Entry
from calculations.engine.interest import InterestMethod, deposit_rate
from calculations.engine.money import ZERO
from calculations.engine.months import add_months, last_day, month_of
from calculations.inputs.models import InputRow
from calculations.intake.cost_recovery_tables import TABLES
from calculations.recoveries.models import Period, Recovery
from calculations.runs.methods import Asked
from filings.notice.calendar import ONE_DAY
from filings.refusal import Refusal


class Preparer:
    """Reads a reconciliation's rows once, and builds any of its cases."""

    def __init__(self, recovery: Recovery) -> None:
        self.recovery = recovery
        self.periods = {each.pk: each for each in recovery.periods.all()}
        self.tables = InputRow.objects.filter(upload__subject=recovery).current()

    def __call__(self, asked: Asked) -> Case:
        if asked["period"] not in self.periods or asked["purpose"] not in self.recovery.purposes:
            raise Refusal(f"{self.recovery} has no such calculation.")
        terms = self._terms(self.periods[asked["period"]], Purpose(asked["purpose"]))
        if "effective" in asked:
            terms = replace(terms, effective=date.fromisoformat(asked["effective"]))
        tables = TABLES[terms.purpose].items()
        return Case(terms, **{field: _used(field, self.tables[each.name], terms) for field, each in tables})

    def _terms(self, period: Period, purpose: Purpose) -> Terms:
        schedule = self.recovery.schedule
        interest = InterestMethod(cast(Any, period.interest_balance), period.compound, period.tax_percent)
        terms = Terms(
            purpose=purpose,
            company=schedule.company.name,
            schedule=schedule.number,
            service=schedule.service,
            authority=period.authority,
            first=period.first,
            last=period.last,
            effective=period.effective,
            until=period.until,
            unit=period.unit,
            decimals=period.decimals,
            notice_days=period.notice_days,
            classes=tuple(period.classes),
            opening_balance=period.opening_balance or ZERO,
            interest=interest if period.earns_interest and purpose != Purpose.POR_CHARGE else None,
        )
        if purpose != Purpose.POR_TRUE_UP:
            return terms
        if period.discount_percent is None:
            raise Refusal("Enter the discount rate before the true-up in the period's terms.")
        # Leaf 127.46.3, 15.C: the discount rate changes on the day after the charge ends.
        effective = period.until + ONE_DAY
        return replace(
            terms,
            effective=effective,
            until=last_day(add_months(month_of(effective), 11)),
            decimals=period.discount_decimals,
            notice_days=None,
            discount_percent=period.discount_percent,
        )


def _used(field: str, entries: list[Entry], terms: Terms) -> tuple[Entry, ...]:
    """Only what the calculation reads, so that another period's upload leaves this one's runs current."""
    if field == "interest":
        rates = (deposit_rate(entries, month) for month in terms.months if terms.interest)
        return tuple(dict.fromkeys(filter(None, rates)))
    if field == "unit_charges":
        opening = {each.label: each for each in entries if each.month <= terms.first}
        return (*opening.values(), *(each for each in entries if terms.first < each.month <= terms.last))
    months = terms.forecast_months if field == "forecast" else terms.months
    return tuple(each for each in entries if each.month in months)
