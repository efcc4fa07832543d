from datetime import date
from decimal import Decimal
from io import BytesIO

import pytest

from calculations.cases.files import CaseFiles
from calculations.cases.gas import read_case
from calculations.engine.gas.cost import Addition, Figures, supply_charge
from calculations.runs.freshness import why_stale
from calculations.supply import services
from calculations.supply.duties import supply_duties
from calculations.supply.inputs import Saving
from calculations.supply.models import GasSupply
from calculations.supply.preparing import Preparer
from filings.refusal import Refusal
from filings.statements.in_effect import rates_in_effect
from filings.tariff.notes import record_note
from filings.workflow import aftermath, checks, drafting
from filings.workflow.registry import source_of
from tests.calculations.gas import DECEMBER, NOVEMBER
from tests.helpers import fresh

JANUARY = date(2026, 1, 1)


def found(filing):
    return {each.code: each for each in checks.findings(fresh(filing))}


@pytest.fixture
def first(desk, clock):
    desk.save()
    filing = desk.file(desk.run())
    clock("2025-11-03")
    return filing


def test_a_statement_needs_three_days_notice(desk, clock):
    desk.save()
    filing = desk.draft(desk.run())
    clock("2025-10-29")
    assert found(filing) == {}
    clock("2025-10-30")
    assert list(found(filing)) == ["notice.short"]


def test_a_filed_statement_recomputes_from_its_evidence(first):
    statement = first.documents.get()
    source = source_of(statement)
    files = {name.removeprefix("case/"): data for name, data in source.evidence(statement).items()}
    assert (
        supply_charge(read_case(CaseFiles.in_memory(files))).charge
        == statement.rates.get().rate
        == Decimal("0.4")
    )
    assert list(source.discrepancies(statement)) == []


def test_a_correction_keeps_the_earlier_version_and_makes_the_run_stale(desk):
    earlier, run = desk.save(), desk.run()
    assert desk.save() == earlier
    assert desk.save(price="4.10").version == 2
    assert [each.inputs.purchases[0].rate for each in desk.supply.worksheets.all()] == [4, Decimal("4.1")]
    assert why_stale(run) == "Changed since it was run: the purchases."


def test_a_save_over_someone_elses_version_is_refused(desk, analyst):
    desk.save()
    with pytest.raises(Refusal, match="Someone else changed this"):
        services.save_worksheet(
            by=analyst, supply=desk.supply, month=NOVEMBER, inputs=desk.inputs(price="5"), after_version=0
        )


def test_uploaded_purchases_trace_to_their_rows_until_typed_over(desk, analyst):
    content = b"supplier,charge,quantity,rate\nSouth,demand,10,1\nNorth,commodity,1000,4.00\n"
    given = {
        "by": analyst,
        "supply": desk.supply,
        "month": NOVEMBER,
        "inputs": desk.inputs(),
        "file_name": "p.csv",
    }
    with pytest.raises(Refusal, match=r"p\.csv, row 2"):
        services.save_worksheet(**given, file=BytesIO(content.replace(b",10,", b",ten,")))
    loaded = services.save_worksheet(**given, file=BytesIO(content))
    assert (loaded.version, loaded.file.read(), len(loaded.inputs.purchases)) == (1, content, 2)
    assert desk.save().inputs.purchases[0].origin.row == 3
    assert desk.save(price="4.01").inputs.purchases[0].origin.row is None


def test_next_month_starts_from_this_one_and_what_is_unchanged_needs_a_reason(desk):
    desk.save()
    start = Preparer(desk.supply).starting_point(DECEMBER, actual=False)
    assert (start.purchases, start.effective, start.forecast_from) == (
        desk.inputs().purchases,
        DECEMBER,
        DECEMBER,
    )
    desk.save(DECEMBER, "4.10")
    warning = found(desk.draft(desk.run(DECEMBER)))["gsc.unchanged"]
    assert (warning.severity, warning.message) == (
        "warning",
        "2 inputs are carried over unchanged: North, commodity quantity; All deliveries (Dth).",
    )


def test_terms_govern_from_their_date(desk):
    desk.add_terms(DECEMBER, factor_of_adjustment=Decimal("1.02"), release_percent=Decimal(50), notice_days=5)
    for month in (NOVEMBER, DECEMBER):
        desk.save(month, savings=(Saving("release_percent", Decimal(1000)),))
    november, december = desk.run(), desk.run(DECEMBER)
    assert (november.result.charge, november.notice_days) == (Decimal("0.315"), 3)
    assert (december.result.charge, december.notice_days) == (Decimal("0.357"), 5)


def test_a_schedule_has_one_charge_and_a_month_one_draft(desk, analyst):
    with pytest.raises(Refusal, match="already has a Gas Supply Charge"):
        services.save_supply(
            by=analyst, supply=GasSupply(schedule=desk.schedule, name="Other", classes=["SC1"])
        )
    desk.save()
    desk.draft(desk.run())
    with pytest.raises(Refusal, match=r"already being prepared, from .* November 2025"):
        desk.draft(desk.run())


def test_an_unfinished_worksheet_is_kept_and_cannot_be_calculated(desk):
    desk.save(figures=Figures(Decimal(0)))
    with pytest.raises(Refusal, match="therms must be above zero"):
        desk.run()


def test_only_a_filed_statement_can_be_replaced(desk):
    desk.save()
    desk.draft(desk.run())
    with pytest.raises(Refusal, match="none to replace"):
        desk.save(actual=True)


@pytest.mark.parametrize(
    ("price", "day", "causes"),
    [
        ("4.20", 6, ["exactly 5%"]),
        ("4.20001", 7, ["1 day past the limit"]),
        ("4.10", 9, ["3 days past the limit", "$0.01 short of 5%"]),
    ],
)
def test_a_replacement_is_refused_with_each_condition_that_fails(desk, first, price, day, causes):
    desk.save(price=price, day=day, actual=True)
    with pytest.raises(Refusal) as refusal:
        desk.run(actual=True)
    assert all(cause in str(problem) for cause, problem in zip(causes, refusal.value.problems, strict=True))


def test_a_replacement_on_day_five_takes_over_on_one_days_notice(desk, first, clock):
    clock("2025-11-05")
    desk.save(price="4.20001", day=6, actual=True)
    assert desk.file(desk.run(actual=True)).notice_days == 1
    rates = rates_in_effect(schedule=desk.schedule, first=NOVEMBER, last=DECEMBER).rates
    assert [(each.number, each.rate, each.starts.day, each.ends.day) for each in rates] == [
        (1, Decimal("0.4"), 1, 5),
        (2, Decimal("0.420001"), 6, 30),
    ]


def test_a_drafted_replacement_is_checked_again_when_its_date_or_costs_change(desk, first, analyst):
    desk.save(price="4.30", day=6, actual=True)
    filing = desk.draft(desk.run(actual=True))
    assert found(filing) == {}
    desk.save(price="4.19", day=6, actual=True)
    assert list(found(filing)) == ["run.stale"]
    drafting.move_effective_date(by=analyst, filing=filing, effective=date(2025, 11, 7))
    errors = found(filing)
    assert {each.severity for each in errors.values()} == {"error"}
    assert "1 day past the limit of 5" in errors["replacement.days"].message
    assert "$0.001 short of 5%" in errors["replacement.change"].message


def test_a_replacement_falls_with_the_first_statement_which_can_be_refiled(desk, first, analyst):
    desk.save(price="4.30", day=6, actual=True)
    filing = desk.draft(desk.run(actual=True))
    aftermath.record_disposition(
        by=analyst, filing=first, kind="rejected", day=date(2025, 11, 3), reason="Form."
    )
    assert "none to replace" in found(filing)["run.stale"].message
    assert "notice.short" in found(aftermath.refile(by=analyst, filing=first))


def test_a_cancelled_statement_cannot_be_replaced(desk, first, analyst):
    desk.save(price="4.30", day=6, actual=True)
    filing = desk.draft(desk.run(actual=True))
    record_note(by=analyst, document=first.documents.get(), kind="cancelled", day=date(2025, 11, 3))
    assert "was cancelled effective November 3, 2025" in found(filing)["run.stale"].message
    with pytest.raises(Refusal, match="none to replace"):
        desk.run(actual=True)


def test_a_statement_cancelled_before_it_starts_is_due_again(desk, first, analyst):
    record_note(by=analyst, document=first.documents.get(), kind="cancelled", day=date(2025, 10, 28))
    assert [each.due for each in supply_duties(date(2025, 10, 28))] == [date(2025, 10, 29)]
    with pytest.raises(Refusal, match="none to replace"):
        desk.save(actual=True)


def test_a_replacement_counts_its_days_from_the_end_of_a_suspension(desk, first, analyst):
    record_note(by=analyst, document=first.documents.get(), kind="suspended", day=date(2025, 11, 10))
    desk.save(price="4.30", day=6, actual=True)
    with pytest.raises(Refusal, match="4 days before"):
        desk.run(actual=True)
    desk.save(price="4.30", day=15, actual=True)
    assert desk.run(actual=True).kind == "replacement"


def test_a_statement_recorded_as_already_filed_can_be_replaced(desk, clock):
    clock("2025-11-03")
    desk.save()
    run = desk.run()
    desk.record(run, number=40)
    with pytest.raises(Refusal, match=r"entered already, as GSC Statement No\. 40"):
        desk.record(run, number=41)
    desk.save(price="3.70", day=4, actual=True)
    statement = desk.draft(desk.run(actual=True)).documents.get()
    assert (statement.number, statement.facts[0][1]) == (41, "GSC Statement No. 40")


def test_a_filed_annual_reconciliation_is_added_from_january_and_billed_once(desk, clock):
    clock("2025-10-15")
    period = desk.gas_year()
    desk.save(DECEMBER)
    desk.save(JANUARY)
    before = desk.run(JANUARY)
    assert "is not filed" in [each.message for each in before.method.findings(before, None)][-1]
    desk.file(desk.reconcile(period))
    assert why_stale(before) == "Changed since it was run: the additions."
    assert desk.run(DECEMBER).result.charge == Decimal("0.4")
    desk.file(desk.run(JANUARY))
    assert [(e.type, e.rate) for e in rates_in_effect(schedule=desk.schedule, first=JANUARY).rates] == [
        ("GSC", Decimal("0.39"))
    ]

    desk.save(JANUARY, additions=(Addition("Reconciliation", Decimal("-0.01")),))
    assert "typed in as well" in found(desk.draft(desk.run(JANUARY)))["gsc.reconciliation"].message


def test_next_months_statement_is_a_duty_until_it_is_drafted(desk):
    assert [each.due for each in supply_duties(date(2025, 10, 27))] == [date(2025, 10, 29)]
    desk.save()
    desk.draft(desk.run())
    assert list(supply_duties(date(2025, 10, 27))) == []
    assert [each.due for each in supply_duties(date(2025, 12, 2))] == [date(2025, 11, 28), date(2025, 12, 29)]
