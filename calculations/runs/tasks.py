from calculations.inputs.models import Subject
from calculations.runs.computing import compute
from calculations.runs.freshness import mark_stale_runs
from calculations.runs.methods import METHODS
from filings.jobs.claims import Claim
from filings.jobs.queue import job_task
from filings.staff.models import User


@job_task
def calculate(claim: Claim) -> None:
    arguments, by = claim.job.arguments, User.objects.get(pk=claim.job.started_by_id or 0)
    computed = compute(
        arguments["subject"], arguments["method"], arguments["asked"], by=by, progress=claim.progress
    )
    with claim.finishing():
        claim.result_url = computed.store().get_absolute_url()


@job_task
def follow_change(claim: Claim) -> None:
    """Both steps can be repeated without harm, so each commits by itself."""
    if subject := Subject.objects.filter(pk=claim.job.arguments["subject"]).first():  # unless removed since
        for method in METHODS.values():
            method.follow_change(subject.specific)
        mark_stale_runs(subject)
    with claim.finishing():
        pass
