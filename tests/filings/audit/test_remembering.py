"""What is remembered lasts only while no record changes and the day stays the same."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from itertools import count

import pytest
from django.db import connection, transaction

from filings.audit._generation import generation
from filings.audit._remembering import Moment, afresh, lasting
from filings.audit.models import Event
from filings.jobs import _vitals
from filings.refusal import Refusal
from filings.tariff.models import Company
from filings.workflow import checks, transitions
from filings.workflow.models import ClosedDay
from filings.workflow.registry import CHECKS, Finding, Severity
from tests.helpers import draft_filing, fresh


@pytest.fixture
def worked(db):
    """Gives the same number for as long as the work is not done again."""
    numbers = count()
    return lambda: Moment().recall(numbers, lambda: next(numbers))


def sql(statement):
    with connection.cursor() as cursor:
        cursor.execute(statement)


@pytest.mark.parametrize(
    "write",
    [
        lambda: ClosedDay.objects.create(day="2030-01-02"),
        lambda: Company.objects.update(place="Elsewhere"),
        lambda: sql("DELETE FROM tariff_schedule"),
    ],
    ids=["insert", "update", "delete, in SQL"],
)
def test_any_write_to_a_record_ends_it(schedule, worked, write):
    assert (worked(), worked()) == (0, 0)
    write()
    assert (worked(), worked()) == (1, 1)


def test_a_sign_of_life_does_not(worked):
    worked()
    _vitals.report(_vitals.WORKER)
    assert worked() == 0


def test_the_close_of_business_and_midnight_end_it(worked, clock):
    seen = []
    for time in ("02 09:00", "02 16:29", "02 16:31", "02 23:59", "03 00:01"):
        clock(f"2030-01-{time}")
        seen.append(worked())
    assert seen == [0, 0, 1, 1, 2]


def test_what_was_rolled_back_is_never_recalled(schedule):
    def place():
        return Moment().recall("place", lambda: Company.objects.get().place)

    with suppress(ZeroDivisionError), transaction.atomic():
        Company.objects.update(place="Never")
        assert (place(), lasting("place", place)) == ("Never", "Never")
        raise ZeroDivisionError
    assert (place(), lasting("place", place)) == ("Example, New York", "Example, New York")
    Company.objects.update(place="Elsewhere")
    assert place() == "Elsewhere"


def test_another_connections_write_counts_from_its_commit(transactional_db, schedule):
    def elsewhere():
        try:
            return generation()
        finally:
            connection.close()

    with ThreadPoolExecutor(1) as other:
        before = other.submit(elsewhere).result()
        with transaction.atomic():
            Company.objects.update(place="Elsewhere")
            assert other.submit(elsewhere).result() == before
        assert other.submit(elsewhere).result() != before
    numbers = count()
    assert [lasting(numbers, numbers.__next__) for _ in range(2)] == [0, 0]
    with afresh():
        assert lasting(numbers, numbers.__next__) == 1


def test_the_checks_that_gate_a_step_recall_nothing(schedule, analyst):
    filing, numbers = draft_filing(schedule, analyst), count()

    def worse_each_time(filing):
        if Moment().recall(numbers, numbers.__next__):
            yield Finding("second.look", Severity.ERROR, "Seen on a second look.", "A rule.", "Mend it.")

    CHECKS.append(worse_each_time)
    try:
        assert checks.checked(fresh(filing)) == checks.checked(fresh(filing)) == []
        with pytest.raises(Refusal, match="Seen on a second look"):
            transitions.send_for_review(by=analyst, filing=filing)
    finally:
        CHECKS.remove(worse_each_time)
    assert not Event.objects.filter(action="filing.sent").exists()
