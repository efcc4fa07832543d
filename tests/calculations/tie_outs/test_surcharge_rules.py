"""What a surcharge's tie-outs say. `test_slips` measures how much they catch."""

from dataclasses import replace
from datetime import date
from decimal import Decimal

from calculations.engine._tie_outs import Evidence, impossible_in, impossible_in_table, of_table
from calculations.engine.months import add_months
from tests.calculations.surcharge_cases import JANUARY, allocator, rows
from tests.calculations.tie_outs.good_surcharges import invented_surcharges

GOOD = invented_surcharges(0)[0]


def changed(table, is_meant, value):
    own = getattr(GOOD.case, table)
    return replace(
        GOOD.case, **{table: tuple(replace(x, value=value(x.value)) if is_meant(x) else x for x in own)}
    )


def costs(*amounts):
    return rows(
        "costs", *((add_months(JANUARY, n), "", "Storms", x) for n, x in enumerate(amounts) if x is not None)
    )


def said(report):
    return [each.message for each in report.warnings]


def test_a_wrong_instalment_is_named_with_its_row_and_its_effect():
    case = changed(
        "costs", lambda x: (x.label, x.month) == ("Deferral", date(2024, 7, 1)), lambda _: Decimal(560_000)
    )
    [message] = said(GOOD.report(case))
    assert "Deferral in July 2024 (costs.csv, row 23) is $560,000.00 against $450,000.00" in message
    # Residential bears 55% of $110,000, over some 2,550 million kWh.
    assert "raises the rate of Residential by about $0.000024 per kWh" in message


def test_estimates_that_are_missing_from_the_gap_are_asked_for():
    case = replace(
        GOOD.case, costs=tuple(x for x in GOOD.case.costs if x.month.year < 2025 or x.label == "Deferral")
    )
    assert (
        "Programs has no costs for January 2025, February 2025 and March 2025" in said(GOOD.report(case))[0]
    )


def test_a_part_is_held_against_the_order_and_last_time():
    evidence = Evidence(order_totals={"Deferral": Decimal(12_600_000)})
    assert "Deferral is $16,200,000.00 against $12,600,000.00" in said(GOOD.report(None, evidence))[0]
    evidence = Evidence(last_parts={"Deferral": Decimal(540_000)})
    assert "Deferral is $5,400,000.00 against $540,000.00" in said(GOOD.report(None, evidence))[0]


def test_an_uploaded_allocator_is_held_against_the_one_before_and_the_forecast():
    before = Evidence(earlier={"allocators": allocator("Peak", JANUARY, SC1=70, SC2=20, SC3=10)})
    swapped = allocator("Peak", date(2026, 1, 1), SC1=69, SC2="10.5", SC3="20.5")
    assert "looks swapped with SC3" in said(of_table("allocators", "Allocators", swapped, before))[0]
    assert said(of_table("allocators", "Allocators", allocator("Peak", SC1=69, SC2=21, SC3=10), before)) == []
    forecast = rows("forecast", (JANUARY, "SC2", "", 1000), (JANUARY, "SC3", "", 10))
    report = of_table(
        "allocators",
        "Allocators",
        swapped,
        Evidence(earlier={"forecast": forecast}),
        units={"SC2": "kWh", "SC3": "kWh"},
    )
    assert [(each.code, each.cell.service_class) for each in report.warnings] == [("allocator.share", "SC3")]


def test_uploaded_costs_may_step_or_come_and_go_but_not_spike_or_lack_a_month():
    def codes(*amounts):
        return [each.code for each in of_table("costs", "Costs", costs(*amounts)).warnings]

    assert codes(100, 100, 100, 900, 900, 900) == codes(5, None, None, 900, None, None, 40, -3) == []
    assert codes(100, 110, 95, 1040, 105, 98) == ["input.spike"]
    assert codes(100, 110, 95, None, 105, 98) == ["input.month"]


def test_what_cannot_be_true_is_refused():
    case = changed("interest", lambda x: x.month.year == 2025, lambda x: x * 100)
    [problem] = impossible_in(case, GOOD.result(case))
    assert "the interest rate from January 1, 2025 is 790.00% a year" in problem.cause
    [problem] = impossible_in_table("allocators", allocator("Peak", SC1="0.7", SC2="0.3"))
    assert "add up to 1.00" in problem.cause
