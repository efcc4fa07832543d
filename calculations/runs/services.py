"""Starting a run, and drafting its statement."""

from calculations.inputs.models import Subject
from calculations.runs import _drafting, tasks
from calculations.runs.methods import METHODS, Asked
from calculations.runs.models import Run
from filings.audit.log import change, record
from filings.jobs.models import Job
from filings.jobs.queue import enqueue
from filings.staff.models import Role, User
from filings.workflow.models import Filing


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
    return _drafting.objections(run)


def draft_statement(*, by: User, run: Run) -> Filing:
    """The next-numbered statement, in a filing of its own."""
    return _drafting.draft_statements(by=by, runs=[run])
