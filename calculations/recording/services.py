from collections.abc import Callable, Iterator
from datetime import date

import msgspec
from django.db.models import F, QuerySet

from calculations.inputs.models import Subject
from calculations.recording.models import RecordedRun
from calculations.runs.methods import C, Method, R
from calculations.runs.models import Basis, Run
from calculations.runs.services import objections_to_drafting
from filings.audit.log import change
from filings.refusal import Refusal, refuse_any
from filings.staff.models import Role, User
from filings.statements._entries import open_entry
from filings.statements.models import PastStatement
from filings.statements.typed import Content
from filings.tariff.models import Document
from filings.workflow.registry import Finding, Severity

_STANDING = (Document.State.DRAFT, Document.State.FILED)
_Status = PastStatement.Status


class Recordable(Method[C, R]):
    """A method whose runs can be recorded as already filed. Its page includes recording/_offer.html."""

    def objection_to_drafting(self, run: Run) -> str:
        earlier = recorded_from(run)
        return f"This run has been entered already, as {earlier}." if earlier else ""

    def _enter(self, by: User, run: Run, entered: PastStatement) -> None:
        """A method with facts of its own stores them here."""
        sheet = self.sheet(run)
        wording = sheet.authority, sheet.notes, sheet.facts
        content = Content(sheet.type, sheet.title, sheet.header.effective, sheet.rates, *wording)
        entered.stored_content = msgspec.to_builtins(content)
        open_entry(by, entered, lambda saved: RecordedRun.objects.create(past=saved, run=run))


def record_as_filed(
    *,
    by: User,
    run: Run,
    number: int,
    filed_on: date | None = None,
    submission_id: str = "",
    order_case: str = "",
) -> PastStatement:
    """Enters the run's statement for approval."""
    with change(by, Role.ANALYST):
        if not isinstance(run.method, Recordable):
            raise Refusal(f"A {run.method.label} cannot be recorded from its run.")
        refuse_any(objections_to_drafting(run))
        entered = PastStatement(
            schedule=run.subject.schedule,
            number=number,
            filed_on=filed_on,
            submission_id=submission_id,
            order_case=order_case,
            evidence=f"Run {run.pk}",
        )
        run.method._enter(by, run, entered)
    return entered


def recorded_from(run: Run) -> PastStatement | None:
    found = RecordedRun.objects.filter(run=run, past__status__in=[_Status.WAITING, _Status.APPROVED]).first()
    return found.past if found else None


def statements_of(subject: Subject) -> list[tuple[Document, Run]]:
    """Its draft and filed statements in order of number, each with its run, however it came to be filed."""
    bases = Basis.objects.filter(run__subject=subject, statement__state__in=_STANDING)
    recorded = RecordedRun.objects.filter(run__subject=subject, past__status=_Status.APPROVED)
    pairs = [(each.statement, each.run) for each in bases.select_related("statement", "run")]
    pairs += [
        (each.past.statement, each.run)
        for each in recorded.select_related("past__statement", "run")
        if each.past.statement
    ]
    return sorted(pairs, key=lambda pair: pair[0].number)


def statements_in_hand(*types: str) -> QuerySet[Document]:
    """Drafted or filed, less any that was cancelled or superseded before it could take effect."""
    statements = Document.objects.filter(kind=Document.Kind.STATEMENT, series__in=types, state__in=_STANDING)
    return statements.exclude(ends__lte=F("starts"))


def second_statements(
    run: Run, statement: Document | None, rule: str, is_rival: Callable[[Run], bool]
) -> Iterator[Finding]:
    """Earlier statements for the same month or period, which `is_rival` tells by their runs."""
    for other, its_run in statements_of(run.subject):
        if not is_rival(its_run) or (statement and other.number >= statement.number):
            continue
        if other.state == Document.State.DRAFT:
            message = f"{other} is already being prepared, from {its_run}."
            fix = "Recalculate that filing, or abandon it."
            yield Finding("statement.second", Severity.ERROR, message, rule, fix)
        elif its_run.kind == run.kind and (statement or its_run != run) and not other.never_in_force:
            message = f"This would supersede {other}, which was filed from {its_run}."
            fix = "Check that a second is meant, and allow for what the first has recovered."
            yield Finding("statement.second", Severity.WARNING, message, rule, fix)
