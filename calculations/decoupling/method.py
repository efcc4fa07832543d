"""The RDM as a method: what runs, explanations and filings need of it."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from datetime import date
from decimal import Decimal
from typing import Any

from calculations.cases.folder import case_files
from calculations.decoupling import _reach, _recording, figures, findings
from calculations.decoupling._components import on_record
from calculations.decoupling._filed_statement import as_proposed, once_filed
from calculations.decoupling.books import _books_of
from calculations.decoupling.explaining import books_assumptions, explain
from calculations.decoupling.filed import still_billed
from calculations.decoupling.models import Proposal, RecordedStatement
from calculations.decoupling.preparing import Preparer, Reconciliation, Request
from calculations.decoupling.proposals import as_already_filed
from calculations.decoupling.sheet import LABEL, rdm_sheet
from calculations.decoupling.triggers import watch_triggers
from calculations.engine.entries import Entry
from calculations.engine.money import ZERO
from calculations.engine.rdm.reconcile import reconcile
from calculations.engine.rdm.result import Result
from calculations.explanations.figure import Explanation
from calculations.inputs.models import Subject
from calculations.mechanisms.models import Mechanism, RateYear
from calculations.recording.services import Recordable
from calculations.runs._touched import Touched
from calculations.runs.methods import Asked, Outline
from calculations.runs.models import Run
from calculations.workpapers._exhibit.model import Exhibit, SignOff
from calculations.workpapers._exhibit.rdm import exhibit
from calculations.workpapers.rdm import workpaper
from filings.formats import month_name
from filings.printing.statement import StatementSheet
from filings.staff.models import User
from filings.statements.models import PastStatement
from filings.tariff.models import Document
from filings.workflow.models import commission_calendar
from filings.workflow.registry import Finding

_TITLES = {"annual": "Annual reconciliation", "interim": "Interim adjustment", "to_date": "Ledger to date"}


class Decoupling(Recordable[Reconciliation, Result]):
    key = "rdm"
    label = LABEL
    case_type = Reconciliation
    result_type = Result
    page = "decoupling/run.html"
    panel = "decoupling/_rates.html"

    def case_builder(self, subject: Subject) -> Callable[[Asked], Reconciliation]:
        return Preparer(Mechanism.objects.select_related("schedule__company").get(pk=subject.pk))

    def compute(self, case: Reconciliation) -> Result:
        return reconcile(case.case, interim_effective=case.interim_effective)

    def outline(self, case: Reconciliation, result: Result) -> Outline:
        period = result.period
        title = f"{_TITLES[period.kind]}, {month_name(period.months[0])} to {month_name(period.through)}"
        if corrects := case.case.terms.corrects:
            title = f"Correction of {corrects.statement}: {title[0].lower()}{title[1:]}"
        return Outline(
            title=f"What if: {case.what_if}" if case.what_if else title,
            kind=period.kind,
            through=period.through,
            effective=period.effective,
            notice_days=None if case.what_if else period.notice_days,
            notice_basis=period.notice_basis,
            summary={"balances": {each.group.name: f"{each.balance:f}" for each in result.groups}},
            pinned={"through": case.billed_through.isoformat()},
        )

    def substance(self, case: Reconciliation) -> Mapping[str, object]:
        inputs, terms = case.case, case.case.terms
        groups = tuple(
            replace(group, opening_balance=ZERO, opening_lines=(), continuing=()) for group in terms.groups
        )
        if terms.interim and not case.interim_effective and case.billed_through == terms.last:
            # An annual rate does not depend on the months of a mechanism that shares its trigger.
            terms = replace(terms, interim=replace(terms.interim, met_in=None))
        return {
            "the terms": replace(terms, groups=groups, company="", issued_by="", clauses=()),
            "the statement's notes": case.statement_notes,
            "the typical usage": sorted(case.typical_usage.items()),  # the letter prints its effect
            "the materiality and ROE tests": case.comparison,
            "the opening balances": [group.opening_balance for group in terms.groups],
            "the continuing rates": [
                [(each.rate, each.through, *each.classes) for each in g.continuing] for g in terms.groups
            ],
            "the other rates on bills": [(x.group, x.rate, x.before, x.after) for x in case.other_rates],
            "the rates that were being billed": any(x.code == "collections.missing" for x in case.doubts),
            "the targets": _figures(inputs.targets),
            "billed revenue": _figures(inputs.billed),
            "the customer counts": _figures(inputs.customers),
            "the forecast": _figures(inputs.forecast),
            "the deposit rates": _figures(inputs.interest),
            "collections": _figures(inputs.collections),
            "the adjustments": _figures(inputs.adjustments),
        }

    def sheet(self, run: Run) -> StatementSheet:
        """It cancels the statement before it, so it carries on every mechanism's rates."""
        terms, period = run.case.case.terms, run.result.period
        year = RateYear(pk=run.asked["rate_year"], mechanism_id=run.subject_id)
        others = once_filed(
            on_record(run.subject.schedule), as_proposed(year, terms, period, run.result.groups)
        )
        continuing = still_billed(others, terms.groups, period.effective)
        return rdm_sheet(terms, run.result, continuing, run.case.statement_notes)

    def letter_paragraph(self, run: Run) -> str:
        period = run.result.period
        if corrects := run.case.case.terms.corrects:
            return (
                f"The statement corrects the {run.kind} Revenue Decoupling Mechanism adjustment of "
                f"{corrects.statement} for the rest of its term, and allows for what that has collected."
            )
        return (
            f"The statement sets the {run.kind} Revenue Decoupling Mechanism adjustment. It reconciles "
            f"billed delivery revenue with its targets from {month_name(period.months[0])} through "
            f"{month_name(period.through)}, with interest at the other customer deposit rate."
        )

    def explain(self, case: Reconciliation, result: Result, key: str) -> Explanation:
        return explain(case, result, key)

    def workpaper(self, case: Reconciliation, result: Result, *, signed: SignOff | None = None) -> bytes:
        return workpaper(
            case.case, result, calendar=commission_calendar(), assumed=books_assumptions(case), signed=signed
        )

    def _exhibit(self, case: Reconciliation, result: Result) -> Exhibit:
        return exhibit(case.case, result)

    def case_files(self, case: Reconciliation) -> dict[str, bytes]:
        option = f" --interim {case.interim_effective}" if case.interim_effective else ""
        note = f"To recompute the figures, run in this folder:\n\n    rdm reconcile .{option}\n"
        return case_files(case.case) | {"README.md": note.encode()}

    def context(self, run: Run, query: Mapping[str, Any]) -> dict[str, Any]:
        return figures.of_run(run, _books_of(run.subject_id), str(query.get("group", "")))

    def findings(self, run: Run, statement: Document | None) -> Iterator[Finding]:
        return findings.of_run(run, _books_of(run.subject_id), statement)

    def _reads(self, run: Run, row: Touched) -> bool | None:
        return _reach.reads(run, row)

    def _other_subjects(self, run: Run) -> Iterable[Subject]:
        return _reach.measured_with(run)

    def _asked_on(self, subject: Subject, effective: date) -> Asked | None:
        year = RateYear.objects.filter(mechanism=subject.pk, effective=effective).last()
        recorded = RecordedStatement.objects.filter(status=Proposal.Status.APPROVED, kind="annual")
        if year is None or recorded.filter(rate_year=year).exists():
            return None
        return Request(year.pk).as_asked()

    def fixed_effective(self, run: Run) -> date | None:
        if run.kind != "annual" or not run.case.date_is_fixed or run.case.case.terms.corrects:
            return None
        return RateYear.objects.get(pk=run.asked["rate_year"]).effective

    def agree(self, recomputed: Result, stored: Result) -> bool:
        """The wording of notes and warnings may change between releases."""
        return replace(recomputed, notes=stored.notes, warnings=stored.warnings) == stored

    def _enter(self, by: User, run: Run, entered: PastStatement) -> None:
        recorded = as_already_filed(run)
        for name in ("number", "filed_on", "submission_id", "order_case"):
            setattr(recorded, name, getattr(entered, name))
        _recording.enter(by, recorded, entered)

    def follow_change(self, subject: Subject) -> None:
        if isinstance(subject, Mechanism):
            watch_triggers(subject)


def _figures(entries: Iterable[Entry]) -> list[tuple[date, str, str, Decimal]]:
    return sorted((entry.month, entry.service_class, entry.label, entry.value) for entry in entries)
