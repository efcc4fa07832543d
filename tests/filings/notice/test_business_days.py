from datetime import date, timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

from filings.notice._counting import Notice
from filings.notice.calendar import Calendar
from filings.statements.typed import Content, draft_typed
from filings.workflow import aftermath, checks, drafting, package
from filings.workflow.models import ClosedDay
from tests.commands import rdm
from tests.filings.workflow.drafts import amend, draft_leaf, found
from tests.helpers import draft_filing, filed, fresh, pdf_text

FEBRUARY_1 = date(2027, 2, 1)


@pytest.mark.parametrize(
    ("effective", "days", "last"),
    [
        ("2027-02-01", 3, "2027-01-27"),
        ("2026-11-01", 1, "2026-10-30"),  # from a Sunday
        ("2026-12-01", 3, "2026-11-25"),  # over Thanksgiving
        ("2026-11-01", 0, "2026-10-30"),
    ],
)
def test_file_by_is_the_nth_business_day_before_the_effective_date(effective, days, last):
    assert str(Notice(days, "business").file_by(date.fromisoformat(effective), Calendar())) == last


@given(st.dates(date(2000, 1, 1), date(2100, 1, 1)), st.integers(0, 40))
def test_the_earliest_effective_date_is_the_first_that_has_notice(filed_on, days):
    notice = Notice(days, "business")
    earliest = notice.earliest_effective(filed_on, Calendar())
    assert notice.is_met(filed_on, earliest, Calendar())
    assert not notice.is_met(filed_on, earliest - timedelta(days=1), Calendar())


def test_the_command_counts_business_days():
    done = rdm("deadline", "2027-02-01", "--notice", 3, "--business")
    assert done.stdout == "File by Wednesday, January 27, 2027.\n"


@pytest.fixture
def filing(schedule, analyst, clock):
    clock("2027-01-27")
    rates = draft_filing(schedule, analyst, effective=FEBRUARY_1).documents.get().as_sheet().rates
    content = Content("RAM", "Rate Adjustment Mechanism Statement", FEBRUARY_1, rates)
    return draft_typed(by=analyst, schedule=schedule, content=content, notice_days=3, notice_basis="business")


def test_a_filing_that_would_pass_in_calendar_days_is_short(filing, clock):
    assert not found(filing)
    clock("2027-01-28")
    [short] = checks.findings(fresh(filing))
    assert "needs 3 business days before February 1, 2027" in short.message
    assert "earliest lawful effective date is February 2, 2027" in short.message


def test_a_closed_day_is_not_counted(filing):
    ClosedDay.objects.create(day=date(2027, 1, 29))
    assert found(filing) == {"notice.short": "error"}


def test_three_business_days_outlast_four_calendar_days_over_a_weekend(filing, schedule, analyst):
    leaf = draft_leaf(schedule, analyst, effective=FEBRUARY_1, notice_days=4)
    drafting.add_document(by=analyst, filing=filing, document=leaf)
    assert fresh(filing).file_by(Calendar()) == date(2027, 1, 27)


def test_an_order_can_allow_business_days(filing, analyst):
    order = {"order_case": "26-E-0001", "order_date": date(2027, 1, 4), "order_notice_days": 5}
    amend(filing, analyst, **order, order_notice_basis="business")
    assert fresh(filing).file_by(Calendar()) == date(2027, 1, 25)


def test_the_letter_says_business_days_and_a_late_receipt_is_flagged(filing, analyst, manager, clock):
    assert "3 business days\u2019 notice" in " ".join(
        pdf_text(x.content) for x in package.rendered(fresh(filing))
    )
    assert not filed(filing, analyst, manager).submission.is_late
    clock("2027-01-28")
    aftermath.record_disposition(by=analyst, filing=filing, kind="accepted", day=date(2027, 1, 28))
    assert fresh(filing).was_received_late
