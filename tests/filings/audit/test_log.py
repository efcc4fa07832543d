import pytest
from django.db import IntegrityError, connection, transaction

from filings.audit.guards import lower_guards
from filings.audit.log import FIRST_HASH, change, record
from filings.audit.models import Event, StoredFile
from filings.refusal import Refusal


@pytest.fixture
def events(schedule, analyst):
    with change(analyst):
        return [record(analyst, "test.happened", schedule, f"Event {number}") for number in (1, 2)]


def test_each_event_holds_the_hash_of_the_one_before(events):
    first, second = Event.objects.all()
    assert (first.previous_hash, second.previous_hash) == (FIRST_HASH, first.computed_hash())


@pytest.mark.parametrize("sql", ["UPDATE audit_event SET summary = ''", "DELETE FROM audit_event"])
def test_the_database_refuses_to_change_the_log(events, sql):
    with (
        pytest.raises(IntegrityError, match="append-only"),
        transaction.atomic(),
        connection.cursor() as cursor,
    ):
        cursor.execute(sql)


def test_a_file_is_kept_once_under_its_hash(db):
    for _ in range(2):
        StoredFile.pack(b"abc").keep()
    stored = StoredFile.objects.get()
    assert stored.sha256 == "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad"
    assert (stored.size, stored.read()) == (3, b"abc")


@pytest.mark.parametrize(
    "forged", [StoredFile.pack(b"abd").gzipped, b"not compressed"], ids=["other", "broken"]
)
def test_an_altered_file_is_never_given_out(db, forged):
    StoredFile.pack(b"abc").keep()
    lower_guards()
    StoredFile.objects.update(gzipped=forged)
    with pytest.raises(Refusal, match="has been altered"):
        StoredFile.objects.get().read()
