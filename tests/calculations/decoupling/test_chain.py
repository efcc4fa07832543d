"""From year to year. Expected values are worked by hand at 1% a month on the opening balance."""

from datetime import date
from decimal import Decimal

import pytest

from calculations.decoupling import proposals
from calculations.decoupling.models import OpeningEntry
from calculations.runs.freshness import why_stale
from calculations.runs.models import Freshness
from calculations.runs.services import draft_statement
from filings.jobs.queue import work_through_queue
from filings.refusal import Refusal
from filings.tariff.models import Document
from filings.tariff.notes import record_note
from filings.workflow import drafting, transitions
from tests.helpers import approved, filed, fresh


def only_group(run):
    return run.result.groups[0]


def opening(run):
    return [(line.name.partition(" of ")[0], line.amount) for line in only_group(run).group.opening_lines]


def next_year(office, last="2025-01"):
    year = office.open_year(2025)
    office.bill("2025-01", last)
    return year


def test_one_click_drafts_the_statement_with_the_rate_of_the_run(filed_year):
    statement = filed_year[1].documents.get()
    assert (str(statement), statement.effective) == ("RDM Statement No. 1", date(2025, 3, 1))
    assert [(row.label, str(row.rate), row.ends) for row in statement.rates.all()] == [
        ("SC1", "0.000850", date(2026, 2, 28))
    ]


def test_the_closing_balance_opens_the_next_year(office, short_year):
    assert opening(office.run(next_year(office))) == [("Closing balance", 100)]


def test_a_year_cannot_open_before_the_one_before_is_whole(office, year):
    office.bill("2024-01", "2024-11")
    with pytest.raises(Refusal, match="Load its billed revenue through December 2024"):
        office.run(next_year(office))


def test_a_filed_statement_supplies_the_continuing_rate(office, filed_year):
    recovery = only_group(office.run(next_year(office, "2025-12"))).recovery
    assert [month.expected for month in recovery.gap] == [Decimal("8.50"), Decimal("8.50")]


def test_a_filed_rate_that_collected_nothing_is_pointed_out(office, filed_year):
    run = office.run(next_year(office, "2025-04"))
    [message] = [doubt.message for doubt in run.case.doubts if doubt.code == "collections.missing"]
    assert "March 2025 and April 2025" in message


def test_a_restated_filed_year_stays_as_filed_and_the_difference_flows_on_with_interest(
    office, filed_year, analyst
):
    run, filing = filed_year
    office.bill("2024-10", amount=800)  # $200 earns $2.00 in November and $2.02 in December
    assert opening(office.run(next_year(office))) == [
        ("Closing balance", 100),
        ("Restatement", Decimal("204.02")),
    ]
    assert fresh(filing).documents.get().rates.get().rate == Decimal("0.000850")
    with pytest.raises(Refusal, match="a filed year stays as filed"):
        draft_statement(by=analyst, run=office.run(office.mechanism.rate_years.first()))
    assert why_stale(run) == "Changed since it was run: billed revenue."


def test_a_restatement_makes_runs_stale_and_blocks_an_unfiled_filing(office, short_year, analyst, manager):
    run = office.run(short_year)
    filing = approved(draft_statement(by=analyst, run=run), analyst, manager)
    office.bill("2024-12", amount=800)
    with pytest.raises(Refusal, match="is stale"):  # at once, before any worker has looked
        transitions.release(by=analyst, filing=filing)
    work_through_queue()
    assert "billed revenue" in Freshness.objects.get(run=run).stale_because
    drafting.move_effective_date(by=analyst, filing=filing, effective=filing.effective)
    assert filed(filing, analyst, manager).documents.get().rates.get().rate == Decimal("0.001700")


def test_inputs_that_a_run_did_not_use_leave_it_current(office, year):
    office.bill("2024-01", "2024-03")
    run = office.run(year)
    office.bill("2024-03", amount="1000.00")
    office.bill("2024-04", amount=5)
    office.load("interest", [("2024-06-01", 3)])
    office.load_monthly("forecast", "2025-03", "2025-03", 5)
    assert why_stale(run) == ""


def test_filing_a_run_leaves_it_current(filed_year):
    assert why_stale(filed_year[0]) == ""


def test_moving_the_date_recalculates_and_needs_authority_to_leave_a_fixed_one(office, short_year, analyst):
    filing = draft_statement(by=analyst, run=office.run(short_year))
    move = {"by": analyst, "filing": filing, "effective": date(2025, 4, 1)}
    with pytest.raises(Refusal, match="Record the authority"):
        drafting.move_effective_date(**move)
    drafting.move_effective_date(**move, authority="Special permission of January 10")
    row = fresh(filing).documents.get().rates.get()  # a third gap month: $103.03
    assert (row.rate, row.starts, row.ends) == (Decimal("0.000859"), date(2025, 4, 1), date(2026, 3, 31))


def test_opening_balances_count_only_once_another_person_has_approved_them(office, short_year, person):
    both = person("both", "analyst", "manager")
    entry = OpeningEntry(
        mechanism=office.mechanism, rate_year=short_year, figures={"SC1": "-50"}, evidence="ledger"
    )
    proposals.propose(by=both, proposal=entry)
    run = office.run(short_year)
    assert opening(run) == []
    with pytest.raises(Refusal, match="not yet approved"):
        draft_statement(by=both, run=run)
    with pytest.raises(Refusal, match="another manager"):
        proposals.decide(by=both, proposal=entry, approve=True)
    proposals.decide(by=office.manager, proposal=entry, approve=True)
    assert "opening balances" in why_stale(run)
    assert only_group(office.run(short_year)).group.opening_balance == -50


def test_statements_are_numbered_on_from_one_that_was_already_filed(office, short_year, analyst):
    office.record_rates("2024-05-01", "2025-04", "0.000100", number=17)
    statement = draft_statement(by=analyst, run=office.run(short_year)).documents.get()
    assert statement.number == 18
    assert [(row.rate, row.ends) for row in statement.rates.filter(continuing=True)] == [
        (Decimal("0.000100"), date(2025, 4, 30))
    ]


def test_an_imported_statement_is_pointed_out_until_its_rates_are_recorded(office, short_year, schedule):
    imported = {"kind": "statement", "series": "RDM", "state": "filed", "company_name": "Example"}
    statement = Document.objects.create(schedule=schedule, number=9, effective=date(2024, 5, 1), **imported)
    run = office.run(short_year)
    assert "rate.unrecorded" in [each.code for each in run.method.findings(run, None)]
    office.record_rates("2024-05-01", "2025-04", "0.0001", number=9)
    assert "rate.unrecorded" not in [each.code for each in run.method.findings(run, None)]
    assert statement.rates.get().rate == Decimal("0.0001")


def test_a_withdrawn_entry_no_longer_counts_and_frees_its_number(office, short_year, manager):
    mistake = office.record_rates("2024-05-01", "2025-04", "0.01", number=17)
    proposals.withdraw(by=manager, proposal=mistake, reason="Mistyped.")
    office.record_rates("2024-05-01", "2025-04", "0.0001", number=17)
    assert [each.rate for each in only_group(office.run(short_year)).group.continuing] == [Decimal("0.0001")]


def test_the_ledger_follows_a_rate_that_the_commission_ordered(office, short_year, filed_year):
    office.record_rates(
        "2025-06-01", "2026-02", "0.000400", number=2, rate_year=short_year, order_case="25-E-0001"
    )
    recovery = only_group(office.run(next_year(office, "2025-12"))).recovery
    assert [month.expected for month in recovery.gap] == [4, 4]


def test_nothing_is_expected_of_a_cancelled_statement(office, filed_year, analyst):
    statement = filed_year[1].documents.get()
    record_note(by=analyst, document=statement, kind="cancelled", day=date(2026, 2, 1), supplement=3)
    recovery = only_group(office.run(next_year(office, "2025-12"))).recovery
    assert [month.expected for month in recovery.gap] == [Decimal("8.50"), 0]


def test_a_rate_that_starts_in_the_gap_is_expected_only_from_then(office, short_year):
    office.record_rates("2025-02-01", "2025-05", "0.001", rate_year=short_year, kind="interim")
    recovery = only_group(office.run(short_year)).recovery
    assert ([month.expected for month in recovery.gap], recovery.expected) == ([0, 10], 30)


@pytest.mark.parametrize(("quantity", "current"), [(None, "30.00"), (11_000, "33.00")])
def test_filed_statements_decide_the_account_of_a_collection(office, year, quantity, current):
    office.record_rates("2024-03-01", "2025-02", "0.001")
    office.record_rates("2024-06-01", "2024-12", "0.003", rate_year=year, kind="interim")
    office.bill("2024-01", "2024-06")
    office.load("rdm_billed", [("2024-05", "SC1", 10), ("2024-06", "SC1", 40)])
    if quantity:
        office.load("sales", [("2024-06", "SC1", quantity)])
    may, june = only_group(office.run(year)).ledger[-2:]
    assert (may.current_collected, may.prior_collected) == (0, 10)
    assert (june.current_collected, june.prior_collected) == (Decimal(current), 40 - Decimal(current))


def test_balances_follow_classes_into_a_combined_group(office, short_year):
    office.add_terms(effective=date(2025, 1, 1), revision=4, groups={"All homes": ["SC1"]})
    assert only_group(office.run(next_year(office))).group.opening_balance == 100


def test_a_balance_is_never_dropped_when_its_group_disappears(office, short_year):
    office.classes = ("SC2",)
    office.add_terms(effective=date(2025, 1, 1), revision=4)
    with pytest.raises(Refusal, match=r"SC1 has a balance of \$100.00"):
        office.run(next_year(office))


def test_a_split_group_does_not_leave_its_whole_balance_to_the_part_that_keeps_its_name(office, year):
    office.classes = ("SC1", "SC2")
    office.add_terms(replaces=office.terms, groups={"Homes": ["SC1", "SC2"]})
    office.add_terms(effective=date(2025, 1, 1), groups={"Homes": ["SC1"], "Farms": ["SC2"]})
    office.load_monthly("targets", "2024-01", "2024-12", 1000)
    office.bill("2024-01", "2024-11")
    office.bill("2024-12", amount=900)
    following = next_year(office)
    assert [each.group.opening_balance for each in office.run(following).result.groups] == [100, 100]
    office.open_with(following, Homes="120", Farms="80")
    run = office.run(following)
    assert [each.group.opening_balance for each in run.result.groups] == [120, 80]
    assert "opening.differs" not in [each.code for each in run.method.findings(run, None)]

    office.bill("2024-12", amount=875)
    assert [each.group.opening_balance for each in office.run(following).result.groups] == [145, 105]


def test_entered_balances_that_differ_from_those_carried_are_pointed_out(office, short_year):
    following = next_year(office)
    office.open_with(following, SC1="70")
    run = office.run(following)
    assert "closes $30.00 above" in str(list(run.method.findings(run, None)))


@pytest.mark.parametrize(("was_run", "opens_at", "warns"), [(True, 125, False), (False, 100, True)])
def test_balances_entered_by_an_earlier_release_keep_a_restatement_or_say_that_they_cannot(
    office, short_year, was_run, opens_at, warns
):
    if was_run:
        office.run(short_year)
    following = next_year(office)
    office.open_with(following, SC1="100")
    OpeningEntry.objects.update(carried=None)
    office.bill("2024-12", amount=875)
    run = office.run(following)
    assert only_group(run).group.opening_balance == opens_at
    assert ("opening.differs" in [each.code for each in run.method.findings(run, None)]) == warns


def test_restatements_chain_through_several_filed_years(office, short_year):
    office.record_as_filed(office.run(short_year))
    second = next_year(office, "2025-12")
    office.record_as_filed(office.run(second))  # $100 grows to $112.67
    office.bill("2024-12", amount=800)  # and $200 to $225.36
    third = office.open_year(2026)
    office.bill("2026-01")
    assert opening(office.run(third)) == [
        ("Closing balance", Decimal("112.67")),
        ("Restatement", Decimal("112.69")),
    ]


def test_the_months_of_a_filed_year_cannot_be_moved(office, short_year, filed_year):
    short_year.last = date(2024, 11, 1)
    with pytest.raises(Refusal, match="has been filed, so its months stay"):
        office.save(short_year)


def test_a_run_uses_the_terms_of_its_last_day_and_says_that_they_changed(office, year):
    office.add_terms(effective=date(2024, 3, 31), revision=4)
    office.bill("2024-01", "2024-02")
    assert office.run(year).case.case.terms.authority == "Leaf 12, Revision 3"
    office.bill("2024-03")
    run = office.run(year)
    assert run.case.case.terms.authority == "Leaf 12, Revision 4"
    assert "terms.changed" in [doubt.code for doubt in run.case.doubts]


def test_targets_that_repeat_need_no_upload_until_they_change(office, short_year):
    office.add_terms(effective=date(2025, 1, 1), revision=4, targets_repeat=True)
    year = office.open_year(2025, target=None)
    office.load("targets", [("2025-02", "SC1", 1100)])
    office.bill("2025-01", "2025-03")
    assert [month.target for month in only_group(office.run(year)).ledger] == [1000, 1100, 1000]


def test_an_ended_mechanism_runs_on_until_a_disposition_clears_it(office, short_year, clock):
    office.mechanism.ended = date(2024, 12, 1)
    office.save_settings()
    year = office.open_year(2025, target=None)
    clock("2025-03-10")
    assert only_group(office.run(year)).balance == Decimal("102.01")
    office.open_with(year, "addition", SC1="-100")
    assert only_group(office.run(year)).balance == 0
