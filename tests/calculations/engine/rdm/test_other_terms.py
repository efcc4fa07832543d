"""Other utilities' terms, on figures small enough to check by eye. See `invented` for the plain case."""

from dataclasses import replace
from decimal import Decimal

import pytest

from calculations.cases.report import as_json, as_text
from calculations.engine.rdm._by_class import by_class, closing
from calculations.engine.rdm.case import Correction, DerivedRate
from calculations.engine.rdm.reconcile import reconcile
from filings.refusal import Refusal
from tests.calculations.invented import case, day, group, interim, method, monthly, row, terms

OPENING = method(balance="opening")
STANDBY = DerivedRate("Standby", ("SC7",), "contract kW", 2, Decimal("0.8"))
TWO = (group("Homes", ["SC1"]), group("Shops", ["SC2"]))


def recovery(of, effective=None, index=0):
    return reconcile(of, interim_effective=effective and day(effective)).groups[index].recovery


@pytest.mark.parametrize(("months", "rate"), [(1, "0.6"), (6, "0.1"), (120, "0.005")])
def test_an_annual_rate_is_spread_over_its_months_of_recovery(months, rate):
    forecast = monthly("2025-03", "2035-02", 1000)
    of = case(terms(group(opening=600), recovery_months=months), percent=0, forecast=forecast)
    assert recovery(of).rate == Decimal(rate)


@pytest.mark.parametrize(
    ("options", "effective", "months"),
    [
        ({"minimum_months": 1}, "2024-11", 2),
        ({"minimum_months": 6}, "2024-11", 6),
        ({"months": 2}, "2024-05", 2),
    ],
)
def test_an_interim_runs_to_the_years_end_or_for_the_months_that_the_terms_give(options, effective, months):
    of = case(terms(interim=interim(amount=500, **options)), through="2024-03", short={"2024-01": 600})
    assert recovery(of, effective).quantity == months * 1000


def test_interest_from_the_years_end_spares_the_current_account_until_then():
    plain = terms(group(opening=100), interest=OPENING, interest_starts="year_end")
    [result] = reconcile(case(plain, short={"2024-01": 1000})).groups
    assert ({x.current.interest for x in result.ledger}, result.ledger[0].prior.interest) == ({0}, 1)
    # Of an interim's gap, December earns nothing and January earns $10.
    late = recovery(case(plain, through="2024-11", short={"2024-01": 1000}), "2025-02")
    assert [month.account.interest for month in late.gap] == [0, 10]


def test_a_class_earns_nothing_on_its_variance_before_the_years_end():
    of = case(
        terms(group(classes=["SC1", "SC2"], opening=200), interest=OPENING, interest_starts="year_end"),
        through="2024-02",
        short={"2024-01": 1000},
    )
    assert closing(by_class(of, reconcile(of), {})) == {"SC1": Decimal("1102.01"), "SC2": Decimal("102.01")}


@pytest.mark.parametrize(("short", "met"), [("179.99", None), (180, day("2024-02"))])
def test_a_percent_of_the_whole_years_target_leaves_out_adjustments(short, met):
    of = terms(interim=interim("percent", percent="1.5", base="whole_year"))
    moved = [row("2024-01", 5000, "target_correction"), row("2024-01", 5000, "revenue_correction")]
    assert (
        reconcile(case(of, through="2024-03", short={"2024-02": short}, adjustments=moved)).trigger_month
        == met
    )


def test_the_whole_years_target_needs_every_month():
    of = terms(interim=interim("percent", percent="1.5", base="whole_year"))
    with pytest.raises(Refusal, match="class SC1 has no target for 2024-12"):
        reconcile(case(of, through="2024-03", targets=monthly("2024-01", "2024-11", 1000)))


def alone(**changes):
    """Homes is $600 short and Shops $400 over: together they would not meet the $500."""
    of = terms(*TWO, interim=interim(amount=500, scope="group"), **changes)
    over = [row("2024-01", 400, "revenue_correction", "SC2")]
    return case(of, through="2024-03", short={"2024-02": 600}, percent=0, adjustments=over)


def test_only_a_group_that_met_its_trigger_gets_an_interim_rate_or_needs_a_forecast():
    of = replace(alone(), forecast=tuple(monthly("2024-05", "2024-12", 1000)))
    result = reconcile(of, interim_effective=day("2024-05"))
    keys = ("trigger_month", "rate", "deferred", "derived")
    assert [[each[key] for key in keys] for each in as_json(result)["groups"]] == [
        ["2024-02", Decimal("0.075"), 0, []],
        [None, None, None, []],
    ]
    assert "trigger not met" in as_text(of.terms, result)
    with pytest.raises(Refusal, match="class SC1 has no forecast for 2024-12"):
        reconcile(replace(of, forecast=of.forecast[:-1]), interim_effective=day("2024-05"))


def test_a_correction_replaces_a_filed_rate_although_its_group_no_longer_meets_the_trigger():
    of = alone(corrects=Correction("No. 2", day("2024-12"), ("SC2",)))
    assert recovery(of, "2024-05", 1).rate == Decimal("-0.05")


def test_a_partial_interim_scales_the_simple_interest_in_its_balance():
    """$1,000 and $10 of interest. Half is $505, and the gap month earns on $500."""
    half = replace(group(), interim_percent=Decimal(50))
    of = terms(half, interest=method(balance="opening", compound=False))
    found = recovery(case(of, through="2024-02", short={"2024-01": 1000}), "2024-04")
    assert (found.starting_balance, found.amount) == (505, 510)


@pytest.mark.parametrize(
    ("opening", "amount", "deferred"), [(500, 120, 380), (-500, -120, -380), (120, 120, 0)]
)
def test_a_cap_holds_the_amount_either_way(opening, amount, deferred):
    """2% of $12,000, for six months of twelve."""
    capped = replace(group(opening=opening), cap_percent=Decimal(2))
    found = recovery(case(terms(capped, recovery_months=6), percent=0))
    assert (found.amount, found.deferred, found.rate) == (amount, deferred, Decimal(amount) / 6000)


def test_a_cap_with_no_target_to_measure_it_by_is_not_applied_and_says_so():
    capped = replace(group(opening=500), cap_percent=Decimal(2))
    result = reconcile(case(terms(capped, ended=day("2023-06")), percent=0))
    assert result.groups[0].recovery.amount == 500
    assert "its cap is not applied" in result.warnings[-1]


def test_a_percent_rate_is_of_dollars_and_so_is_what_a_continuing_one_collects():
    """2% of $1,000 is expected in January and February. $600 is then 5% of $12,000."""
    of = terms(group(opening=640, continuing=[(2, "2025-02")], unit="percent", decimals=2))
    assert str(recovery(case(of, percent=0)).rate) == "5.00"


def test_a_derived_class_counts_in_the_ledger_and_not_in_the_forecast():
    """$12,660 over 12,000 kW is $1.055, filed as $1.06. Standby pays 80% of that, and not of $1.055."""
    of = terms(replace(group(opening=12_760, unit="kW", decimals=2), derived=(STANDBY,)))
    billed = [
        *monthly("2024-01", "2024-12", 1000, "energy_charge"),
        row("2024-03", 100, "energy_charge", "SC7"),
    ]
    result = reconcile(case(of, percent=0, billed=billed, targets=monthly("2024-01", "2024-12", 1000)))
    assert as_json(result)["groups"][0]["derived"] == [
        {"name": "Standby", "unit": "contract kW", "rate": Decimal("0.85")}
    ]
    assert (result.groups[0].recovery.amount, result.groups[0].recovery.quantity) == (12_660, 12_000)
    assert "rows of forecast for classes that pay a derived rate" in result.notes[0]
    assert result.warnings[-1].startswith("SC7 has no revenue for January 2024, February 2024, April 2024")


def test_a_statement_that_takes_effect_with_a_billing_cycle_is_billed_from_the_next_month():
    result = reconcile(
        case(terms(effective="2025-02-26", mid_month="next"), forecast=monthly("2025-03", "2026-02", 1))
    )
    assert (result.period.starts, result.period.until, result.warnings) == (
        day("2025-03"),
        day("2026-02-28"),
        (),
    )


@pytest.mark.parametrize(
    ("of", "cause"),
    [
        (terms(recovery_months=121), "recovery_months must be from 1 to 120"),
        (terms(interim=interim(amount=1, months=0)), "interim.months must be from 1"),
        (
            terms(interim=interim(amount=1, base="whole_year"), basis="revenue_per_customer"),
            "revenue basis only",
        ),
        (terms(interim=interim(amount=1, scope="group", shared=True)), "measured together"),
        (terms(replace(group(classes=["SC7"]), derived=(STANDBY,))), "SC7 is listed more than once"),
        (terms(replace(group(), derived=(replace(STANDBY, classes=()),))), "Standby has no class"),
        (terms(replace(group("Standby"), derived=(STANDBY,))), "a name of its own"),
        (terms(replace(TWO[0], excess_to="Shops"), TWO[1]), "has no cap"),
        (terms(replace(TWO[0], cap_percent=Decimal(1), excess_to="Farms")), "must pass to another group"),
    ],
)
def test_terms_that_cannot_work_are_refused(of, cause):
    with pytest.raises(Refusal, match=cause):
        reconcile(case(of))


def test_a_filed_rate_that_outlasts_a_short_recovery_is_pointed_out():
    result = reconcile(case(terms(group(continuing=[("0.01", "2025-09")]), recovery_months=6)))
    assert result.groups[0].recovery.expected == 60
    assert "What it collects from September 2025 is not allowed for" in result.warnings[-1]
