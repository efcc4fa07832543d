"""The worker that `rdm serve` runs in its own process."""

from threading import Event

import pytest
from django.conf import settings
from django.db import connections
from django.utils import timezone

from filings.audit.log import change
from filings.jobs.models import Job
from filings.jobs.queue import enqueue, job_task
from rdm_site.embedded import embedded_worker
from tests.servers import wait_for

pytestmark = [
    pytest.mark.django_db(transaction=True),
    pytest.mark.skipif(bool(settings.REDIS_URL), reason="With Redis, workers are separate processes."),
]

go_on, used_connections = Event(), []


@job_task
def short(claim):
    used_connections.append(connections["default"])
    with claim.finishing():
        pass


@job_task
def long(claim):
    """Like an import, it takes the write lock again as soon as it lets go."""
    for _ in range(600):
        with change(None):
            claim.progress(50, "Storing")
            if go_on.wait(0.2):
                break
    with claim.finishing():
        pass


@job_task
def faulty(claim):
    raise ZeroDivisionError


def outcome(job):
    return wait_for(lambda: Job.objects.filter(pk=job.pk, finished_at__isnull=False).first(), job).status


def test_it_outlives_faults_runs_short_work_beside_long_and_closes_its_connections():
    with embedded_worker():
        slow = enqueue(long, by=None, title="Long")
        wait_for(lambda: Job.objects.filter(step="Storing").exists(), "the long job")
        faults = [enqueue(faulty, by=None, title="Faulty") for _ in range(5)]
        assert outcome(enqueue(short, by=None, title="Short")) == "done"
        assert {outcome(job) for job in faults} == {"failed"}
        assert Job.objects.get(pk=slow.pk).status == "running"
        wait_for(lambda: used_connections[-1].connection is None, "the worker to close its connection")
        go_on.set()
        assert outcome(slow) == "done"


def test_an_interrupted_job_does_not_wait_for_its_lease_after_a_restart(settings):
    settings.RDM_JOB_LEASE_SECONDS = 3600
    job = Job.objects.create(task=short.name, status="running", attempt=1, heartbeat_at=timezone.now())
    with embedded_worker():
        assert outcome(job) == "done"
