"""Each slip that once reached "Every check passes", made in the application and met on the filing."""

import json
from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal

import pytest
from django.urls import reverse

from calculations.decoupling import proposals
from calculations.decoupling.importing import import_case
from calculations.engine.gas.cost import Figures, Purchase
from calculations.mechanisms.presets import PRESETS
from calculations.runs._behind import unchecked_authors
from calculations.runs._reviewing import report_of
from calculations.runs.computing import compute
from calculations.runs.services import draft_statement
from filings.notice.calendar import today
from filings.printing.statement import Rate
from filings.refusal import Refusal
from filings.statements.typed import Content, draft_typed
from filings.workflow import checks
from tests.calculations.books import Office, months
from tests.calculations.gas import DECEMBER, record_statement
from tests.helpers import fresh
from tests.shared import SHARED, needs_shared

YEAR = months("2024-01", "2024-12")
SEASON = dict(zip(YEAR, (110, 104, 99, 91, 88, 101, 118, 115, 97, 89, 95, 107), strict=True))
SIZE = {"SC1": 1000, "SC2": 400}


def warnings_on(filing):
    """The first of each code."""
    found = (each.finding for each in reversed(checks.checked(fresh(filing))))
    return {each.code: each for each in found}


def bills(month, name):
    """1% short, with a little noise. A fifth is customer charges."""
    whole = SEASON[month] * SIZE[name] * 99 // 100 + int(month[-2:]) * 7
    return [(month, name, "energy_charge", whole - whole // 5), (month, name, "customer_charge", whole // 5)]


class Electric(Office):
    """Two classes with seasons, at ten cents a kWh."""

    def __init__(self, schedule, analyst, manager, **terms):
        terms |= {"counted": ["energy_charge", "customer_charge"], "interim_amounts": ["500000"]}
        super().__init__(schedule, analyst, manager, classes=tuple(SIZE), percent=4, **terms)
        self.load("targets", [(m, name, SEASON[m] * size) for m in YEAR for name, size in SIZE.items()])
        self.year = self.open_year(target=None)
        self.load("billed", [row for month in YEAR for name in SIZE for row in bills(month, name)])
        self.forecast(10)

    def forecast(self, times):
        ahead = months("2024-01", "2026-12")
        rows = [
            (m, name, SEASON[f"2024{m[4:]}"] * size * times) for m in ahead for name, size in SIZE.items()
        ]
        self.load("forecast", rows)

    def warnings(self):
        return warnings_on(draft_statement(by=self.analyst, run=self.run(self.year)))


@pytest.fixture
def electric(schedule, analyst, manager, clock):
    clock("2025-01-15")
    return Electric(schedule, analyst, manager)


def test_a_good_year_draws_no_warning(electric):
    assert electric.warnings() == {}


def test_revenue_with_the_ledgers_signs_is_refused_on_its_preview(electric):
    rows = [(*row[:3], -row[3]) for month in YEAR for name in SIZE for row in bills(month, name)]
    with pytest.raises(Refusal, match="negative"):
        electric.load("billed", rows)


def test_a_year_that_is_negative_a_month_at_a_time_is_refused_on_its_run(electric):
    for month in YEAR:
        electric.load("billed", [(*row[:3], -row[3]) for row in bills(month, "SC1")] + bills(month, "SC2"))
    with pytest.raises(Refusal, match=r"SC1.*negative|negative.*SC1"):
        electric.run(electric.year)


def test_a_month_without_its_customer_charges_warns_on_the_preview_and_links_to_the_row(
    electric, client, manager
):
    rows = [bills("2024-06", name)[0] for name in SIZE]
    client.force_login(manager)
    assert "customer_charge" in client.get(electric.preview("billed", rows).get_absolute_url()).text
    electric.load("billed", rows)
    [finding] = electric.warnings().values()
    assert ("June 2024" in finding.message, "customer_charge" in finding.message) == (True, True)
    assert client.get(finding.link, follow=True).status_code == 200


def test_revenue_is_held_against_the_general_ledger(electric):
    totals = {month: sum(row[3] for name in SIZE for row in bills(month, name)) for month in YEAR}
    electric.load("control_totals", list((totals | {"2024-03": totals["2024-03"] - 900}).items()))
    message = electric.warnings()["input.control"].message
    assert [f"${totals['2024-03'] - less:,}" in message for less in (0, 900)] == [True, True]


def test_an_adjustment_is_named_to_the_manager_until_the_ledger_gives_a_total(electric, client, manager):
    electric.load("adjustments", [("2024-04", "SC1", "outage_credit", 12_310, "Ice storm")])
    filing = draft_statement(by=electric.analyst, run=electric.run(electric.year))
    client.force_login(manager)
    page = client.get(filing.get_absolute_url()).text
    assert "nothing confirms the outage credit of $12,310.00 for SC1" in page
    electric.load("ledger_adjustments", [("2024-04", "outage_credit", 1_231)])
    assert "$12,310.00 against $1,231.00" in warnings_on(filing)["input.control"].message
    electric.load("ledger_adjustments", [("2024-04", "outage_credit", 12_310)])
    assert warnings_on(filing) == {}
    assert "nothing confirms" not in client.get(filing.get_absolute_url()).text


def test_two_files_of_one_name_are_cited_apart(electric):
    for month in ("2024-11", "2024-12"):
        electric.load("billed", [row for name in SIZE for row in bills(month, name)])
    cited = [each.origin.file for each in electric.run(electric.year).case.case.billed]
    assert list(dict.fromkeys(cited)) == [f"billed.csv [billed, version {n}]" for n in (1, 2, 3)]


def test_swapped_classes_warn(electric):
    other = {"SC1": "SC2", "SC2": "SC1"}
    electric.load("billed", [(m, other[x], *rest) for x in SIZE for m, _, *rest in bills("2024-05", x)])
    assert "May 2024" in electric.warnings()["input.month"].message


@pytest.mark.parametrize(("times", "warns"), [(1, False), (2, True), (-1, True)])
def test_collections_are_held_against_the_filed_rate(electric, times, warns):
    electric.open_with(electric.year, SC1="11100", SC2="4440")
    electric.record_rates("2024-03-01", "2025-02", "0.000900")
    due = {(m, name): Decimal("0.009") * SEASON[m] * size for m in YEAR[2:] for name, size in SIZE.items()}
    electric.load("rdm_billed", [(*cell, value * times) for cell, value in due.items()])
    assert ("collections.rate" in electric.warnings()) == warns


def test_actuals_uploaded_as_targets_warn(electric):
    electric.load("targets", [(m, x, sum(row[3] for row in bills(m, x))) for m in YEAR for x in SIZE])
    assert "input.same" in electric.warnings()


def test_targets_are_held_against_the_orders_total_without_a_new_run(electric, client, analyst):
    run = electric.run(electric.year)
    filing = draft_statement(by=analyst, run=run)
    client.force_login(analyst)
    page = reverse("independent_figures", args=[run.pk])
    # The seasons add up to 1,214, so the targets are $1,699,600.
    assert client.post(page, {"edition": 0, "figure_0": "1,690,600"}).status_code == 302
    message = warnings_on(filing)["input.order"].message
    assert ("$1,699,600" in message, "$1,690,600" in message) == (True, True)
    client.post(page, {"edition": client.get(page).context["form"]["edition"].value(), "figure_0": "1699600"})
    assert warnings_on(filing) == {}


def test_the_orders_total_is_for_the_whole_year_though_the_run_is_for_part(electric, client, analyst):
    run = electric.run(electric.year, through="2024-06-01")
    client.force_login(analyst)
    client.post(reverse("independent_figures", args=[run.pk]), {"edition": 0, "figure_0": "1,699,600"})
    assert [each.held for each in report_of(run).tie_outs if each.rule.code == "input.order"] == [True]


def test_one_class_with_targets_a_quarter_high_warns(electric):
    electric.load("targets", [(m, "SC2", SEASON[m] * 500) for m in YEAR])
    assert "SC2" in electric.warnings()["input.target"].message


def test_a_forecast_in_the_wrong_unit_warns(electric):
    electric.forecast(1)
    assert "input.units" in electric.warnings()


@pytest.mark.parametrize("percent", ["0.04", "14"])
def test_a_deposit_rate_out_of_range_warns(electric, percent):
    electric.load("interest", [("2024-01-01", percent)])
    assert "interest.range" in electric.warnings()


def test_a_deposit_rate_of_400_percent_is_refused(electric):
    with pytest.raises(Refusal, match="400"):
        electric.load("interest", [("2024-01-01", "400")])


def test_customers_with_an_extra_digit_warn_on_the_preview(schedule, analyst, manager, clock, client):
    clock("2025-01-15")
    office = Office(schedule, analyst, manager, basis="revenue_per_customer")
    office.open_year(target=10)
    upload = office.preview("customers", [(m, "SC1", 10_000 if m == "2024-04" else 1000) for m in YEAR])
    client.force_login(analyst)
    assert any(
        "April 2024" in each for each in client.get(upload.get_absolute_url()).context["preview"].cautions
    )


def test_a_second_plan_year_with_nothing_before_it_warns(electric):
    electric.year.plan_year = 2
    electric.save(electric.year)
    assert "opening.plan" in electric.warnings()


def test_a_presets_leaf_at_another_company_warns(schedule, analyst, manager, clock):
    clock("2025-01-15")
    cited = {name: PRESETS["electric"].values[name] for name in ("leaf", "revision", "clauses")}
    electric = Electric(schedule, analyst, manager, **cited)
    assert "the preset's own leaf" in electric.warnings()["terms.leaf"].message


def test_a_threshold_that_staff_widen_is_shown_to_the_manager(electric, client, analyst):
    electric.load("interest", [(f"{year}-01-01", 14) for year in range(2024, 2031)])
    run = electric.run(electric.year)
    filing = draft_statement(by=analyst, run=run)
    client.force_login(analyst)
    page = reverse("thresholds", args=[run.pk])
    names = {field.label: field.name for field in client.get(page).context["form"]}
    client.post(page, {"edition": 0, names["Most deposit rate (%)"]: "15"})
    assert "interest.range" not in warnings_on(filing)
    assert "Threshold changed from 12 to 15" in client.get(filing.get_absolute_url()).text


def test_a_gas_price_ten_times_too_high_warns_and_links_to_the_worksheet(desk, clock):
    desk.save(price="3.8505")
    desk.file(desk.run())
    clock("2025-11-24")
    desk.save(DECEMBER, price="38.505")
    found = warnings_on(desk.draft(desk.run(DECEMBER)))
    assert ("38.505" in found["gsc.doubt"].message, "3.8505" in found["gsc.doubt"].message) == (True, True)
    assert found["gsc.doubt"].link == desk.supply.worksheet_url(DECEMBER, False)


def test_purchases_in_therms_warn(desk):
    desk.save(purchases=(Purchase("North", "commodity", Decimal(10_000), Decimal(4)),))
    assert "deliveries" in warnings_on(desk.draft(desk.run()))["gsc.doubt"].message


def test_a_factor_with_its_point_misplaced_warns(desk):
    desk.add_terms(date(2025, 9, 1), factor_of_adjustment=Decimal("1.235"))
    desk.save(figures=Figures(Decimal(1000)))
    assert "1.235" in warnings_on(desk.draft(desk.run()))["gsc.doubt"].message


def test_a_gas_cost_month_a_thousand_times_too_large_warns(desk):
    period = desk.gas_year()
    desk.load(period.recovery, "recovered", [("2025-02", 1_000_000)])
    found = warnings_on(desk.draft(desk.reconcile(period)))
    assert any("February 2025" in each.message and "$1,000,000" in each.message for each in found.values())


def test_a_gas_cost_month_with_no_demand_cost_warns(desk):
    period = desk.open_period("gas_cost", date(2025, 9, 1), components=("Commodity", "Demand"))
    year = months("2024-09", "2025-08")
    rows = [
        (m, name, cost + n)
        for n, m in enumerate(year)
        for name, cost in (("Commodity", 700), ("Demand", 300))
    ]
    desk.load(period.recovery, "owed", [row for row in rows if row[:2] != ("2025-01", "Demand")])
    desk.load(period.recovery, "recovered", [(m, 990 + n) for n, m in enumerate(year)])
    desk.monthly(period.recovery, "forecast", period.effective, period.until, 10_000)
    found = warnings_on(desk.draft(desk.reconcile(period)))
    assert any("January 2025" in each.message and "Demand" in each.message for each in found.values())


@pytest.mark.parametrize(("rate", "warns"), [("0.001234", False), ("0.012340", True), ("-0.001234", True)])
def test_a_typed_rate_is_held_against_the_one_that_it_replaces(schedule, analyst, manager, rate, warns):
    last = Rate("SC 1", ("SC1",), "kWh", Decimal("0.001200"), date(2020, 1, 1), None)
    record_statement(schedule, analyst, manager, "SBC", 1, "2020-01-01", last)
    day = today() + timedelta(days=60)
    content = Content("SBC", "System Benefits Charge", day, [replace(last, rate=Decimal(rate), starts=day)])
    filing = draft_typed(by=analyst, schedule=schedule, content=content, notice_days=30)
    assert ("rate.moved" in warnings_on(filing)) == warns


def row(classes, unit, rate, after=0, days=None):
    starts = today() + timedelta(days=60 + after)
    return Rate(
        f"{classes} {unit}", (classes,), unit, Decimal(rate), starts, days and starts + timedelta(days)
    )


@pytest.mark.parametrize(
    ("kind", "rows", "words"),
    [
        (
            "SBC",
            [("SC1", "kWh", "0.0012", 0, 89), ("SC1", "kWh", "0.12", 90), ("SC2", "kW", "0.45")],
            "$0.12",
        ),
        ("SBC", [("SC1", "kWh", "0.0012"), ("SC2", "kWh", "0.45")], "SC2 per kW is $0"),
        ("SBC", [("All", "kWh", "0.12"), ("All", "kW", "0.45")], "SC1 per kWh is $0.12"),
        ("SCB", [("SC1", "kWh", "0.12"), ("SC2", "kW", "0.45")], "Is it SBC, mistyped?"),
        ("SBC", [("All", "kWh", "0.0013"), ("All", "kW", "0.46")], ""),
    ],
    ids=["a later rate", "the wrong unit", "for all classes", "the wrong type", "no slip"],
)
def test_no_typed_rate_escapes_the_comparison(schedule, analyst, manager, kind, rows, words):
    last = (
        replace(row(*x), starts=date(2020, 1, 1)) for x in [("SC1", "kWh", "0.0012"), ("SC2", "kW", "0.45")]
    )
    record_statement(schedule, analyst, manager, "SBC", 1, "2020-01-01", *last)
    content = Content(kind, "A charge", today() + timedelta(days=60), [row(*each) for each in rows])
    found = warnings_on(draft_typed(by=analyst, schedule=schedule, content=content, notice_days=30))
    assert [words in each.message for each in found.values()] == ([True] if words else [])


@pytest.mark.parametrize("how", ["threshold", "ledger total"])
def test_whoever_could_have_silenced_a_warning_after_the_run_needs_a_sign_off(electric, person, client, how):
    run, both = electric.run(electric.year), person("both", "analyst", "manager")
    assert unchecked_authors(run, [both.pk]) == set()
    if how == "threshold":
        client.force_login(both)
        client.post(reverse("thresholds", args=[run.pk]), {"edition": 0, "figure_0": "200"})
    else:
        electric.analyst = both
        electric.load("control_totals", [("2024-03", 5)])
    assert unchecked_authors(run, [both.pk]) == {both.pk}


@needs_shared
@pytest.mark.parametrize(
    "name", ["electric-plain", "electric-annual", "gas-per-customer", "lighting-combined", "electric-interim"]
)
def test_a_good_reference_case_draws_no_warning_in_the_application(name, analyst, manager):
    folder = SHARED / "cases" / name
    expected = json.loads((folder / "expected.json").read_text())
    asked = {"kind": "interim", "effective": expected["effective"]} if expected["kind"] == "interim" else {}
    year = import_case(by=analyst, files={x.name: x.read_bytes() for x in folder.iterdir()}, name="Imported")
    for proposal in year.mechanism.proposals.all():
        proposals.decide(by=manager, proposal=proposal, approve=True)
    run = compute(year.mechanism_id, "rdm", {"rate_year": year.pk, **asked}, by=analyst).store()
    assert [each.message for each in report_of(run).warnings] == []
