"""Rates and balances that belong to some of a group's classes."""

from dataclasses import replace
from decimal import Decimal

import pytest

from calculations.cases.folder import case_files, read_case_files
from calculations.engine.rdm._by_class import by_class, closing
from calculations.engine.rdm.case import ClassSpan, ContinuingRate, Correction
from calculations.engine.rdm.reconcile import reconcile
from filings.refusal import Refusal
from tests.calculations.invented import case, day, group, interim, method, monthly, row, terms
from tests.calculations.variety import GAS, RUNS

BOTH = group("Both", ("SC1", "SC2"))


def paying(*rates):
    return replace(BOTH, continuing=tuple(ContinuingRate(Decimal(r), day(m), "", *x) for r, m, *x in rates))


def recovery(of, **asked):
    return reconcile(of, **asked).groups[0].recovery


def test_a_continuing_rate_is_expected_of_its_own_classes_alone():
    found = recovery(case(terms(paying(("0.01", "2025-03", ("SC2",)))), percent=0))
    assert (found.gap_expected, found.expected) == (20, 10)


def test_a_class_that_pays_no_continuing_rate_needs_no_forecast_for_the_gap():
    forecast = monthly("2025-01", "2026-02", 1000, classes=("SC2",)) + monthly("2025-03", "2026-02", 1000)
    assert recovery(case(terms(paying(("0.01", "2025-02", ("SC2",)))), forecast=forecast)).gap_expected == 20


def test_a_continuing_rate_of_a_class_outside_its_group_is_refused():
    with pytest.raises(Refusal, match="names class SC9, which is not in that group"):
        reconcile(case(terms(paying(("0.01", "2025-03", ("SC9",))))))


def test_a_further_interim_allows_for_the_earlier_interim_and_for_no_other_rate():
    rates = paying(("0.004", "2024-08", (), "current"), ("0.5", "2024-12"))
    of = terms(rates, interim=interim(amount=1, once_a_year=False))
    short = case(of, through="2024-06", short={"2024-01": 600}, percent=0)
    found = recovery(short, interim_effective=day("2024-08"))
    assert (found.gap_expected, found.expected, found.amount) == (8, 8, 584)


def closing_in_june(**changes):
    of = terms(BOTH, spans=(ClassSpan("SC2", last=day("2024-06")),), **changes)
    plain = case(of, percent=0)
    return replace(plain, billed=tuple(e for e in plain.billed if of.is_open(e.service_class, e.month)))


@pytest.mark.parametrize("basis", [{}, GAS])
def test_a_closed_class_has_no_target_or_forecast_even_if_they_were_loaded(basis):
    result = reconcile(closing_in_june(**basis))
    assert (result.groups[0].target, result.groups[0].variance) == (18_000, 0)
    assert (result.groups[0].recovery.quantity, result.warnings) == (12_000, ())


def test_revenue_after_a_class_has_closed_counts_and_is_pointed_out():
    closed = closing_in_june()
    result = reconcile(replace(closed, billed=(*closed.billed, row("2024-07", 35, "energy_charge", "SC2"))))
    assert result.groups[0].variance == -35
    assert result.warnings[0].startswith("SC2 is not open in July 2024")


def test_a_correction_takes_what_was_billed_over_the_forecast_and_ends_with_the_wrong_rate():
    wrong = group(continuing=[("0.05", "2025-05")])
    of = terms(wrong, effective="2025-06-01", corrects=Correction("No. 1", day("2026-02")))
    billed = monthly("2025-01", "2025-03", 47, "prior") + monthly("2025-03", "2025-03", 999, "current")
    found = recovery(case(of, short={"2024-01": 1141}, percent=0, collections=billed))
    assert [month.expected for month in found.gap] == [47, 47, 47, 50, 50]
    assert (found.quantity, found.rate) == (9000, Decimal("0.1"))


def test_a_rate_that_has_ended_cannot_be_corrected():
    with pytest.raises(Refusal, match="ends in February 2025, so it cannot be corrected from March 2025"):
        reconcile(case(terms(corrects=Correction("No. 1", day("2025-02")))))


def test_each_class_earns_interest_on_its_own_balance():
    of = case(terms(replace(BOTH, opening_balance=Decimal(300)), interest=method(balance="opening")))
    of = replace(of, billed=tuple(each for each in of.billed if each.month <= day("2024-02")))
    rows = by_class(of, reconcile(of), {"SC1": Decimal(400), "SC2": Decimal(-100)})
    assert closing(rows) == {"SC1": Decimal("408.04"), "SC2": Decimal("-102.01")}


@pytest.mark.parametrize("name", RUNS)
def test_the_classes_add_up_to_their_group_in_every_month(name):
    of, result = RUNS[name]
    rows = by_class(of, result, {})
    for each in result.groups:
        for month in each.ledger:
            own = [row for row in rows if (row.group, row.month) == (each.group.name, month.month)]
            for figure in ("variance", "collected", "interest", "balance"):
                assert sum(getattr(row, figure) for row in own) == getattr(month, figure)


@pytest.mark.parametrize("name", ["regrouped", "corrected"])
def test_a_case_folder_keeps_classes_accounts_spans_and_corrections(name):
    of, result = RUNS[name]
    assert reconcile(read_case_files(case_files(of))).groups == result.groups
