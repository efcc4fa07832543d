"""Orders, typed statements and closings that cross one another. No. 1 sets 0.010000 from March 2022."""

import csv
from collections import Counter
from datetime import date
from decimal import Decimal

import pytest

from calculations._journal.entries import export, journal_of
from calculations.decoupling import proposals
from calculations.decoupling._classes import save_class_dates
from calculations.decoupling._models import ClassDates
from calculations.decoupling.models import RecordedStatement
from filings.notice.calendar import today
from filings.printing.statement import Rate
from filings.refusal import Refusal
from filings.statements import past
from filings.statements.typed import Content
from tests.calculations.decoupling.test_after_filing import CASE, codes, corrected, with_interim
from tests.calculations.decoupling.utility import first_year, rates_of
from tests.calculations.invented import day
from tests.helpers import confirm_changes

pytestmark = pytest.mark.only_on("postgresql")


def billed(utility, *months):
    return [utility.both(month) for month in months]


def ordered(utility, effective, last, rate):
    """Gives what its approver is told."""
    dates = {"effective": day(effective), "last_month": day(last), "filed_on": today()}
    facts = {"mechanism": utility.mechanism, "rate_year": utility.year(2021), "evidence": "The order"}
    entry = RecordedStatement(figures={"SC1": rate}, order_case=CASE, **facts, **dates)
    proposals.propose(by=utility.analyst, proposal=entry)
    told = " ".join(past.cautions_on(entry.entry))
    confirm_changes(utility.manager, utility.analyst)
    proposals.decide(by=utility.manager, proposal=entry, approve=True)
    return told


def typed(utility, number, effective, *rows):
    """Each row is a rate, its first and last days, and whether it is marked continuing."""
    rates = [
        Rate("Homes", ("SC1",), "kWh", Decimal(rate), day(first), last and day(last), continuing)
        for rate, first, last, continuing in rows
    ]
    content = Content("RDM", "RDM Statement", day(effective), rates)
    facts = {"schedule": utility.schedule, "number": number, "evidence": "The file"}
    entry = past.enter(by=utility.analyst, content=content, **facts)
    confirm_changes(utility.manager)
    past.decide(by=utility.manager, past=entry, approve=True)


def correct(utility, effective, june=60_000):
    utility.operate("2022-01", "2022-04")
    utility.load("billed", [("2021-06", "SC1", "energy_charge", june)])
    return corrected(utility, 2021, effective)


def close(utility, last):
    dates = {"service_class": "SC2", "last": day(last), "heir": "SC1", "authority": "An order"}
    save_class_dates(by=utility.analyst, dates=ClassDates(mechanism=utility.mechanism, **dates))


def test_an_order_overrules_a_correction_that_has_yet_to_start(one):
    one.file(correct(one, "2022-09-01"))
    one.clock("2022-07-20")
    assert "replaces RDM Statement No. 2" in ordered(one, "2022-08-01", "2023-02", "0.004")
    assert billed(one, "2022-07", "2022-08", "2023-02") == ["0.010000", "0.004000", "0.004000"]
    assert one.duties("rdm.conform")


def test_an_order_overrules_a_statement_before_it_starts(one):
    ordered(one, "2022-02-15", "2023-02", "0.004")
    assert billed(one, "2022-02", "2022-03") == ["0.004000", "0.004000"]


def test_the_later_order_governs_though_it_starts_first(one):
    one.clock("2022-06-20")
    ordered(one, "2022-08-01", "2023-02", "0.004")
    one.clock("2022-07-01")
    ordered(one, "2022-07-15", "2023-02", "0.002")
    assert billed(one, "2022-07", "2022-08") == ["0.002000", "0.002000"]


def test_a_correction_that_is_filed_over_a_pending_order_is_billed_as_it_prints(one):
    """$150,000 less the $40,000 collected by July, over eight months."""
    ordered(one, "2022-10-01", "2023-02", "0.004")
    run = correct(one, "2022-07-01")
    assert "correction.ordered" in codes(run)
    one.file(run)
    assert (billed(one, "2022-07", "2022-10"), one.duties("rdm.conform")) == (["0.013750"] * 2, [])


def test_temporary_rates_end_when_the_suspended_ones_begin(one):
    one.note(1, "suspended", "2022-07-01", case=CASE)
    ordered(one, "2022-03-01", "2022-06", "0.004")
    assert billed(one, "2022-06", "2022-07", "2023-02") == ["0.004000", "0.010000", "0.010000"]


def test_temporary_rates_that_outlast_the_suspension_hold_the_correction_back(one):
    one.file(correct(one, "2022-07-01"))
    one.note(2, "suspended", "2022-10-29", case=CASE)
    assert "That rate is billed from November 1, 2022" in ordered(one, "2022-07-01", "2022-10", "0.008")
    assert billed(one, "2022-10", "2022-11") == ["0.008000", "0.013750"]


def test_the_approver_is_told_where_a_short_order_leaves_no_rate(one):
    assert "Neither of the two is billed from November 1" in ordered(one, "2022-07-01", "2022-10", "0.008")


CARRIED = ("0.010", "2022-10-01", "2023-02-28", True)
INTERIM = ("0.004", "2022-10-01", "2022-12-31", True)


@pytest.mark.parametrize(
    ("rows", "october_and_january"),
    [
        ([("0.014", *INTERIM[1:]), ("0.010", "2023-01-01", "2023-02-28", True)], ["0.014000", "0.010000"]),
        ([INTERIM, ("0.010", "2022-10-01", "2022-10-31", True)], ["0.014000", "0.000000"]),
        ([("0.002", "2022-10-01", "2023-01-31", False), INTERIM, CARRIED], ["0.016000", "0.012000"]),
        ([("0.003", "2022-10-01", None, False), CARRIED], ["0.013000", "0.013000"]),
    ],
    ids=["as totals", "ended early", "a second interim on top", "no last day"],
)
def test_a_statement_entered_by_its_rows_is_billed_as_it_prints(one, rows, october_and_january):
    with_interim(one)
    one.clock("2023-01-05")
    typed(one, 3, "2022-10-01", *rows)
    assert (billed(one, "2022-10", "2023-01"), one.duties("rdm.conform")) == (october_and_january, [])


def test_a_statement_can_carry_a_cancelled_rate_again(one):
    with_interim(one)
    one.note(1, "cancelled", "2022-09-01", case=CASE)
    one.clock("2022-11-01")
    typed(one, 3, "2022-10-01", INTERIM, CARRIED)
    assert billed(one, "2022-09", "2022-10", "2023-01") == ["0.004000", "0.014000", "0.010000"]


def test_a_later_cancellation_reaches_a_rate_that_a_typed_statement_carries(one):
    one.clock("2022-10-05")
    typed(one, 2, "2022-10-01", (*INTERIM[:3], False), CARRIED)
    one.note(1, "cancelled", "2022-11-01", case=CASE)
    assert billed(one, "2022-10", "2022-11") == ["0.014000", "0.004000"]


def test_a_cancellation_that_staff_enter_counts_on_the_day_that_the_next_statement_starts(one):
    with_interim(one)
    one.note(1, "cancelled", "2022-08-01")
    assert (one.both("2022-08"), len(one.duties("rdm.conform"))) == ("0.004000", 1)


def test_a_row_that_is_still_to_come_needs_proof_of_filing(one):
    one.clock("2022-06-20")
    with pytest.raises(Refusal, match="One of its rates takes effect on October 1, 2022"):
        typed(one, 2, "2022-06-20", ("0.05", "2022-10-01", "2022-12-31", False))


def test_a_rate_with_no_last_day_is_corrected_until_the_next_annual_one(start):
    utility = start()
    utility.operate("2021-01", "2021-12", SC1=10_000)
    utility.clock("2022-03-02")
    typed(utility, 1, "2022-03-01", ("0.010", "2022-03-01", None, False))
    assert rates_of(correct(utility, "2022-07-01")) == ["0.013750"]


def test_a_correction_passes_a_closed_classs_balance_to_its_heir(two):
    """$180,000, less $60,000 billed through June and SC1's $20,000 in July and August, over six months."""
    two.operate("2022-01", "2022-06")
    close(two, "2022-06")
    statement = two.file(corrected(two, 2021, "2022-09-01"))
    assert [(row.classes, f"{row.rate:f}") for row in statement.rates.all()] == [(["SC1"], "0.016667")]


def test_an_interim_passes_on_the_balance_of_a_class_that_closes_before_it_starts(two):
    close(two, "2022-07")
    two.operate("2022-01", "2022-05", SC1=4000, SC2=1000)
    assert rates_of(two.run(two.year(2022), kind="interim", effective="2022-08-01")) == ["0.005000"]


def test_a_rate_for_a_class_that_next_years_terms_drop_warns(two):
    two.operate("2022-01", "2022-12", SC2=1000)
    assert "class.dropped" not in codes(two.run(two.year(2022)))
    two.regroup("2023-01-01", {"SC1": ["SC1"]})
    assert "class.dropped" in codes(two.run(two.year(2022)))


def test_both_mechanisms_warn_of_a_class_that_moved_without_its_balance(start):
    old = first_year(start(classes=("SC1", "SC2")))
    new = start(name="Another", classes=("SC2",), effective=date(2022, 1, 1))
    old.regroup("2022-01-01", {"SC1": ["SC1"]})
    for each in (old, new):
        each.operate("2022-01", "2022-12")
        assert "class.moved" in codes(each.run(each.year(2022)))


def test_the_journal_moves_balances_to_a_merged_group(two):
    """$180,000 is carried in, and ten months collect $150,000 of it."""
    two.regroup("2022-01-01", {"Both": ["SC1", "SC2"]})
    two.operate("2022-01", "2022-12")
    booked = Counter()
    for each in export(by=two.analyst, subject=two.mechanism, months=journal_of(two.mechanism).months_due):
        lines = two.browser().get(each.get_absolute_url()).getvalue().decode("utf-8-sig").splitlines()
        for row in (row for row in csv.DictReader(lines) if row["account"] == "RDM deferral"):
            booked[row["group"]] += Decimal(row["debit"] or 0) - Decimal(row["credit"] or 0)
    assert dict(booked) == {"SC1": 0, "SC2": 0, "Both": 30_000}
