"""No command destroys or misleads, and nothing that is stuck stops the rest."""

import shutil
import signal
import subprocess
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import urlsplit

import psycopg
import pytest

from tests.commands import RDM, rdm
from tests.servers import wait_for
from tests.shared import ROOT


@pytest.mark.parametrize(
    "command", [("migrate", "publication", "zero"), ("loaddata", "people.json"), ("flush", "--no-input")]
)
def test_a_command_that_destroys_data_is_refused(small, command):
    people, result = small.count("staff_user"), small.rdm(*command)
    assert (result.returncode, "add --destroy-data" in result.stderr) == (1, True)
    assert (small.count("staff_user"), small.count("publication_proof")) == (people, 0)


def test_the_flag_lets_it_through(small):
    small.run("migrate", "publication", "zero", "--destroy-data")
    assert small.count("sqlite_master WHERE name = 'publication_proof'") == 0
    assert "Run rdm migrate first" in small.rdm("verify").stderr


def test_what_is_done_with_plain_sql_is_named_with_no_head_given(small):
    with small.connect() as connection:
        connection.execute("DROP TRIGGER audit_event_guard_delete")
        connection.execute("DELETE FROM audit_event WHERE number = (SELECT max(number) FROM audit_event)")
        connection.execute("UPDATE api_token SET owner_id = 1")
    result = small.rdm("verify")
    assert result.returncode == 1
    for fault in ("cut short", "guards against change are down on audit_event", "The owner_id of token 1"):
        assert fault in result.stdout


def test_help_lists_the_products_commands(tmp_path):
    text = rdm("--help", RDM_DATA_DIR=tmp_path).stdout
    assert all(f"\n  {name} " in text for name in ("backup", "migrate", "reconcile", "surcharge", "verify"))
    assert "sqlsequencereset" not in text


def test_a_command_finds_the_installations_settings_and_names_its_database(small, tmp_path):
    (tmp_path / "rdm.env").write_text(
        f'# Its own.\nRDM_DATA_DIR="{small.folder}"\nRDM_SECRET_KEY=$tarts-oddly\n'
    )
    asked = "from django.conf import settings; print(settings.SECRET_KEY)"
    result = rdm("shell", "--no-imports", "--command", asked, RDM_ENV_FILE=tmp_path / "rdm.env")
    assert (result.stdout, result.stderr) == (
        "$tarts-oddly\n",
        f"Database: SQLite, {small.folder}/rdm.sqlite3\n",
    )
    assert "cannot be read" in rdm("verify", RDM_ENV_FILE=tmp_path / "absent").stderr


def test_a_killed_backup_leaves_no_file(large, tmp_path):
    (folder := tmp_path / "backups").mkdir()
    with large.connect() as connection:
        connection.execute("BEGIN; LOCK TABLE runs_run")
        backup = large.start(*RDM, "backup", folder / "today.zip")
        wait_for(lambda: large.count("pg_locks WHERE NOT granted"), "the backup")
        large.kill(backup)
    assert list(folder.iterdir()) == []


def test_a_restore_that_is_killed_after_its_commit_leaves_the_rows_guarded(install, seeded_backup):
    target = install("sqlite")
    dying = "import os; from rdm_site.backups import restoring; from pathlib import Path; "
    dying += f"restoring.prepare_database = lambda: os._exit(9); restoring.restore(Path('{seeded_backup}'))"
    assert target.rdm("shell", "--command", dying).returncode == 9
    assert "Nothing has been altered" in target.run("verify")


def test_a_paused_holder_of_the_write_lock_is_reported_and_cut_off(install, redis):
    limits = {"RDM_IDLE_SECONDS": 20, "RDM_SERVER_THREADS": 1}
    large = install("postgresql", seeded=True, REDIS_URL=redis.url, **limits)
    large.serve("--port=0")
    holding = "import time; from filings.audit.log import change\nwith change(None): time.sleep(600)"
    holder = large.start(*RDM, "shell", "--command", holding)
    wait_for(lambda: large.count("pg_locks WHERE locktype = 'advisory'"), "the lock")
    holder.send_signal(signal.SIGSTOP)
    with ThreadPoolExecutor() as pool:
        signing_in = pool.submit(large.sign_in)
        assert large.visitor().get("/health/ready/").json()["writes"] == "blocked"
        assert (large.visitor().get("/health/live/").status_code, signing_in.done()) == (200, False)
        signing_in.result()
    assert large.visitor().get("/health/ready/").json()["writes"] == "ok"


def test_the_applications_role_can_work_and_cannot_drop_a_guard(install):
    owner = install("postgresql", seeded=True)
    url = urlsplit(owner.settings["DATABASE_URL"])
    psql = [shutil.which("psql"), url.geturl(), f"--set=owner={url.username}", "--set=password=invented"]
    subprocess.run([*psql, f"--file={ROOT / 'deploy/roles.sql'}"], check=True, capture_output=True)
    limited = install("sqlite")
    limited.settings["DATABASE_URL"] = url._replace(
        netloc=f"rdm_app:invented@{url.hostname}:{url.port}"
    ).geturl()
    limited.serve("--port=0")
    limited.sign_in().submit("/runs/1/again/")
    limited.settles_clean()
    limited.run("backup", limited.folder / "own.zip")
    for sql in (
        "DROP TRIGGER audit_event_guard ON audit_event",
        "ALTER TABLE audit_event DISABLE TRIGGER USER",
    ):
        with pytest.raises(psycopg.errors.InsufficientPrivilege), limited.connect() as connection:
            connection.execute(sql)
