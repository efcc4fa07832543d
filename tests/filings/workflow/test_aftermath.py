from datetime import date

import pytest
from django.urls import reverse

from filings.audit.models import Event
from filings.audit.verification import verify
from filings.refusal import Refusal
from filings.tariff.notes import record_note
from filings.tariff.register import history_of
from filings.tariff.signals import register_changed
from filings.workflow import aftermath, corrections, drafting, package
from filings.workflow.models import Status
from tests.filings.workflow.drafts import MARCH_1, NOVEMBER_1, SEPTEMBER_16, draft_leaf
from tests.helpers import filed, fresh


def in_force(filing, day):
    return history_of(filing.schedule, "statement", "SBC").in_force_on(day)


@pytest.mark.parametrize(
    ("kind", "day", "november", "march"),
    [
        ("accepted", SEPTEMBER_16, (1,), (1,)),
        ("rejected", SEPTEMBER_16, (), ()),
        ("withdrawn", SEPTEMBER_16, (), ()),
        ("suspended", MARCH_1, (), (1,)),
        ("postponed", MARCH_1, (), (1,)),
        ("cancelled", MARCH_1, (1,), ()),
    ],
)
def test_the_register_follows(submitted, dispose, kind, day, november, march):
    told = []

    def listen(**_):
        told.append(True)

    register_changed.connect(listen)
    dispose(kind, day)
    assert (fresh(submitted).status, bool(told)) == (kind, kind != "accepted")
    assert (in_force(submitted, NOVEMBER_1), in_force(submitted, MARCH_1)) == (november, march)
    assert package.released(fresh(submitted))
    assert not verify().problems


def test_the_date_received_is_kept_apart_and_flagged_if_too_late(submitted, dispose, clock):
    clock("2014-10-03")
    assert "notice is short" in dispose("accepted", date(2014, 10, 3)).warning
    statement = submitted.documents.get()
    assert (statement.filed_on, statement.received) == (date(2014, 9, 15), date(2014, 10, 3))
    assert fresh(submitted).was_received_late


def test_a_long_suspension_is_recorded_with_a_warning_and_outlasts_an_acceptance(submitted, dispose):
    assert "120 days" in dispose("suspended", date(2015, 3, 2)).warning
    dispose("accepted")
    assert fresh(submitted).status == Status.SUSPENDED


@pytest.mark.parametrize(
    ("kind", "facts", "cause"),
    [
        ("accepted", {"day": date(2014, 9, 14)}, "the day of filing"),
        ("rejected", {"day": date(2014, 9, 21)}, "to today"),
        ("rejected", {"reason": ""}, "Say why"),
        ("suspended", {"day": NOVEMBER_1}, "later date"),
        ("suspended", {"day": MARCH_1, "case": "61"}, "looks like"),
        ("lost", {}, "not a valid choice"),
    ],
)
def test_an_impossible_outcome_is_refused(submitted, dispose, kind, facts, cause):
    with pytest.raises(Refusal, match=cause):
        dispose(kind, **facts)
    assert fresh(submitted).status == Status.FILED


def test_what_has_taken_effect_cannot_be_withdrawn(dispose, clock):
    clock("2014-11-02")
    with pytest.raises(Refusal, match="only be cancelled"):
        dispose("withdrawn", date(2014, 11, 2))


def test_a_filing_is_cancelled_once_all_its_documents_are(filing, schedule, analyst, manager):
    drafting.add_document(by=analyst, filing=filing, document=draft_leaf(schedule, analyst))
    statuses = []
    for document in filed(filing, analyst, manager).documents.all():
        aftermath.record_disposition(
            by=analyst, filing=filing, kind="cancelled", day=MARCH_1, documents=[document]
        )
        statuses.append(fresh(filing).status)
    assert statuses == [Status.FILED, Status.CANCELLED]


def test_refiling_copies_under_the_next_number_and_needs_approval(submitted, dispose, analyst):
    with pytest.raises(Refusal, match="cannot be refiled"):
        aftermath.refile(by=analyst, filing=submitted)
    dispose("rejected")
    again = fresh(aftermath.refile(by=analyst, filing=submitted))
    copy, original = again.documents.get(), submitted.documents.get()
    assert (again.title, again.status, copy.number) == ("SBC Statement No. 2", Status.DRAFT, 2)
    assert copy.as_sheet().rates == original.as_sheet().rates
    with pytest.raises(Refusal, match="refiled already"):
        aftermath.refile(by=analyst, filing=submitted)


def remove(disposition, by, reason="The wrong filing."):
    return corrections.remove_disposition(by=by, disposition=disposition, reason=reason)


@pytest.mark.parametrize("kind", ["accepted", "rejected", "withdrawn", "suspended", "postponed", "cancelled"])
def test_an_outcome_entered_by_mistake_is_undone_and_stays_in_the_history(submitted, dispose, analyst, kind):
    day = MARCH_1 if kind in aftermath.NOTED else SEPTEMBER_16
    mistake = dispose(kind, day)
    remove(mistake, analyst)
    assert (fresh(submitted).status, submitted.documents.get().received) == (Status.FILED, None)
    assert in_force(submitted, NOVEMBER_1) == in_force(submitted, MARCH_1) == (1,)
    assert fresh(submitted).takes_effect == NOVEMBER_1
    assert str(mistake) in Event.objects.about(submitted).last().summary
    assert not verify().problems
    assert dispose(kind, day).pk != mistake.pk


def test_removing_an_outcome_leaves_a_note_that_was_there_before(submitted, dispose, analyst):
    record_note(by=analyst, document=submitted.documents.get(), kind="suspended", day=MARCH_1)
    remove(dispose("suspended", MARCH_1), analyst)
    assert in_force(submitted, NOVEMBER_1) == ()


def test_an_outcome_stays_while_something_rests_on_it(submitted, dispose, analyst):
    accepted, rejected = dispose("accepted"), dispose("rejected")
    with pytest.raises(Refusal, match="later outcome first"):
        remove(accepted, analyst)
    again = aftermath.refile(by=analyst, filing=submitted)
    with pytest.raises(Refusal, match="abandoned first"):
        remove(rejected, analyst)
    drafting.abandon(by=analyst, filing=again, reason="Not needed.")
    with pytest.raises(Refusal, match="what the mistake was"):
        remove(rejected, analyst, " ")
    assert submitted.documents.get().state == "rejected"
    remove(rejected, analyst)
    with pytest.raises(Refusal, match="already been removed"):
        remove(rejected, analyst)


def test_an_analyst_removes_an_outcome_from_the_page(submitted, dispose, analyst, auditor, client):
    url = reverse("remove_outcome", args=[submitted.pk, dispose("cancelled", MARCH_1).pk])
    client.force_login(auditor)
    assert client.post(url, {"reason": "Slip."}).status_code == 403
    client.force_login(analyst)
    assert url in client.get(submitted.get_absolute_url()).text
    client.post(url, {"reason": "Slip."})
    assert fresh(submitted).status == Status.FILED
