"""Cost against recovery as a method: what runs, explanations and filings need of it."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from datetime import date
from typing import Any

from calculations.cases.cost_recovery import case_files
from calculations.engine.cost_recovery import TITLES, Case, Purpose, Result, assumptions_of, reconcile
from calculations.engine.interest import deposit_rate
from calculations.engine.money import ZERO
from calculations.engine.months import add_months, last_day, month_of
from calculations.explanations.cost_recovery import figures_of
from calculations.explanations.figure import Explanation
from calculations.inputs.models import Subject
from calculations.intake.cost_recovery_tables import TABLES
from calculations.recording.services import Recordable, recorded_from, second_statements
from calculations.recoveries.models import Period, Recovery
from calculations.recoveries.preparing import Preparer
from calculations.recoveries.statement import recovery_sheet
from calculations.runs.methods import Asked, Outline
from calculations.runs.models import Run
from calculations.workpapers.cost_recovery import workpaper
from filings.formats import long_date, month_name
from filings.notice.calendar import today
from filings.printing.statement import CHARGE_TEMPLATE, StatementSheet
from filings.tariff.models import Document
from filings.workflow.registry import Finding, Severity


class CostRecovery(Recordable[Case, Result]):
    key = "recovery"
    label = "Reconciliation statement"
    case_type = Case
    result_type = Result
    page = "recoveries/run.html"
    panel = "recoveries/_result.html"
    statement_template = CHARGE_TEMPLATE

    def case_builder(self, subject: Subject) -> Callable[[Asked], Case]:
        return Preparer(Recovery.objects.select_related("schedule__company").get(pk=subject.pk))

    def compute(self, case: Case) -> Result:
        return reconcile(case)

    def outline(self, case: Case, result: Result) -> Outline:
        terms = case.terms
        return Outline(
            title=f"{TITLES[terms.purpose]}, {month_name(terms.first)} to {month_name(terms.last)}",
            kind=terms.purpose,
            through=terms.last,
            effective=terms.effective,
            notice_days=terms.notice_days,
        )

    def substance(self, case: Case) -> Mapping[str, object]:
        return {
            "the terms": replace(case.terms, company="", opening_balance=ZERO),
            "the opening balance": case.terms.opening_balance,
            "the earlier rates": case.earlier_rates,
        } | {
            f"the file of {columns.title}": sorted((e.month, e.label, e.value) for e in getattr(case, field))
            for field, columns in TABLES[case.terms.purpose].items()
        }

    def sheet(self, run: Run) -> StatementSheet:
        return recovery_sheet(run.case, run.result)

    def letter_paragraph(self, run: Run) -> str:
        terms = run.case.terms
        months = f"{month_name(terms.first)} through {month_name(terms.last)}"
        if terms.purpose == Purpose.POR_CHARGE:
            return (
                f"The statement collects the Purchase of Receivables program's allocated cost for {months}."
            )
        cost = "the actual cost of gas" if terms.purpose == Purpose.GAS_COST else "the approved amounts"
        return f"The statement reconciles {cost} with what was recovered from {months}."

    def explain(self, case: Case, result: Result, key: str) -> Explanation:
        return figures_of(case, result)[key]

    def workpaper(self, case: Case, result: Result) -> bytes:
        return workpaper(case, result)

    def case_files(self, case: Case) -> dict[str, bytes]:
        return case_files(case)

    def context(self, run: Run, query: Mapping[str, Any]) -> dict[str, Any]:
        return {"assumptions": list(assumptions_of(run.case.terms)), "recorded": recorded_from(run)}

    def fixed_effective(self, run: Run) -> date | None:
        return Period.objects.get(pk=run.asked["period"]).effective if run.kind == Purpose.GAS_COST else None

    def findings(self, run: Run, statement: Document | None) -> Iterator[Finding]:
        terms = run.case.terms
        if run.kind != Purpose.POR_CHARGE and terms.last >= month_of(today()):
            message = (
                f"The period does not end until {long_date(last_day(terms.last))}, so it holds estimates."
            )
            fix = "Load the actual figures and recalculate."
            yield Finding("recovery.unfinished", Severity.WARNING, message, terms.authority, fix)
        deposit = deposit_rate(run.case.interest, terms.last)
        if deposit and deposit.month < add_months(terms.last, -12):
            message = f"The deposit rate of {long_date(deposit.month)} is used over a year later."
            fix = "Load the rates set since, and recalculate."
            yield Finding("recovery.deposit_rate", Severity.WARNING, message, terms.authority, fix)
        period = run.asked["period"]
        yield from second_statements(
            run, statement, terms.authority, lambda other: other.asked["period"] == period
        )
