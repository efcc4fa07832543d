"""A refund as a method. It has no statement: once approved, the GSC or the reconciliation carries it."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from datetime import date
from typing import Any

from calculations.cases._refund import case_files
from calculations.engine.gas._refund import Case, Result, assumptions_of, refund
from calculations.explanations._refund import figures_of
from calculations.explanations.figure import Explanation
from calculations.inputs.models import Subject
from calculations.recording.services import statements_of
from calculations.recoveries._approvals import Approvable, approval_context, approval_of
from calculations.runs._touched import Touched
from calculations.runs.methods import Asked, Method, Outline
from calculations.runs.models import Run
from calculations.runs.services import start_run
from calculations.supply._after_filing import missed_refund
from calculations.supply._refunds import findings
from calculations.supply._refunds.approved import METHOD, approved_refunds
from calculations.supply._refunds.preparing import RefundPreparer
from calculations.supply.models import GasSupply
from calculations.workpapers._exhibit.gas import refund_exhibit
from calculations.workpapers._exhibit.model import Exhibit, SignOff
from calculations.workpapers._refund import workpaper
from filings.audit.log import change
from filings.formats import dollars, month_name, rate
from filings.jobs.models import Job
from filings.printing.statement import StatementSheet
from filings.refusal import Refusal
from filings.staff.models import Role, User
from filings.tariff.models import Document
from filings.workflow.registry import Finding

MOST_MONTHS = 12


def calculate_refund(
    *,
    by: User,
    supply: GasSupply,
    first: date,
    last: date,
    interest_through: date | None = None,
    starts: date | None = None,
    months: int = 1,
) -> Job:
    """With `starts`, it is added to that many months' GSCs. Otherwise the reconciliation returns it."""
    with change(by, Role.ANALYST):
        days = {"first": first, "last": last, "interest_through": interest_through, "starts": starts}
        if any(day and day.day != 1 for day in days.values()):
            raise Refusal("A month is given by its first day.")
        if not 1 <= months <= MOST_MONTHS:
            raise Refusal(f"It is spread over 1 to {MOST_MONTHS} months.")
        asked = {"months": months, **{key: day.isoformat() for key, day in days.items() if day}}
        refund(RefundPreparer(supply)(asked))  # so that the form, and not the job, says what is missing
        return start_run(by=by, subject=supply, method=METHOD, asked=asked)


class FactorRefund(Approvable, Method[Case, Result]):
    key = METHOD
    label = "Factor of adjustment refund"
    case_type = Case
    result_type = Result
    page = "supply/refund_run.html"

    def case_builder(self, subject: Subject) -> Callable[[Asked], Case]:
        return RefundPreparer(GasSupply.objects.select_related("schedule__company").get(pk=subject.pk))

    def compute(self, case: Case) -> Result:
        return refund(case)

    def outline(self, case: Case, result: Result) -> Outline:
        terms = case.terms
        return Outline(
            title=terms.title,
            kind="refund",
            through=terms.last,
            effective=next(iter(terms.added_in), None),
            pinned={"after": sorted({int(each.label) for each in case.settled})},
        )

    def substance(self, case: Case) -> Mapping[str, object]:
        return {
            "the terms": replace(case.terms, company=""),
            "the charges in effect or the right factor": case.filed,
            "the therms billed": case.therms,
            "the earlier refunds": case.settled,
            "the deposit rates": case.interest,
            "the forecast": case.forecast,
        }

    def sheet(self, run: Run) -> StatementSheet:
        raise Refusal("A refund has no statement of its own.")

    def explain(self, case: Case, result: Result, key: str) -> Explanation:
        return figures_of(case, result)[key]

    def workpaper(self, case: Case, result: Result, *, signed: SignOff | None = None) -> bytes:
        return workpaper(case, result, signed=signed)

    def _exhibit(self, case: Case, result: Result) -> Exhibit:
        return refund_exhibit(case, result)

    def case_files(self, case: Case) -> dict[str, bytes]:
        return case_files(case)

    def context(self, run: Run, query: Mapping[str, Any]) -> dict[str, Any]:
        return {
            "assumptions": list(assumptions_of(run.case.terms)),
            "approval": approval_context(run),
            "missed": missed_refund(run),
            "carried_by": _carried_by(run),
        }

    def findings(self, run: Run, statement: Document | None) -> Iterator[Finding]:
        return iter(()) if approval_of(run) else findings.of_run(run)

    def to_approve(self, run: Run) -> str:
        months, result = run.case.terms.added_in, run.result
        what = f"a {'refund' if result.amount < 0 else 'surcharge'} of {dollars(abs(result.amount))}"
        if not months:
            return f"{what}, through the annual gas cost reconciliation"
        span = " through ".join(dict.fromkeys(map(month_name, (months[0], months[-1]))))
        return f"{what}, at {rate(result.rate)} per therm in the GSC for {span}"

    def objections_to_withdrawing(self, run: Run) -> Iterator[str]:
        if filed := [each for each in _carried_by(run) if each.state == Document.State.FILED]:
            yield f"{filed[0]} was filed with it. Calculate another refund for any difference."
        for later in approved_refunds(run.subject.schedule):
            if any(each.label == str(run.pk) for each in later.case.settled):
                yield f"Run {later.run} counts it as settled. Withdraw that approval first."

    def _reads(self, run: Run, row: Touched) -> bool | None:
        return row.ever_by("month", run.through) if row.kind == "supply.worksheet" else None

    def subjects_reached(self, run: Run) -> list[Subject]:
        recovery = findings.gas_cost_recovery(run.subject.schedule)
        return [run.subject, recovery] if recovery else [run.subject]


def _carried_by(run: Run) -> list[Document]:
    return [
        statement
        for statement, its_run in statements_of(run.subject)
        if its_run.through in run.case.terms.added_in
        and run.pk in its_run.case.refunds
        and (statement.state == Document.State.DRAFT or not statement.never_in_force)
    ]
