"""Starting a run, and drafting its statement."""

from calculations.inputs.models import Subject
from calculations.runs import tasks
from calculations.runs.freshness import why_stale
from calculations.runs.methods import METHODS, Asked
from calculations.runs.models import Basis, Run
from filings.audit.log import change, record, save_valid
from filings.jobs.models import Job
from filings.jobs.queue import enqueue
from filings.refusal import refuse_any
from filings.staff.models import Role, User
from filings.statements._spans import lay_out_like_the_last
from filings.tariff.models import Document
from filings.tariff.services import new_document, set_rates
from filings.workflow.drafting import open_filing
from filings.workflow.models import Filing
from filings.workflow.registry import Severity


def start_run(*, by: User, subject: Subject, method: str, asked: Asked, back_url: str = "") -> Job:
    with change(by, Role.ANALYST):
        title = f"{METHODS[method].label}: {subject}"
        back_url = back_url or subject.get_absolute_url()
        job = enqueue(
            tasks.calculate,
            by=by,
            title=title,
            back_url=back_url,
            subject=subject.pk,
            method=method,
            asked=asked,
        )
        record(by, "run.started", job, f"Started {title}.", asked=asked)
    return job


def objections_to_drafting(run: Run) -> list[str]:
    if run.is_what_if:
        return ["A what-if cannot be filed."]
    if run.notice_days is None:
        return ["This run sets no rate, so there is no statement to draft."]
    if basis := run.bases.filter(statement__state__in=[Document.State.DRAFT, Document.State.FILED]).first():
        return [f"{basis.statement} was drafted from this run."]
    if objection := run.method.objection_to_drafting(run):
        return [objection]
    if stale := why_stale(run):
        return [f"This run is stale. {stale}"]
    return [each.message for each in run.method.findings(run, None) if each.severity == Severity.ERROR]


def draft_statement(*, by: User, run: Run) -> Filing:
    """The next-numbered statement, in a filing of its own."""
    with change(by, Role.ANALYST):
        refuse_any(objections_to_drafting(run))
        sheet, schedule = run.method.sheet(run), run.subject.schedule
        statement = new_document(
            schedule,
            Document.Kind.STATEMENT,
            sheet.type,
            effective=sheet.header.effective,
            notice_days=run.notice_days,
            notice_basis=run.notice_basis,
            source=run.method_key,
            title=sheet.title,
            authority=sheet.authority,
            facts=sheet.facts,
            body=sheet.notes,
        )
        lay_out_like_the_last(statement)
        save_valid(statement)
        set_rates(statement, sheet.rates)
        Basis.objects.create(statement=statement, run=run)
        filing = Filing(
            schedule=schedule,
            title=str(statement),
            effective=statement.effective,
            explanation=run.method.letter_paragraph(run),
        )
        open_filing(by=by, filing=filing, documents=[statement], preparers=run.method.preparers(run))
        record(by, "filing.based_on_run", filing, f"Took its figures from {run}.", run=run.pk)
    return filing
