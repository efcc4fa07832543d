"""Several charges on one statement, and a statement that totals others."""

from decimal import Decimal

import pytest

from calculations._together.services import charges_due, start_together
from calculations.recoveries._surcharges.duties import surcharge_duties
from calculations.recoveries._surcharges.timing import Dates
from calculations.runs.freshness import why_stale
from filings.jobs.queue import work_through_queue
from filings.notice.calendar import today
from filings.refusal import Refusal
from filings.tariff._unconfirmed import unconfirmed
from filings.workflow import checks
from filings.workflow.models import Filing
from tests.calculations.surcharges.desk import day, findings, group, rates
from tests.helpers import filed, fresh


def charge(desk, series, amount, **more):
    found = desk.set_up(series, **more)
    desk.approve_sum(found, amount * 2, months=24)
    desk.monthly(found, "forecast", "2026-01", "2027-12", {"SC1": 1_000_000})
    return found


def test_components_keep_their_own_true_ups_and_billing_gets_their_total(desk):
    fund = charge(desk, "SBC", 120_000)
    platform = charge(desk, "SBC", 24_000, charge={"name": "Platform", "printed_with": fund})
    desk.file(first := desk.run(platform))
    assert [(x.name, x.rate) for x in first.result.totals[0].lines] == [
        ("SBC charge", Decimal("0.01")),
        ("Platform", Decimal("0.002")),
    ]
    assert desk.billed("2026-03") == {("SBC", "SC1", "kWh"): Decimal("0.012")}
    desk.monthly(fund, "collections", "2026-01", "2026-10", {"SC1": 10_000})
    assert desk.problems(fund)[0].startswith("Platform: There are no collections from SC1")
    desk.monthly(platform, "collections", "2026-01", "2026-10", {"SC1": 800})
    second = desk.run(fund)
    # Each gap expects its own line, not the total. The platform is 10 x $1,200 short.
    assert [each.groups[0].true_up for each in second.result.charges] == [0, 12_000]
    assert any(each.startswith("Platform: ") for each in findings(second).values())
    desk.approve_sum(platform, 1, "2027-01")
    assert why_stale(second) == "Changed since it was run: the parts."


def test_a_percent_rate_stands_beside_one_per_kwh(desk):
    per_kwh = charge(desk, "MFC", 120_000)
    beside = {"name": "Uncollectibles", "printed_with": per_kwh}
    charge(desk, "MFC", 180_000, charge=beside, groups=[group("SC1", unit="%", decimals=2)])
    desk.record(desk.run(per_kwh))
    assert desk.billed("2026-01") == {
        ("MFC", "SC1", "kWh"): Decimal("0.01"),
        ("MFC", "SC1", "percent"): Decimal("1.50"),
    }


@pytest.fixture
def members(desk):
    return charge(desk, "EAM", 120_000), charge(desk, "RAM", 24_000)


@pytest.fixture
def total(desk, members):
    return desk.set_up("ODS", charge={"is_total": True}, gathers=["eam", "RAM"])


def test_statements_and_their_total_are_filed_together_and_billed_once(desk, total):
    due = [each.subject.pk for each in charges_due(day("2026-01"))]
    start_together(by=desk.analyst, schedule=desk.schedule, effective=day("2026-01"), subjects=due)
    work_through_queue()
    filing = filed(Filing.objects.get(), desk.analyst, desk.manager)
    assert filing.documents.count() == 3
    assert desk.billed("2026-06") == {("ODS", "SC1", "kWh"): Decimal("0.012")}
    assert desk.billed("2026-06", "EAM") == {("EAM", "SC1", "kWh"): Decimal("0.01")}
    assert desk.billing("2026-06").unknown == ()


def test_a_total_cannot_be_filed_ahead_of_a_rate_that_it_includes(desk, members, total):
    desk.record(desk.run(members[0]))
    filing = desk.draft(desk.run(total))
    assert "total.unfiled" in {each.code for each in checks.findings(fresh(filing))}
    desk.approve_sum(members[1], 12_000)
    desk.record(desk.run(members[1]))
    assert {"total.changed", "run.stale"} <= {each.code for each in checks.findings(fresh(filing))}


def test_a_total_that_its_statements_have_left_behind_is_told_to_billing_and_to_staff(desk, members, total):
    for each in (*members, total):
        desk.record(desk.run(each))
    desk.clock("2026-06-01")
    desk.approve_sum(members[0], 6000, "2026-07", 6)
    desk.record(desk.run(members[0], Dates(day("2026-07"), day("2026-12"))))
    assert desk.billing("2026-06-30").unknown == ()
    for series in ("", "ODS"):
        [doubt] = desk.billing("2026-07", series).unknown
        assert "it gives SC1 $0.012000 per kWh, and EAM and RAM come to $0.013000 per kWh" in doubt.message
    [duty] = (each for each in surcharge_duties(today()) if "ODS" in each.title)
    assert duty.due == day("2026-06-26")
    desk.record(mended := desk.run(total))
    assert (rates(mended), desk.billing("2026-07").unknown) == ({"SC1": Decimal("0.013")}, ())


def test_a_statement_is_billed_by_itself_until_the_total_is_filed(desk, members, total):
    desk.record(desk.run(members[0]))
    assert desk.billed("2026-01") == {("EAM", "SC1", "kWh"): Decimal("0.01")}


def test_changing_what_a_filed_total_gathers_needs_a_second_person(desk, members, total):
    for each in (*members, total):
        desk.record(desk.run(each))
    desk.new_terms(total, "2026-07", gathers=["EAM"])
    assert len(unconfirmed()) == 1
    assert "is not the total of its statements" in desk.billing("2026-07").unknown[0].message


@pytest.mark.parametrize(
    ("gathers", "cause"),
    [(["EMA"], "has no EMA Statement"), (["ODS"], "is a total itself"), (["RAM"], "already billed within")],
)
def test_a_total_gathers_each_real_statement_once(desk, total, gathers, cause):
    with pytest.raises(Refusal, match=cause):
        desk.set_up("ALL", charge={"is_total": True}, gathers=gathers)
