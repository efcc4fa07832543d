"""A year of invented Gas Supply Charges, two reconciliations and a typed-in statement."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from decimal import Decimal
from io import BytesIO
from typing import Any
from zlib import crc32

from calculations.engine.gas.cost import Figures, Purchase
from calculations.engine.money import cents, rounded
from calculations.engine.months import add_months, iso_month, last_day, month_of, months_through
from calculations.inputs.models import Subject
from calculations.inputs.services import confirm_upload, preview_upload
from calculations.recording.services import record_as_filed
from calculations.recoveries import presets
from calculations.recoveries.models import Period, Recovery
from calculations.recoveries.services import save_period, save_recovery
from calculations.runs.computing import compute
from calculations.runs.models import Run
from calculations.supply.inputs import INCENTIVES, Inputs, Saving
from calculations.supply.models import GasSupply, SupplyTerms
from calculations.supply.services import save_supply, save_terms, save_worksheet
from filings.audit.log import change
from filings.csvfiles import write_csv
from filings.notice import calendar
from filings.printing.statement import Rate
from filings.staff.models import User
from filings.statements import past
from filings.statements.typed import Content, draft_typed
from filings.tariff.models import Schedule
from rdm_site.demo.figures import ELECTRIC, ELECTRIC_CLASSES, HEATING

_SUPPLIERS = (
    ("Northern Pipeline", "commodity", 7_400_000, "3.42"),
    ("Northern Pipeline", "demand", 1_150_000, "5.10"),
    ("Lakeshore Marketing", "commodity", 8_900_000, "3.18"),
    ("Lakeshore Marketing", "demand", 720_000, "6.35"),
    ("Valley Producers", "commodity", 3_300_000, "2.91"),
)
_PRICE_PERCENT = (112, 110, 103, 96, 93, 95, 98, 99, 96, 98, 104, 109)
_MFC_CHARGES = ("0.00061", "0.00048", "0.00012", "0.00057", "0.00009", "0.00007", "0.00015", "0.00011")


@dataclass(frozen=True)
class _Staff:
    analyst: User
    manager: User

    def upload(self, subject: Subject, table: str, rows: Iterable[Sequence[object]]) -> None:
        file = BytesIO(write_csv(subject.intake.tables()[table].header, rows))
        name = f"invented-{table}.csv"
        upload = preview_upload(by=self.analyst, subject=subject, table=table, file=file, name=name)
        confirm_upload(by=self.analyst, upload=upload)

    def run(self, subject: Subject, method: str, **asked: Any) -> Run:
        with change(self.analyst):
            return compute(subject.pk, method, asked, by=self.analyst).store()

    def record(self, run: Run, number: int) -> None:
        filed_on = min(run.file_by(calendar.Calendar()) or date.max, calendar.today())
        facts: dict[str, Any] = {
            "number": number,
            "filed_on": filed_on,
            "submission_id": f"{9_000_000 + run.pk}",
        }
        past.decide(by=self.manager, past=record_as_filed(by=self.analyst, run=run, **facts), approve=True)

    def recovery(self, schedule: Schedule, charge: str) -> Recovery:
        recovery = Recovery(schedule=schedule, charge=charge, **presets.RECOVERIES[charge])
        return save_recovery(by=self.analyst, recovery=recovery)

    def reconcile(self, period: Period) -> Run:
        save_period(by=self.analyst, period=period)
        return self.run(period.recovery, "recovery", period=period.pk, purpose=str(period.recovery.charge))


def load(*, analyst: User, manager: User, schedule: Schedule, today: date) -> GasSupply:
    """Thirteen months filed, one of them replaced, and next month's inputs half updated."""
    staff, this = _Staff(analyst, manager), month_of(today)
    months = months_through(add_months(this, -12), this)
    _reconcile_gas_cost(staff, schedule, today)
    supply = GasSupply(schedule=schedule, name="Gas Supply Charge", classes=["SC1", "SC6"])
    save_supply(by=analyst, supply=supply)
    terms = SupplyTerms(supply=supply, effective=months[0], source="An invented rate order.")
    terms.factor_of_adjustment = Decimal("1.0135")
    save_terms(by=analyst, terms=terms)

    sheets = [(month, False, _inputs(month)) for month in months]
    cold = _inputs(months[2], 114)
    actual = replace(cold, effective=months[2].replace(day=5), determined_on=months[2].replace(day=3))
    for number, (month, is_actual, inputs) in enumerate(
        [*sheets[:3], (months[2], True, actual), *sheets[3:]], 1
    ):
        save_worksheet(by=analyst, supply=supply, month=month, inputs=inputs, actual=is_actual)
        staff.record(staff.run(supply, "gsc", month=month.isoformat(), actual=is_actual), number)

    coming, last = _inputs(add_months(this, 1)), _inputs(this)
    coming = replace(
        coming,
        determined_on=today,
        purchases=(*coming.purchases[:-1], last.purchases[-1]),
        figures=replace(coming.figures, unit_cost=last.figures.unit_cost),
    )
    save_worksheet(by=analyst, supply=supply, month=coming.effective, inputs=coming)
    days = (months[0] + timedelta(days=step) for step in range((today - months[0]).days))
    staff.upload(supply, "degree_days", ((day, _degree_days(day)) for day in days))
    return supply


def load_electric(*, analyst: User, manager: User, schedule: Schedule, today: date) -> Recovery:
    """An MFC reconciliation that is ready to draft; an SBC Statement in effect, and the next one in draft."""
    staff = _Staff(analyst, manager)
    mfc = staff.recovery(schedule, Recovery.Charge.MFC)
    period = presets.next_period(mfc, [], today)
    period.effective = add_months(month_of(today), 3)
    period.until = last_day(add_months(period.effective, 11))
    months, charges = (
        months_through(period.first, period.last),
        dict(zip(mfc.components, _MFC_CHARGES, strict=True)),
    )

    def kwh(month: date) -> int:
        return 2_600_000 * ELECTRIC[month.month - 1]

    approved = (
        (iso_month(m), name, cents(kwh(m) * Decimal(rate))) for m in months for name, rate in charges.items()
    )
    staff.upload(mfc, "owed", approved)
    staff.upload(mfc, "unit_charges", ((iso_month(period.first), *pair) for pair in charges.items()))
    staff.upload(mfc, "sales", ((iso_month(m), _about(kwh(m) * 97 // 100, m, "sales")) for m in months))
    staff.upload(
        mfc, "forecast", ((iso_month(m), kwh(m)) for m in months_through(period.effective, period.until))
    )
    staff.reconcile(period)

    in_effect = _sbc(add_months(period.effective, -12), "0.005412")
    entered = past.enter(
        by=analyst, schedule=schedule, content=in_effect, number=1, evidence="Invented records"
    )
    past.decide(by=manager, past=entered, approve=True)
    draft_typed(by=analyst, schedule=schedule, content=_sbc(period.effective, "0.005687"), notice_days=15)
    return mfc


def _sbc(effective: date, rate: str) -> Content:
    classes = tuple(each.name for each in ELECTRIC_CLASSES)
    rates = [Rate("All service classifications", classes, "kWh", Decimal(rate), effective, None)]
    return Content("SBC", "System Benefits Charge (SBC) Statement", effective, rates, "Rule 4.K")


def _reconcile_gas_cost(staff: _Staff, schedule: Schedule, today: date) -> None:
    """Each year to August that has ended. One whose October 15 has passed stands filed."""
    recovery = staff.recovery(schedule, Recovery.Charge.GAS_COST)
    years = range(today.year - 2, today.year + (today.month > 8))
    months = months_through(date(years[0] - 1, 9, 1), date(years[-1], 8, 1))

    def dollars(month: date, percent: int, name: str) -> Decimal:
        return cents(_about(1_000 * percent * HEATING[month.month - 1], month, name))

    shares = dict(zip(recovery.components, (55, 10, 30), strict=True))
    staff.upload(
        recovery, "owed", ((iso_month(m), n, dollars(m, p, n)) for m in months for n, p in shares.items())
    )
    staff.upload(recovery, "recovered", ((iso_month(m), dollars(m, 94 + m.year % 3, "GSC")) for m in months))
    ahead = months_through(date(years[0] + 1, 1, 1), date(years[-1] + 1, 12, 1))
    staff.upload(recovery, "forecast", ((iso_month(m), 235_000 * HEATING[m.month - 1]) for m in ahead))
    staff.upload(recovery, "interest", ((month, "3.40") for month in months[::12]))
    for number, year in enumerate(years, 1):
        period = presets.next_period(recovery, [], date(year, 9, 1))
        period.earns_interest = True
        run = staff.reconcile(period)
        if today > date(year, 10, 15):
            staff.record(run, number)


def _inputs(month: date, percent: int = 100) -> Inputs:
    level = Decimal(_PRICE_PERCENT[month.month - 1] * percent) / 10_000

    def price(base: str, name: str) -> Decimal:
        return rounded(_about(10**6, month, name) * Decimal(base) * level / 10**6, 4)

    purchases = tuple(
        Purchase(name, charge, _about(quantity, month, name + charge), price(rate, charge + name))
        for name, charge, quantity, rate in _SUPPLIERS
    )
    figures = Figures(
        delivered_dth=_about(50_500_000, month, "delivered"),
        transportation_dth=_about(22_300_000, month, "transported"),
        interdepartmental_dth=_about(140_000, month, "departments"),
        interdepartmental_rate=price("3.70", "interdepartmental"),
        withdrawn_dth=_about(8_400_000, month, "withdrawn"),
        unit_cost=price("3.95", "storage"),
    )
    amounts = zip(INCENTIVES, (1_700_000, 450_000, 210_000, 830_000), strict=True)
    savings = tuple(
        Saving(line, _about(amount, month, line), line == "local_percent") for line, amount in amounts
    )
    return Inputs(month, month - timedelta(days=8), month, purchases, figures, savings)


def _about(amount: int, day: date, name: str) -> Decimal:
    """Within 1%, and always the same for the same day and name."""
    return Decimal(amount * (99_000 + crc32(f"{day} {name} {day:%d%m%Y}".encode()) % 2_001) // 100_000)


def _degree_days(day: date) -> int:
    return max(0, HEATING[day.month - 1] // 4 - 11 + crc32(f"{day:%d%m%Y}".encode()) % 13 - 6)
