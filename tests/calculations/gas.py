"""Invented gas cases whose figures can be worked out in the head, and a desk that files them."""

from dataclasses import replace
from datetime import date
from decimal import Decimal
from io import BytesIO

from calculations.engine import cost_recovery
from calculations.engine._forward import CustomerGroup
from calculations.engine._part_months import PartRate
from calculations.engine.entries import Entry
from calculations.engine.gas import _refund
from calculations.engine.gas.cost import Addition, Case, Figures, Incentive, Purchase, Terms
from calculations.engine.months import iso_month, months_through
from calculations.inputs.services import confirm_upload, preview_upload
from calculations.recording.services import record_as_filed
from calculations.recoveries import presets
from calculations.recoveries import services as recoveries
from calculations.recoveries.models import Recovery
from calculations.runs._reviewing import RULE
from calculations.runs.models import Run
from calculations.runs.services import draft_statement
from calculations.supply import services
from calculations.supply.inputs import Inputs
from calculations.supply.models import GasSupply, SupplyTerms
from filings.csvfiles import write_csv
from filings.jobs.queue import work_through_queue
from filings.printing.statement import Rate
from filings.statements import past
from filings.statements.typed import Content
from filings.tariff.models import Document, Schedule
from tests.helpers import confirm_changes, filed, proof

NOVEMBER, DECEMBER = date(2025, 11, 1), date(2025, 12, 1)

# 3,500 + 500 + 800 - 150 + 20 - 85 + 15 = 4,600 dollars, over 10,000 therms.
EXAMPLE = Case(
    Terms(
        "Example Gas",
        "16",
        "Gas",
        "Leaf 69",
        date(2025, 10, 23),
        NOVEMBER,
        date(2025, 11, 30),
        NOVEMBER,
        3,
        6,
        Decimal("1.02"),
    ),
    (
        Purchase("North", "commodity", Decimal(1000), Decimal("3.50")),
        Purchase("North", "demand", Decimal(100), Decimal(5)),
    ),
    Figures(Decimal(1550), Decimal(500), Decimal(50), Decimal(3), Decimal(200), Decimal(4), Decimal(20)),
    (
        Incentive("Capacity release", Decimal(100), Decimal(85)),
        Incentive("Local production", Decimal(75), Decimal(80), True),
    ),
    (Addition("Annual reconciliation", Decimal("-0.010000")),),
)


def entries(first, *values, label=""):
    months = months_through(first, date(2100, 1, 1))
    return tuple(
        Entry(month, "", label, Decimal(value)) for month, value in zip(months, values, strict=False)
    )


def recovery_case(purpose, terms=None, **tables):
    """July and August are reconciled, and the rate runs for January and February."""
    purpose, july, january = cost_recovery.Purpose(purpose), date(2025, 7, 1), date(2026, 1, 1)
    dates = july, date(2025, 8, 1), january, date(2026, 2, 28)
    base = cost_recovery.Terms(purpose, "Example", "16", "Gas", "Rule 1", *dates, "therm", 6, 30)
    usual = {"owed": entries(july, 3000, 2000, label="Care"), "forecast": entries(january, 60_000, 40_000)}
    if purpose == "mfc":
        usual["owed"] += entries(july, 100, 100, label="Taxes")
        usual["sales"] = entries(july, 1000, 1501)
        usual["unit_charges"] = entries(july, 2, "1.5", label="Care") + entries(july, "0.085", label="Taxes")
    elif purpose != "por_charge":
        usual["recovered"] = entries(july, 1000, 2800)
    return cost_recovery.Case(replace(base, **terms or {}), **usual | tables)


def carried_mfc():
    """An earlier statement billed $40 in August, and runs on through October."""
    august = date(2025, 8, 1)
    return recovery_case(
        "mfc",
        {"opening_balance": Decimal(150), "carried_from": "May 2025 to June 2025"},
        recovered=entries(august, 40),
        earlier_rates=entries(august, "0.0015", "0.0015", "0.0015", label="MFC Statement No. 1"),
        forecast=entries(date(2025, 9, 1), 30_010, 20_000, 1, 1, 60_000, 40_000),
    )


def corrected_mfc():
    """A wrong rate billed from September until the 17th of November; the right one ends on February 16."""
    september, november = date(2025, 9, 1), date(2025, 11, 1)
    [part] = entries(november, "0.002", label="MFC Statement No. 1")
    return recovery_case(
        "mfc",
        {"effective": date(2025, 11, 17), "until": date(2026, 2, 16), "corrects": "MFC Statement No. 1"},
        earlier_rates=entries(september, "0.002", "0.002", label="MFC Statement No. 1"),
        part_rates=(PartRate(part, 16),),
        collected=entries(september, "61.07"),
        sold=entries(date(2025, 10, 1), 20_500),
        forecast=entries(november, 30_001, 20_000, 60_000, 40_003),
    )


def grouped_mfc(**terms):
    """Homes were $300 short and shops $100 over, which is $200 over 200,000 therms.

    The months ahead need $1,500 and $150 of homes, over 150,000 therms, and $100 of shops, over 50,000.
    """
    july, january = date(2025, 7, 1), date(2026, 1, 1)

    def rows(group, first, *values, label=""):
        return tuple(replace(each, service_class=group) for each in entries(first, *values, label=label))

    groups = CustomerGroup("Homes", ("SC1",)), CustomerGroup("Shops*", ("SC2", "SC3"))
    return recovery_case(
        "mfc",
        {"groups": groups, "forward_from": january} | terms,
        owed=rows("Homes", july, 900, 900, label="Care")
        + rows("Homes", july, 75, 75, label="Taxes")
        + rows("Shops*", july, 550, 550, label="Care"),
        unit_charges=rows("Homes", july, "0.01", label="Care")
        + rows("Homes", july, "0.001", label="Taxes")
        + rows("Shops*", july, "0.002", label="Care"),
        sales=rows("Homes", july, 70_000, 80_000) + rows("Shops*", july, 290_000, 310_000),
        forecast=rows("Homes", date(2025, 12, 1), 7_000, 90_000, 60_000)
        + rows("Shops*", date(2025, 12, 1), 3_000, 20_000, 30_000),
        required=rows("Homes", january, 700, 800, label="Care")
        + rows("Homes", january, 75, 75, label="Taxes")
        + rows("Shops*", january, 50, 50, label="Care"),
    )


def grouped_mfc_after_another():
    """An earlier rate runs on through December, and this one ends in mid-month."""
    earlier = entries(date(2025, 12, 1), "0.0015", label="MFC Statement No. 1")
    return replace(grouped_mfc(until=date(2026, 2, 16)), earlier_rates=earlier)


def forward_mfc():
    required = entries(date(2026, 1, 1), 700, 801, label="Care")
    return recovery_case("mfc", {"forward_from": date(2026, 1, 1)}, required=required)


def gas_cost_with_refund():
    july = date(2025, 7, 1)
    return recovery_case(
        "gas_cost",
        refund_interest=entries(july, "-0.50", "-1.51", label="Interest on a wrong factor of adjustment"),
        refunding=entries(date(2025, 8, 1), "-202.01", label="Factor of adjustment correction"),
    )


def refund_case(**terms):
    """July's statement was replaced after five days, and $7 of August has been refunded."""
    july, august = date(2025, 7, 1), date(2025, 8, 1)
    factors = 6, Decimal("1.0235"), Decimal("1.01")
    filed = (
        _refund.Filed("No. 1", july, 5, Decimal("0.409400"), Decimal("0.4"), Decimal(0), *factors),
        _refund.Filed("No. 2", july, 26, Decimal("0.501750"), Decimal("0.5"), Decimal("-0.01"), *factors),
        _refund.Filed("No. 3", august, 31, Decimal("0.341166"), Decimal("0.333333"), Decimal(0), *factors),
    )
    return _refund.Case(
        _refund.Terms("Example", "16", "Gas", "Leaf 69", july, august, 6, **terms),
        filed,
        entries(july, 10_001, 20_000),
        entries(august, -7),
        entries(july, "3.35") if "interest_through" in terms else (),
        entries(NOVEMBER, 30_000, 40_000) if "added_in" in terms else (),
    )


def record_statement(schedule, analyst, manager, kind, number, effective, *rates):
    """Each rate is a Rate, or the text of one per therm for SC1 with no end."""
    day = date.fromisoformat(effective)
    rows = [
        Rate("Homes", ("SC1",), "therm", Decimal(r), day, None) if isinstance(r, str) else r for r in rates
    ]
    content = Content(kind, f"{kind} Statement", day, rows)
    facts = {"number": number, "evidence": "The file", **proof(day)}
    entered = past.enter(by=analyst, schedule=schedule, content=content, **facts)
    confirm_changes(manager, analyst)
    return past.decide(by=manager, past=entered, approve=True)


def own_codes(findings):
    """Without the tie-outs', which these round figures fail and which have tests of their own."""
    return [each.code for each in findings if each.rule != RULE]


class GasDesk:
    """1,000 Dth are bought and delivered, so the average cost per therm is a tenth of the price."""

    def __init__(self, company, analyst, manager):
        self.analyst, self.manager = analyst, manager
        self.schedule = Schedule.objects.create(company=company, number="16", service="Gas")
        supply = GasSupply(schedule=self.schedule, name="Gas Supply Charge", classes=["SC1"])
        self.supply = services.save_supply(by=analyst, supply=supply)
        self.add_terms(date(2000, 1, 1))

    def add_terms(self, effective, **terms):
        terms = SupplyTerms(supply=self.supply, effective=effective, source="An invented order", **terms)
        return services.save_terms(by=self.analyst, terms=terms)

    def inputs(self, month=NOVEMBER, price="4.00", day=1, **changes):
        purchases = (Purchase("North", "commodity", Decimal(1000), Decimal(price)),)
        return replace(
            Inputs(month.replace(day=day), month, month, purchases, Figures(Decimal(1000))), **changes
        )

    def save(self, month=NOVEMBER, price="4.00", day=1, actual=False, **changes):
        inputs = self.inputs(month, price, day, **changes)
        return services.save_worksheet(
            by=self.analyst, supply=self.supply, month=month, inputs=inputs, actual=actual
        )

    def run(self, month=NOVEMBER, actual=False):
        return self.finish(
            services.calculate(by=self.analyst, supply=self.supply, month=month, actual=actual)
        )

    def finish(self, job):
        work_through_queue()
        job.refresh_from_db()
        assert job.result_url, vars(job)
        return Run.objects.latest("pk")

    def draft(self, run):
        return draft_statement(by=self.analyst, run=run)

    def file(self, run):
        return filed(self.draft(run), self.analyst, self.manager)

    def record(self, run, number=None):
        number = number or Document.objects.count() + 1
        confirm_changes(self.manager, self.analyst)
        return past.decide(
            by=self.manager,
            past=record_as_filed(by=self.analyst, run=run, number=number, **proof(run.effective)),
            approve=True,
        )

    def load(self, subject, table, rows):
        self.load_file(subject, table, BytesIO(write_csv(subject.intake.tables()[table].header, rows)))

    def load_file(self, subject, table, file):
        upload = preview_upload(by=self.analyst, subject=subject, table=table, file=file, name=f"{table}.csv")
        confirm_upload(by=self.analyst, upload=upload)

    def monthly(self, subject, table, first, last, *cells):
        self.load(subject, table, [(iso_month(month), *cells) for month in months_through(first, last)])

    def open_period(self, charge, today, components=("Cost",), **terms):
        facts = presets.RECOVERIES[charge] | {"components": list(components)}
        recovery = Recovery(schedule=self.schedule, charge=charge, **facts)
        period = presets.next_period(recoveries.save_recovery(by=self.analyst, recovery=recovery), [], today)
        vars(period).update(terms)
        return recoveries.save_period(by=self.analyst, period=period)

    def gas_year(self):
        """The year to August 2025 leaves customers owed $1,200, over 120,000 therms."""
        period = self.open_period("gas_cost", date(2025, 9, 1))
        self.monthly(period.recovery, "owed", period.first, period.last, "Cost", 900)
        self.monthly(period.recovery, "recovered", period.first, period.last, 1000)
        self.monthly(period.recovery, "forecast", period.effective, period.until, 10_000)
        return period

    def reconcile(self, period, purpose=None):
        return self.finish(recoveries.calculate(by=self.analyst, period=period, purpose=purpose))
