"""From stored terms and uploads to the engine's case."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import Any, cast

from calculations.engine.cost_recovery import Case, Purpose, Terms, reconcile
from calculations.engine.entries import Entry, Origin
from calculations.engine.interest import InterestMethod, deposit_rate
from calculations.engine.money import ZERO
from calculations.engine.months import add_months, last_day, month_of
from calculations.inputs.models import InputRow
from calculations.intake.cost_recovery_tables import TABLES
from calculations.recoveries.models import Period, Recovery
from calculations.recoveries.statement import STATEMENT_TYPES
from calculations.runs.methods import Asked
from filings.notice.calendar import ONE_DAY
from filings.refusal import Refusal
from filings.statements.in_effect import RatesInEffect, rates_in_effect
from filings.tariff.models import Schedule


def filed_rates(schedule: Schedule, purpose: Purpose) -> RatesInEffect:
    """Every rate that a statement of this reconciliation has put in effect."""
    series = STATEMENT_TYPES[purpose]
    return rates_in_effect(schedule=schedule, first=date.min, last=date.max, statement_type=series)


class Preparer:
    """Reads a reconciliation's rows once, and builds any of its cases."""

    def __init__(self, recovery: Recovery) -> None:
        self.recovery = recovery
        self.periods = {each.pk: each for each in recovery.periods.all()}
        self.tables = InputRow.objects.filter(upload__subject=recovery).current()
        self._closing: dict[Period, Decimal] = {}

    def __call__(self, asked: Asked) -> Case:
        if asked["period"] not in self.periods or asked["purpose"] not in self.recovery.purposes:
            raise Refusal(f"{self.recovery} has no such calculation.")
        period = self.periods[asked["period"]]
        terms = self._terms(period, Purpose(asked["purpose"]))
        if "effective" in asked:
            terms = replace(terms, effective=date.fromisoformat(asked["effective"]))
        if before := period.carries_from(self.periods.values()):
            terms = replace(terms, opening_balance=self._carried(before, period), carried_from=str(before))
        rates = tuple(self._earlier_rates(terms))
        tables = {
            field: _used(field, self.tables[each.name], terms, rates)
            for field, each in TABLES[terms.purpose].items()
        }
        return Case(terms, **tables, earlier_rates=rates)

    def _carried(self, before: Period, period: Period) -> Decimal:
        """From today's inputs, so that a restated period reaches every later one."""
        if period.first != add_months(before.last, 1):
            raise Refusal(f"The balance of {before} cannot be carried: open a period for the months between.")
        if period.opening_balance:
            raise Refusal(f"The opening balance is carried from {before}. Set the one in the terms to zero.")
        if before not in self._closing:
            try:
                case = self({"period": before.pk, "purpose": self.recovery.charge})
                self._closing[before] = reconcile(case).balance
            except Refusal as refusal:
                cause = f"The opening balance is carried from {before}, which is not ready."
                raise Refusal(cause, *refusal.problems) from refusal
        return self._closing[before]

    @cached_property
    def _filed(self) -> RatesInEffect:
        return filed_rates(self.recovery.schedule, self.recovery.purposes[0])

    def _earlier_rates(self, terms: Terms) -> Iterator[Entry]:
        """A rate counts for the whole of the month in which it starts or ends, as its forecast did."""
        if self.recovery.is_por or not (terms.carried_from or terms.opening_balance):
            return
        # GSC revenue has the earlier rate in it already. The MFC's is loaded apart, for these months.
        for month in (*(terms.months if terms.purpose == Purpose.MFC else ()), *terms.gap_months):
            found = (self._filed.sole_rate(day, terms.unit) for day in (last_day(month), month))
            if rate := next(filter(None, found), None):
                yield Entry(month, "", rate.statement, rate.rate, origin=Origin(rate.statement))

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


def _used(
    field: str, entries: list[Entry], terms: Terms, earlier_rates: Sequence[Entry]
) -> tuple[Entry, ...]:
    """Only what the calculation reads, so that another period's upload leaves this one's runs current."""
    if field == "interest":
        rates = (deposit_rate(entries, month) for month in terms.months if terms.interest)
        return tuple(dict.fromkeys(filter(None, rates)))
    if field == "unit_charges":
        opening = {each.label: each for each in entries if each.month <= terms.first}
        return (*opening.values(), *(each for each in entries if terms.first < each.month <= terms.last))
    months = terms.months
    if field == "forecast":
        months = (*(each.month for each in earlier_rates if each.month > terms.last), *terms.forecast_months)
    return tuple(each for each in entries if each.month in months)
