import csv
import json
import random
from io import StringIO

import pytest
from django.core.management import CommandError, call_command

from filings.management import base
from filings.tariff.models import Document
from tests.commands import rdm
from tests.filings.commission import imported, leaf, stored
from tests.shared import SHARED, needs_shared


@pytest.fixture
def run(db, monkeypatch):
    monkeypatch.setattr(base, "prepare_database", lambda: None)

    def command(*arguments):
        call_command(*map(str, arguments), stdout=(printed := StringIO()), stderr=StringIO())
        return printed.getvalue()

    return command


@pytest.mark.slow
def test_import_creates_the_database_company_and_schedule(tmp_path):
    (book := tmp_path / "book.txt").write_text("\f".join([leaf("194.10"), leaf("194.2"), "A cover sheet"]))
    result = rdm("import_tariff", book, RDM_DATA_DIR=tmp_path / "data")
    database, *others = result.stderr.splitlines()
    assert database.startswith("Database: SQLite, ")
    assert (result.returncode, others) == (0, ["book.txt, page 3: No header was found."])
    assert result.stdout.startswith("2 added, 0 updated, 0 already in the register, 1 held.")
    days = ("--on", "2014-12-31", "--on", "2015-01-01")
    assert json.loads(rdm("in_force", 19, *days, "--json", RDM_DATA_DIR=tmp_path / "data").stdout) == [
        {"on": "2015-01-01", "leaf": "194.2", "revision": 0},
        {"on": "2015-01-01", "leaf": "194.10", "revision": 0},
    ]


def test_a_missing_file_fails_the_command_but_not_the_others(run, tmp_path):
    (tmp_path / "leaf.txt").write_text(leaf())
    with pytest.raises(CommandError, match=r"absent\.pdf: No such file"):
        run("import_tariff", tmp_path / "absent.pdf", tmp_path)
    assert stored("12", 0).is_imported


def test_a_number_that_two_companies_use_needs_the_company(run, analyst):
    imported(analyst, leaf("1"), leaf("2", company="Lakeshore Power Corporation"))
    with pytest.raises(CommandError, match="Give --company"):
        run("in_force", "19", "--on", "2020-01-01")
    with pytest.raises(CommandError, match="no schedule 20"):
        run("in_force", "20", "--on", "2020-01-01")
    printed = run("in_force", "PSC No. 19", "--on", "2020-01-01", "--company", "lakeshore")
    assert printed == "January 1, 2020: Leaf 2, Revision 0\n"


@needs_shared
def test_the_real_files_give_the_expected_register(run, client, auditor):
    folder = SHARED / "commission-files"
    paths = [*(folder / "pdf").iterdir(), folder / "book-first-half.txt", *(SHARED / "tariff-text").iterdir()]
    random.Random(1).shuffle(paths)
    for some in (paths[:40], paths[30:]):
        run("import_tariff", *some)
    with (folder / "in-force.csv").open() as file:
        expected = list(csv.DictReader(file))
    for number in {row["leaf"] for row in expected}:
        rows = [row for row in expected if row["leaf"] == number]
        found = json.loads(
            run("in_force", 220, "--leaf", number, "--json", *(f"--on={r['on']}" for r in rows))
        )
        assert [(each["on"], str(each["revision"])) for each in found] == [
            (row["on"], row["revision"]) for row in rows if row["revision"]
        ]
    client.force_login(auditor)
    suspended = _of("19", "81.1", 7)
    assert suspended.never_in_force
    assert client.get(suspended.timeline_url).text.count("Suspended to") == 3
    conflict = "Nos. 17 and 18 are in force together from April 25, 2016 through May 31, 2016."
    assert conflict in client.get(_of("220", "359", 17).timeline_url).text


def _of(schedule, series, number):
    return Document.objects.get(schedule__number=schedule, series=series, number=number)
