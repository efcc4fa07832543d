from datetime import timedelta

import pytest
from django.db import OperationalError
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


def test_a_job_outlives_a_database_outage(job):
    def cut_off(claim):
        raise OperationalError("The server closed the connection.")

    with pytest.raises(OperationalError):
        work_on(job.pk, cut_off)
    Job.objects.update(heartbeat_at=timezone.now() - timedelta(hours=1))
    work_on(job.pk, add_company)
    assert [company.name for company in Company.objects.all()] == ["Attempt 2"]


def test_the_list_shows_why_a_job_failed_in_a_fixed_number_of_queries(
    client, analyst, django_assert_max_num_queries
):
    for number in range(20):
        Job.objects.create(
            title="Test job", started_by=analyst, status="failed", problems=[f"Cause {number}."]
        )
    client.force_login(analyst)
    with django_assert_max_num_queries(8):
        assert "Cause 19." in client.get("/jobs/").text
