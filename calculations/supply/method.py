"""The Gas Supply Charge as a method: what runs, explanations and filings need of it."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from datetime import date
from typing import Any

from calculations.cases.gas import case_files
from calculations.engine.gas.cost import Result, assumptions_of, supply_charge
from calculations.engine.months import month_of
from calculations.explanations.figure import Explanation
from calculations.explanations.gas import figures_of
from calculations.inputs.models import Subject
from calculations.recording.services import Recordable, recorded_from
from calculations.runs._touched import Touched
from calculations.runs.methods import Asked, Outline
from calculations.runs.models import Run
from calculations.supply import _reach, findings
from calculations.supply.models import GasSupply
from calculations.supply.preparing import Month, Preparer
from calculations.supply.statement import gsc_sheet
from calculations.workpapers._exhibit.gas import exhibit
from calculations.workpapers._exhibit.model import Exhibit, SignOff
from calculations.workpapers.gas import workpaper
from filings.formats import month_name
from filings.printing.statement import CHARGE_TEMPLATE, StatementSheet
from filings.tariff.models import Document
from filings.workflow.registry import Finding


class SupplyCharge(Recordable[Month, Result]):
    key = "gsc"
    label = "GSC Statement"
    case_type = Month
    result_type = Result
    page = "supply/run.html"
    panel = "supply/_charge.html"
    statement_template = CHARGE_TEMPLATE
    _reads_earlier_files = False

    def case_builder(self, subject: Subject) -> Callable[[Asked], Month]:
        return Preparer(GasSupply.objects.select_related("schedule__company").get(pk=subject.pk))

    def compute(self, case: Month) -> Result:
        return supply_charge(case.case)

    def outline(self, case: Month, result: Result) -> Outline:
        terms = case.case.terms
        return Outline(
            title=f"{'Replacement ' * bool(case.first)}Gas Supply Charge, {month_name(terms.effective)}",
            kind="replacement" if case.first else "monthly",
            through=month_of(terms.effective),
            effective=terms.effective,
            notice_days=terms.notice_days,
            notice_basis=terms.notice_basis,
            summary={"average_cost": f"{result.average_cost:f}", "charge": f"{result.charge:f}"},
        )

    def substance(self, case: Month) -> Mapping[str, object]:
        inputs = case.case
        return {
            "the dates or terms": (replace(inputs.terms, company=""), case.classes),
            "the purchases": inputs.purchases,
            "the quantities, storage or curtailment": inputs.figures,
            "the incentives": inputs.incentives,
            "the additions": inputs.additions,
            "the statement to be replaced": case.first,
        }

    def sheet(self, run: Run) -> StatementSheet:
        month: Month = run.case
        replaces = month.first.name if month.first else ""
        return gsc_sheet(month.case, run.result, classes=month.classes, replaces=replaces)

    def _reads(self, run: Run, row: Touched) -> bool | None:
        return _reach.reads(run, row)

    def _asked_on(self, subject: Subject, effective: date) -> Asked | None:
        if not isinstance(subject, GasSupply) or month_of(effective) > (subject.ended or effective):
            return None
        month = month_of(effective)
        worksheet = Preparer(subject).latest(month, False)
        if effective != (worksheet.inputs.effective if worksheet else month):
            return None
        is_running = subject.terms.filter(effective__lte=effective).exists()
        return {"month": month.isoformat(), "actual": False} if is_running else None

    def _carries(self, run: Run, decided: Run) -> bool:
        return decided.kind != "refund" or run.through in decided.case.terms.added_in

    def letter_paragraph(self, run: Run) -> str:
        if first := run.case.first:
            return (
                f"The statement replaces {first.name}. Actual costs, in place of that statement's estimates, "
                f"change the average cost of gas by more than {first.percent:f} percent."
            )
        return f"The statement sets the Gas Supply Charge for {month_name(run.through)}."

    def explain(self, case: Month, result: Result, key: str) -> Explanation:
        return figures_of(case.case, result)[key]

    def workpaper(self, case: Month, result: Result, *, signed: SignOff | None = None) -> bytes:
        notes = [each.message for each in case.conditions(result)]
        notes += [f"Carried over unchanged: {'; '.join(case.unchanged)}."] if case.unchanged else []
        return workpaper(case.case, result, notes, signed=signed)

    def _exhibit(self, case: Month, result: Result) -> Exhibit:
        return exhibit(case.case, result)

    def case_files(self, case: Month) -> dict[str, bytes]:
        return case_files(case.case) | {
            "README.md": b"To recompute this case, run in this folder:\n\n    rdm gsc .\n"
        }

    def context(self, run: Run, query: Mapping[str, Any]) -> dict[str, Any]:
        return {
            "conditions": run.case.conditions(run.result),
            "assumptions": list(assumptions_of(run.case.case)),
            "recorded": recorded_from(run),
            "worksheet_url": GasSupply(pk=run.subject_id).worksheet_url(run.through, run.asked["actual"]),
        }

    def findings(self, run: Run, statement: Document | None) -> Iterator[Finding]:
        return findings.of_run(run, statement)
