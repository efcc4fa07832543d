"""Which filed rates are billed, and what may still be filed."""

from datetime import date
from decimal import Decimal

import pytest

from calculations.decoupling.filed import FiledStatement, billed_rate, filed_statements, still_billed
from calculations.engine.rdm.case import Group
from calculations.mechanisms.models import TypedAdjustment
from calculations.runs.freshness import why_stale
from calculations.runs.services import draft_statement
from filings.printing.statement import Rate
from filings.refusal import Refusal
from filings.tariff.notes import record_note
from filings.workflow import aftermath, drafting
from tests.calculations.invented import day
from tests.helpers import approved, filed


def billed(office, *months):
    statements = filed_statements(office.mechanism)
    return [str(billed_rate(statements, "SC1", day(month))) for month in months]


def test_an_ordered_rate_with_no_number_replaces_the_filed_one_from_the_same_day(office, year):
    office.record_rates("2025-03-01", "2026-02", "0.009", rate_year=year, number=1)
    office.record_rates("2025-03-01", "2026-02", "0.004", rate_year=year, order_case="25-E-0001")
    assert billed(office, "2025-03") == ["0.004"]


def test_a_suspended_rate_does_not_come_back_over_the_one_ordered_in_its_place(office, year, analyst):
    first = office.record_rates("2025-03-01", "2026-02", "0.009", rate_year=year, number=1)
    record_note(by=analyst, document=first.statement, kind="suspended", day=date(2025, 6, 29))
    office.record_rates("2025-05-01", "2026-02", "0.004", rate_year=year, number=2)
    assert billed(office, "2025-04", "2025-05", "2025-07") == ["0", "0.004", "0.004"]


def test_a_rate_from_before_the_books_is_replaced_too_and_one_of_another_year_is_not(office, year):
    office.record_rates("2023-05-01", "2024-04", "0.001")
    office.record_rates("2024-03-01", "2025-02", "0.020", number=7)
    new = office.record_rates("2024-06-01", "2025-02", "0.300", number=8)
    assert billed(office, "2024-04", "2024-05", "2024-06") == ["0.021", "0.020", "0.300"]
    assert [row.rate for row in new.statement.rates.all()] == [Decimal("0.3")]


@pytest.mark.parametrize(
    ("effective", "kind", "of_the_year"),
    [("2024-03-01", "annual", True), ("2025-06-01", "annual", False), ("2024-06-01", "interim", False)],
)
def test_rates_cannot_be_recorded_against_the_wrong_rate_year(office, year, effective, kind, of_the_year):
    with pytest.raises(Refusal, match="Choose the rate year that it reconciles"):
        office.record_rates(effective, "2026-02", "0.001", kind=kind, rate_year=year if of_the_year else None)


def test_a_run_that_missed_what_a_rate_collected_is_stale_once_that_rate_is_known(office, short_year):
    run = office.run(short_year)
    office.record_rates("2024-06-01", "2024-12", "0.001", rate_year=short_year, kind="interim")
    assert why_stale(run) == "Changed since it was run: the rates that were being billed."


def test_a_recorded_rate_outlives_a_correction_of_its_groups_name(office, year):
    office.record_rates("2024-03-01", "2025-02", "0.001")
    office.add_terms(replaces=office.terms, groups={"Homes": ["SC1"]})
    assert billed(office, "2024-06") == ["0.001"]


@pytest.mark.parametrize(
    ("groups", "rows"),
    [
        ({"A": "1", "C": "2", "B": "3"}, [("A", "1", 1), ("C", "2", 1), ("B", "3", 5)]),
        ({"A": "124", "B": "3"}, [("B", "3", 5), ("A (1 and 2 only)", "12", 1)]),
        ({"A": "123"}, [("A (1 and 2 only)", "12", 1), ("B", "3", 5)]),
        ({"A": "1", "B": "23"}, [("A", "1", 1), ("A (2 only)", "2", 1), ("B (3 only)", "3", 5)]),
    ],
)
def test_however_classes_are_regrouped_each_goes_on_paying_its_own_rate(groups, rows):
    span = date(2024, 3, 1), date(2025, 2, 28)
    rates = Rate("A", ("1", "2"), "kWh", 1, *span), Rate("B", ("3",), "kWh", 5, *span)
    statement = FiledStatement("No. 1", 1, None, "annual", *span, rates, None)
    now = [Group(name, tuple(classes), "kWh", 6) for name, classes in groups.items()]
    carried = still_billed([statement], now, date(2025, 1, 1))
    assert [(rate.label, "".join(rate.classes), rate.rate) for rate in carried] == rows


def test_no_statement_recovers_a_balance_that_an_annual_rate_already_does(office, short_year, analyst):
    following = office.open_year(2025)
    office.bill("2024-01", amount=400)
    office.bill("2025-01", "2025-12")
    office.record_as_filed(office.run(following))
    for asked in ({}, {"kind": "interim", "effective": "2025-02-01"}):
        with pytest.raises(Refusal, match="already recovers the balance of January 2024 to December 2024"):
            draft_statement(by=analyst, run=office.run(short_year, **asked))


def test_a_rejected_statement_bills_nothing_and_can_be_refiled(office, filed_year, analyst, manager):
    facts = {"by": analyst, "filing": filed_year[1]}
    aftermath.record_disposition(**facts, kind="rejected", day=date(2025, 1, 15), reason="A bad header.")
    assert billed(office, "2025-03") == ["0"]
    filed(aftermath.refile(**facts), analyst, manager)
    assert billed(office, "2025-03") == ["0.000850"]


@pytest.mark.parametrize("after_drafting", [False, True])
def test_nobody_approves_dollars_that_they_typed_in(office, short_year, analyst, person, after_drafting):
    filing = after_drafting and draft_statement(by=analyst, run=office.run(short_year))
    office.analyst = both = person("both", "analyst", "manager")
    facts = {"month": date(2024, 5, 1), "service_class": "SC1", "kind": "target_correction", "reason": "Typo"}
    office.save(TypedAdjustment(mechanism=office.mechanism, amount=Decimal(9), **facts))
    office.analyst = analyst
    if filing:
        drafting.move_effective_date(by=analyst, filing=filing, effective=filing.effective)
    with pytest.raises(Refusal, match="prepared or changed"):
        approved(filing or draft_statement(by=analyst, run=office.run(short_year)), analyst, both)


def test_corrected_notes_reach_a_statement_that_was_already_drafted(office, short_year, analyst):
    run = office.run(short_year)
    filing = draft_statement(by=analyst, run=run)
    office.add_terms(replaces=office.terms, statement_notes="Before taxes.")
    assert "the statement's notes" in why_stale(run)
    drafting.move_effective_date(by=analyst, filing=filing, effective=filing.effective)
    assert filing.documents.get().body == "Before taxes."
