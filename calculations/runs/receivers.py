"""What follows a change: stale runs are marked and triggers tested, in the background."""

from typing import Any

from django.dispatch import receiver

from calculations.inputs.changes import mark_changed, subject_changed
from calculations.inputs.models import Subject
from calculations.runs import tasks
from filings.jobs.models import Job
from filings.jobs.queue import enqueue
from filings.staff.models import User
from filings.tariff.models import Schedule
from filings.tariff.signals import register_changed


@receiver(subject_changed)
def queue_follow_up(subject: Subject, by: User | None, **_: Any) -> None:
    waiting = Job.objects.filter(task=tasks.follow_change.name, status=Job.Status.QUEUED)
    if not waiting.filter(arguments__subject=subject.pk).exists():
        enqueue(
            tasks.follow_change,
            by=by,
            title=f"Checking {subject} after a change",
            back_url=subject.get_absolute_url(),
            subject=subject.pk,
        )


@receiver(register_changed)
def filed_rates_changed(schedule: Schedule, by: User | None, **_: Any) -> None:
    for subject in Subject.objects.filter(schedule=schedule):
        mark_changed(subject, by)
