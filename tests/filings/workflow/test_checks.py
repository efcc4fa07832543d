from datetime import date

import pytest

from filings.refusal import Refusal
from filings.tariff.models import Document
from filings.workflow import aftermath, checks, drafting, package, remarks, transitions
from filings.workflow.models import Status
from filings.workflow.registry import CHECKS, Finding, Severity
from tests.filings.workflow.drafts import (
    NOVEMBER_1,
    amend,
    approve,
    draft_leaf,
    found,
    leaf_filing,
    state_increase,
)
from tests.helpers import approved, cleared, draft_filing, filed, fresh, pdf_text

ORDER = {"order_case": "13-M-0061", "order_date": date(2014, 9, 1)}


@pytest.fixture
def leaves(schedule, analyst, clock):
    clock("2014-09-15")
    return leaf_filing(schedule, analyst)


@pytest.fixture
def doubt():
    """A warning whose words the test can change."""
    words = ["March looks high."]
    CHECKS.append(lambda filing: [Finding("test.doubt", Severity.WARNING, words[0], "A rule", "Look.")])
    yield words
    CHECKS.pop()


def give_reason(filing, by, reason):
    (warning,) = checks.findings(fresh(filing))
    remarks.give_reason(by=by, filing=filing, warning=warning.key, reason=reason)


def test_the_longest_notice_governs_a_mixed_filing(schedule, analyst, clock):
    clock("2014-10-15")
    filing = draft_filing(schedule, analyst, effective=NOVEMBER_1, notice_days=10)
    assert not found(filing)
    drafting.add_document(by=analyst, filing=filing, document=draft_leaf(schedule, analyst))
    with pytest.raises(Refusal, match="because of Leaf 81, Revision 0, this filing needs 30 days"):
        checks.require_clear(fresh(filing))


def test_an_order_cannot_be_dated_in_the_future(filing, analyst):
    amend(filing, analyst, **ORDER | {"order_date": date(2014, 9, 15)})
    with pytest.raises(Refusal, match="in the future"):
        amend(filing, analyst, order_date=date(2014, 9, 16))


def test_a_warning_blocks_until_it_has_a_reason(filing, analyst, doubt):
    with pytest.raises(Refusal, match="record a reason"):
        transitions.send_for_review(by=analyst, filing=filing)
    with pytest.raises(Refusal, match="cannot be blank"):
        give_reason(filing, analyst, " ")
    give_reason(filing, analyst, "A cold month.")
    assert transitions.send_for_review(by=analyst, filing=filing)


def test_no_reason_excuses_an_error(filing, analyst, clock):
    clock("2014-10-20")
    with pytest.raises(Refusal, match="changed or gone"):
        give_reason(filing, analyst, "We are in a hurry.")


def test_a_reason_lapses_when_the_warning_changes(filing, analyst, manager, doubt):
    approved(filing, analyst, manager)
    doubt[0] = "April looks high."
    with pytest.raises(Refusal, match="April looks high"):
        transitions.release(by=analyst, filing=filing)


def test_an_old_reason_that_the_manager_never_saw_does_not_count(filing, analyst, manager, doubt):
    give_reason(filing, analyst, "A cold month.")
    doubt[0] = "April looks high."
    approved(filing, analyst, manager)
    doubt[0] = "March looks high."
    with pytest.raises(Refusal, match="March looks high"):
        transitions.release(by=analyst, filing=filing)


def test_a_changed_reason_needs_a_new_look_though_the_pdfs_are_the_same(filing, analyst, manager, doubt):
    give_reason(filing, analyst, "A cold month.")
    first = transitions.send_for_review(by=analyst, filing=filing)
    give_reason(filing, analyst, "A billing error.")
    assert fresh(filing).status == Status.DRAFT
    second = transitions.send_for_review(by=analyst, filing=filing)
    assert second.digest_with([]) != first.digest_with([])
    with pytest.raises(Refusal, match="changed since you opened it"):
        transitions.approve(by=manager, filing=filing, digest=first.digest)


def test_filing_after_hours_on_the_last_day_needs_a_reason_but_no_new_approval(
    filing, analyst, manager, clock
):
    approved(filing, analyst, manager)
    clock("2014-10-02 16:31")
    with pytest.raises(Refusal, match="may date a filing made now October 3, 2014"):
        transitions.release(by=analyst, filing=filing)
    give_reason(filing, analyst, "The Secretary's office confirmed today's date.")
    transitions.release(by=analyst, filing=filing)
    assert fresh(filing).status == Status.RELEASED


def test_a_change_made_round_the_workflow_blocks_approval(filing, analyst, manager):
    transitions.send_for_review(by=analyst, filing=filing)
    filing.documents.get().rates.update(rate="0.009")
    with pytest.raises(Refusal, match="no longer agrees with version 1: SBC statement: SC 1"):
        approve(filing, manager)


def test_leaves_state_their_changes_and_effects_unless_under_an_order(leaves, analyst):
    assert found(leaves) == {"letter.changes": "error", "letter.effects": "error"}
    amend(leaves, analyst, **ORDER)
    assert not found(leaves)


def test_changes_and_effects_print_in_the_letter(leaves, analyst):
    state_increase(leaves, analyst, "25000.50", decrease="400")
    letter = pdf_text(package.rendered(fresh(leaves))[-1].content)
    assert "Raises the customer charge. Reason: Meters cost more." in letter
    assert "SC 1 1,200 30 4 $25,000.50 $400.00" in letter
    assert "$24,600.50. This is not a major change" in letter


def test_a_changed_fact_voids_the_approval_and_the_same_facts_do_not(leaves, analyst, manager):
    approved(state_increase(leaves, analyst, "100"), analyst, manager)
    assert fresh(state_increase(leaves, analyst, "100.00")).status == Status.APPROVED
    assert fresh(state_increase(leaves, analyst, "101")).status == Status.DRAFT


@pytest.mark.parametrize(
    ("increase", "annual_revenue", "expected"),
    [
        ("300000", None, {}),
        ("300000.01", None, {"major.revenue": "error"}),
        ("300000", "1000000", {}),
        ("300000.01", "1000000", {"major.change": "warning"}),
        ("2500000", "100000000", {}),
        ("2500000.01", "100000000", {"major.change": "warning"}),
    ],
)
def test_a_major_change_exceeds_both_limits(leaves, analyst, increase, annual_revenue, expected):
    assert found(state_increase(leaves, analyst, increase, annual_revenue=annual_revenue)) == expected


def test_a_major_change_has_short_notice_only_after_hearings(leaves, analyst):
    assert found(amend(leaves, analyst, **ORDER, order_notice_days=1)) == {"major.unknown": "warning"}
    state_increase(leaves, analyst, "400000", annual_revenue="1000000")
    assert found(leaves) == {"major.short_notice": "error"}
    assert not found(amend(leaves, analyst, after_hearings=True))


def test_the_later_of_two_drafts_answers_for_the_clash(filing, schedule, analyst):
    second = draft_filing(schedule, analyst)
    assert (found(filing), found(second)) == ({}, {"filing.clash": "warning"})


def test_a_statement_that_follows_a_pending_one_is_no_clash(filing, schedule, analyst, manager):
    filed(filing, analyst, manager)
    assert not found(draft_filing(schedule, analyst, effective=date(2014, 12, 1)))


def test_a_statement_cannot_be_filed_below_a_filed_number(filing, schedule, analyst, manager):
    filed(draft_filing(schedule, analyst, effective=date(2014, 10, 20)), analyst, manager)
    assert found(filing) == {"number.behind": "error"}


def test_a_number_left_by_an_abandoned_draft_is_a_gap(filing, schedule, analyst):
    second = draft_filing(schedule, analyst)
    drafting.abandon(by=analyst, filing=filing, reason="Drafted twice.")
    assert found(second) == {"number.gap": "warning"}


@pytest.mark.parametrize(
    ("supersedes", "expected"),
    [(0, {}), (1, {"revision.supersedes": "error"})],
)
def test_a_revision_supersedes_an_earlier_one(schedule, analyst, clock, supersedes, expected):
    clock("2014-09-15")
    draft_leaf(schedule, analyst, effective=date(2010, 1, 1), state=Document.State.FILED)
    assert found(amend(leaf_filing(schedule, analyst, supersedes=supersedes), analyst, **ORDER)) == expected


def test_a_pending_revision_clashes_and_a_rejected_one_cannot_be_superseded(
    leaves, schedule, analyst, manager
):
    filed(leaves, analyst, manager)
    second = amend(
        leaf_filing(schedule, analyst, effective=date(2014, 12, 1), supersedes=0), analyst, **ORDER
    )
    assert found(second) == {"filing.clash": "warning"}
    cleared(second, analyst)
    aftermath.record_disposition(
        by=analyst, filing=leaves, kind="rejected", day=date(2014, 9, 15), reason="Form."
    )
    assert found(second) == {"revision.supersedes": "error", "rates.unconfirmed": "error"}
