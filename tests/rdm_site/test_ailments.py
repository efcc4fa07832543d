"""An installation says when it is ill."""

from collections import namedtuple
from datetime import timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import OperationalError, connection
from django.utils import timezone

from calculations.inputs import _large
from calculations.inputs.models import Upload
from filings.audit.log import change, record
from filings.jobs import _vitals
from filings.jobs.claims import ClaimLost, work_on
from filings.jobs.models import Job
from filings.jobs.queue import work_through_queue
from filings.tariff.models import Company
from rdm_site import _ailments, tasks
from tests.calculations.books import Office
from tests.filings.audit.tampering import tamper
from tests.helpers import PASSWORD
from tests.rdm_site.api.clients import Program
from tests.servers import wait_for


def amiss(client):
    response = client.get("/health/ready/")
    found = {part: state for part, state in response.json().items() if state != "ok" and part != "status"}
    assert response.status_code == (503 if found else 200)
    return found


@pytest.fixture
def admin(client, administrator):
    client.force_login(administrator)
    return client


def test_a_silent_beat_is_told_from_silent_workers(admin, monkeypatch):
    monkeypatch.setattr(_ailments, "SERVING_SINCE", [timezone.now() - timedelta(minutes=4)])
    assert amiss(admin) == {"beat": "silent"}
    _vitals.report(_vitals.BEAT)
    assert amiss(admin) == {"worker": "silent"}
    assert "Every worker is silent" in admin.get("/").text
    tasks._pulse()
    assert amiss(admin) == {}


def test_a_demonstration_is_spared_only_the_call_for_a_backup(admin, schedule):
    Company.objects.update(is_invented=True)
    _vitals.Vital.objects.create(name=_vitals.BACKUP, at=timezone.now() - timedelta(days=9))
    _vitals.report_verification(["Event 3 is missing."])
    page = admin.get("/").text
    assert ("Event 3 is missing." in page, "The last backup" in page) == (True, False)


def test_the_last_backup_grows_old(client, administrator, analyst, clock):
    clock("2025-03-01")
    with change(analyst):
        record(analyst, "user.signed_in", analyst, "The first event.")
    clock("2025-03-04")
    assert amiss(client) == {"backup": "old"}
    for user, is_told in ((administrator, True), (analyst, False)):
        client.force_login(user)
        assert ("No backup has been made" in client.get("/").text) == is_told
    _vitals.report(_vitals.BACKUP)
    assert amiss(client) == {}


def test_a_full_disk_is_not_taken_for_too_many_attempts(client, analyst, monkeypatch):
    def full(execute, sql, *rest):
        if sql.startswith("INSERT"):
            raise OperationalError("database or disk is full")
        return execute(sql, *rest)

    monkeypatch.setattr(_ailments.shutil, "disk_usage", lambda _: namedtuple("Usage", "free")(0))
    assert amiss(client) == {"disk": "full"}
    with connection.execute_wrapper(full):
        response = client.post("/accounts/login/", {"login": "analyst", "password": PASSWORD})
    assert (response.status_code, "disk is full" in response.text) == (503, True)


def test_the_daily_verification_is_shown_to_auditors_and_in_health(client, auditor, schedule, analyst, clock):
    clock("2025-03-01")
    Office(schedule, analyst)
    work_through_queue()
    tasks._verify_when_due()
    client.force_login(auditor)
    assert "nothing had been altered" in client.get("/audit/").text
    tamper("UPDATE audit_event SET summary = 'x' WHERE number = 1")
    clock("2025-03-02 11:00")
    tasks._verify_when_due()
    client.force_login(auditor)
    assert "Event 1 (mechanism.added) has been altered" in client.get("/audit/").text
    assert amiss(client) == {"verify": "failed"}


@pytest.mark.django_db(transaction=True)
def test_a_job_past_its_time_limit_is_stopped_and_stores_nothing(settings, analyst):
    settings.RDM_JOB_MINUTES, settings.RDM_JOB_LEASE_SECONDS = 0, 1
    job = Job.objects.create(task="test", title="Endless work", started_by=analyst)

    def work(claim):
        wait_for(Job.objects.filter(status="failed").exists, "the limit")
        with claim.finishing():
            Job.objects.create(task="test", title="Its result")

    work_on(job.pk, work)
    assert "which is the limit (RDM_JOB_MINUTES)" in Job.objects.get().problems[0]


def test_a_cancelled_job_stores_nothing(client, analyst, manager):
    job = Job.objects.create(task="test", title="Long work", started_by=analyst)

    def work(claim):
        for user, status in ((manager, 403), (analyst, 302)):
            client.force_login(user)
            assert client.post(f"/jobs/{job.pk}/cancel/").status_code == status
        with pytest.raises(ClaimLost), claim.finishing():
            Job.objects.create(task="test", title="Its result")

    work_on(job.pk, work)
    assert list(Job.objects.values_list("status", "problems")) == [("failed", ["analyst cancelled it."])]


@pytest.mark.parametrize(
    ("error", "status", "code"), [(OperationalError, 503, "unavailable"), (KeyError, 500, "fault")]
)
def test_a_program_is_told_of_a_fault_in_json(analyst, error, status, code):
    def fail(execute, sql, *rest):
        if "tariff_company" in sql:
            raise error
        return execute(sql, *rest)

    client = Program(analyst).client
    client.raise_request_exception = False
    with connection.execute_wrapper(fail):
        response = client.get("/api/v1/companies/")
    assert (response.status_code, response.json()["code"]) == (status, code)


def test_a_large_file_is_read_in_a_job_and_its_names_can_still_be_matched(
    client, schedule, analyst, monkeypatch
):
    monkeypatch.setattr(_large, "LARGE", 10)
    mechanism = Office(schedule, analyst).mechanism
    client.force_login(analyst)
    file = SimpleUploadedFile("big.csv", b"month,class,quantity\n2031-01,Homes,5\n")
    progress = client.post(f"/inputs/{mechanism.pk}/forecast/", {"file": file}).url
    work_through_queue()
    form = client.get(progress).context["job"].back_url
    assert "Read the class “Homes” as" in client.get(form).text
    progress = client.post(form, {"alias": '["class", "Homes", "SC1"]'}).url
    work_through_queue()
    upload = Upload.objects.get(name="big.csv")
    assert (client.get(progress).url, upload.rows.get().service_class) == (upload.get_absolute_url(), "SC1")
