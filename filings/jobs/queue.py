"""Putting work on the queue."""

import logging
from collections.abc import Callable
from functools import cache, partial
from time import sleep
from typing import Any

from celery import Task, current_app, shared_task
from django.db import transaction
from django.utils import timezone
from kombu.exceptions import OperationalError

from filings.audit.log import change, record
from filings.jobs.claims import Claim, work_on
from filings.jobs.models import Job
from filings.refusal import Refusal, refuse_any
from filings.staff.models import Role, User

logger = logging.getLogger(__name__)


def job_task(work: Callable[[Claim], None]) -> "Task[[int], None]":
    """Makes a Celery task of a function that ends in `claim.finishing()`. Stored jobs know it by its name."""

    @shared_task(name=f"{work.__module__}.{work.__name__}")
    def task(job_id: int) -> None:
        work_on(job_id, work)

    return task


def enqueue(
    task: "Task[[int], None]", *, by: User | None, title: str, back_url: str = "/", **arguments: Any
) -> Job:
    job = Job.objects.create(
        task=task.name, title=title, arguments=arguments, started_by=by, back_url=back_url
    )
    transaction.on_commit(partial(send, job))
    return job


def send(job: Job) -> None:
    try:
        current_app.send_task(job.task, [job.pk], retry=False)
    except OperationalError as error:
        logger.warning("Job %s will wait for the broker to come back: %s", job.pk, error)


def _cancel(*, by: User, job: Job) -> None:
    """Its worker finds out at its next step, and stores nothing more."""
    with change(by, *() if job.started_by_id == by.pk else (Role.ADMINISTRATOR,)):
        ended = {"status": Job.Status.FAILED, "step": "Cancelled", "finished_at": timezone.now()}
        if not Job.objects.filter(pk=job.pk, finished_at=None).update(
            problems=[f"{by} cancelled it."], **ended
        ):
            raise Refusal("It has finished already.")
        record(by, "job.cancelled", job, f"Cancelled {job.title}.")


def requeue_interrupted_jobs() -> None:
    """For a lone worker at its start, which need not wait for leases to end. A lost claim stores nothing."""
    Job.objects.filter(status=Job.Status.RUNNING).update(
        status=Job.Status.QUEUED, percent=0, step="Starting again after an interruption"
    )


@cache
def _find_tasks() -> None:
    """Once, since Celery runs all of Django's system checks each time."""
    current_app.loader.import_default_modules()


def work_through_queue() -> None:
    """Does all waiting work in this process, for a command that cannot count on a worker."""
    _find_tasks()
    while job := Job.objects.claimable().last():
        current_app.tasks[job.task](job.pk)


def finish(job: Job | None) -> None:
    """Does one job in this process, or waits for the worker that took it first. A failure is a refusal."""
    _find_tasks()
    while job and not job.is_finished:
        current_app.tasks[job.task](job.pk)
        job.refresh_from_db()
        sleep(0 if job.is_finished else 0.05)
    refuse_any(job.problems if job else [])
