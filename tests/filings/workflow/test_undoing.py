"""Honest mistakes in approving and recording a filing."""

from datetime import date
from decimal import Decimal

import pytest
from django.urls import reverse

from filings.audit.models import Event
from filings.audit.verification import verify
from filings.notice.calendar import today
from filings.refusal import Refusal
from filings.statements import past
from filings.statements.in_effect import rates_in_effect
from filings.statements.typed import Content
from filings.workflow import drafting, package, transitions
from filings.workflow._undoing import correct_submission, record_uploaded, withdraw_approval
from tests.filings.audit.tampering import tamper
from tests.filings.workflow.drafts import (
    MARCH_1,
    NOVEMBER_1,
    SEPTEMBER_16,
    draft_leaf,
    leaf_filing,
    retitle,
    state_increase,
)
from tests.helpers import approved, draft_filing, filed, fresh
from tests.rdm_site.api.clients import Program

# Thirty days before November 1 is October 2.
IN_TIME, TOO_LATE = date(2014, 10, 2), date(2014, 10, 3)


def correct(filing, by, filed_on=SEPTEMBER_16, submission_id="1234567", reason="A slip.", **more):
    facts = {"filed_on": filed_on, "submission_id": submission_id, "reason": reason}
    correct_submission(by=by, filing=filing, **facts, **more)
    return fresh(filing)


def uploaded(filing, by, version=1):
    facts = {"filed_on": today(), "submission_id": "55", "reason": "It had gone already."}
    return record_uploaded(by=by, filing=filing, version=version, **facts)


def released(filing, analyst, manager):
    transitions.release(by=analyst, filing=approved(filing, analyst, manager))
    return fresh(filing)


def test_a_corrected_date_is_judged_for_notice_again(submitted, analyst, manager, clock):
    clock("2014-10-06")
    with pytest.raises(Refusal, match="Give the reason"):
        correct(submitted, analyst, TOO_LATE)
    assert correct(submitted, analyst, TOO_LATE, late_reason="The site was down.").flags == ["Short notice"]
    mended = correct(submitted, analyst, IN_TIME)
    assert (mended.flags, mended.documents.get().filed_on) == ([], IN_TIME)
    assert manager.notifications.filter(title__startswith="Submission corrected").count() == 2
    assert verify().problems == []


@pytest.mark.parametrize(
    ("facts", "cause"),
    [
        ({"filed_on": date(2014, 9, 14)}, "when it was made ready"),
        ({"filed_on": date(2014, 9, 17)}, "cannot have been filed after this: Accepted"),
        ({"filed_on": date(2014, 9, 15)}, "recorded already"),
        ({"submission_id": "12a"}, "all digits"),
        ({"reason": " "}, "what the mistake was"),
    ],
)
def test_a_correction_that_cannot_be_is_refused(facts, cause, submitted, dispose, analyst):
    dispose("accepted")
    with pytest.raises(Refusal, match=cause):
        correct(submitted, analyst, **facts)


@pytest.mark.parametrize(
    "sql",
    [
        "UPDATE workflow_submissioncorrection SET submission_id = '1'",
        "DELETE FROM workflow_submissioncorrection",
        "UPDATE workflow_submission SET submission_id = '1'",
        "UPDATE tariff_document SET filed_on = '2014-09-15'",
    ],
)
def test_tampering_is_still_found_after_a_correction(sql, submitted, analyst):
    correct(submitted, analyst, submission_id="7654321")
    tamper(sql)
    assert len(verify().problems) == 1


def test_an_id_that_is_already_used_draws_a_warning_until_it_is_corrected(
    submitted, schedule, analyst, manager, client
):
    second = filed(draft_filing(schedule, analyst, effective=MARCH_1), analyst, manager)
    client.force_login(analyst)
    assert f"also recorded for {submitted}" in client.get(second.get_absolute_url()).context["id_warnings"][0]
    facts = {"filed_on": "2014-09-20", "submission_id": "888", "reason": "Copied from the last."}
    page = client.post(reverse("correct_submission", args=[second.pk]), facts, follow=True)
    assert (page.context["id_warnings"], "as submission 888" in page.text) == ([], True)
    assert list(client.get(reverse("filings"), {"q": "888"}).context["page"]) == [second]

    rates = [row.as_rate() for row in submitted.documents.get().rates.all()]
    content = Content("EAM", "EAM Statement", NOVEMBER_1, rates)
    facts = {"number": 1, "evidence": "The file", "filed_on": today(), "submission_id": "0888"}
    entry = past.enter(by=analyst, schedule=schedule, content=content, **facts)
    assert any(f"also recorded for {second}" in each for each in past.cautions_on(entry))
    [warning] = Program(analyst).get(f"filings/{second.pk}/")["submission_warnings"]
    assert "EAM Statement No. 1" in warning


def test_its_approver_withdraws_an_approval_until_release(filing, analyst, manager, person, client):
    approved(filing, analyst, manager)
    with pytest.raises(Refusal, match="Only someone who approved"):
        withdraw_approval(by=person("other", "manager"), filing=filing, reason="No.")
    client.force_login(manager)
    url = reverse("withdraw_approval", args=[filing.pk])
    assert url in client.get(filing.get_absolute_url()).text
    client.post(url, {"reason": "I read the wrong column."})
    assert "wrong column" in analyst.notifications.get(title__startswith="Approval withdrawn").detail
    with pytest.raises(Refusal, match="status is draft"):
        transitions.release(by=analyst, filing=filing)
    released(filing, analyst, manager)
    with pytest.raises(Refusal, match="status is ready to file"):
        withdraw_approval(by=manager, filing=filing, reason="Too late.")
    assert verify().problems == []


def test_a_package_that_was_uploaded_and_then_edited_is_recorded_as_it_went(
    filing, schedule, analyst, manager, client
):
    sent = package.released(released(filing, analyst, manager)).content
    drafting.move_effective_date(by=analyst, filing=retitle(filing, analyst), effective=MARCH_1)
    released(filing, analyst, manager)
    client.force_login(analyst)
    url = reverse("record_uploaded", args=[filing.pk])
    assert url in client.get(filing.get_absolute_url()).text
    facts = {"version": 1, "filed_on": "2014-09-15", "submission_id": "55", "reason": "It had gone already."}
    assert "as submission 55" in client.post(url, facts, follow=True).text
    done = fresh(filing)
    assert (done.status, done.title, done.effective) == ("filed", filing.title, NOVEMBER_1)
    assert package.released(done).content == sent
    [rate] = rates_in_effect(schedule=schedule, first=NOVEMBER_1).rates
    assert (rate.rate, rate.starts) == (Decimal("0.001234"), NOVEMBER_1)
    assert verify().problems == []
    tamper("UPDATE tariff_statementrate SET rate = '1'")
    assert verify().problems != []


def test_leaves_and_their_effects_go_back_too(schedule, analyst, manager, clock):
    clock("2014-09-15")
    filing = state_increase(leaf_filing(schedule, analyst, body="As approved."), analyst, "100.25")
    leaf = released(filing, analyst, manager).documents.get()
    state_increase(filing, analyst, "999")
    added = draft_leaf(schedule, analyst, leaf="82")
    drafting.add_document(by=analyst, filing=filing, document=added)
    drafting.remove_document(by=analyst, filing=filing, document=leaf)
    done = uploaded(filing, analyst)
    assert (list(done.documents.all()), done.revenue_change) == ([leaf], Decimal("100.25"))
    added.refresh_from_db()
    assert (added.state, verify().problems) == ("draft", [])


def test_an_abandoned_filing_comes_back_only_while_its_number_is_free(filing, schedule, analyst, manager):
    drafting.abandon(by=analyst, filing=released(filing, analyst, manager), reason="Not wanted.")
    rival = draft_filing(schedule, analyst)
    with pytest.raises(Refusal, match="number is already used"):
        uploaded(filing, analyst)
    assert fresh(filing).status == "abandoned"
    drafting.abandon(by=analyst, filing=rival, reason="The first had gone.")
    assert (uploaded(filing, analyst).status, verify().problems) == ("filed", [])


def test_only_a_version_that_was_released_can_have_been_uploaded(filing, analyst, manager):
    retitle(approved(filing, analyst, manager), analyst)
    with pytest.raises(Refusal, match="No version was made ready"):
        uploaded(filing, analyst)
    retitle(released(filing, analyst, manager), analyst, "Again")
    with pytest.raises(Refusal, match="Version 1 was never made ready"):
        uploaded(filing, analyst)


def test_an_edit_under_an_earlier_release_must_be_taken_back_by_hand(filing, analyst, manager):
    retitle(released(filing, analyst, manager), analyst)
    voided = Event.objects.get(action="filing.approval_voided")
    tamper(f"UPDATE audit_event SET details = '{{}}' WHERE number = {voided.number}")  # it kept no copy
    with pytest.raises(Refusal, match="no longer agrees with version 1: Title"):
        uploaded(filing, analyst)
    retitle(filing, analyst, filing.title)
    assert uploaded(filing, analyst).status == "filed"


def test_a_program_undoes_each_of_them(filing, analyst, manager):
    program, path = Program(analyst), f"filings/{filing.pk}/"
    approved(filing, analyst, manager)
    program.post(f"{path}withdraw-approval/", reason="Not mine.", status=403)
    assert Program(manager).post(f"{path}withdraw-approval/", reason="Too soon.")["status"] == "draft"
    retitle(released(filing, analyst, manager), analyst)
    facts = {"filed_on": "2014-09-15", "reason": "A slip."}
    assert program.post(f"{path}record-uploaded/", version=2, submission_id="5", **facts)["status"] == "filed"
    answer = program.post(f"{path}correct-submission/", submission_id="6", **facts)
    assert (answer["submission"]["submission_id"], answer["review"]["version"]) == ("6", 2)
