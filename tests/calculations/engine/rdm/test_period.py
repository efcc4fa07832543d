import pytest

from calculations.engine.rdm.reconcile import reconcile
from tests.calculations.invented import case, day, deposit, row, terms


def test_an_annual_rate_runs_twelve_months_from_its_effective_month():
    period = reconcile(case()).period
    assert (period.kind, period.notice_days, period.gap) == ("annual", 30, (day("2025-01"), day("2025-02")))
    assert (period.recovery[0], len(period.recovery), period.until) == (day("2025-03"), 12, day("2026-02-28"))


@pytest.mark.parametrize(("first", "months"), [("2024-02", 11), ("2023-11", 14)])
def test_a_rate_year_need_not_be_twelve_months(first, months):
    period = reconcile(case(terms(first=first))).period
    assert (period.kind, len(period.months), len(period.recovery)) == ("annual", months, 12)


@pytest.mark.parametrize(("through", "to_date"), [("2024-11", False), ("2024-12", True)])
def test_a_result_to_date_has_no_rate_and_needs_no_forecast(through, to_date):
    result = reconcile(case(through=through, forecast=[]), to_date=to_date)
    assert (result.period.kind, result.period.through) == ("to_date", day(through))
    assert (result.period.effective, result.period.until, result.groups[0].recovery) == (None, None, None)


@pytest.mark.parametrize(
    ("effective", "gap", "months", "until"),
    [
        ("2024-02", 0, 11, "2024-12-31"),
        ("2024-08", 6, 5, "2024-12-31"),
        ("2024-09", 7, 4, "2024-12-31"),
        ("2024-10", 8, 4, "2025-01-31"),
    ],
)
def test_an_interim_runs_four_months_or_to_the_years_end_if_that_is_longer(effective, gap, months, until):
    period = reconcile(
        case(through="2024-01", short={"2024-01": 500}), interim_effective=day(effective)
    ).period
    assert (period.kind, period.notice_days) == ("interim", 10)
    assert (len(period.gap), len(period.recovery), period.until) == (gap, months, day(until))


def test_a_mid_month_start_counts_the_whole_month_with_a_warning():
    result = reconcile(case(terms(effective="2025-03-15")))
    assert (result.period.recovery[0], result.groups[0].recovery.quantity) == (day("2025-03"), 12000)
    [warning] = result.warnings
    assert "March 15, 2025 is in mid-month" in warning


@pytest.mark.parametrize(("since", "warned"), [("2023-03-01", False), ("2023-02-28", True)])
def test_a_deposit_rate_over_a_year_old_is_warned_of(since, warned):
    warnings = reconcile(case(through="2024-03", interest=[deposit(since, 3)])).warnings
    assert ["used for March 2024 dates from February 28, 2023" in each for each in warnings] == [
        True
    ] * warned


def test_rows_of_unused_months_are_left_out_and_counted():
    billed = [row(month, 900, "energy_charge") for month in ("2023-12", "2024-01", "2025-01")]
    others = {"collections": [row("2024-02", 5, "prior")], "adjustments": [row("2023-01", 5, "proration")]}
    result = reconcile(case(billed=billed, percent=0, **others))
    assert (result.period.through, result.groups[0].balance) == (day("2024-01"), 100)
    assert [note.removesuffix(" for months that are not used.") for note in result.notes] == [
        "Left out 11 rows of targets",
        "Left out 2 rows of billed revenue",
        "Left out 26 rows of forecast",
        "Left out 1 row of collections",
        "Left out 1 row of adjustments",
    ]
