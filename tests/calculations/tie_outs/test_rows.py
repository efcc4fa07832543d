"""Each kind of figure, with the slip that once passed in it."""

from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest

from calculations.engine._tie_outs import (
    Evidence,
    Thresholds,
    impossible_in_table,
    of_purchases,
    of_rdm,
    of_table,
    of_typed_rates,
)
from calculations.engine.entries import Entry
from calculations.engine.rdm.case import ClassSpan, ContinuingRate, Correction
from calculations.engine.rdm.reconcile import reconcile
from filings.refusal import Refusal
from tests.calculations import invented
from tests.calculations.tie_outs import good, slips

ELECTRIC = good.rdm("electric", good.ELECTRIC, 0, 0.04)
GAS = good.rdm("gas", good.GAS, 0, 0.11, per_customer=True)
SUPPLY, GAS_COST = good.supply(0), good.recovery("gas_cost", 0)
MAY, JUNE = date(2024, 5, 1), date(2024, 6, 1)


def picked(row, where):
    return all(getattr(row, key) == value for key, value in where.items())


def times(of, table, factor, **where):
    rows = getattr(of.case, table)
    changed = (replace(x, value=x.value * Decimal(factor)) if picked(x, where) else x for x in rows)
    return replace(of.case, **{table: tuple(changed)})


def without(of, table, test):
    return replace(of.case, **{table: tuple(row for row in getattr(of.case, table) if not test(row))})


def with_terms(case, **changes):
    return replace(case, terms=replace(case.terms, **changes))


def codes(of, case, evidence=None):
    return [each.code for each in of.report(case, evidence).warnings]


def test_revenue_with_a_ledgers_signs_is_refused():
    with pytest.raises(
        Refusal, match=r"billed.csv, row 2: delivery revenue of SC1 over 12 months is negative"
    ):
        ELECTRIC.report(times(ELECTRIC, "billed", -1))


def test_one_negative_month_is_a_warning_and_no_refusal():
    assert codes(ELECTRIC, times(ELECTRIC, "billed", -1, month=MAY, service_class="SC3")) == [
        "input.component"
    ]


def test_a_warning_names_the_cell_both_figures_and_the_effect():
    billed = [invented.row(f"2024-{n:02}", 1000 + (n - 6) * (n != 5), "energy_charge") for n in range(1, 13)]
    billed[4] = replace(billed[4], value=Decimal(1600))
    billed[5] = replace(billed[5], value=Decimal(1001))
    billed[6] = replace(billed[6], value=Decimal(1002))
    case = invented.case(billed=billed, forecast=invented.monthly("2025-03", "2026-02", 10_000))
    [warning] = of_rdm(case, reconcile(case)).warnings
    [failed] = warning.tie_outs
    assert (failed.cell.table, failed.cell.month, failed.cell.origin.row) == ("billed", MAY, 6)
    # The middle two months bill 1,002, and 598 more over 120,000 kWh is 0.004983.
    assert (
        "SC1 energy_charge in May 2024 (billed.csv, row 6) is $1,600.00 against $1,002.00" in warning.message
    )
    assert "lowers the rate of Residential by about $0.004983 per kWh" in warning.message


def test_customer_charges_missing_for_two_classes_are_one_warning():
    case = without(
        ELECTRIC,
        "billed",
        lambda x: (x.month, x.label) == (MAY, "customer_charge") and x.service_class != "SC3",
    )
    [warning] = ELECTRIC.report(case).warnings
    assert warning.code == "input.component"
    assert [(x.cell.service_class, x.cell.label) for x in warning.tie_outs] == [
        ("SC1", "customer_charge"),
        ("SC2", "customer_charge"),
    ]


def test_one_component_restated_and_the_rest_dropped():
    case = without(ELECTRIC, "billed", lambda x: x.month == MAY and x.label != "customer_charge")
    assert codes(ELECTRIC, case) == ["input.component"]


def test_a_month_loaded_twice_is_one_warning_with_or_without_the_ledger():
    case = times(ELECTRIC, "billed", 2, month=MAY)
    assert codes(ELECTRIC, case) == ["input.month"]
    [warning] = ELECTRIC.report(case, ELECTRIC.evidence).warnings
    assert warning.code == "input.control"
    assert "against its target" in warning.message


def test_the_ledger_shows_a_slip_too_small_for_anything_else():
    case = times(ELECTRIC, "billed", "1.001", month=MAY, service_class="SC2")
    whole = good.ledger_of(replace(x, service_class="") for x in ELECTRIC.evidence.control_totals)
    assert codes(ELECTRIC, case) == []
    assert codes(ELECTRIC, case, Evidence(control_totals=whole)) == ["input.control"]


def test_two_classes_swapped():
    other = {"SC2": "SC3", "SC3": "SC2"}
    rows = (replace(x, service_class=other.get(x.service_class, "SC1")) for x in ELECTRIC.case.billed)
    case = replace(ELECTRIC.case, billed=tuple(rows))
    assert "input.target" in codes(ELECTRIC, case)
    assert codes(ELECTRIC, case, ELECTRIC.evidence) == ["input.control"]


def test_a_mistyped_year_that_leaves_a_part_year():
    rows = (replace(x, month=date(2023, 12, 1)) if x.month.month == 12 else x for x in ELECTRIC.case.billed)
    [warning] = ELECTRIC.report(replace(ELECTRIC.case, billed=tuple(rows))).warnings
    assert "December 2024 has no such row" in warning.message


def test_a_whole_earlier_year_in_the_files_is_history_and_no_slip():
    part = without(ELECTRIC, "billed", lambda row: row.month > JUNE)
    case = replace(part, billed=ELECTRIC.evidence.earlier["billed"] + part.billed)
    assert codes(ELECTRIC, case) == []


@pytest.mark.parametrize("factor", [2, -1])
@pytest.mark.parametrize("evidence", [None, ELECTRIC.evidence], ids=["forecast", "billed quantities"])
def test_collections_doubled_or_reversed(factor, evidence):
    assert codes(ELECTRIC, times(ELECTRIC, "collections", factor), evidence) == ["collections.rate"]


@pytest.mark.parametrize("of", [ELECTRIC, GAS], ids=["revenue", "per customer"])
def test_actuals_loaded_as_targets(of):
    assert codes(of, slips.actuals_as_targets(of.case, None)) == ["input.same"]


def test_one_class_with_targets_a_quarter_too_high():
    case = times(ELECTRIC, "targets", "1.25", service_class="SC2")
    assert codes(ELECTRIC, case) == ["input.target"]
    assert codes(ELECTRIC, case, ELECTRIC.evidence) == ["input.order"]


def test_a_wrong_target_is_mended_in_the_targets():
    [warning] = ELECTRIC.report(times(ELECTRIC, "targets", 10, month=MAY, service_class="SC2")).warnings
    assert (warning.cell.table, warning.cell.service_class, warning.cell.month) == ("targets", "SC2", MAY)


def test_a_forecast_in_dekatherms():
    [warning] = GAS.report(times(GAS, "forecast", "0.1", service_class="SC1")).warnings
    assert (warning.code, warning.cell.table) == ("input.units", "forecast")


def test_a_forecast_within_its_range_is_still_held_to_last_years_sales():
    assert codes(GAS, times(GAS, "forecast", "1.3"), GAS.evidence)[0] == "input.far"


def test_an_extra_digit_in_a_count_of_customers():
    [warning] = GAS.report(times(GAS, "customers", 10, month=JUNE, service_class="SC3")).warnings
    assert (warning.cell.table, warning.cell.month) == ("customers", JUNE)


def test_a_deposit_rate_as_a_fraction_is_a_warning_and_400_percent_is_refused():
    assert codes(ELECTRIC, times(ELECTRIC, "interest", "0.01")) == ["interest.range"]
    assert codes(ELECTRIC, times(ELECTRIC, "interest", "2.5", month=good.YEAR[0])) == ["interest.step"]
    case = times(ELECTRIC, "interest", 100, month=good.YEAR[0])
    with pytest.raises(Refusal, match=r"is 420\.0% a year, which cannot be"):
        ELECTRIC.report(case)
    assert reconcile(case).groups  # a stored run still recomputes


def test_plan_year_two_as_statement_one_on_no_balance():
    groups = tuple(replace(x, opening_balance=Decimal(0), continuing=()) for x in ELECTRIC.case.terms.groups)
    case = with_terms(replace(ELECTRIC.case, collections=()), groups=groups, statement_number=1)
    assert codes(ELECTRIC, case, Evidence(plan_year=1, last_statement_number=0)) == []
    plan, number = ELECTRIC.report(case, Evidence(plan_year=2, last_statement_number=3)).warnings
    assert "Plan year 2 opens with no balance" in plan.message
    assert "Statement No. 1, but it is for plan year 2" in plan.message
    assert "is 1 against 4" in number.message


def test_an_opening_balance_that_nothing_collects():
    assert "opening.collected" in codes(ELECTRIC, slips.with_field(ELECTRIC.case, "terms", _tenfold_opening))


def _tenfold_opening(terms):
    return replace(
        terms, groups=tuple(replace(x, opening_balance=x.opening_balance * 10) for x in terms.groups)
    )


@pytest.mark.parametrize("evidence", [None, SUPPLY.evidence], ids=["alone", "with last month"])
def test_a_gas_price_ten_times_too_high(evidence):
    first, *others = SUPPLY.case.purchases
    case = replace(SUPPLY.case, purchases=(replace(first, rate=first.rate * 10), *others))
    [warning] = SUPPLY.report(case, evidence).warnings
    assert str(warning.cell) == "North commodity (purchases.csv, row 2)"
    assert "raises the rate by about" in warning.message
    assert of_purchases(case.purchases, evidence or Evidence()).warnings[0].cell == warning.cell


def test_gas_bought_in_therms():
    case = replace(
        SUPPLY.case, purchases=tuple(replace(x, quantity=x.quantity * 10) for x in SUPPLY.case.purchases)
    )
    [warning] = SUPPLY.report(case).warnings
    assert warning.message.startswith("Purchases and storage against deliveries")


def test_a_factor_of_adjustment_with_its_point_or_a_digit_misplaced():
    [warning] = SUPPLY.report(with_terms(SUPPLY.case, factor_of_adjustment=Decimal("10.2"))).warnings
    assert "10.2, is far from 1" in warning.message
    [warning] = SUPPLY.report(
        with_terms(SUPPLY.case, factor_of_adjustment=Decimal("1.002")), SUPPLY.evidence
    ).warnings
    assert "factor of adjustment is 1.002 against 1.02" in warning.message


@pytest.mark.parametrize(
    ("purpose", "table"),
    [
        ("gas_cost", "owed"),
        ("gas_cost", "recovered"),
        ("mfc", "sales"),
        ("por_charge", "owed"),
        ("por_true_up", "recovered"),
    ],
)
def test_a_month_a_thousand_times_too_large(purpose, table):
    of = good.recovery(purpose, 0)
    [warning] = of.report(times(of, table, 1000, month=MAY)).warnings
    assert (warning.code, warning.cell.table, warning.cell.month) == ("input.units", table, MAY)


def test_a_month_with_no_demand_cost():
    [warning] = GAS_COST.report(
        without(GAS_COST, "owed", lambda x: (x.month, x.label) == (MAY, "Demand"))
    ).warnings
    assert (warning.code, warning.cell.label, warning.cell.month) == ("input.component", "Demand", MAY)


@pytest.mark.parametrize(
    ("of", "name"), [(ELECTRIC, "SC1"), (SUPPLY, ""), (GAS_COST, "")], ids=["rdm", "gsc", "gas cost"]
)
def test_every_new_rate_is_held_to_the_last(of, name):
    assert codes(of, of.case, Evidence(last_rates={name: Decimal(3)})) == ["rate.moved"]
    assert any("the last rate is not at hand" in str(each) for each in of.report().not_run)


@pytest.mark.parametrize(
    ("rate", "found"), [("0.01249", []), ("0.01250", ["rate.moved"]), ("-0.01", ["rate.moved"])]
)
def test_a_typed_rate_is_held_to_the_last(rate, found):
    report = of_typed_rates({"SC 1": Decimal(rate)}, Evidence(last_rates={"SC 1": Decimal("0.01")}))
    assert [each.code for each in report.warnings] == found


def test_a_threshold_is_a_term():
    case = times(ELECTRIC, "targets", "1.15", service_class="SC2")
    assert codes(ELECTRIC, case) == ["input.target"]
    assert (
        codes(ELECTRIC, case, Evidence(Thresholds(year_percent=Decimal(20), surcharge_percent=Decimal(25))))
        == []
    )


def test_a_second_slip_is_not_hidden_behind_the_first():
    case = times(ELECTRIC, "billed", 2, month=MAY, service_class="SC1")
    case = replace(case, collections=times(ELECTRIC, "collections", -1, service_class="SC1").collections)
    assert codes(ELECTRIC, case) == ["input.month", "collections.rate"]


@pytest.mark.parametrize("span", [ClassSpan("SC2", first=JUNE), ClassSpan("SC2", last=JUNE)])
def test_a_class_that_opens_or_closes_draws_nothing(span):
    one, two, three = ELECTRIC.case.terms.groups
    merged = replace(one, classes=("SC1", "SC2"), continuing=(replace(one.continuing[0], classes=("SC1",)),))
    case = with_terms(ELECTRIC.case, groups=(merged, three), spans=(span,))
    tables = {
        name: tuple(x for x in getattr(case, name) if case.terms.is_open(x.service_class, x.month))
        for name in ("targets", "billed", "forecast")
    }
    collections = tuple(x for x in case.collections if x.service_class not in two.classes)
    assert codes(ELECTRIC, replace(case, collections=collections, **tables)) == []


def test_a_corrected_statement_draws_nothing():
    wrong = ContinuingRate(Decimal("0.0001"), date(2025, 6, 1))
    groups = tuple(replace(x, continuing=(*x.continuing, wrong)) for x in ELECTRIC.case.terms.groups)
    corrects = Correction("RDM Statement No. 2", date(2026, 2, 1))
    assert (
        codes(
            ELECTRIC, with_terms(ELECTRIC.case, groups=groups, corrects=corrects, effective=date(2025, 7, 1))
        )
        == []
    )


@pytest.mark.parametrize(("factor", "found"), [(1, []), (2, ["input.month"]), (1000, ["input.units"])])
def test_a_months_upload_is_held_to_the_months_already_loaded(factor, found):
    counted = [x for x in times(ELECTRIC, "billed", factor, month=JUNE).billed if x.label != "sbc"]
    earlier = {"billed": tuple(x for x in counted if x.month < JUNE), "targets": ELECTRIC.case.targets}
    report = of_table(
        "billed", "Billed revenue", [x for x in counted if x.month == JUNE], Evidence(earlier=earlier)
    )
    assert [each.code for each in report.warnings] == found


def test_an_upload_with_nothing_to_go_on_says_so():
    report = of_table("billed", "Billed revenue", [Entry(MAY, "SC1", "energy_charge", Decimal(5))])
    assert not report.tie_outs
    assert "Billed revenue against a year earlier (SC1): the year before is not at hand." in map(
        str, report.not_run
    )


def test_an_upload_of_a_negative_year_cannot_be_true_but_a_negative_month_can():
    rows = invented.monthly("2024-01", "2024-12", -5)
    assert "over 12 months is negative, ($60.00)" in str(next(impossible_in_table("billed", rows)))
    assert not list(impossible_in_table("billed", rows[:1]))


BOOKED = Evidence(adjustment_totals=ELECTRIC.evidence.adjustment_totals)


@pytest.mark.parametrize("factor", ["0", "0.1", "1.2"])
def test_an_adjustment_is_held_against_the_ledgers_total_of_its_month_and_kind(factor):
    case = times(ELECTRIC, "adjustments", factor, label="proration")
    assert codes(ELECTRIC, case, BOOKED) == ["input.control"]
    assert "against $252,000.00" in ELECTRIC.report(case, BOOKED).warnings[0].message


def test_an_adjustment_that_the_ledger_has_and_the_case_lacks_warns():
    assert codes(ELECTRIC, replace(ELECTRIC.case, adjustments=()), BOOKED) == ["input.control"]


def test_an_adjustment_with_nothing_to_tie_to_is_named_with_its_effect_if_that_is_material():
    """$252,000 is 0.14% of the class's revenue, and the correction half that."""
    sold = sum(x.value for x in ELECTRIC.case.forecast[2:14])
    report = ELECTRIC.report()
    named, rest = (str(x) for x in report.not_run if x.title == "Adjustments against the general ledger")
    assert "nothing confirms the proration of $252,000.00 for SC1" in named
    assert f"lowers the rate of SC1 by about ${252_000 / sold:.6f} per kWh" in named
    assert ("move a rate little" in rest, report.warnings) == (True, ())
    assert not [x for x in ELECTRIC.report(None, BOOKED).not_run if x.title.startswith("Adjustments")]


@pytest.mark.parametrize(("ending", "warned"), [(-90_000, []), (-9_000, ["input.adjustment"])])
def test_a_migration_that_the_targets_take_over_is_taken_out_without_a_warning(ending, warned):
    rows = good.entry(MAY, "SC3", 90_000, "migration_in"), good.entry(JUNE, "SC3", ending, "migration_in")
    assert codes(ELECTRIC, replace(ELECTRIC.case, adjustments=rows)) == warned


@pytest.mark.parametrize(
    ("last", "new", "warns"),
    [
        ("0.004000", "0.005000", True),
        ("0.001233", "0.001541", True),  # 25% more, rounded down
        ("0.004000", "0.003000", True),
        ("0.004000", "0.004990", False),
        ("0.05", "0.06", False),
        ("0", "0", False),
    ],
)
def test_a_typed_rate_that_moves_by_just_the_threshold_warns(last, new, warns):
    report = of_typed_rates({"All": Decimal(new)}, Evidence(last_rates={"All": Decimal(last)}))
    assert bool(report.warnings) == warns
