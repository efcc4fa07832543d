"""A worker's hold on a job."""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from threading import Event, Thread
from time import monotonic

from django.conf import settings
from django.db import DatabaseError, OperationalError, connection, transaction
from django.db.models import F
from django.utils import timezone

from filings.audit.log import change, record
from filings.jobs.models import Job, JobQuerySet
from filings.jobs.turns import Turns
from filings.refusal import Refusal

logger = logging.getLogger(__name__)

MOST_ATTEMPTS = 3
_LONGEST_BEAT = 3  # seconds


class ClaimLost(Exception):
    """Another worker has taken the job over, or it has been stopped."""


class Claim:
    def __init__(self, job: Job) -> None:
        self.job = job
        self.result_url = job.back_url
        self._turns = Turns()
        self._gauge: Callable[[], int] | None = None  # the percent, for work that cannot report it itself

    def progress(self, percent: int, step: str) -> None:
        """A job that stores in many transactions calls this in each, which also lets others write."""
        self._report(percent, step)
        transaction.on_commit(self._turns.give_way)

    def _report(self, percent: int, step: str) -> None:
        """For work that holds no lock, and so has nothing to give way with."""
        if not self._held().update(percent=percent, step=step, heartbeat_at=timezone.now()):
            raise ClaimLost

    @contextmanager
    def finishing(self) -> Iterator[None]:
        """Store the results inside this. They commit with the job's end, so they are never stored twice."""
        with change(None):
            if not self._held().exists():
                raise ClaimLost
            yield
            self._held().update(
                status=Job.Status.DONE,
                percent=100,
                step="Done",
                result_url=self.result_url,
                finished_at=timezone.now(),
            )

    def fail(self, problems: list[str]) -> None:
        job = self.job
        with change(None):
            ended = {"status": Job.Status.FAILED, "step": "Stopped", "finished_at": timezone.now()}
            if self._held().update(problems=problems, **ended):
                record(job.started_by, "job.failed", job, f"{job.title} stopped: {problems[0]}")

    @contextmanager
    def kept_alive(self) -> Iterator[None]:
        stop = Event()
        Thread(target=self._beat, args=[stop], daemon=True).start()
        try:
            yield
        finally:
            stop.set()

    def _beat(self, stop: Event) -> None:
        minutes, began = settings.RDM_JOB_MINUTES, monotonic()
        while not stop.wait(min(settings.RDM_JOB_LEASE_SECONDS / 4, _LONGEST_BEAT)):
            try:
                if monotonic() - began > minutes * 60:
                    self.fail(
                        [f"It was stopped after {minutes} minutes, which is the limit (RDM_JOB_MINUTES)."]
                    )
                    return
                gauged = {"percent": self._gauge()} if self._gauge else {}
                self._held().update(heartbeat_at=timezone.now(), **gauged)
            except DatabaseError:
                logger.warning("Job %s missed a heartbeat", self.job.pk, exc_info=True)
            finally:
                connection.close()

    def _held(self) -> JobQuerySet:
        return Job.objects.filter(pk=self.job.pk, status=Job.Status.RUNNING, attempt=self.job.attempt)


def work_on(job_id: int, work: Callable[[Claim], None]) -> None:
    """Does the job if nobody else has it. Safe to call any number of times."""
    if not Job.objects.claimable().filter(pk=job_id).exists():
        return  # without queueing for the write lock
    with change(None):
        taken = {"status": Job.Status.RUNNING, "attempt": F("attempt") + 1, "heartbeat_at": timezone.now()}
        if not Job.objects.claimable().filter(pk=job_id).update(**taken):
            return
        claim = Claim(Job.objects.select_related("started_by").get(pk=job_id))
    if claim.job.attempt > MOST_ATTEMPTS:
        claim.fail([f"The worker was interrupted {MOST_ATTEMPTS} times while doing this. Start it again."])
        return
    logger.info("Job %s started: %s", job_id, claim.job, extra={"job": job_id, "attempt": claim.job.attempt})
    try:
        with claim.kept_alive():
            work(claim)
        logger.info("Job %s finished", job_id, extra={"job": job_id})
    except ClaimLost:
        logger.info("Job %s was stopped, or taken over by another worker", job_id)
    except Refusal as refusal:
        claim.fail([str(problem) for problem in refusal.problems])
    except OperationalError:
        # The database is away or locked, which is no fault of the job. It is retried when its lease ends.
        raise
    except Exception:
        logger.exception("Job %s failed", job_id, extra={"job": job_id})
        claim.fail(
            [f"An unexpected fault stopped this. The server's log has the details, under job {job_id}."]
        )
