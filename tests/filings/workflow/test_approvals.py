from datetime import date

import pytest
from django.core.exceptions import PermissionDenied

from filings.refusal import Refusal
from filings.workflow import drafting, office, particulars, remarks, transitions
from filings.workflow.models import ApprovalStep, StandIn, Status
from tests.filings.workflow.drafts import approve, found, retitle
from tests.helpers import fresh


@pytest.fixture
def director(person):
    return person("director", "manager")


@pytest.fixture
def set_steps(administrator):
    def set_to(**approvers):
        steps = [ApprovalStep(name=name, approver=user) for name, user in approvers.items()]
        office.set_approval_steps(by=administrator, kind="Other statement", steps=steps)

    return set_to


def stand_in(absent, deputy, by=None):
    week = StandIn(absent=absent, deputy=deputy, starts=date(2014, 9, 16), ends=date(2014, 9, 22))
    return office.name_stand_in(by=by or absent, stand_in=week)


def test_steps_are_taken_in_order_by_different_people(filing, analyst, manager, director, set_steps):
    set_steps(Rates=None, Regulatory=director)
    transitions.send_for_review(by=analyst, filing=filing)
    with pytest.raises(Refusal, match="This step is for manager"):
        approve(filing, director)
    approve(filing, manager)
    with pytest.raises(Refusal, match="another manager must take the next"):
        approve(filing, manager)
    with pytest.raises(Refusal, match="status is in review"):
        transitions.release(by=analyst, filing=filing)
    approve(filing, director)
    assert fresh(filing).status == Status.APPROVED


def test_an_edit_starts_the_steps_again(filing, analyst, manager, director, set_steps):
    set_steps(Rates=manager, Regulatory=director)
    transitions.send_for_review(by=analyst, filing=filing)
    approve(filing, manager)
    transitions.send_for_review(by=analyst, filing=retitle(filing, analyst))
    with pytest.raises(Refusal, match="This step is for manager"):
        approve(filing, director)


def test_a_version_keeps_the_steps_it_was_sent_with(filing, analyst, manager, set_steps):
    set_steps(Rates=None, Regulatory=None)
    transitions.send_for_review(by=analyst, filing=filing)
    set_steps()
    approve(filing, manager)
    assert fresh(filing).status == Status.IN_REVIEW


def test_a_step_that_names_the_preparer_is_caught_before_sending(filing, person, set_steps):
    both = person("both", "analyst", "manager")
    set_steps(Rates=both)
    assert found(retitle(filing, both)) == {"approval.nobody": "error"}


def test_steps_name_only_managers_and_each_once(analyst, manager, set_steps):
    with pytest.raises(Refusal, match="not a manager"):
        set_steps(Rates=analyst)
    with pytest.raises(Refusal, match="of its own"):
        set_steps(Rates=manager, Regulatory=manager)


@pytest.mark.parametrize(("day", "allowed"), [(15, False), (16, True), (22, True), (23, False)])
def test_a_stand_in_decides_only_on_their_days(filing, analyst, manager, person, clock, day, allowed):
    senior = person("senior", "analyst")
    stand_in(manager, senior)
    transitions.send_for_review(by=analyst, filing=filing)
    clock(f"2014-09-{day}")
    if allowed:
        assert str(approve(filing, senior)) == "Approved by senior, standing in for manager"
    else:
        with pytest.raises(PermissionDenied):
            approve(filing, senior)


def test_a_stand_in_never_approves_their_own_work(filing, analyst, manager, clock):
    stand_in(manager, analyst)
    transitions.send_for_review(by=analyst, filing=filing)
    clock("2014-09-16")
    with pytest.raises(Refusal, match="You prepared"):
        approve(filing, analyst)


def test_a_preparer_cannot_lend_an_analyst_the_right_to_approve(filing, person, manager, clock):
    both, senior = person("both", "analyst", "manager"), person("senior", "analyst")
    stand_in(both, senior)
    transitions.send_for_review(by=both, filing=filing)
    clock("2014-09-16")
    with pytest.raises(Refusal, match="This step is for manager"):
        approve(filing, senior)


def test_a_manager_and_their_stand_in_count_as_one(filing, analyst, manager, person, clock, set_steps):
    set_steps(Rates=None, Regulatory=None)
    senior = person("senior", "analyst")
    stand_in(manager, senior)
    transitions.send_for_review(by=analyst, filing=filing)
    clock("2014-09-16")
    approve(filing, senior)
    with pytest.raises(Refusal, match="another manager must take the next"):
        approve(filing, manager)


def test_a_revoked_stand_in_cannot_decide(filing, analyst, manager, director, clock, set_steps):
    set_steps(Rates=manager)
    office.revoke_stand_in(by=manager, stand_in=stand_in(manager, director))
    transitions.send_for_review(by=analyst, filing=filing)
    clock("2014-09-16")
    with pytest.raises(Refusal, match="This step is for manager"):
        approve(filing, director)


def test_nobody_appoints_themselves_or_an_auditor(filing, manager, director, auditor):
    with pytest.raises(Refusal, match="Only manager or an administrator"):
        stand_in(manager, director, by=director)
    with pytest.raises(Refusal, match="a manager or an analyst"):
        stand_in(manager, auditor)


def test_a_return_leaves_a_comment_that_is_resolved_once(filing, analyst, manager):
    digest = transitions.send_for_review(by=analyst, filing=filing).digest
    transitions.return_to_analyst(by=manager, filing=filing, digest=digest, comment="Check SC 1.")
    comment = filing.comments.get()
    assert str(remarks.resolve_comment(by=analyst, comment=comment)) == "Resolved by analyst"
    with pytest.raises(Refusal, match="already resolved"):
        remarks.resolve_comment(by=manager, comment=comment)


def test_a_comment_is_no_edit(filing, analyst, manager):
    transitions.send_for_review(by=analyst, filing=filing)
    remarks.add_comment(by=manager, filing=filing, text="Is SC 2 meant to be absent?")
    approve(filing, manager)
    assert fresh(filing).status == Status.APPROVED


def test_changes_are_shown_from_the_version_that_the_manager_last_opened(filing, analyst, manager, client):
    client.force_login(manager)
    first = transitions.send_for_review(by=analyst, filing=filing)
    client.get(filing.get_absolute_url())
    transitions.send_for_review(by=analyst, filing=retitle(filing, analyst, "SBC Statement for November"))
    drafting.move_effective_date(by=analyst, filing=filing, effective=date(2014, 11, 5))
    third = transitions.send_for_review(by=analyst, filing=filing)
    assert particulars.last_looked_at(third, manager) == first
    page = client.get(filing.get_absolute_url()).text
    assert "<del>No. 1</del> <ins>for November</ins>" in page
    assert "November <del>1,</del> <ins>5,</ins> 2014" in page
