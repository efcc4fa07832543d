"""An MFC's customer groups and forward requirement, and several charges of one kind."""

from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest
from django.urls import reverse

from calculations.engine._tie_outs import of_cost_recovery
from calculations.engine.cost_recovery import reconcile
from calculations.recoveries import presets, services
from calculations.recoveries._corrections import calculate_correction, wrong_rate
from calculations.recoveries.duties import recovery_duties
from calculations.recoveries.models import Period, Recovery
from calculations.recoveries.preparing import Preparer
from calculations.runs._reviewing import REVIEWS, report_of
from calculations.runs.freshness import why_stale
from filings.audit.verification import verify
from filings.notice.calendar import today
from filings.printing.statement import Rate
from filings.refusal import Refusal
from filings.statements.in_effect import rates_in_effect
from filings.workflow._steps import kinds_of_types
from tests.calculations.books import months
from tests.calculations.gas import grouped_mfc, grouped_mfc_after_another, record_statement
from tests.helpers import pdf_text

GROUPS = [["Homes", ["SC1"]], ["Shops", ["SC2", "SC3"]]]


def test_each_group_pays_its_own_requirement_and_all_pay_one_reconciliation():
    result = reconcile(grouped_mfc())
    assert (result.balance, result.rate) == (200, Decimal("0.001"))
    assert [f"{each.rate:f}" for each in result.forward] == ["0.010000", "0.001000", "0.002000"]
    assert [result.rate_of(name) for name in ("Homes", "Shops*")] == [Decimal("0.012"), Decimal("0.003")]


def test_an_earlier_rate_runs_on_over_every_groups_forecast():
    assert reconcile(grouped_mfc_after_another()).expected == 15


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ("sales", r"no sales figure \(Shops\*\) for August 2025"),
        ("forecast", r"no forecast \(Shops\*\) for February 2026"),
        ("required", r"no approved amount of Care \(Shops\*\) for February 2026"),
        ("unit_charges", r"no unit charge for Care \(Shops\*\)"),
    ],
)
def test_one_groups_missing_row_is_never_a_zero(table, cause):
    case = grouped_mfc()
    with pytest.raises(Refusal, match=cause):
        reconcile(replace(case, **{table: getattr(case, table)[:-1]}))


def test_a_row_of_no_group_is_refused():
    case = grouped_mfc()
    with pytest.raises(Refusal, match="Farms is in none of the period's groups"):
        reconcile(replace(case, sales=(*case.sales, replace(case.sales[0], service_class="Farms"))))


def test_a_component_left_out_of_the_requirement_fails_a_tie_out():
    case = grouped_mfc()
    case = replace(case, required=tuple(each for each in case.required if each.label != "Taxes"))
    failed = [x for x in of_cost_recovery(case, reconcile(case)).tie_outs if not x.held]
    assert ("Homes Taxes", ("$0.00", "$0.001")) in [(str(x.cell), x.figures) for x in failed]


def by_group(desk, period, table, first, last, homes, shops, *label):
    rows = [
        (m, name, *label, x) for m in months(first, last) for name, x in (("Homes", homes), ("Shops", shops))
    ]
    desk.load(period.recovery, f"{table}_by_group", rows)


@pytest.fixture
def period(desk):
    """Homes are $50 a month short and shops $10, over 120,000 kWh a month: $0.0005 from December 2025."""
    period = desk.open_period("mfc", today(), groups=GROUPS, sets_unit_charges=True)
    by_group(desk, period, "owed", "2024-10", "2025-11", 1000, 100, "Cost")
    by_group(desk, period, "owed", "2025-12", "2027-11", 1100, 110, "Cost")
    by_group(desk, period, "unit_charges", "2024-10", "2024-10", "0.01", "0.005", "Cost")
    by_group(desk, period, "sales", "2024-10", "2025-09", 95_000, 18_000)
    by_group(desk, period, "forecast", "2025-10", "2027-11", 100_000, 20_000)
    return period


def billed(desk, day):
    found = rates_in_effect(schedule=desk.schedule, first=day).rates
    return {(each.type, each.service_class): f"{each.rate:f}" for each in found}


def test_the_statement_itemizes_each_group_and_billing_is_given_its_total(period, desk, client):
    run = desk.reconcile(period)
    assert [each.message for each in report_of(run).warnings] == []
    client.force_login(desk.analyst)
    assert reverse("explanation", args=[run.pk, "groups/1/rate"]) in client.get(run.get_absolute_url()).text
    files = run.method.case_files(run.case)
    assert b"2025-12,Shops,Cost,110" in files["requirement.csv"]
    text = pdf_text(desk.file(run).documents.get().pdf.read())
    assert "Homes Shops Cost $0.011000 $0.005500 Reconciliation $0.000500 $0.000500" in text
    assert "Total to be billed $0.011500 $0.006000 Homes: SC1. Shops: SC2 and SC3." in text
    assert billed(desk, period.effective) == {
        ("MFC", "SC1"): "0.011500",
        ("MFC", "SC2"): "0.006000",
        ("MFC", "SC3"): "0.006000",
    }
    assert verify().problems == []


@pytest.mark.parametrize(
    ("table", "row"),
    [
        ("owed", ("2026-03", "Shops", "Cost", 210)),
        ("owed", ("2025-03", "Shops", "Cost", 200)),
        ("sales", ("2025-03", "Shops", 28_000)),
        ("forecast", ("2026-03", "Shops", 200_000)),
    ],
)
def test_a_wrong_digit_in_the_smaller_group_is_named(period, desk, table, row):
    desk.load(period.recovery, f"{table}_by_group", [row])
    named = [
        (x.cell.service_class, f"{x.cell.month}"[:7]) for x in report_of(desk.reconcile(period)).warnings
    ]
    assert ("Shops", row[0]) in named


def second_year(desk, period):
    """Sales are as forecast. So the unit charges, old and new, recover just what was approved."""
    following = presets.next_period(period.recovery, [period], today())
    following = services.save_period(by=desk.analyst, period=following)
    by_group(desk, period, "sales", "2025-10", "2026-09", 100_000, 20_000)
    desk.monthly(period.recovery, "recovered", date(2025, 12, 1), following.last, 60)
    return following


def test_the_next_period_takes_only_the_reconciliation_toward_the_old_balance(period, desk, clock):
    """Of the $720, ten months have billed $600 and two more will bill $120."""
    desk.file(desk.reconcile(period))
    clock("2026-10-20")
    following = second_year(desk, period)
    [forgotten, *_] = report_of(desk.reconcile(following)).warnings
    assert (
        "against those that were filed: Homes in December 2025 is $0.01 against $0.011" in forgotten.message
    )
    by_group(desk, period, "unit_charges", "2025-12", "2025-12", "0.011", "0.0055", "Cost")
    run = desk.reconcile(following)
    assert (run.result.balance, run.result.expected, run.result.rate) == (120, 120, 0)
    assert "rate.filed" not in [each.code for each in report_of(run).warnings]
    homes = REVIEWS["recovery"].changes(run)[0].bridge
    assert (homes.start[1], homes.end[1]) == (Decimal("0.0115"), Decimal("0.011"))
    assert not {"Unit charges", "Rounding"} & dict(homes.steps).keys()


def test_a_filed_total_that_does_not_show_its_reconciliation_is_not_taken_for_one(period, desk):
    whole = Rate("All", (), "kWh", Decimal("0.0115"), period.effective, period.until)
    record_statement(desk.schedule, desk.analyst, desk.manager, "MFC", 1, str(period.effective), whole)
    following = second_year(desk, period)
    with pytest.raises(Refusal, match="has no line named “Reconciliation”"):
        Preparer(following.recovery)({"period": following.pk, "purpose": "mfc"})


def test_a_restated_requirement_can_be_corrected_over_the_same_months(period, desk):
    run = desk.reconcile(period)
    desk.file(run)
    by_group(desk, period, "owed", "2025-12", "2025-12", 2300, 110, "Cost")
    assert "Forward requirement" in why_stale(run)
    message = wrong_rate(Preparer(period.recovery)).difference.message
    assert "unit charges (Homes) of $0.011000, and today's inputs give $0.012000" in message
    job = calculate_correction(by=desk.analyst, recovery=period.recovery, effective=date(2026, 3, 1))
    assert desk.finish(job).result.rate_of("Homes") == Decimal("0.0125")


def test_groups_are_typed_one_to_a_line_and_bring_their_own_tables(desk, client):
    period = desk.open_period("mfc", today())
    desk.monthly(period.recovery, "sales", period.first, period.last, 1000)
    client.force_login(desk.analyst)
    url = reverse("edit_period", args=[period.pk])
    form = client.get(url).context["form"]
    given = {field.name: field.value() for field in form if str(field.value()) not in ("None", "False")}
    given |= {"first": "2024-10", "last": "2025-09"}
    for typed, cause in (("Homes", "a colon and its classes"), ("A: SC1\nB: sc 1", "is in the groups twice")):
        assert cause in client.post(url, given | {"groups": typed}).text
    client.post(url, given | {"groups": "Homes: SC1\n\nShops: SC2, SC3"})
    assert Period.objects.get().groups == GROUPS
    assert "Shops: SC2, SC3" in client.get(url).text
    tables = Recovery.objects.get().intake.tables()
    assert [name in tables for name in ("sales", "sales_by_group", "forecast")] == [True, True, False]
    with pytest.raises(Refusal, match="Farms"):
        desk.load(period.recovery, "sales_by_group", [("2025-01", "Farms", 5)])


def another(desk, like, statement_type):
    facts = {"schedule": desk.schedule, "charge": like.recovery.charge, "components": ["Cost"]}
    recovery = Recovery(name="Second", statement_type=statement_type, **facts)
    period = presets.next_period(services.save_recovery(by=desk.analyst, recovery=recovery), [], today())
    for name in ("first", "last", "effective", "until", "notice_days"):
        setattr(period, name, getattr(like, name))
    return services.save_period(by=desk.analyst, period=period)


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ("", "would cancel"),
        (" por", "would cancel"),
        ("RDM", "another kind"),
        ("MFC", "another kind"),
        ("?", "code"),
    ],
)
def test_a_second_charge_of_a_kind_needs_a_type_of_its_own(desk, typed, cause):
    with pytest.raises(Refusal, match=cause):
        another(desk, desk.open_period("por_charge", today()), typed)


def test_two_charges_of_a_kind_keep_their_own_statements_rates_and_duties(desk):
    first = desk.open_period("por_charge", today())
    second = another(desk, first, "por 2")
    for period, cost in ((first, 500), (second, 100)):
        desk.monthly(period.recovery, "owed", period.first, period.last, "Cost", cost)
        desk.monthly(period.recovery, "forecast", period.first, period.last, 100_000)
    desk.file(desk.reconcile(first))
    assert [x.title for x in recovery_duties(today()) if "file" in x.title] == [
        "Second: file the POR 2 Statement"
    ]
    run = desk.reconcile(second)
    assert not REVIEWS["recovery"].changes(run)[0].has_last
    assert str(desk.file(run).documents.get()) == "POR 2 Statement No. 1"
    rates = billed(desk, first.effective)
    assert (rates["POR", "SC3"], rates["POR 2", "SC3"]) == ("0.005000", "0.001000")
    assert kinds_of_types(desk.schedule.pk)["POR 2"] == run.method.label
    renamed = Recovery.objects.get(name="Second")
    renamed.statement_type = "POR3"
    with pytest.raises(Refusal, match="keeps its statement type"):
        services.save_recovery(by=desk.analyst, recovery=renamed)


def test_a_second_gas_cost_reconciliation_is_billed_by_itself_and_not_in_the_gsc(desk):
    second = another(desk, desk.gas_year(), "GCR2")
    desk.monthly(second.recovery, "owed", second.first, second.last, "Cost", 1050)
    desk.monthly(second.recovery, "recovered", second.first, second.last, 1000)
    desk.monthly(second.recovery, "forecast", second.effective, second.until, 10_000)
    run = desk.reconcile(second)
    assert "part of the Gas Supply Charge" not in run.method.sheet(run).notes
    desk.record(run)
    desk.save(second.effective)
    assert desk.run(second.effective).case.case.additions == ()
    assert billed(desk, second.effective) == {("GCR2", "all"): "0.005000"}
