from decimal import Decimal

import pytest

from calculations.engine.rdm import doubts
from calculations.engine.rdm.reconcile import reconcile
from tests.calculations.invented import case, monthly, row


def in_table(entries, known=()):
    return [doubt.code for doubt in doubts.in_table("Targets", entries, known, far_percent=Decimal(25))]


def in_result(of):
    return [doubt.code for doubt in doubts.in_result(reconcile(of), surcharge_percent=Decimal(5))]


@pytest.mark.parametrize(("value", "codes"), [(125, []), ("125.01", ["input.far"]), ("74.99", ["input.far"])])
def test_an_input_far_from_last_years_is_doubted(value, codes):
    assert in_table([row("2024-01", value)], [row("2023-01", 100)]) == codes


@pytest.mark.parametrize("slip", ["0.1", "100000"])
def test_a_thousandfold_slip_is_doubted_with_no_earlier_year(slip):
    assert in_table([row("2024-01", 99), row("2024-02", slip), row("2024-03", 101)]) == ["input.units"]


def test_a_month_identical_to_the_one_before_is_doubted():
    assert in_table([row("2024-02", 100)], [row("2024-01", 100)]) == ["input.repeat"]


@pytest.mark.parametrize(("short", "codes"), [(571, []), (572, ["rate.large"])])
def test_a_surcharge_over_the_set_percent_of_revenue_is_doubted(short, codes):
    # 571 of 11,429 is 4.996%, and 572 of 11,428 is 5.005%.
    assert in_result(case(short={"2024-12": short}, percent=0)) == codes


def test_a_forecast_in_megawatt_hours_is_doubted():
    assert in_result(case(forecast=monthly("2025-03", "2026-02", 20))) == ["input.units"]
