"""Two invented surcharges: a yearly one that is shared by allocators, and a monthly one in arrears."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from calculations.engine.money import cents
from calculations.engine.months import add_months, iso_month, month_of, months_through
from calculations.recoveries._surcharges import services
from calculations.recoveries._surcharges.models import (
    Allocator,
    ApprovedSum,
    InterestRate,
    Surcharge,
    SurchargeTerms,
)
from calculations.recoveries._surcharges.preparing import Preparer, load
from calculations.recoveries._surcharges.timing import METHOD
from calculations.runs.models import Run
from filings.staff.models import User
from filings.statements.in_effect import rates_in_effect
from filings.tariff.models import Schedule
from rdm_site.demo.figures import ELECTRIC
from rdm_site.demo.gas import _Staff

_SOURCE = "Invented for the demonstration"
# By class: its group, unit and decimals, its units in a usual month, and its percent of the lines' cost.
_CLASSES = {
    "SC1": ("SC 1 Residential", "kWh", 6, 240_000_000, "58.40"),
    "SC2": ("SC 2 Small commercial", "kWh", 6, 21_000_000, "6.10"),
    "SC3": ("SC 3 General service", "kW", 3, 410_000, "35.50"),
}
_GROUPS = [
    {"name": group, "classes": [name], "unit": unit, "decimals": decimals}
    for name, (group, unit, decimals, *_) in _CLASSES.items()
]
_SHARED = {"allocator": "Overhead lines"}


def load_surcharges(*, analyst: User, manager: User, schedule: Schedule, today: date) -> None:
    staff, first = _Staff(analyst, manager), add_months(today, -10)
    dated = {"company": schedule.company, "effective": first, "source": _SOURCE}
    shares = {name: row[-1] for name, row in _CLASSES.items()}
    services.save_dated(by=analyst, version=Allocator(name="Overhead lines", shares=shares, **dated))
    for months, percent in ((0, "7.10"), (9, "7.25")):
        rate = InterestRate(name="Cost of capital", percent=Decimal(percent), **dated)
        rate.effective = add_months(first, months)
        services.save_dated(by=analyst, version=rate)
    yearly = _yearly(staff, schedule, first, today)
    _monthly(staff, yearly, today, "Transmission Revenue Adjustment", "TRA")


def _set_up(staff: _Staff, charge: Surcharge, **terms: object) -> Surcharge:
    usual = {"title": charge.name, "authority": "Invented Rule", "interest_series": "Cost of capital"}
    stored = SurchargeTerms(groups=_GROUPS, **usual | terms)
    return services.set_up(by=staff.analyst, surcharge=charge, terms=stored)


def _yearly(staff: _Staff, schedule: Schedule, first: date, today: date) -> Surcharge:
    charge = _set_up(
        staff,
        Surcharge(
            schedule=schedule,
            name="Rate Adjustment Mechanism",
            type="RAM",
            first_effective=first,
            begins=first,
        ),
        parts=[{"name": name, "kind": "fixed", **_SHARED} for name in ("Major storms", "Property tax")],
        notice_days=30,
        cap=Decimal(12_000_000),
    )
    months = months_through(first, add_months(first, 23))
    staff.upload(charge, "forecast", ((iso_month(m), x, _forecast(x, m)) for m in months for x in _CLASSES))

    def approve(part: str, amount: int, month: date, over: int) -> None:
        approved = ApprovedSum(surcharge=charge, part=part, amount=Decimal(amount), first=month, months=over)
        approved.authority = _SOURCE
        services.save_sum(by=staff.analyst, approved=approved)

    approve("Major storms", 14_400_000, first, 36)
    approve("Property tax", 3_150_000, first, 12)
    staff.record(_next_run(staff, charge), 1)
    _collect(staff, charge, months_through(first, add_months(today, -1)))
    approve("Property tax", 3_480_000, add_months(first, 12), 12)
    _next_run(staff, charge)
    return charge


def _monthly(staff: _Staff, yearly: Surcharge, today: date, name: str, series: str) -> None:
    first, part = add_months(today, -2), "Transmission revenue above base"
    charge = Surcharge(schedule=yearly.schedule, name=name, type=series)
    charge.first_effective, charge.begins, charge.forecast_of = first, add_months(first, -2), yearly
    timing = {"repeats_months": 1, "lag_months": 2, "notice_days": 3, "notice_basis": "business"}
    _set_up(staff, charge, parts=[{"name": part, "kind": "lagged", **_SHARED}], **timing)
    months = months_through(charge.begins, add_months(today, -1))
    staff.upload(charge, "costs", ((iso_month(m), part, -410_000 - 6_350 * (m.month % 5)) for m in months))
    for number, month in enumerate(months_through(first, month_of(today)), 1):
        staff.record(_next_run(staff, charge), number)
        if month < month_of(today):
            _collect(staff, charge, [month])


def _forecast(name: str, month: date) -> int:
    return _CLASSES[name][3] * ELECTRIC[month.month - 1] // 100


def _next_run(staff: _Staff, charge: Surcharge) -> Run:
    dates = Preparer(load(charge.pk)).upcoming
    return staff.run(charge, METHOD, **(dates.asked if dates else {}))


def _collect(staff: _Staff, charge: Surcharge, months: Sequence[date]) -> None:
    """Sales run a little under the forecast."""
    rows = [
        (iso_month(month), x.service_class, cents(x.rate * _forecast(x.service_class, month) * sold / 1000))
        for month in months
        for sold in [972 + month.month % 4 * 7]
        for x in rates_in_effect(schedule=charge.schedule, first=month, statement_type=charge.type).rates
    ]
    staff.upload(charge, "collections", rows)
