"""From stored terms, worksheets and filed statements to the engine's case."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from functools import cached_property

from calculations.engine.cost_recovery import Purpose
from calculations.engine.entries import Origin
from calculations.engine.gas.cost import Addition, Case, Incentive, Result, Terms
from calculations.engine.gas.replacement import Condition, FirstStatement, conditions
from calculations.engine.months import last_day, month_of
from calculations.recording.services import statements_of
from calculations.recoveries._factor_refunds import Refund
from calculations.recoveries.preparing import filed_rates
from calculations.recoveries.statement import STATEMENT_TYPES
from calculations.runs.methods import Asked
from calculations.runs.models import Run
from calculations.supply._refunds.approved import approved_refunds
from calculations.supply.inputs import INCENTIVES, Inputs
from calculations.supply.models import GasSupply, SupplyTerms, Worksheet
from filings.formats import long_date, month_name
from filings.notice._counting import Notice
from filings.notice.calendar import today
from filings.reading.pages import NoteKind
from filings.refusal import Refusal
from filings.statements.in_effect import RatesInEffect
from filings.tariff.models import Document
from filings.workflow.models._calendar import calendar_for

RECONCILIATION_TYPE = STATEMENT_TYPES[Purpose.GAS_COST]
RECONCILIATION = "Annual reconciliation"


@dataclass(frozen=True)
class Month:
    """A case, with what the application knows beside it."""

    case: Case
    classes: tuple[str, ...]
    first: FirstStatement | None  # set for a replacement
    unchanged: tuple[str, ...]  # inputs that are the same as in the worksheet before
    has_reconciliation: bool
    refunds: tuple[int, ...] = ()  # the runs whose approved refunds are among the additions

    def conditions(self, result: Result) -> tuple[Condition, ...]:
        if self.first is None:
            return ()
        return conditions(self.first, effective=self.case.terms.effective, average_cost=result.average_cost)


class Preparer:
    def __init__(self, supply: GasSupply) -> None:
        self.supply = supply
        self.all_terms = list(supply.terms.all())

    def __call__(self, asked: Asked) -> Month:
        month = date.fromisoformat(asked["month"])
        worksheet = self.latest(month, asked["actual"])
        if worksheet is None:
            raise Refusal(
                f"No {'actual costs' if asked['actual'] else 'inputs'} are saved for {month_name(month)}."
            )
        return self.month_of(
            worksheet, date.fromisoformat(asked["effective"]) if "effective" in asked else None
        )

    @cached_property
    def statements(self) -> list[tuple[Document, Run]]:
        return statements_of(self.supply)

    @cached_property
    def _reconciliations(self) -> RatesInEffect:
        return filed_rates(self.supply.schedule, Purpose.GAS_COST)

    @cached_property
    def refunds(self) -> list[Refund]:
        return approved_refunds(self.supply.schedule)

    def latest(self, month: date, actual: bool) -> Worksheet | None:
        return self.supply.worksheets.filter(month=month, actual=actual).last()

    def before(self, month: date) -> Worksheet | None:
        """The last word on the month before, which is its actual costs if it has any."""
        return self.supply.worksheets.filter(month__lt=month).last()

    def terms_on(self, day: date) -> SupplyTerms:
        if terms := [each for each in self.all_terms if each.effective <= day]:
            return terms[-1]
        raise Refusal(f"{self.supply} has no terms in force on {long_date(day)}.")

    def first_statement(self, month: date) -> FirstStatement:
        """The month's statement on ordinary notice. A second replacement is measured against it too."""
        for statement, run in reversed(self.statements):
            if (run.through, run.kind, statement.state) != (month, "monthly", Document.State.FILED):
                continue
            # The Commission also stamps a statement Cancelled when the next one merely follows it.
            if cancelled := statement.notes.filter(
                kind=NoteKind.CANCELLED, cancelled_by=None, day__lte=last_day(month)
            ).first():
                if statement.never_in_force:
                    continue
                day = long_date(cancelled.day)
                raise Refusal(f"{statement} was cancelled effective {day}, so there is none to replace.")
            terms, cost = self.terms_on(statement.effective), Decimal(run.summary["average_cost"])
            limits = terms.replacement_percent, terms.replacement_days
            return FirstStatement(str(statement), statement.starts or statement.effective, cost, *limits)
        raise Refusal(
            f"No statement that was calculated here stands filed for {month_name(month)}, "
            "so there is none to replace."
        )

    def starting_point(self, month: date, actual: bool) -> Inputs | None:
        """What an empty worksheet is filled with."""
        if actual:
            first, earlier = self.first_statement(month), self.latest(month, False)
            allowed = self.terms_on(first.effective)
            notice = Notice(allowed.replacement_notice_days, allowed.notice_basis)
            soonest = notice.earliest_effective(today(), calendar_for(notice))
            effective = min(max(first.effective, soonest), last_day(month))
        else:
            earlier, effective = self.before(month), month
        if earlier is None:
            return None
        inputs = replace(earlier.inputs, effective=effective, determined_on=min(today(), effective))
        return inputs if actual else replace(inputs, forecast_from=month)

    def month_of(self, worksheet: Worksheet, effective: date | None = None) -> Month:
        inputs, month, origin = worksheet.inputs, worksheet.month, Origin(str(worksheet))
        effective = effective or inputs.effective
        if month_of(effective) != month:
            raise Refusal(f"The charge for {month_name(month)} must take effect in that month.")
        terms, schedule, earlier = self.terms_on(effective), self.supply.schedule, self.before(month)
        reconciliation = tuple(self._reconciliation(effective))
        refunds = {e.run: rate for e in self.refunds if (rate := e.addition_in(month))}
        case = Case(
            Terms(
                company=schedule.company.name,
                schedule=schedule.number,
                service=schedule.service,
                authority=terms.authority,
                determined_on=inputs.determined_on,
                effective=effective,
                until=last_day(month),
                forecast_from=inputs.forecast_from,
                notice_days=terms.replacement_notice_days if worksheet.actual else terms.notice_days,
                notice_basis=terms.notice_basis,
                decimals=terms.decimals,
                factor_of_adjustment=terms.factor_of_adjustment,
            ),
            tuple(each if each.origin.file else replace(each, origin=origin) for each in inputs.purchases),
            inputs.figures,
            tuple(
                Incentive(INCENTIVES[each.line], each.amount, getattr(terms, each.line), each.already_in_cost)
                for each in inputs.savings
            ),
            (
                *reconciliation,
                *refunds.values(),
                *(replace(each, origin=origin) for each in inputs.additions),
            ),
            origin,
        )
        first = self.first_statement(month) if worksheet.actual else None
        unchanged = inputs.unchanged_from(earlier.inputs if earlier else None)
        return Month(case, tuple(self.supply.classes), first, unchanged, bool(reconciliation), tuple(refunds))

    def _reconciliation(self, day: date) -> Iterator[Addition]:
        """The filed annual reconciliation that is in effect, so that nobody types it again."""
        if filed := self._reconciliations.sole_rate(day, "therm"):
            yield Addition(RECONCILIATION, filed.rate, Origin(filed.statement))
