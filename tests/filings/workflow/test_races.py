"""Two people at once, on PostgreSQL. Each control takes the lock away, to show that the race is real."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from threading import Barrier, BrokenBarrierError

import pytest
from django.db import IntegrityError, connection

from filings.audit import log
from filings.refusal import Refusal
from filings.tariff.models import Document
from filings.tariff.services import new_document
from filings.workflow import transitions
from filings.workflow.models import Decision, Status
from tests import helpers
from tests.helpers import draft_filing, fresh

pytestmark = [
    pytest.mark.django_db(transaction=True),
    pytest.mark.skipif(connection.vendor != "postgresql", reason="SQLite has one writer. Set DATABASE_URL."),
]


def meeting_after(read):
    """Holds each caller, after its read, until the other has read too or is plainly kept waiting."""
    both = Barrier(2)

    def held(*args, **kwargs):
        result = read(*args, **kwargs)
        with suppress(BrokenBarrierError):
            both.wait(timeout=2)
        return result

    return held


def at_once(*actions):
    def run(action):
        try:
            return action()
        except (Refusal, IntegrityError) as error:
            return error
        finally:
            connection.close()

    with ThreadPoolExecutor(len(actions)) as pool:
        return list(pool.map(run, actions))


@pytest.fixture
def unlocked(monkeypatch):
    return lambda: monkeypatch.setattr(log, "take_write_lock", lambda: None)


@pytest.fixture
def decide_twice(schedule, analyst, manager, person, monkeypatch):
    filing, director = draft_filing(schedule, analyst), person("director", "manager")
    version = {"filing": filing, "digest": transitions.send_for_review(by=analyst, filing=filing).digest}
    monkeypatch.setattr(transitions, "_intact_review", meeting_after(transitions._intact_review))
    return lambda: at_once(
        lambda: transitions.approve(by=manager, **version),
        lambda: transitions.return_to_analyst(by=director, comment="Not yet.", **version),
    )


@pytest.fixture
def draft_twice(schedule, analyst, monkeypatch):
    proposed = []

    def numbered(*args, **kwargs):
        document = new_document(*args, **kwargs)
        proposed.append(document.number)
        return document

    monkeypatch.setattr(helpers, "new_document", meeting_after(numbered))
    return lambda: (at_once(*[lambda: draft_filing(schedule, analyst)] * 2), proposed)


def test_two_decisions_give_one_outcome(decide_twice):
    assert {type(result) for result in decide_twice()} == {Decision, Refusal}
    decision = Decision.objects.get()
    assert fresh(decision.review.filing).status == Status(decision.outcome)


def test_without_the_lock_both_decisions_are_let_through_to_the_database(decide_twice, unlocked):
    unlocked()
    assert {type(result) for result in decide_twice()} == {Decision, IntegrityError}


def test_two_drafts_never_share_a_number(draft_twice):
    _, proposed = draft_twice()
    assert proposed == sorted(Document.objects.values_list("number", flat=True)) == [1, 2]


def test_without_the_lock_both_drafts_take_the_same_number(draft_twice, unlocked):
    unlocked()
    results, proposed = draft_twice()
    assert proposed == [1, 1]
    assert sum(isinstance(result, IntegrityError) for result in results) == 1
