from celery import shared_task

from filings.jobs.models import Job
from filings.jobs.queue import send


@shared_task
def resend_waiting_jobs() -> None:
    """Picks up after a lost message or a dead worker. A second message for a job does no harm."""
    for job in Job.objects.claimable().order_by("pk"):
        send(job)
