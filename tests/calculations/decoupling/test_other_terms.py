"""Other utilities' terms from year to year: on statements, in what billing is told, and in the journal."""

from decimal import Decimal

import pytest
from django.urls import reverse

from calculations._journal.entries import journal_of
from calculations.decoupling import _typed, proposals
from calculations.decoupling._chain import Chain
from calculations.decoupling._classes import save_class_dates
from calculations.decoupling._models import ClassDates
from calculations.decoupling._recording import DecouplingFacts
from calculations.decoupling._roll import Roll
from calculations.decoupling.books import Books
from calculations.decoupling.models import RecordedStatement, Trigger
from calculations.decoupling.triggers import watch_triggers
from calculations.mechanisms.models import Mechanism, RateYear
from calculations.runs.services import draft_statement
from filings.audit.verification import verify
from filings.printing.statement import Rate, statement_pdf
from filings.statements.typed import Content, draft_typed
from tests.calculations.books import months
from tests.calculations.decoupling.utility import Utility
from tests.calculations.invented import day
from tests.filings.workflow.drafts import found
from tests.helpers import filed, pdf_text

STANDBY = {"name": "Standby", "classes": ["SC7"], "unit": "contract kW", "decimals": 2, "factor": "80"}


@pytest.fixture
def utility(schedule, analyst, manager, clock):
    return lambda **terms: Utility(schedule, analyst, manager, clock, **terms)


def books_of(utility):
    return Books(Mechanism.objects.get(pk=utility.mechanism.pk))


@pytest.mark.parametrize("way", ["file", "record_as_filed"])
def test_a_derived_rate_is_billed_carried_on_and_trued_up_with_its_group(utility, way):
    own = utility(options={"SC1": {"derived": [STANDBY]}})
    own.operate("2021-01", "2021-12", SC1=1000)
    run = own.run(own.year(2021))
    getattr(own, way)(run)
    assert (own.both("2022-03"), own.both("2022-03", "SC7")) == ("0.001000", "0.080000")
    [group] = own.billing_system.get(f"runs/{run.pk}/result/")["rdm"]["groups"]
    assert group["derived"] == [
        {"name": "Standby", "service_classes": ["SC7"], "unit": "contract kW", "rate": "0.08"}
    ]

    own.operate("2022-01", "2022-04", SC1=2000)
    own.load("rdm_billed", [(month, "SC7", 40) for month in months("2022-03", "2022-04")])
    interim = own.run(own.year(2022), kind="interim", effective="2022-06-01")
    assert interim.result.groups[0].balance == 12_000 + 8000 - 2000 - 80
    assert {each.code for each in interim.case.doubts}.isdisjoint({"rate.unmatched", "class.closed"})
    # $8,000 over seven months is $0.001143, and 80 times that is $0.09.
    assert "Standby per contract kW $0.09 $0.08" in pdf_text(statement_pdf(own.file(interim).as_sheet()))
    assert own.both("2022-06", "SC7") == "0.170000"
    assert sum(each.amount for each in journal_of(own.mechanism).ledger) == 17_920
    assert verify().problems == []


@pytest.mark.parametrize("way", ["file", "record_as_filed"])
def test_a_group_with_no_interim_rate_keeps_what_it_pays(utility, way):
    own = utility(classes=("SC1", "SC2"), interim_scope="group", interim_amounts=["5000"], once_a_year=False)
    own.operate("2021-01", "2021-12", SC1=100, SC2=200)
    own.file_annual(2021)
    own.operate("2022-01", "2022-04", SC1=-1000, SC2=1750)
    watch_triggers(Mechanism.objects.get(pk=own.mechanism.pk))
    assert [(x.month, x.detail) for x in Trigger.objects.all()] == [
        (day("2022-03"), "SC2: The variance is $5,250.00, against $5,000.00.")
    ]
    run = own.run(own.year(2022), kind="interim", effective="2022-06-01")
    page = own.browser().get(run.get_absolute_url()).text
    assert "No interim rate is set for SC1" in page
    assert reverse("explanation", args=[run.pk, "1/billed_after"]) in page
    assert run.method.explain(run.case, run.result, "1/billed_after").value == Decimal("0.0012")
    getattr(own, way)(run)
    assert (own.both("2022-06"), own.both("2022-06", "SC2")) == ("0.000100", "0.001200")


def test_an_interim_leaves_an_earlier_one_of_a_group_that_it_gives_no_rate(utility):
    own = utility(classes=("SC1", "SC2"), interim_scope="group", interim_amounts=["5000"], once_a_year=False)
    own.operate("2021-01", "2021-02", SC1=4500)
    own.file_interim(2021, "2021-04-01")
    own.operate("2021-01", "2021-04", SC2=1750)  # restated: it was SC2 that fell short
    statement = own.file_interim(2021, "2021-06-01")
    assert [(x.label, x.continuing) for x in statement.rates.all()] == [("SC2", False), ("SC1", True)]
    assert (own.both("2021-06"), own.both("2021-06", "SC2")) == ("0.001000", "0.001000")


def test_a_percent_rate_is_printed_split_and_expected_as_a_percent(utility):
    own = utility(options={"SC1": {"unit": "%", "decimals": 2}})
    own.operate("2021-01", "2021-02", SC1=45_000)
    statement = own.file_interim(2021, "2021-04-01")  # $90,000 over $9,000,000 of charges
    assert "SC1 of charges 1.00%" in pdf_text(statement_pdf(statement.as_sheet()))
    assert [(x["unit"], x["rate"]) for x in own.in_effect("2021-04-01")["rates"]] == [("percent", "1.00")]
    assert (
        "1.00%"
        in own.browser().get(reverse("rates"), {"schedule": own.schedule.pk, "first": "2021-04-01"}).text
    )
    own.clock("2021-05-05")
    own.bill("2021-03", "2021-04", 100_000)
    own.load("rdm_billed", [("2021-04", "SC1", 9000)])
    own.load("sales", [("2021-04", "SC1", 900_000)])
    april = own.run(own.year(2021)).result.groups[0].ledger[-1]
    assert (april.current_collected, april.prior_collected) == (9000, 0)
    projected = own.run(own.year(2021), what_if={"rest_of_year_percent": "0"})
    assert projected.result.groups[0].balance == 90_000 - 9000 - 8 * 10_000
    assert projected.method.explain(projected.case, projected.result, "0/bill_change").value == Decimal(
        "0.06"
    )


def test_the_excess_over_a_cap_passes_as_equal_and_opposite_lines_once_it_is_filed(utility):
    own = utility(classes=("SC1", "SC2"), options={"SC1": {"cap_percent": Decimal(1), "excess_to": "SC2"}})
    own.operate("2021-01", "2021-12", SC1=1500)  # $18,000, against a cap of $12,000
    own.year(2022)
    own.bill("2022-01", amount=100_000)
    assert "excess.unknown" in [each.code for each in own.run(own.year(2022)).case.doubts]
    annual = own.run(own.year(2021))
    assert "6,000.00</a> deferred, to pass to SC2" in own.browser().get(annual.get_absolute_url()).text
    own.file(annual)
    run = own.run(own.year(2022))
    name = "Excess of January 2021 to December 2021 over the cap of SC1, passed to SC2"
    groups = run.case.case.terms.groups
    assert [(x.opening_lines[-1].name, x.opening_lines[-1].amount) for x in groups] == [
        (name, -6000),
        (name, 6000),
    ]
    assert [x.opening_balance for x in groups] == [12_000, 6000]
    assert "excess.unknown" not in [each.code for each in run.case.doubts]
    passed = {x.service_class: x.amount for x in journal_of(own.mechanism).ledger if x.name == name}
    assert passed == {"SC1": -6000, "SC2": 6000}
    # A restatement is its class's own, and moves nothing that was passed.
    own.load("billed", [("2021-12", "SC1", "energy_charge", 98_000)])
    opening = Chain(books_of(own)).opened(own.year(2022), books_of(own).year(own.year(2022)))
    assert [x.opening_balance for x in opening.case.terms.groups] == [12_500, 6000]


def test_half_years_settle_one_after_another(utility):
    own = utility(recovery_months=6, year_months=6, annual_month=8, annual_notice_days=3)
    own.load_monthly("targets", "2021-01", "2022-06", 100_000)
    halves = [("2021-01", "2021-06", "2021-08"), ("2021-07", "2021-12", "2022-02")]
    first, second = (
        own.save(RateYear(mechanism=own.mechanism, first=day(a), last=day(b), effective=day(c)))
        for a, b, c in halves
    )
    own.years[2021] = first
    own.operate("2021-01", "2021-06", SC1=1000)
    own.file(own.run(first))
    own.operate("2021-07", "2021-12", SC1=2000)
    own.file(own.run(second))
    assert [own.both(month) for month in ("2021-08", "2022-01", "2022-02", "2022-07", "2022-08")] == [
        *("0.001000", "0.001000", "0.002000", "0.002000", "0.000000")
    ]


def test_a_statement_that_takes_effect_with_a_billing_cycle_leaves_no_day_without_a_rate(utility):
    own = utility(mid_month="next", once_a_year=False)
    own.operate("2021-01", "2021-02", SC1=4500)
    own.file_interim(2021, "2021-03-29")
    own.operate("2021-03", "2021-04", SC1=3500)
    own.file_interim(2021, "2021-05-27")
    days = ("2021-03-31", "2021-04-01", "2021-05-31", "2021-06-01")
    assert [own.told(day(each)) for each in days] == [0, Decimal("0.001"), Decimal("0.001"), Decimal("0.002")]
    assert (own.duties("rdm.conform"), verify().problems) == ([], [])


def test_business_days_reach_the_duty_the_run_and_the_filing(utility):
    """Ten before Tuesday, March 1, 2022 is February 14: the 21st is a holiday."""
    own = utility(annual_notice_days=10, annual_notice_basis="business")
    own.operate("2021-01", "2021-12")
    assert [each.due for each in own.duties("rdm.annual")] == [day("2022-02-14")]
    run = own.run(own.year(2021))
    assert own.billing_system.get(f"runs/{run.pk}/")["file_by"] == "2022-02-14"
    filing = draft_statement(by=own.analyst, run=run)
    own.clock("2022-02-14")
    assert "notice.short" not in found(filing)
    own.clock("2022-02-15")
    assert found(filing)["notice.short"] == "error"


@pytest.mark.parametrize(
    ("starts", "ends", "kind"),
    [("2021-08-01", "2022-01-31", "annual"), ("2021-03-01", "2021-08-31", "interim")],
)
def test_a_typed_in_rate_of_six_months_is_a_half_years_own_only_if_it_starts_when_that_is_due(
    utility, starts, ends, kind
):
    own = utility(recovery_months=6)
    half = own.save(
        RateYear(mechanism=own.mechanism, first=day("2021-01"), last=day("2021-06"), effective=day("2021-08"))
    )
    row = Rate("SC1", ("SC1",), "kWh", Decimal("0.001"), day(starts), day(ends))
    [statement], _ = _typed.read(_typed.printed(1, row.starts, None, [row]), [], Roll(own.schedule))
    assert (statement.rate_year, statement.kind) == (half.pk, kind)


def test_a_closed_class_that_paid_a_derived_rate_is_given_none(utility):
    own = utility(options={"SC1": {"derived": [STANDBY | {"classes": ["SC7", "SC7A"]}]}})
    dates = {"service_class": "SC7A", "last": day("2021-06"), "heir": "SC1", "authority": "An order"}
    save_class_dates(by=own.analyst, dates=ClassDates(mechanism=own.mechanism, **dates))
    own.operate("2021-01", "2021-12", SC1=1100)
    own.load("billed", [(month, "SC7A", "energy_charge", 200) for month in months("2021-01", "2021-06")])
    rows = own.file_annual(2021).rates.all()
    assert [(x.classes, str(x.rate)) for x in rows] == [(["SC1"], "0.001000"), (["SC7"], "0.08")]


def test_rates_entered_by_hand_take_a_derived_one_and_say_when_it_is_left_out(utility):
    own = utility(options={"SC1": {"derived": [STANDBY]}})
    own.year(2021)

    def entered(last_month, **figures):
        facts = {"effective": day("2021-01"), "last_month": day(last_month), "evidence": "A statement"}
        recorded = RecordedStatement(mechanism=own.mechanism, figures=figures, **facts)
        return proposals.propose(by=own.analyst, proposal=recorded)

    assert list(DecouplingFacts().warnings(entered("2021-02", SC1="0.001").entry)) == [
        "This gives SC1 a rate, and none to Standby, derived from it."
    ]
    whole = entered("2021-03", SC1="0.001", Standby="0.08")
    assert list(DecouplingFacts().warnings(whole.entry)) == []
    proposals.decide(by=own.manager, proposal=whole, approve=True)
    assert own.both("2021-03", "SC7") == "0.080000"


def test_a_typed_in_statement_replaces_a_rate_only_from_the_day_that_its_own_starts(utility):
    own = utility(once_a_year=False)
    own.operate("2021-01", "2021-02", SC1=4500)
    own.file_interim(2021, "2021-04-01")
    rows = [
        Rate("SC1", ("SC1",), "kWh", Decimal("0.002"), day("2021-06"), day("2021-12-31")),
        Rate("SC1", ("SC1",), "kWh", Decimal("0.001"), day("2021-05-27"), day("2021-05-31"), continuing=True),
    ]
    content = Content("RDM", "RDM Statement", day("2021-05-27"), rows)
    filed(
        draft_typed(by=own.analyst, schedule=own.schedule, content=content, notice_days=10),
        own.analyst,
        own.manager,
    )
    assert (own.both("2021-05"), own.both("2021-06")) == ("0.001000", "0.002000")
