import hashlib
import json
import sqlite3
import stat
import zipfile
from pathlib import Path
from random import Random

import psycopg
import pytest

from filings.refusal import Refusal
from rdm_site.backups.restoring import check
from tests.drills.installation import Installation
from tests.filings.reading import samples

STORED = sorted(Path(__file__).with_name("backups").glob("*.zip"))
DATABASES = ["sqlite", "postgresql"]

# Every field of every model, as the product reads it, less what belongs to one installation alone.
DESCRIBE = """
import hashlib, json
from django.apps import apps

for model in apps.get_models(include_auto_created=True):
    if model._meta.app_label not in ("sessions", "rdm_site") and model._meta.label != "jobs.Vital":
        for row in model._base_manager.order_by("pk").values():
            text = json.dumps(row, sort_keys=True, default=repr)
            print(model._meta.label, hashlib.sha256(text.encode()).hexdigest())
"""


def described(installation):
    return sorted(installation.run("shell", "--no-imports", "--command", DESCRIBE).splitlines())


def rewritten(source, target, change):
    """A copy of a backup, after `change` has edited its members."""
    with zipfile.ZipFile(source) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    manifest = json.loads(members["manifest.json"])
    change(manifest, members)
    target.write_bytes(samples.zipped(members | {"manifest.json": json.dumps(manifest)}))
    return target


def test_every_value_survives_the_way_to_postgresql_and_back(install, seeded_backup, tmp_path):
    there, back = install("postgresql", backup=seeded_backup), install("sqlite")
    there.run("backup", tmp_path / "back.zip")
    back.run("restore", tmp_path / "back.zip")
    original = described(Installation(seeded_backup.parent))
    kinds = {line.split()[0] for line in original}
    assert {"api.Token", "audit.StoredFile", "mechanisms.Mechanism", "runs.Run"} < kinds
    assert described(there) == described(back) == original
    assert stat.S_IMODE((tmp_path / "back.zip").stat().st_mode) == 0o600


@pytest.mark.parametrize("database", DATABASES)
def test_a_restored_installation_is_guarded_searchable_and_takes_new_work(install, seeded_backup, database):
    installation = install(database)
    installation.run("migrate")
    installation.run("restore", seeded_backup)
    with pytest.raises((sqlite3.IntegrityError, psycopg.IntegrityError), match="append-only"):
        installation.rows("DELETE FROM audit_event")
    search = "print(containing(Document.objects.all(), ['benefit']).count())"
    imports = "from filings.tariff.fulltext import containing; from filings.tariff.models import Document"
    assert installation.run("shell", "--no-imports", "--command", f"{imports}; {search}") == "1\n"
    installation.serve("--port=0")
    installation.sign_in().submit("/runs/1/again/")
    installation.settles_clean()
    assert "already in use" in installation.rdm("restore", seeded_backup).stderr
    assert installation.count("runs_run") == 2


@pytest.mark.parametrize("database", DATABASES)
def test_a_backup_of_an_earlier_schema_is_migrated_forward(install, tmp_path, database):
    old, new = install("sqlite"), install(database)
    old.run("migrate", "staff", "0001")
    old.rows(
        "INSERT INTO staff_user (username, roles, password, first_name, last_name, email, is_superuser, "
        "is_staff, is_active, date_joined) "
        "VALUES ('early', '[]', '', '', '', '', 0, 0, 1, '2026-01-01 00:00:00')"
    )
    old.run("backup", tmp_path / "old.zip")
    assert not old.count("django_migrations WHERE app = 'runs'"), "A backup must not migrate."
    new.run("restore", tmp_path / "old.zip")
    new.run("migrate", "--check")
    assert new.rows("SELECT username FROM staff_user") == [("early",)]


@pytest.mark.parametrize("database", DATABASES)
@pytest.mark.parametrize("backup", STORED, ids=lambda path: path.stem)
def test_every_stored_backup_still_opens(install, backup, database):
    installation = install(database, backup=backup)
    installation.run("verify")
    with zipfile.ZipFile(backup) as archive:
        events = json.loads(archive.read("manifest.json"))["tables"]["audit_event"]["rows"]
    assert installation.count("audit_event") >= events > 0


def alter_a_row(manifest, members):
    members["tables/staff_user.jsonl"] = members["tables/staff_user.jsonl"].replace(b"analyst", b"manager")


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (alter_a_row, "staff_user does not match its checksum"),
        (lambda manifest, members: members.pop("tables/runs_run.jsonl"), "is damaged"),
        (lambda manifest, members: manifest["tables"].pop("runs_run"), "does not hold the tables"),
        (lambda manifest, members: manifest["migrations"].append(["runs", "9999_later"]), "runs.9999_later"),
        (lambda manifest, members: manifest.update(format=2), "a later version"),
    ],
    ids=["altered", "member missing", "table missing", "later schema", "later format"],
)
def test_a_bad_backup_is_refused_before_anything_is_stored(install, seeded_backup, tmp_path, change, cause):
    installation = install("sqlite")
    result = installation.rdm("restore", rewritten(seeded_backup, tmp_path / "bad.zip", change))
    assert (result.returncode, cause in result.stderr) == (1, True), result.stderr
    assert installation.count("sqlite_master") == 0


def test_damage_anywhere_in_the_file_is_refused_or_harmless(seeded_backup, tmp_path):
    content, damaged, chance = seeded_backup.read_bytes(), tmp_path / "damaged.zip", Random(7)
    intact, refusals = check(seeded_backup), 0
    for place in chance.sample(range(len(content)), 30):
        flipped = content[:place] + bytes([content[place] ^ 0xFF]) + content[place + 1 :]
        for variant in (flipped, content[:place]):
            damaged.write_bytes(variant)
            try:
                assert check(damaged) == intact
            except Refusal:
                refusals += 1
    assert refusals > 45


def test_rows_that_the_database_refuses_leave_it_empty_and_ready_for_another_try(
    install, seeded_backup, tmp_path
):
    def lose_the_users(manifest, members):
        members["tables/staff_user.jsonl"] = b""
        manifest["tables"]["staff_user"].update(rows=0, sha256=hashlib.sha256().hexdigest())

    installation = install("postgresql")
    result = installation.rdm("restore", rewritten(seeded_backup, tmp_path / "bad.zip", lose_the_users))
    assert "nothing was restored" in result.stderr
    assert installation.count("audit_event") == 0
    installation.run("restore", seeded_backup)


def test_a_backup_replaces_no_file_and_is_not_made_of_nothing(install, tmp_path):
    installation, file = install("sqlite"), tmp_path / "kept.zip"
    file.write_text("An earlier backup")
    assert "already exists" in installation.rdm("backup", file).stderr
    assert "no installation here" in installation.rdm("backup", "--replace", file).stderr
    assert file.read_text() == "An earlier backup"
    assert [path.name for path in tmp_path.glob("*kept*")] == ["kept.zip"]
