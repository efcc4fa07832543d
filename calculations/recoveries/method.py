"""Cost against recovery as a method: what runs, explanations and filings need of it."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from datetime import date
from typing import Any

from calculations.cases.cost_recovery import case_files
from calculations.engine._forward import of_group
from calculations.engine.cost_recovery import TITLES, Case, Purpose, Result, assumptions_of, reconcile
from calculations.engine.money import ZERO
from calculations.engine.months import last_day
from calculations.explanations._cost_recovery_words import expected_title
from calculations.explanations.cost_recovery import figures_of
from calculations.explanations.figure import Explanation
from calculations.inputs.models import Subject
from calculations.intake._group_tables import with_requirement
from calculations.recording.services import Recordable, recorded_from
from calculations.recoveries import _findings
from calculations.recoveries._approvals import Approvable, approval_context
from calculations.recoveries.models import Period, Recovery
from calculations.recoveries.preparing import Preparer
from calculations.recoveries.statement import recovery_sheet
from calculations.runs._touched import Touched
from calculations.runs.methods import Asked, Erratum, Outline
from calculations.runs.models import Run
from calculations.workpapers._exhibit.cost_recovery import exhibit
from calculations.workpapers._exhibit.model import Exhibit, SignOff
from calculations.workpapers.cost_recovery import workpaper
from filings.formats import figure, month_name
from filings.printing.statement import CHARGE_TEMPLATE, StatementSheet
from filings.tariff.models import Document
from filings.workflow.registry import Finding


class CostRecovery(Approvable, Recordable[Case, Result]):
    key = "recovery"
    label = "Reconciliation statement"
    case_type = Case
    result_type = Result
    page = "recoveries/run.html"
    panel = "recoveries/_result.html"
    statement_template = CHARGE_TEMPLATE
    version = 2
    errata = (
        Erratum(
            2,
            "Where a rate ends in mid-month, earlier versions counted the whole forecast of its first and "
            "last months, and so set too small a rate.",
            lambda case: case.terms.until != last_day(case.terms.until),
        ),
    )

    def case_builder(self, subject: Subject) -> Callable[[Asked], Case]:
        return Preparer(Recovery.objects.select_related("schedule__company").get(pk=subject.pk))

    def compute(self, case: Case) -> Result:
        return reconcile(case)

    def _reads(self, run: Run, row: Touched) -> bool | None:
        return row.ever_by("first", run.through) if row.kind == "recoveries.period" else None

    def outline(self, case: Case, result: Result) -> Outline:
        terms = case.terms
        title = f"{TITLES[terms.purpose]}, {month_name(terms.first)} to {month_name(terms.last)}"
        return Outline(
            title=f"{title}, corrected" if terms.corrects else title,
            kind=terms.purpose,
            through=terms.last,
            effective=terms.effective,
            notice_days=terms.notice_days,
            notice_basis=terms.notice_basis,
        )

    def substance(self, case: Case) -> Mapping[str, object]:
        return {
            "the terms": replace(case.terms, company="", opening_balance=ZERO),
            "the opening balance": case.terms.opening_balance,
            "the earlier rates": case.earlier_rates + case.part_rates,
            "what was billed before the correction": (case.collected, case.sold),
            "the refunds of a wrong factor of adjustment": (case.refund_interest, case.refunding),
        } | {
            f"the file of {columns.title}": sorted(
                (e.month, of_group(e.label, e.service_class), e.value) for e in getattr(case, field)
            )
            for field, columns in with_requirement(case.terms).items()
        }

    def sheet(self, run: Run) -> StatementSheet:
        return recovery_sheet(run.case, run.result)

    def letter_paragraph(self, run: Run) -> str:
        terms = run.case.terms
        months = f"{month_name(terms.first)} through {month_name(terms.last)}"
        if terms.corrects:
            return (
                f"The statement corrects {terms.corrects}, for {months}. Its rate allows for what is billed "
                "before the correction takes effect."
            )
        if terms.purpose == Purpose.POR_CHARGE:
            return (
                f"The statement collects the Purchase of Receivables program's allocated cost for {months}."
            )
        cost = "the actual cost of gas" if terms.purpose == Purpose.GAS_COST else "the approved amounts"
        text = f"The statement reconciles {cost} with what was recovered from {months}."
        if terms.forward_from:
            text += (
                f" It also sets the unit charges from the amounts approved through {month_name(terms.until)}."
            )
        return text

    def explain(self, case: Case, result: Result, key: str) -> Explanation:
        return figures_of(case, result)[key]

    def workpaper(self, case: Case, result: Result, *, signed: SignOff | None = None) -> bytes:
        return workpaper(case, result, signed=signed)

    def _exhibit(self, case: Case, result: Result) -> Exhibit:
        return exhibit(case, result)

    def case_files(self, case: Case) -> dict[str, bytes]:
        return case_files(case)

    def context(self, run: Run, query: Mapping[str, Any]) -> dict[str, Any]:
        return {
            "assumptions": list(assumptions_of(run.case.terms, run.result)),
            "recorded": recorded_from(run),
            "expected_title": expected_title(run.case.terms),
            "billed": [
                (group, run.result.rate_of(group.name))
                for group in run.case.terms.paying_groups
                if run.result.forward
            ],
            "approval": approval_context(run) if self.to_approve(run) else None,
        }

    def _asked_on(self, subject: Subject, effective: date) -> Asked | None:
        period = Period.objects.filter(recovery=subject.pk, effective=effective).last()
        return {"period": period.pk, "purpose": period.recovery.charge} if period else None

    def fixed_effective(self, run: Run) -> date | None:
        if run.kind != Purpose.GAS_COST or "corrects" in run.asked:
            return None
        return Period.objects.get(pk=run.asked["period"]).effective

    def findings(self, run: Run, statement: Document | None) -> Iterator[Finding]:
        return _findings.of_run(run, statement)

    def to_approve(self, run: Run) -> str:
        if run.kind != Purpose.POR_TRUE_UP:
            return ""
        return f"a discount rate of {figure(run.result.next_discount_percent, 2)}%"
