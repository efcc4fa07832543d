"""The Commission's own files, against the answers that come with them."""

import csv
import json
from datetime import date

import pytest

from filings.reading.files import read_file
from filings.tariff import force
from tests.commands import rdm
from tests.shared import SHARED, needs_shared

pytestmark = needs_shared
FILES = SHARED / "commission-files"


def history_of(paths):
    pages = [page for path in paths for page in read_file(path.read_bytes(), path.name)]
    return force.history(
        force.Revision(
            page.header.revision,
            page.header.superseding_revision,
            page.header.initial_effective,
            page.stamp.status,
            page.stamp.effective,
            tuple(force.Note(note.kind, note.day, note.supplement) for note in page.notes),
        )
        for page in pages
    )


def test_the_command_gives_every_answer():
    answers = json.loads((FILES / "answers.json").read_text())
    expected = [row | {"file": str(FILES / name)} for name, rows in answers.items() for row in rows]
    read = json.loads(rdm("read", *(FILES / name for name in answers), "--json").stdout)
    assert [{key: got[key] for key in row} for got, row in zip(read, expected, strict=True)] == expected
    assert {row["company"] for row in read} == {"NIAGARA MOHAWK POWER CORPORATION"}


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("psc16-leaf127.46.3-rev2", ("16", "127.46.3", 2, 1, date(2012, 9, 1), None)),
        ("psc16-leaf69-rev10", ("16", "69", 10, 9, date(2015, 1, 1), None)),
        ("psc18-leaf24.4-rev5", ("18", "24.4", 5, 4, date(2021, 3, 20), date(2021, 3, 20))),
        ("psc19-leaf81.1-rev10", ("19", "81.1", 10, 9, date(2014, 1, 15), date(2014, 1, 15))),
        ("psc19-leaf81.1-rev7", ("19", "81.1", 7, 5, date(2009, 10, 17), date(2010, 9, 26))),
    ],
)
def test_another_companys_headers_are_read(name, expected):
    (page,) = read_file((SHARED / "tariff-text" / f"{name}.txt").read_bytes(), name)
    header = page.header
    numbers = header.schedule, header.leaf, header.revision, header.superseding_revision
    assert (*numbers, header.initial_effective, page.stamp.effective) == expected
    assert header.company == "Rochester Gas and Electric Corporation"
    assert page.body.lstrip("# ").startswith("GENERAL INFORMATION")
    assert page.issuer.endswith("Rochester, New York")


def test_every_known_day_has_the_right_revision_in_force():
    rows = list(csv.DictReader((FILES / "in-force.csv").read_text().splitlines()))
    histories = {leaf: history_of(FILES.glob(f"pdf/leaf{leaf}-*")) for leaf in {row["leaf"] for row in rows}}
    found = [histories[row["leaf"]].in_force_on(date.fromisoformat(row["on"])) for row in rows]
    assert found == [(int(row["revision"]),) if row["revision"] else () for row in rows]


def test_a_leaf_suspended_three_times_and_then_cancelled_was_never_in_force():
    path = SHARED / "tariff-text" / "psc19-leaf81.1-rev7.txt"
    (page,) = read_file(path.read_bytes(), path.name)
    assert [note.supplement for note in page.notes if note.kind == "suspended"] == [35, 33, 32]
    assert history_of([path]).terms[7].never_in_force


def test_leaf_359_has_two_revisions_in_force_in_may_2016():
    conflicts = history_of(FILES.glob("pdf/leaf359-*")).conflicts
    assert force.Conflict((17, 18), date(2016, 4, 25), date(2016, 6, 1)) in conflicts
