from datetime import date
from io import BytesIO
from zipfile import ZipFile

import pytest
from django.core.exceptions import PermissionDenied
from django.db import IntegrityError, transaction

from filings.audit.models import Event
from filings.notice.calendar import now
from filings.refusal import Refusal
from filings.tariff.models import Document
from filings.workflow import drafting, package, transitions
from filings.workflow.models import Review, Status
from filings.workflow.registry import Source
from tests.filings.workflow.drafts import NOVEMBER_1, retitle
from tests.helpers import approved, cleared, draft_filing, filed, fresh, pdf_text


def test_every_step_is_in_the_history(filing, analyst, manager):
    assert filed(filing, analyst, manager).status == Status.FILED
    assert [(event.action, event.actor) for event in Event.objects.about(filing)] == [
        ("filing.drafted", analyst),
        ("filing.document_added", analyst),
        ("filing.sent", analyst),
        ("filing.approved", manager),
        ("filing.released", analyst),
        ("filing.filed", analyst),
    ]


def test_status_is_known_for_any_earlier_moment(filing, analyst, manager, clock):
    moments = [now()]
    clock("2014-09-16")
    review = transitions.send_for_review(by=analyst, filing=filing)
    moments.append(now())
    clock("2014-09-17")
    transitions.approve(by=manager, filing=filing, digest=review.digest)
    moments.append(now())
    clock("2014-09-18")
    retitle(filing, analyst)
    statuses = [fresh(filing).status_at(moment) for moment in (*moments, now())]
    assert statuses == [Status.DRAFT, Status.IN_REVIEW, Status.APPROVED, Status.DRAFT]


@pytest.mark.parametrize("part", ["prepared", "edited", "sent"])
def test_nobody_approves_their_own_work_not_even_a_superuser(filing, schedule, analyst, person, part):
    root = person("root", is_superuser=True)
    if part == "prepared":
        filing = cleared(draft_filing(schedule, root), analyst)
    if part == "edited":
        retitle(filing, root)
    review = transitions.send_for_review(by=root if part == "sent" else analyst, filing=filing)
    with pytest.raises(Refusal, match="another manager must decide"):
        transitions.approve(by=root, filing=filing, digest=review.digest)


def test_each_step_needs_its_role(filing, analyst, manager, auditor, administrator):
    for user in (manager, auditor, administrator):
        with pytest.raises(PermissionDenied):
            transitions.send_for_review(by=user, filing=filing)
    review = transitions.send_for_review(by=analyst, filing=filing)
    for user in (analyst, auditor, administrator):
        with pytest.raises(PermissionDenied):
            transitions.approve(by=user, filing=filing, digest=review.digest)


@pytest.mark.parametrize("released", [False, True])
def test_an_edit_voids_an_approval(filing, analyst, manager, released):
    approved(filing, analyst, manager)
    if released:
        transitions.release(by=analyst, filing=filing)
    retitle(filing, analyst)
    assert fresh(filing).status == Status.DRAFT
    assert Event.objects.about(filing).last().action == "filing.approval_voided"
    with pytest.raises(Refusal):
        transitions.release(by=analyst, filing=filing)
    with pytest.raises(Refusal):
        package.released(fresh(filing))


def test_saving_without_a_change_is_no_edit(filing, analyst, manager):
    approved(filing, analyst, manager)
    retitle(filing, analyst, filing.title)
    assert fresh(filing).status == Status.APPROVED


def test_a_stale_form_is_refused(filing, analyst):
    opened = fresh(filing)
    retitle(filing, analyst)
    opened.explanation = "Typed meanwhile"
    with pytest.raises(Refusal, match="Someone else changed this"):
        drafting.edit_details(by=analyst, filing=opened)


def test_a_decision_binds_to_the_version_that_was_looked_at(filing, analyst, manager):
    first = transitions.send_for_review(by=analyst, filing=filing)
    retitle(filing, analyst)
    transitions.send_for_review(by=analyst, filing=filing)
    with pytest.raises(Refusal, match="changed since you opened it"):
        transitions.approve(by=manager, filing=filing, digest=first.digest)


def test_a_return_needs_a_comment(filing, analyst, manager):
    digest = transitions.send_for_review(by=analyst, filing=filing).digest
    with pytest.raises(Refusal, match="needs a comment"):
        transitions.return_to_analyst(by=manager, filing=filing, digest=digest, comment=" ")
    transitions.return_to_analyst(by=manager, filing=filing, digest=digest, comment="Check SC 1.")
    assert fresh(filing).status == Status.RETURNED


def test_the_database_allows_one_open_review(filing, analyst):
    transitions.send_for_review(by=analyst, filing=filing)
    second = {"number": 2, "effective": NOVEMBER_1, "notice_days": 30, "sent_by": analyst}
    with pytest.raises(IntegrityError), transaction.atomic():
        Review.objects.create(filing=filing, **second)


@pytest.mark.parametrize("blocked", [0, 1, 2], ids=["sending", "approval", "release"])
def test_short_notice_blocks_each_step_and_gives_the_earliest_date(filing, analyst, manager, clock, blocked):
    steps = [
        lambda: transitions.send_for_review(by=analyst, filing=filing),
        lambda: transitions.approve(by=manager, filing=filing, digest=fresh(filing).latest_review.digest),
        lambda: transitions.release(by=analyst, filing=filing),
    ]
    clock("2014-10-02")  # exactly 30 days
    for step in steps[:blocked]:
        step()
    clock("2014-10-03")
    with pytest.raises(Refusal, match="earliest lawful effective date is November 2, 2014"):
        steps[blocked]()


def test_leaving_a_date_that_the_tariff_fixes_needs_an_authority(
    filing, analyst, manager, clock, monkeypatch
):
    monkeypatch.setattr(Source, "fixed_effective", lambda self, document: NOVEMBER_1)
    approved(filing, analyst, manager)
    clock("2014-10-03")
    move = {"by": analyst, "filing": filing, "effective": date(2014, 11, 2)}
    with pytest.raises(Refusal, match="Record the authority"):
        transitions.move_and_resend(**move)
    review = transitions.move_and_resend(**move, authority="Staff's letter of October 3")
    assert (review.number, review.effective, fresh(filing).status) == (2, move["effective"], Status.IN_REVIEW)
    assert "Staff's letter" in Event.objects.get(action="filing.moved").summary
    assert "Staff's letter of October 3" in dict(review.particulars).values()


def test_a_draft_that_starts_off_the_fixed_date_needs_an_authority_too(filing, analyst, monkeypatch):
    monkeypatch.setattr(Source, "fixed_effective", lambda self, document: date(2014, 10, 31))
    with pytest.raises(Refusal, match="Record the authority"):
        transitions.send_for_review(by=analyst, filing=filing)


def test_editing_a_document_cannot_shorten_its_notice_or_file_it(filing, analyst, manager):
    statement = approved(filing, analyst, manager).documents.get()
    statement.notice_days, statement.state = 1, "filed"
    assert drafting.edit_document(by=analyst, filing=filing, document=statement).status == Status.APPROVED
    statement.title = "Reworded"
    drafting.edit_document(by=analyst, filing=filing, document=statement)
    assert filing.documents.values_list("title", "notice_days", "state").get() == ("Reworded", 30, "draft")
    assert fresh(filing).status == Status.DRAFT


def test_a_statement_cannot_leave_those_who_worked_on_it_behind(filing, analyst):
    with pytest.raises(Refusal, match="stays with its filing"):
        drafting.remove_document(by=analyst, filing=filing, document=filing.documents.get())


def test_a_package_that_was_released_and_then_changed_is_called_void(filing, analyst, manager, client):
    transitions.release(by=analyst, filing=approved(filing, analyst, manager))
    client.force_login(analyst)
    assert "record it as filed instead" in client.get(f"/filings/{filing.pk}/edit/").text
    retitle(filing, analyst)
    assert "version 1 was made ready to file and is now void" in client.get(filing.get_absolute_url()).text


def test_an_order_allows_short_notice_and_prints_on_the_page(filing, analyst, manager, clock):
    clock("2014-10-29")
    changed = fresh(filing)
    changed.order_notice_days = 1
    with pytest.raises(Refusal, match="both its case number and its date"):
        drafting.edit_details(by=analyst, filing=changed)
    changed.order_case, changed.order_date = "13-M-0061", date(2014, 10, 20)
    drafting.edit_details(by=analyst, filing=changed)
    statement, _ = package.frozen(approved(filing, analyst, manager).latest_review)
    assert "Order in Case 13-M-0061, dated October 20, 2014" in pdf_text(statement.content)


def test_pages_are_marked_draft_until_release_and_then_are_the_frozen_bytes(filing, analyst, manager, clock):
    frozen = {
        each.name: each.content for each in package.frozen(approved(filing, analyst, manager).latest_review)
    }
    assert list(frozen) == ["PSC-19-SBC-Statement-1.pdf", "PSC-19-Transmittal-Letter.pdf"]
    assert not any("DRAFT" in pdf_text(content) for content in frozen.values())
    assert all("DRAFT" in pdf_text(each.content) for each in package.to_show(fresh(filing)))
    transitions.release(by=analyst, filing=filing)
    clock("2015-06-01")
    archive = ZipFile(BytesIO(package.released(fresh(filing)).content))
    assert {name: archive.read(name) for name in archive.namelist() if "/" not in name} == frozen


def test_a_filing_made_late_is_recorded_only_with_a_reason_and_stays_flagged(filing, analyst, manager, clock):
    transitions.release(by=analyst, filing=approved(filing, analyst, manager))
    clock("2014-10-06")
    facts = {"by": analyst, "filing": filing, "filed_on": date(2014, 10, 3), "submission_id": "42"}
    with pytest.raises(Refusal, match="short notice"):
        transitions.record_filed(**facts)
    assert transitions.record_filed(**facts, late_reason="The upload failed.").is_late


@pytest.mark.parametrize(
    ("day", "submission_id", "cause"),
    [(14, "42", "when it was made ready"), (16, "42", "to today"), (15, "A42", "all digits")],
)
def test_an_impossible_submission_is_refused(filing, analyst, manager, day, submission_id, cause):
    transitions.release(by=analyst, filing=approved(filing, analyst, manager))
    with pytest.raises(Refusal, match=cause):
        transitions.record_filed(
            by=analyst, filing=filing, filed_on=date(2014, 9, day), submission_id=submission_id
        )


def test_a_filed_filing_cannot_change(filing, analyst, manager):
    statement = filed(filing, analyst, manager).documents.get()
    assert (statement.state, statement.filed_on) == (Document.State.FILED, date(2014, 9, 15))
    with pytest.raises(Refusal, match="its status is filed"):
        retitle(filing, analyst)


def test_an_abandoned_draft_gives_its_number_back(filing, schedule, analyst):
    second = draft_filing(schedule, analyst)
    assert second.documents.get().number == 2
    drafting.abandon(by=analyst, filing=second, reason="Drafted twice.")
    assert draft_filing(schedule, analyst).documents.get().number == 2


def test_a_slip_that_a_check_stops_says_that_the_date_moved(filing, analyst):
    with pytest.raises(Refusal, match=r"(?s)was moved to September 20, 2014.*Short notice"):
        transitions.move_and_resend(by=analyst, filing=filing, effective=date(2014, 9, 20))
    assert (fresh(filing).effective, fresh(filing).status) == (date(2014, 9, 20), Status.DRAFT)
