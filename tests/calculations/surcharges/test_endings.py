"""Charges that end, join, or change under a statement that is on file."""

from dataclasses import replace
from decimal import Decimal

import pytest

from calculations._together.services import charges_due, start_together
from calculations.recoveries._surcharges import services
from calculations.recoveries._surcharges.duties import surcharge_duties
from calculations.recoveries._surcharges.preparing import Preparer, load
from filings.jobs.queue import work_through_queue
from filings.notice.calendar import today
from filings.printing.statement import Rate
from filings.refusal import Refusal
from filings.statements import past
from filings.statements.typed import Content
from filings.tariff._unconfirmed import unconfirmed
from filings.workflow.drafting import move_effective_date
from filings.workflow.models import Filing
from tests.calculations.surcharges.desk import day, findings, group, part
from tests.calculations.surcharges.test_totals import charge


def change(desk, found, **facts):
    found = load(found.pk)
    vars(found).update({name: day(value) for name, value in facts.items()})
    services.save_surcharge(by=desk.analyst, surcharge=found)


def upcoming(found):
    dates = Preparer(load(found.pk)).upcoming
    return dates and (f"{dates.effective:%Y-%m}", f"{dates.until:%Y-%m}")


def duties():
    work_through_queue()
    return {each.title: each.detail for each in surcharge_duties(today())}


def type_in(desk, last, **lines):
    rows = [
        Rate(x.replace("_", " "), ("SC1",), "kWh", Decimal(lines[x]), day("2026-01"), day(last))
        for x in lines
    ]
    content = Content("SBC", "Benefits", day("2026-01"), rows)
    desk.clock("2026-01-15")
    entered = past.enter(
        by=desk.analyst, schedule=desk.schedule, number=1, content=content, evidence="A copy"
    )
    past.decide(by=desk.manager, past=entered, approve=True)


@pytest.mark.parametrize("runs_on", [False, True])
def test_a_rate_that_outlasts_its_charge_is_told_to_billing_and_to_staff(desk, runs_on):
    found = charge(desk, "RAM", 120_000, runs_on=runs_on)
    desk.record(desk.run(found))
    change(desk, found, ended="2026-06")
    assert (desk.billing("2026-06-30").unknown, len(unconfirmed())) == ((), 1)
    assert (
        "RAM charge has ended, and RAM Statement No. 1 still bills it"
        in desk.billing("2026-07").unknown[0].message
    )
    assert list(duties()) == ["RAM charge: cancel the RAM Statement, or let the charge run on"]


def test_a_total_that_has_ended_is_never_billed_beside_its_statements(desk):
    member = charge(desk, "EAM", 120_000)
    total = desk.set_up("ODS", charge={"is_total": True}, gathers=["EAM"])
    for each in (member, total):
        desk.record(desk.run(each))
    change(desk, total, ended="2026-06")
    assert desk.billed("2026-07") == {("ODS", "SC1", "kWh"): Decimal("0.01")}
    assert [each.kind for each in desk.billing("2026-07").unknown] == ["conflict"]


def test_two_totals_cannot_gather_one_statement_on_any_day(desk):
    for series in ("EAM", "RAM"):
        charge(desk, series, 1000)
    desk.new_terms(desk.set_up("ODS", charge={"is_total": True}, gathers=["RAM"]), "2027-01", gathers=["EAM"])
    with pytest.raises(Refusal, match="RAM is already billed within ODS charge"):
        desk.set_up("XDS", "2026-07", charge={"is_total": True}, gathers=["RAM"])
    assert desk.set_up("XDS", "2027-01", charge={"is_total": True}, gathers=["RAM"]).pk


def test_a_joint_filing_moves_with_its_total_last(desk):
    charge(desk, "RAM", 132_000)
    desk.set_up("ODS", charge={"is_total": True}, gathers=["RAM"])
    due = [each.subject.pk for each in charges_due(day("2026-01"))]
    start_together(by=desk.analyst, schedule=desk.schedule, effective=day("2026-01"), subjects=due)
    work_through_queue()
    moved = move_effective_date(
        by=desk.analyst, filing=Filing.objects.get(), effective=day("2026-02"), authority="Order"
    )
    assert {row.rate for each in moved.documents.all() for row in each.rates.all()} == {Decimal("0.012")}


def test_a_statement_is_due_when_a_charge_joins_or_leaves_and_goes_on_while_any_does(desk):
    lead = charge(desk, "SBC", 120_000)
    desk.record(desk.run(lead))
    charge(
        desk,
        "SBC",
        24_000,
        first="2026-04",
        begins="2026-01",
        charge={"name": "Platform", "printed_with": lead},
    )
    assert upcoming(lead) == ("2026-04", "2026-12")
    desk.monthly(lead, "collections", "2026-01", "2026-01", {"SC1": 10_000})
    desk.record(desk.run(lead))
    change(desk, lead, ended="2026-09")
    assert (upcoming(lead), len(desk.billing("2026-10").unknown)) == (("2026-10", "2026-12"), 1)
    change(desk, lead, ended="2026-12")
    assert upcoming(lead) == ("2027-01", "2027-12")


def test_a_typed_in_rate_is_followed_when_it_runs_out(desk):
    found = charge(desk, "SBC", 120_000)
    type_in(desk, "2026-03-31", All="0.01")
    assert upcoming(found) == ("2026-04", "2026-12")


def test_a_typed_in_line_that_is_no_charges_is_refused(desk):
    lead = charge(desk, "SBC", 120_000)
    charge(desk, "SBC", 24_000, charge={"name": "Platform", "printed_with": lead})
    type_in(desk, "2026-12-31", SBC_charge="0.01", Platfrom="0.002", Total="0.012")
    assert any("has a line for Platfrom, which is none of" in each for each in desk.problems(lead))


def test_a_filed_ledger_keeps_its_beginning(desk):
    found = charge(desk, "RAM", 120_000)
    desk.record(desk.run(found))
    with pytest.raises(Refusal, match="keeps its first month"):
        change(desk, found, begins="2026-10", first_effective="2027-01")


def test_a_part_that_is_no_longer_due_cannot_go_on_taking_instalments(desk):
    found = charge(desk, "RAM", 120_000)
    desk.new_terms(found, "2026-07", parts=[part("Storms", "ended")])
    assert desk.problems(found)[0].startswith("An approved sum of Storms still has instalments")


def test_a_last_rate_names_what_it_leaves_behind(desk):
    found = charge(desk, "RAM", 120_000, cap=Decimal(50_000))
    run = desk.run(found, replace(Preparer(load(found.pk)).upcoming, closing=True))
    assert findings(run)["charge.left_over"].endswith(
        "instalments that fall after it, $120,000.00; what the limit holds back, $70,000.00."
    )


def test_a_forecast_is_never_taken_for_another_unit(desk):
    found = charge(desk, "RAM", 120_000)
    with pytest.raises(Refusal, match=r"Withdraw forecast\.csv first"):
        desk.new_terms(found, "2027-01", groups=[group("SC1", unit="kW")])


def test_a_filed_rate_that_is_now_far_out_raises_a_duty(desk):
    found = charge(desk, "RAM", 120_000)
    desk.record(desk.run(found))
    desk.approve_sum(found, 6000)
    assert len(duties()) == 1
    desk.approve_sum(found, 7000)
    assert duties()["RAM charge: consider correcting RAM Statement No. 1"].startswith(
        "It recovers $120,000.00, and today's inputs give $133,000.00."
    )


def test_a_sum_entered_twice_is_warned_of_when_a_charge_is_taken_over(desk):
    found = charge(desk, "RAM", 1200)
    for _ in range(2):
        desk.approve_sum(found, 360_000, "2025-01", 36)
    assert "sum.repeated" in findings(desk.run(found))


def test_a_standby_class_that_has_paid_is_not_then_taken_for_nothing(desk):
    standby = {"name": "Standby", "classes": ["SC7"], "unit": "contract kW", "decimals": 2, "factor": "80"}
    found = charge(desk, "RAM", 120_000, groups=[group("SC1", derived=[standby])])
    desk.record(desk.run(found))
    desk.monthly(found, "collections", "2026-01", "2026-10", {"SC1": 7000})
    assert desk.problems(found) == []
    desk.monthly(found, "collections", "2026-01", "2026-09", {"SC7": 3000})
    assert desk.problems(found) == [
        "There are no collections from SC7 for October 2026. A rate was billed then."
    ]


def test_dollars_that_move_between_groups_are_named(desk):
    groups, classes = (
        [group("A", "SC1", "SC2"), group("B", "SC3")],
        dict.fromkeys(("SC1", "SC2", "SC3"), 1000),
    )
    found = desk.set_up(groups=groups, parts=[part("Storms", allocator="Lines"), part("Meters", group="B")])
    lines = desk.allocator("Lines", SC1=30, SC2=25, SC3=45)
    desk.approve_sum(found, 360_000, months=36)
    desk.monthly(found, "forecast", "2026-01", "2028-12", classes)
    desk.monthly(found, "collections", "2026-01", "2027-10", classes)
    for _ in range(2):
        desk.record(desk.run(found))
    lines.shares = {"SC1": "27", "SC2": "25", "SC3": "48"}
    services.save_dated(by=desk.analyst, version=lines)
    desk.new_terms(found, "2028-01", groups=[group("A", "SC1"), group("B", "SC2", "SC3")])
    said = findings(desk.run(found))
    assert said["ledger.restated"].endswith("($3,000.00) for A and $3,000.00 for B.")
    assert "the classes of B" in said["terms.changed"]
