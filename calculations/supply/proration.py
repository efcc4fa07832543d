"""A bill's Gas Supply Charge, from the filed statements and the uploaded degree days."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date

from calculations.engine.cost_recovery import repeated_rows
from calculations.engine.entries import Entry
from calculations.engine.gas.proration import Charge, Proration, billing_days, prorate
from calculations.inputs.models import InputRow, Intake
from calculations.intake.columns import ColumnSet
from calculations.intake.gas_tables import DEGREE_DAYS
from calculations.supply.models import GasSupply
from calculations.supply.statement import STATEMENT_TYPE
from filings.formats import count_of
from filings.notice.calendar import today
from filings.refusal import Problem, refuse_any
from filings.statements.in_effect import rates_in_effect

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
    charges = {Charge(each.statement, each.rate, each.starts, each.ends) for each in found.rates}
    if not heating:
        return prorate(days, charges, None)
    rows = InputRow.objects.filter(upload__subject=supply, month__range=(days[0], days[-1]))
    return prorate(days, charges, {each.month: each.value for each in rows.current()[DEGREE_DAYS.name]})


class SupplyIntake(Intake):
    def tables(self) -> Mapping[str, ColumnSet]:
        return {DEGREE_DAYS.name: DEGREE_DAYS}

    def problems_in(self, table: str, entries: Sequence[Entry]) -> Iterator[Problem]:
        for entry in entries:
            if not 0 <= entry.value <= _COLDEST:
                yield entry.origin.problem(f"a day has from 0 to {_COLDEST} degree days, not {entry.value}.")
        yield from repeated_rows(entries)

    def cautions_on(self, table: str, entries: Sequence[Entry]) -> Iterator[str]:
        days = [entry.month for entry in entries]
        if missing := (max(days) - min(days)).days + 1 - len(days):
            yield f"The file skips {count_of(missing, 'day')}. A heating bill needs every day of its period."
        if max(days) > today():
            yield "The file has degree days for days that have not come yet."

    def template_rows(self, table: str) -> Iterable[Sequence[object]]:
        return [[today().replace(day=day), None] for day in range(1, today().day + 1)]
