"""A bill's Gas Supply Charge, from the filed statements and the uploaded degree days."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date

from calculations.engine.cost_recovery import repeated_rows
from calculations.engine.entries import Entry
from calculations.engine.gas.cost import Terms
from calculations.engine.gas.proration import Charge, Proration, billing_days, prorate
from calculations.inputs.models import InputRow, Intake
from calculations.intake._refund_tables import REFUND_TABLES
from calculations.intake.columns import ColumnSet
from calculations.intake.gas_tables import DEGREE_DAYS
from calculations.supply.models import GasSupply
from calculations.supply.statement import STATEMENT_TYPE
from filings.formats import count_of, listed
from filings.notice.calendar import today
from filings.refusal import Problem, refuse_any
from filings.statements.in_effect import RatesInEffect, is_one_rate, rates_in_effect

_COLDEST = 130  # degree days of a day that averages 65 below zero


def prorate_bill(
    *, supply: GasSupply, previous_reading: date, reading: date, heating: bool, service_class: str = ""
) -> Proration:
    """`service_class` is needed only where a statement gives classes different charges."""
    days = billing_days(previous_reading, reading)
    found = rates_in_effect(
        schedule=supply.schedule,
        first=days[0],
        last=days[-1],
        service_class=service_class,
        statement_type=STATEMENT_TYPE,
    )
    refuse_any(each.message for each in found.unknown)
    refuse_any(dict.fromkeys(_problems(found, service_class)))
    charges = {Charge(each.statement, each.rate, each.starts, each.ends) for each in found.rates}
    terms = supply.terms.filter(effective__lte=reading).last()
    decimals = terms.decimals if terms else Terms.decimals
    if not heating:
        return prorate(days, charges, None, decimals)
    rows = InputRow.objects.filter(upload__subject=supply, month__range=(days[0], days[-1]))
    degree_days = {each.month: each.value for each in rows.current()[DEGREE_DAYS.name]}
    return prorate(days, charges, degree_days, decimals)


def _problems(found: RatesInEffect, service_class: str) -> Iterator[str]:
    if found.classes and not found.rates:
        yield f"{service_class} does not pay the charge. The statements name {listed(found.classes)}."
    for each in found.rates:
        day = max(each.starts, found.first)
        if not each.is_per("therm"):
            yield f"{each.statement} gives a charge per {each.unit}, and a bill is prorated per therm."
        elif not is_one_rate([other for other in found.rates if other.starts <= day <= (other.ends or day)]):
            more = f" for {service_class}." if service_class else ". Name the service class."
            yield f"{each.statement} gives more than one charge{more}"


class SupplyIntake(Intake):
    def tables(self) -> Mapping[str, ColumnSet]:
        return {each.name: each for each in (DEGREE_DAYS, *REFUND_TABLES.values())}

    def problems_in(self, table: str, entries: Sequence[Entry]) -> Iterator[Problem]:
        for entry in entries:
            if table != DEGREE_DAYS.name:
                if entry.value < 0:
                    yield entry.origin.problem("this figure cannot be negative.")
            elif not 0 <= entry.value <= _COLDEST:
                yield entry.origin.problem(f"a day has from 0 to {_COLDEST} degree days, not {entry.value}.")
        yield from repeated_rows(entries)

    def cautions_on(self, table: str, entries: Sequence[Entry]) -> Iterator[str]:
        if table != DEGREE_DAYS.name:
            return
        days = [entry.month for entry in entries]
        if missing := (max(days) - min(days)).days + 1 - len(days):
            yield f"The file skips {count_of(missing, 'day')}. A heating bill needs every day of its period."
        if max(days) > today():
            yield "The file has degree days for days that have not come yet."

    def template_rows(self, table: str) -> Iterable[Sequence[object]]:
        if table != DEGREE_DAYS.name:
            return []
        return [[today().replace(day=day), None] for day in range(1, today().day + 1)]
