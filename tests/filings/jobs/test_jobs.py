from datetime import timedelta

import pytest
from django.utils import timezone

from filings.jobs.claims import work_on
from filings.jobs.models import Job
from filings.refusal import Refusal
from filings.tariff.models import Company


@pytest.fixture
def job(db):
    return Job.objects.create(task="test", title="Test job")


def add_company(claim):
    with claim.finishing():
        Company.objects.create(name=f"Attempt {claim.job.attempt}")


def fall_silent():
    Job.objects.update(status=Job.Status.RUNNING, heartbeat_at=timezone.now() - timedelta(hours=1))


def test_a_job_delivered_twice_is_done_once(job):
    work_on(job.pk, add_company)
    work_on(job.pk, add_company)
    assert Company.objects.count() == 1


def test_a_worker_that_lost_its_job_stores_nothing(job):
    def overtaken(claim):
        fall_silent()
        work_on(job.pk, add_company)
        add_company(claim)

    work_on(job.pk, overtaken)
    assert [company.name for company in Company.objects.all()] == ["Attempt 2"]


def test_a_refusal_fails_the_job_with_its_causes_and_stores_nothing(job):
    def refuse(claim):
        with claim.finishing():
            Company.objects.create(name="Half stored")
            raise Refusal("First.", "Second.")

    work_on(job.pk, refuse)
    job.refresh_from_db()
    assert (job.status, job.problems, Company.objects.count()) == ("failed", ["First.", "Second."], 0)


def test_a_job_that_keeps_killing_its_worker_is_given_up(job):
    Job.objects.update(attempt=3)
    fall_silent()
    work_on(job.pk, add_company)
    job.refresh_from_db()
    assert (job.status, Company.objects.count()) == ("failed", 0)
