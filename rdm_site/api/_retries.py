"""A program that lost the answer asks again, and must not get a second run."""

from collections.abc import Callable
from datetime import timedelta

from django.db import transaction

from filings.audit.log import change
from filings.audit.models import Event
from filings.jobs.models import Job

_RETRIED_WITHIN = timedelta(hours=1)
_NO_CHANGE = ("run.started", "run.finished", "run.stale", "reminder.sent", "trigger.met", "user.signed_in")


def once(start: Callable[[], Job]) -> Job:
    """Gives the job that this person has just started for the same thing, if nothing has changed since."""
    with change(None):
        job = start()
        same = Job.objects.filter(task=job.task, started_by=job.started_by, pk__lt=job.pk)
        recent = same.filter(queued_at__gt=job.queued_at - _RETRIED_WITHIN).exclude(status=Job.Status.FAILED)
        twin = next((each for each in recent if each.arguments == job.arguments), None)
        started = Event.objects.about(twin).first() if twin else None
        since = Event.objects.filter(number__gt=started.number if started else 0).exclude(
            action__in=_NO_CHANGE
        )
        if twin is None or since.exists():
            return job
        transaction.set_rollback(True)
    return twin
