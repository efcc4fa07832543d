import json
import logging
import re
import stat
from datetime import date, timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import OperationalError, connection
from django.template import Context, Template
from django.utils import timezone

from filings.jobs.models import Job
from rdm_site.logs import JsonFormatter
from rdm_site.settings.secret import stored_secret_key
from tests.commands import rdm
from tests.servers import spare_port
from tests.shared import ROOT


def test_an_https_address_is_all_that_the_deployment_check_needs(tmp_path):
    command = ["check", "--deploy", "--fail-level=WARNING"]
    result = rdm(*command, RDM_DATA_DIR=tmp_path, RDM_SITE_URL="https://rdm.example.com")
    assert (result.returncode, result.stdout) == (0, "System check identified no issues (0 silenced).\n")


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("RDM_SITE_URL", "rdm.example.com"),
        ("RDM_REQUIRE_TOTP", "ture"),
        ("RDM_MAX_UPLOAD_MB", "2GB"),
        ("RDM_LOG_FORMAT", "xml"),
        ("RDM_OIDC_ISSUER", "https://id.example.com"),
        ("DATABASE_URL", "rdm"),
        ("DATABASE_URL", f"postgres://rdm@127.0.0.1:{spare_port()}/rdm"),
        ("EMAIL_URL", "mail.example.com"),
        ("REDIS_URL", "localhost"),
    ],
    ids=lambda value: value[:15],
)
def test_a_mistake_in_the_environment_is_named_without_a_traceback(tmp_path, name, value):
    result = rdm("migrate", RDM_DATA_DIR=tmp_path, **{name: value})
    assert result.returncode == 1
    assert name in result.stderr
    assert "Traceback" not in result.stderr


def test_each_installation_makes_its_own_secret_and_keeps_it_private(tmp_path):
    (other := tmp_path / "other").mkdir()
    assert stored_secret_key(tmp_path) == stored_secret_key(tmp_path) != stored_secret_key(other)
    assert stat.S_IMODE((tmp_path / "secret_key").stat().st_mode) == 0o600


def test_every_setting_is_in_the_manual():
    source = "".join(path.read_text() for path in (ROOT / "rdm_site/settings").glob("*.py"))
    manual = (ROOT / "docs/operations.md").read_text()
    assert [name for name in re.findall(r'"(RDM_\w+|\w+_URL)"', source) if f"`{name}`" not in manual] == []


def test_pages_forbid_foreign_and_inline_script(client, analyst):
    policy = client.get("/accounts/login/")["Content-Security-Policy"]
    assert "default-src 'self'" in policy
    assert "unsafe" not in policy


def test_dates_are_written_out():
    assert Template("{{ day }}").render(Context({"day": date(2014, 11, 1)})) == "November 1, 2014"


@pytest.mark.parametrize(
    ("accept", "kind"), [("text/html,*/*;q=0.8", "text/html"), ("*/*", "application/json")]
)
def test_an_upload_past_the_limit_is_refused_with_the_limit(client, analyst, settings, accept, kind):
    settings.RDM_MAX_UPLOAD_MB = 1
    client.force_login(analyst)

    def upload(megabytes):
        file = SimpleUploadedFile("billed.csv", b"0" * (megabytes << 20))
        return client.post("/jobs/", {"file": file}, headers={"accept": accept})

    assert upload(1).status_code == 200
    refused = upload(3)
    assert (refused.status_code, refused["Content-Type"].split(";")[0]) == (413, kind)
    assert "This upload is 3 MB, and the limit is 1 MB." in refused.text


def test_a_request_is_one_line_of_json_without_its_query(client, analyst, caplog):
    client.force_login(analyst)
    with caplog.at_level(logging.INFO, "rdm_site"):
        client.get("/jobs/?code=secret")
    [line] = [JsonFormatter().format(record) for record in caplog.records]
    expected = {"level": "INFO", "method": "GET", "path": "/jobs/", "status": 200, "user": "analyst"}
    assert json.loads(line).items() >= expected.items()
    assert "secret" not in line


@pytest.mark.parametrize("ending", [".ics", ".ics/", ".ic"])
def test_no_calendar_address_is_logged_though_it_fails_or_is_mistyped(client, db, caplog, ending):
    with caplog.at_level(logging.INFO, "rdm_site"):
        assert client.get(f"/calendar/feed/very-secret_1{ending}").status_code == 404
    lines = [JsonFormatter().format(record) for record in caplog.records]
    assert [("/calendar/feed/" in line, "secret" in line) for line in lines] == [(True, False)] * 2


def test_a_traceback_stays_on_its_line(caplog):
    try:
        raise ValueError("first\nsecond")
    except ValueError:
        logging.getLogger("filings").exception("Failed")
    [line] = JsonFormatter().format(caplog.records[0]).splitlines()
    assert json.loads(line)["exception"].endswith("ValueError: first\nsecond")


def test_work_that_nobody_takes_up_fails_readiness_and_shows_on_the_list(client, analyst):
    Job.objects.create(task="test", title="Test job")
    assert client.get("/health/ready/").json() == dict.fromkeys(
        [
            "status",
            "database",
            "broker",
            "jobs",
            "writes",
            "beat",
            "worker",
            "disk",
            "mail",
            "backup",
            "verify",
        ],
        "ok",
    )
    Job.objects.update(queued_at=timezone.now() - timedelta(minutes=6))
    ready = client.get("/health/ready/")
    assert (ready.status_code, ready.json()["jobs"]) == (503, "overdue")
    assert client.get("/health/").status_code == 200
    client.force_login(analyst)
    assert "1 job has waited more than five minutes" in client.get("/jobs/").text


def test_without_its_database_the_server_is_alive_but_not_healthy(client, db):
    def refuse(*_):
        raise OperationalError("The server closed the connection.")

    with connection.execute_wrapper(refuse):
        statuses = [client.get(f"/health/{check}").status_code for check in ("live/", "", "ready/")]
    assert statuses == [200, 503, 503]
