"""A job's parts, which any idle worker may take. The job does the rest itself, so one worker is enough."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from celery import Task, current_app

from filings.audit.log import change
from filings.jobs.claims import Claim
from filings.jobs.models import Job
from filings.jobs.queue import enqueue, finish


@contextmanager
def shared_out(claim: Claim, task: "Task[[int], None]", parts: Mapping[int, str]) -> Iterator[list[Job]]:
    """`parts` are titles, by a number that the task finds as its `part`. They are deleted afterwards."""
    whole = claim.job
    asked: dict[str, Any] = {"by": whole.started_by, "back_url": whole.get_absolute_url(), "whole": whole.pk}
    with change(None):
        Job.objects.filter(task=task.name, arguments__whole=whole.pk).delete()  # of an interrupted attempt
        jobs = [
            enqueue(task, title=title, part=part, **asked, **whole.arguments) for part, title in parts.items()
        ]
    try:
        yield jobs
    finally:
        Job.objects.filter(pk__in=[each.pk for each in jobs]).delete()


def hand_in(claim: Claim, answer: str) -> None:
    """Ends a part. Only the whole job stores anything that lasts."""
    with claim.finishing():
        Job.objects.filter(pk=claim.job.pk).update(arguments=claim.job.arguments | {"answer": answer})


def answers(claim: Claim, parts: list[Job], *, percent: int) -> list[str]:
    """In their order. Other workers take parts from the front, so this one starts at the back."""
    own = Job.objects.filter(pk__in=[each.pk for each in parts])
    while waiting := list(own.claimable().order_by("-pk")):
        claim.progress(percent - percent * len(waiting) // (len(parts) + 1), waiting[0].title)
        current_app.tasks[waiting[0].task](waiting[0].pk)
    for each in parts:
        each.refresh_from_db()
        finish(each)
    return [each.arguments["answer"] for each in parts]
