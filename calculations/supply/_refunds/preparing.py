"""From filed statements, corrected terms and uploads to a refund's case."""

from collections.abc import Iterator
from datetime import date
from functools import cached_property

from django.db.models import prefetch_related_objects

from calculations.engine._part_months import days_within
from calculations.engine.entries import Entry
from calculations.engine.gas._refund import Case, Filed, Terms
from calculations.engine.interest import deposit_rate
from calculations.engine.months import add_months, last_day, month_of, months_through
from calculations.inputs.models import InputRow
from calculations.intake._refund_tables import REFUND_TABLES
from calculations.runs.methods import Asked
from calculations.runs.models import Run
from calculations.supply.models import GasSupply
from calculations.supply.preparing import Preparer
from calculations.supply.statement import STATEMENT_TYPE
from filings.formats import long_date, rate
from filings.refusal import Refusal, refuse_any
from filings.statements.in_effect import RateInEffect, rates_in_effect
from filings.tariff.models import Document


class RefundPreparer:
    def __init__(self, supply: GasSupply) -> None:
        self.supply, self.months = supply, Preparer(supply)

    def __call__(self, asked: Asked) -> Case:
        terms = self._terms(asked)
        # Once it is approved, a refund must not count itself, or any later one, as settled before it.
        earlier = [each for each in self.months.refunds if each.run in asked.get("after", [each.run])]
        rates = (deposit_rate(self.tables["interest"], month) for month in terms.ledger_months)
        return Case(
            terms,
            filed=tuple(self._filed(terms)),
            therms=tuple(each for each in self.tables["therms"] if each.month in terms.months),
            settled=tuple(
                Entry(row.month, "", str(each.run), row.difference, origin=each.origin)
                for each in earlier
                for row in each.result.ledger
                if row.month in terms.months and row.difference
            ),
            interest=tuple(dict.fromkeys(filter(None, rates))) if terms.interest_through else (),
            forecast=tuple(each for each in self.tables["forecast"] if each.month in terms.added_in),
        )

    @cached_property
    def tables(self) -> dict[str, list[Entry]]:
        names = [each.name for each in REFUND_TABLES.values()]
        found = InputRow.objects.filter(upload__subject=self.supply, upload__table__in=names).current()
        return {field: found[each.name] for field, each in REFUND_TABLES.items()}

    @cached_property
    def _runs(self) -> dict[int, tuple[Document, Run]]:
        filed = [pair for pair in self.months.statements if pair[0].state == Document.State.FILED]
        prefetch_related_objects([run for _, run in filed], "case_file")
        return {statement.pk: (statement, run) for statement, run in filed}

    def unsettled(self) -> list[date]:
        """Months billed with another factor than the terms', or whose approved refund is out of date."""
        lines = {
            (line.filed.statement, line.filed.month): line
            for each in self.months.refunds
            for line in each.result.lines
        }
        months = set()
        for statement, run in self._runs.values():
            filed = run.case.case.terms
            in_force = [each for each in self.months.all_terms if each.effective <= filed.effective]
            if not in_force:
                continue
            right, line = in_force[-1].factor_of_adjustment, lines.get((str(statement), run.through))
            if line is None:
                is_wrong = right != filed.factor_of_adjustment and not statement.never_in_force
            else:
                therms = [each.value for each in self.tables["therms"] if each.month == run.through]
                is_restated = therms != [line.therms.value] and line.right_charge != line.filed.charge
                is_wrong = right != line.filed.right_factor or is_restated or statement.never_in_force
            if is_wrong:
                months.add(run.through)
        return sorted(months)

    def _terms(self, asked: Asked) -> Terms:
        first, last, through, starts = (
            date.fromisoformat(asked[key]) if asked.get(key) else None
            for key in ("first", "last", "interest_through", "starts")
        )
        if first is None or last is None or last < first:
            raise Refusal("Give a first month, and a last month that is not before it.")
        schedule, terms = self.supply.schedule, self.months.terms_on(last_day(starts or last))
        return Terms(
            company=schedule.company.name,
            schedule=schedule.number,
            service=schedule.service,
            authority=self.months.terms_on(last_day(last)).authority,
            first=first,
            last=last,
            decimals=terms.decimals,
            interest_through=through,
            added_in=months_through(starts, add_months(starts, asked["months"] - 1)) if starts else (),
        )

    def _filed(self, terms: Terms) -> Iterator[Filed]:
        first, last = terms.first, last_day(terms.last)
        found = rates_in_effect(
            schedule=self.supply.schedule, first=first, last=last, statement_type=STATEMENT_TYPE
        )
        # Days with no statement at all are left to the checks: nothing was billed on them at a wrong factor.
        refuse_any(each.message for each in found.unknown if each.kind != "not_filed")
        spans = {(each.starts, each.document, each.rate): each for each in found.rates}  # one for all classes
        for _, each in sorted(spans.items()):
            starts, ends = max(each.starts, first), min(each.ends or last, last)
            run = self._run_of(each, starts)
            filed = run.case.case.terms
            for month in months_through(month_of(starts), ends):
                yield Filed(
                    statement=each.statement,
                    month=month,
                    days=days_within(month, starts, ends),
                    charge=each.rate,
                    average_cost=run.result.average_cost,
                    additions=run.result.charge - run.result.adjusted_cost,
                    decimals=filed.decimals,
                    factor=filed.factor_of_adjustment,
                    right_factor=self.months.terms_on(filed.effective).factor_of_adjustment,
                )

    def _run_of(self, charge: RateInEffect, day: date) -> Run:
        if charge.document not in self._runs:
            raise Refusal(
                f"{charge.statement} was entered by its rates alone, so its average cost and factor are not "
                "known. Withdraw that record, calculate its month, and record the run as already filed."
            )
        _, run = self._runs[charge.document]
        if charge.rate != run.result.charge:
            raise Refusal(
                f"{charge.statement} was calculated at {rate(run.result.charge)}, and {rate(charge.rate)} "
                f"was in effect on {long_date(day)}. The factor's part in that is not known."
            )
        return run
