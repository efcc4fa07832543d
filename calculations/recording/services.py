from datetime import date

from calculations.inputs.models import Subject
from calculations.recording.models import RecordedRun
from calculations.runs.methods import C, Method, R
from calculations.runs.models import Basis, Run
from calculations.runs.services import objections_to_drafting
from filings.audit.log import change
from filings.refusal import Refusal, refuse_any
from filings.staff.models import Role, User
from filings.statements import past
from filings.statements.models import PastStatement
from filings.statements.typed import Content
from filings.tariff.models import Document

_STANDING = (Document.State.DRAFT, Document.State.FILED)
_Status = PastStatement.Status


class Recordable(Method[C, R]):
    """A method whose runs can be recorded as already filed. Its page includes recording/_offer.html."""

    def objection_to_drafting(self, run: Run) -> str:
        earlier = recorded_from(run)
        return f"This run has been entered already, as {earlier}." if earlier else ""


def record_as_filed(*, by: User, run: Run, number: int, filed_on: date | None = None) -> PastStatement:
    """Enters the run's statement for a manager's approval."""
    with change(by, Role.ANALYST):
        if not isinstance(run.method, Recordable):
            raise Refusal(f"{run.method.label}s are recorded from their own page.")
        refuse_any(objections_to_drafting(run))
        sheet = run.method.sheet(run)
        content = Content(
            sheet.type,
            sheet.title,
            sheet.header.effective,
            sheet.rates,
            sheet.authority,
            sheet.notes,
            sheet.facts,
        )
        entered = past.enter(
            by=by,
            schedule=run.subject.schedule,
            content=content,
            number=number,
            filed_on=filed_on,
            evidence=f"Run {run.pk}",
        )
        RecordedRun.objects.create(past=entered, run=run)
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
