from dataclasses import replace
from decimal import Decimal

import pytest

from calculations.engine.rdm.case import OpeningLine
from calculations.engine.rdm.reconcile import reconcile
from filings.refusal import Refusal
from tests.calculations.invented import case, day, deposit, group, interim, method, monthly, row, terms

GAS = terms(basis="revenue_per_customer")
LINES = (OpeningLine("Restatement", Decimal(5)),)


def problems(of, **options):
    with pytest.raises(Refusal) as refusal:
        reconcile(of, **options)
    return [str(problem) for problem in refusal.value.problems]


@pytest.mark.parametrize(
    ("of", "cause"),
    [
        (terms(group(), group("Other")), "Class SC1 is listed more than once, in Residential and Other."),
        (terms(group(), group(classes=["SC2"])), "Two groups are named Residential."),
        (terms(group(classes=[])), "Group Residential has no class."),
        (terms(groups=()), "The terms have no group"),
        (terms(last="2023-12"), "The rate year ends before it begins."),
        (terms(counted=()), "The terms count no charge toward the target."),
        (terms(excluded=("energy_charge",)), "The charge type “energy charge” is both counted and excluded."),
        (terms(replace(group(), opening_lines=LINES)), "The opening lines of Residential do not add up"),
        (terms(interest=method(tax_percent=101)), "The tax percent, 101, is not between 0 and 100."),
        (
            terms(interim=interim("balance", percent=1)),
            "The interim rule is balance, but the terms give no amount.",
        ),
        (
            terms(interim=interim("percent", amount=1)),
            "The interim rule is percent, but the terms give no percent.",
        ),
        (
            terms(interim=interim("either")),
            "The interim rule is either, but the terms give no amount or percent.",
        ),
        (terms(clauses=(("rates", "3.c"),)), "Clause topic rates is unknown."),
        (
            terms(effective="2024-12-31"),
            "The effective date, December 31, 2024, must come after December 2024",
        ),
    ],
)
def test_terms_that_cannot_be_applied_are_refused(of, cause):
    [problem] = problems(replace(case(), terms=of))
    assert problem.startswith(cause)


@pytest.mark.parametrize(
    ("table", "extra", "cause"),
    [
        ("billed", row("2024-01", 1, "sbc", "SC9"), "row 14: class SC9 is in no group."),
        ("targets", row("2024-01", 1, "", "SC9"), "row 14: class SC9 is in no group."),
        ("collections", row("2024-01", 1, "prior", "SC9"), "row 2: class SC9 is in no group."),
        ("billed", row("2024-01", 1, "fee"), "row 14: charge type fee is neither counted nor excluded."),
        ("targets", row("2024-02", 1), "row 14: a second row for SC1 in 2024-02. The first is row 3."),
        ("customers", row("2024-02", 1), "row 14: a second row for SC1 in 2024-02. The first is row 3."),
        ("forecast", row("2025-03", 1), "row 28: a second row for SC1 in 2025-03. The first is row 16."),
        ("interest", deposit("2024-01", 1), "row 4: a second row for 2024-01-01. The first is row 2."),
        ("collections", row("2024-01", 1, "old"), "row 2: account old is unknown."),
        ("adjustments", row("2024-01", 1, "storm"), "row 2: kind storm is unknown."),
        ("adjustments", row("2023-01", 1, "migration"), "row 2: kind migration is unknown."),
        ("adjustments", row("2024-01", "-0.01", "proration"), "row 2: proration cannot be negative."),
        ("adjustments", row("2024-06", "-0.01", "outage_credit"), "row 2: outage credit cannot be negative."),
        ("adjustments", row("2024-03", 1, "proration"), "row 2: proration belongs to the first two months"),
    ],
)
def test_a_bad_row_is_refused_with_its_file_row_and_cause(table, extra, cause):
    [problem] = problems(case(GAS, **{table: [*getattr(case(GAS), table), extra]}))
    assert problem.startswith(f"{table}.csv, {cause}")


@pytest.mark.parametrize(
    ("table", "month", "cause"),
    [
        ("billed", "2024-05", "class SC1 has no counted revenue for 2024-05."),
        ("targets", "2024-12", "class SC1 has no target for 2024-12."),
        ("customers", "2024-01", "class SC1 has no customer count for 2024-01."),
        ("forecast", "2026-02", "class SC1 has no forecast for 2026-02."),
    ],
)
def test_a_missing_month_is_refused(table, month, cause):
    kept = [entry for entry in getattr(case(GAS), table) if entry.month != day(month)]
    assert problems(case(GAS, **{table: kept})) == [f"{table}.csv: {cause}"]


def test_an_excluded_row_does_not_stand_in_for_counted_revenue():
    of = case(billed=[row("2024-01", 5, "sbc")])
    assert problems(of) == ["billed.csv: class SC1 has no counted revenue for 2024-01."]


def test_a_rate_year_with_no_revenue_is_refused():
    [problem] = problems(case(billed=[row("2023-12", 5, "energy_charge")]))
    assert (
        problem == "billed.csv: there is no billed revenue in the rate year, January 2024 to December 2024."
    )


def test_a_gap_month_needs_a_forecast_only_while_a_rate_continues():
    of = case(terms(group(continuing=[("0.1", "2025-01")])), forecast=monthly("2025-03", "2026-02", 1000))
    assert problems(of) == ["forecast.csv: class SC1 has no forecast for 2025-01."]


def test_a_month_with_no_interest_rate_is_refused():
    of = case(interest=[deposit("2024-01-02", 3)])
    assert problems(of) == ["interest.csv: no interest rate is in force for 2024-01."]


def test_a_quantity_that_is_not_above_zero_is_refused():
    assert problems(case(forecast=monthly("2025-03", "2026-02", 0))) == [
        "forecast.csv, row 2: the forecast quantity of Residential over the recovery "
        "months is not above zero."
    ]
    of = case(forecast=[row("2025-03", -1), *monthly("2025-04", "2026-02", 1000)])
    assert problems(of) == ["forecast.csv, row 2: the quantity, -1, is not above zero."]


def test_a_negative_number_of_customers_is_refused():
    of = case(GAS, through="2024-01", customers=[row("2024-01", -1)])
    assert problems(of) == ["customers.csv, row 2: the number of customers, -1, is negative."]


def test_every_problem_is_reported_at_once():
    of = case(targets=[], collections=[row("2024-01", 1, "old")], adjustments=[row("2024-01", 1, "storm")])
    assert [each.split(":")[0] for each in problems(of)] == [
        "collections.csv, row 2",
        "adjustments.csv, row 2",
        "targets",
    ]


def interim_case(rule, short=500, account="prior"):
    collections = [row("2024-02", 10, account)]
    return case(terms(interim=rule), through="2024-02", short={"2024-01": short}, collections=collections)


@pytest.mark.parametrize(
    ("of", "effective", "cause"),
    [
        (
            interim_case(interim(amount=500), "499.99"),
            "2024-03",
            "not met through February 2024",
        ),
        (interim_case(interim(amount=500), account="current"), "2024-03", "row 2: current collections show"),
        (interim_case(interim(amount=500)), "2024-02-29", "must come after February 2024"),
        (interim_case(None), "2024-03", "provide for no interim adjustment"),
    ],
)
def test_an_interim_that_the_terms_do_not_allow_is_refused(of, effective, cause):
    [problem] = problems(of, interim_effective=day(effective))
    assert cause in problem


def test_a_second_interim_is_allowed_where_the_terms_set_no_limit():
    of = interim_case(interim(amount=500, once_a_year=False), account="current")
    # January closes at 502.50; February takes off 10.00 and adds 4.975.
    assert reconcile(of, interim_effective=day("2024-03")).groups[0].recovery.amount == Decimal("497.48")
