import json

import pytest

from tests.commands import rdm


def test_json_is_all_that_is_printed_and_no_database_is_made(tmp_path):
    done = rdm("deadline", "2014-11-01", "--notice", 30, "--json", RDM_DATA_DIR=tmp_path)
    assert (done.returncode, json.loads(done.stdout)) == (0, {"file_by": "2014-10-02"})
    assert list(tmp_path.iterdir()) == []


def test_the_day_is_given_in_words():
    assert rdm("deadline", "2024-07-01", "--notice", 30).stdout == "File by Friday, May 31, 2024.\n"


@pytest.mark.parametrize(
    ("effective", "days", "cause"),
    [("2024-02-30", 30, "is not a date"), ("0001-01-01", 30, "is not between"), ("2024-07-01", -1, "not -1")],
)
def test_bad_input_ends_with_its_cause_and_no_traceback(effective, days, cause):
    done = rdm("deadline", effective, "--notice", days)
    assert (done.returncode != 0, done.stdout) == (True, "")
    assert cause in done.stderr
    assert "Traceback" not in done.stderr
