"""Surcharges as a method: what runs, explanations and filings need of them."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from datetime import date
from typing import Any

from django.db.models import Model

from calculations.cases._surcharge import case_files
from calculations.cases._surcharge_sheet import sheet_of
from calculations.engine._surcharge.case import Case, StatementCase
from calculations.engine._surcharge.reconcile import assumptions_of
from calculations.engine._surcharge.result import Result, StatementResult
from calculations.engine._surcharge.statement import compute
from calculations.engine.cost_recovery import _months_named
from calculations.engine.entries import Entry
from calculations.engine.money import total
from calculations.engine.months import add_months
from calculations.explanations._surcharge import figures_of
from calculations.explanations.figure import Explanation
from calculations.inputs.models import Subject
from calculations.recording.services import Recordable, recorded_from
from calculations.recoveries._surcharges import findings
from calculations.recoveries._surcharges.models import Allocator, InterestRate, Surcharge
from calculations.recoveries._surcharges.preparing import Preparer, load, prepared
from calculations.recoveries._surcharges.timing import METHOD, Dates
from calculations.runs._touched import Touched
from calculations.runs.methods import Asked, Outline
from calculations.runs.models import Run
from calculations.workpapers._exhibit.model import Exhibit, SignOff
from calculations.workpapers._exhibit.surcharge import exhibit
from calculations.workpapers._surcharge import workpaper
from filings.formats import listed, long_date
from filings.printing.statement import StatementSheet
from filings.tariff.models import Document
from filings.workflow.registry import Finding


class Surcharging(Recordable[StatementCase, StatementResult]):
    key = METHOD
    label = "Surcharge statement"
    case_type = StatementCase
    result_type = StatementResult
    page = "surcharges/run.html"
    panel = "surcharges/_result.html"
    statement_template = "printing/surcharge_statement.html"
    _other_inputs = (Allocator, InterestRate)

    def case_builder(self, subject: Subject) -> Callable[[Asked], StatementCase]:
        return Preparer(load(subject.pk))

    def compute(self, case: StatementCase) -> StatementResult:
        return compute(case)

    def _reads(self, run: Run, row: Touched) -> bool | None:
        terms = run.case.terms
        if row.kind == "recoveries.approvedsum":
            return row.ever_by("first", terms.until)
        if row.kind in ("recoveries.surchargeterms", "recoveries.allocator", "recoveries.interestrate"):
            return row.ever_by("effective", terms.until)
        return None

    def _other_subjects(self, run: Run) -> list[Model]:
        charges = prepared(run.subject_id).charges
        terms = [each for charge in charges for each in charge.dated_terms]
        allocators = {part.allocator for each in terms for part in each.part_rows}
        company = run.subject.schedule.company_id
        return [
            *charges[1:],
            *Surcharge.objects.filter(
                pk__in=[each.forecast_of_id for each in charges if each.forecast_of_id]
            ),
            *Allocator.objects.filter(company=company, name__in=allocators),
            *InterestRate.objects.filter(company=company, name__in={each.interest_series for each in terms}),
        ]

    def outline(self, case: StatementCase, result: StatementResult) -> Outline:
        terms = case.terms
        through = max((x.terms.last for x in case.charges if x.terms.last), default=None)
        closing = ", closing true-up" if terms.closing else ""
        return Outline(
            title=f"{terms.title}, from {long_date(terms.effective)}{closing}",
            kind=METHOD,
            through=through or add_months(terms.effective, -1),
            effective=terms.effective,
            notice_days=terms.notice_days,
            notice_basis=terms.notice_basis,
        )

    def substance(self, case: StatementCase) -> Mapping[str, object]:
        def rows(table: str) -> object:
            found: list[tuple[Entry, ...]] = [getattr(each, table) for each in case.charges]
            return [sorted((x.month, x.service_class, x.label, x.value) for x in own) for own in found]

        charges = [each.terms for each in case.charges]
        groups = [group for each in charges for group in each.groups]
        return {
            "the terms": [replace(each, company="", parts=(), groups=()) for each in (case.terms, *charges)]
            + [(x.name, x.classes, x.unit, x.decimals, x.derived) for x in groups],
            "the parts": [replace(part, made_of=()) for each in charges for part in each.parts],
            "the opening balances": [each.opening_balance for each in groups],
            "the rates being billed": [each.continuing for each in groups],
            "the costs": rows("costs"),
            "the collections": rows("collections"),
            "the sales forecast": rows("forecast"),
            "the allocators": rows("allocators"),
            "the interest rates": rows("interest"),
            "the statements that it totals": [
                replace(each, source="", is_filed=True) for each in case.gathered
            ],
        }

    def sheet(self, run: Run) -> StatementSheet:
        return sheet_of(run.case, run.result)

    def letter_paragraph(self, run: Run) -> str:
        case: StatementCase = run.case
        if case.gathered:
            return f"The statement totals {listed(dict.fromkeys(each.name for each in case.gathered))}."
        terms = case.terms
        months = _months_named(terms.recovery)
        words = f"The statement sets the {terms.title} for {months}, under {terms.authority}."
        period = _period_of(case)
        return (
            f"{words} It reconciles costs with collections for {_months_named(period)}." if period else words
        )

    def explain(self, case: StatementCase, result: StatementResult, key: str) -> Explanation:
        return figures_of(case, result)[key]

    def workpaper(
        self, case: StatementCase, result: StatementResult, *, signed: SignOff | None = None
    ) -> bytes:
        return workpaper(case, result, signed=signed)

    def _exhibit(self, case: StatementCase, result: StatementResult) -> Exhibit:
        return exhibit(case, result)

    def case_files(self, case: StatementCase) -> dict[str, bytes]:
        return case_files(case)

    def context(self, run: Run, query: Mapping[str, Any]) -> dict[str, Any]:
        pairs = list(zip(run.case.charges, run.result.charges, strict=True))
        return {
            "charges": [_for_the_page(f"c{place}", *pair) for place, pair in enumerate(pairs)],
            "has_lines": any(each.lines for each in run.result.totals),
            "period": _months_named(_period_of(run.case)),
            "assumptions": list(dict.fromkeys(each for pair in pairs for each in assumptions_of(*pair))),
            "recorded": recorded_from(run),
        }

    def _asked_on(self, subject: Subject, effective: date) -> Asked | None:
        if not isinstance(subject, Surcharge) or subject.printed_with_id:
            return None
        dates = Preparer(subject).due_on(effective)
        return dates.asked if dates else None

    def _follows_others(self, run: Run) -> bool:
        return bool(run.case.gathered)

    def fixed_effective(self, run: Run) -> date | None:
        return Dates.of(run.asked).due

    def findings(self, run: Run, statement: Document | None) -> Iterator[Finding]:
        return findings.of_run(run, statement)

    def _drafting_findings(self, run: Run) -> Iterator[Finding]:
        return findings.before_drafting(run)


def _period_of(case: StatementCase) -> list[date]:
    return sorted({month for each in case.charges for month in each.terms.period})


def _for_the_page(key: str, case: Case, result: Result) -> dict[str, Any]:
    """Each part and group comes with the key under which its figures are explained."""
    groups = enumerate(zip(case.terms.groups, result.groups, strict=True))
    parts = enumerate(zip(case.terms.parts, result.taken, strict=True))
    return {
        "case": case,
        "result": result,
        "deferred": total(each.deferred for each in result.groups),
        "groups": [
            (f"{key}.g{place}", group, own, list(zip(group.derived, own.derived, strict=True)))
            for place, (group, own) in groups
        ],
        "parts": [(f"{key}.taken.{place}", part, taken) for place, (part, taken) in parts],
    }
