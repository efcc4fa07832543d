"""The figures that a manager decides from, on the filing, at home and through the API."""

from datetime import date
from decimal import Decimal

import pytest
from django.urls import reverse

from calculations.cases.folder import case_files
from calculations.decoupling.importing import import_case
from calculations.engine.gas.cost import Figures, Purchase
from calculations.inputs._stated import TieOutFigures
from calculations.runs._reviewing import REVIEWS
from calculations.runs.services import draft_statement
from filings.desk.duties import all_duties
from filings.notice.calendar import today
from tests.calculations import invented
from tests.calculations.decoupling.utility import Utility
from tests.calculations.gas import DECEMBER
from tests.rdm_site.api.clients import Program


def rows(bridge):
    return [(bar.label, f"{bar.value:f}") for bar in bridge.bars]


def changes(run):
    return REVIEWS[run.method_key].changes(run)


@pytest.fixture
def run(office, year):
    """$100 short in December, and $2.01 of interest in the two months before the rate."""
    office.bill("2024-01", "2024-11")
    office.bill("2024-12", amount=900)
    return office.run(year)


def test_the_ledgers_balance_is_bridged_to_the_amount_recovered(run):
    assert rows(REVIEWS["rdm"].recovered(run)) == [
        ("Ledger balance", "100.00"),
        ("Interest, until the new rate starts", "2.01"),
        ("Amount to recover", "102.01"),
    ]


def test_a_first_rate_has_no_last_and_its_typical_bill_is_shown_once(run, client, analyst):
    client.force_login(analyst)
    page = client.get(draft_statement(by=analyst, run=run).get_absolute_url()).text
    assert ("None on file" in page, "Last rate billed" in page, page.count("Typical bill")) == (
        True,
        False,
        1,
    )
    assert reverse("explanation", args=[run.pk, "0/bill_change"]) in page


def test_a_second_years_rate_is_bridged_from_the_first_by_cause(schedule, analyst, manager, clock):
    """$12,000 over 12M kWh, and then $36,000 over 18M. The first rate collects exactly what it should."""
    utility = Utility(schedule, analyst, manager, clock, interim_amounts=["900000"])
    utility.operate("2021-01", "2021-12", SC1=1000)
    utility.file_annual(2021)
    utility.operate("2022-01", "2022-12", SC1=3000)
    utility.load_monthly("forecast", "2023-03", "2024-02", 1_500_000)
    [change] = changes(utility.run(utility.year(2022)))
    assert rows(change.bridge) == [
        ("Last rate billed", "0.001000"),
        ("Variance", "0.002000"),
        ("Forecast", "-0.001000"),
        ("New rate billed", "0.002000"),
    ]
    assert (change.percent, change.bill_change) == (100, Decimal("0.60"))


def test_a_gas_charge_is_bridged_by_price_and_volume(desk, clock):
    """$4,000 over 10,000 therms; $5,000 at the new price; and $5,500 once 100 more Dth are bought."""
    desk.save(price="4.00")
    desk.file(desk.run())
    clock("2025-11-24")
    purchases = (Purchase("North", "commodity", Decimal(1100), Decimal(5)),)
    desk.save(DECEMBER, purchases=purchases, figures=Figures(Decimal(1000)))
    [change] = changes(desk.run(DECEMBER))
    assert rows(change.bridge) == [
        ("Last charge", "0.400000"),
        ("Price", "0.100000"),
        ("Volume", "0.050000"),
        ("New charge", "0.550000"),
    ]
    assert change.bill_change == 15


def test_a_first_gas_cost_rate_is_explained_from_nothing(desk):
    [change] = changes(desk.reconcile(desk.gas_year()))
    assert rows(change.bridge) == [
        ("No last rate on file", "0"),
        ("Cost less revenue", "-0.010000"),
        ("New rate", "-0.010000"),
    ]


def test_the_filing_shows_the_bridges_what_was_typed_and_the_tie_outs(run, client, analyst, manager):
    client.force_login(manager)
    page = client.get(draft_statement(by=analyst, run=run).get_absolute_url()).text
    for words in ("new rate beside the last", "From the ledger to the amount", "Could not run", "$0.51"):
        assert words in page
    by_hand = page.partition("Typed or changed by hand")[2].partition("</section>")[0]
    assert ("terms" in by_hand, "loaded by analyst" in by_hand) == (True, True)
    assert client.get(reverse("tie_outs", args=[run.pk])).status_code == 200


def test_only_an_analyst_changes_a_threshold_and_a_range_cannot_be_upside_down(run, client, analyst, manager):
    page = reverse("thresholds", args=[run.pk])
    client.force_login(manager)
    assert client.post(page, {"edition": 0}).status_code == 403
    client.force_login(analyst)
    names = {field.label: field.name for field in client.get(page).context["form"]}
    assert "is above" in client.post(page, {"edition": 0, names["Least deposit rate (%)"]: "13"}).text
    assert not TieOutFigures.objects.exists()


def test_the_api_lists_the_tie_outs_and_those_that_could_not_run(run, analyst):
    program = Program(analyst)
    listed = program.get(f"runs/{run.pk}/tie-outs/", page_size=500)["results"]
    pairs = {(Decimal(each["figure"]), Decimal(each["against"]), each["held"]) for each in listed}
    # December is within what weather does. Revenue that equals its target to the cent is a copy.
    assert {(900, 1000, True), (1000, 1000, False)} <= pairs
    assert any(
        "general ledger" in each["title"]
        for each in program.get(f"runs/{run.pk}/tie-outs-not-run/")["results"]
    )


def test_home_shows_each_charges_balance_rate_and_headroom(office, year, client, manager):
    office.record_rates("2024-03-01", "2025-02", "0.000200")
    office.load_monthly("rdm_billed", "2024-03", "2024-04", 0)
    office.bill("2024-01", "2024-03")
    office.bill("2024-04", amount=880)
    client.force_login(manager)
    [(_, standing, rates)] = client.get(reverse("home_charges")).context["rows"]
    assert (standing.balance, standing.through) == (120, date(2024, 4, 1))
    assert (standing.headroom, rates) == ("$380.00 to go", ["$0.000200 per kWh"])


def test_a_months_duty_stays_open_until_all_its_tables_are_in(office, year, clock):
    def open_months():
        return [each.title for each in all_duties(today()) if each.key.startswith("rdm.month.")]

    office.record_rates("2024-01-01", "2024-12", "0.000200")
    clock("2024-02-12")
    office.bill("2024-01")
    assert open_months() == ["Electric RDM: finish loading January 2024"]
    office.load("rdm_billed", [("2024-01", "SC1", 2)])
    assert open_months() == []


def test_an_imported_case_brings_its_thresholds_and_totals(analyst):
    files = case_files(invented.case())
    files["terms.toml"] += b"\n[tie_outs]\nyear_percent = 12\nsurcharge_percent = 9\norder_total = 12000\n"
    files["control_totals.csv"] = b"month,amount\n2024-01,1000\n"
    files["ledger_adjustments.csv"] = b"month,kind,amount\n2024-01,proration,0\n"
    mechanism = import_case(by=analyst, files=files, name="Imported").mechanism
    assert [each.figures for each in mechanism.tie_out_figures.order_by("pk")] == [
        {"year_percent": "12"},
        {"order:": "12000"},
    ]
    assert mechanism.uploads.filter(table__in=["control_totals", "ledger_adjustments"]).count() == 2
    assert mechanism.intake.terms[-1].surcharge_percent == 9
