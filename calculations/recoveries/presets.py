"""What a new reconciliation and its next period start from. Staff can change all of it."""

from collections.abc import Sequence
from copy import copy
from datetime import date
from decimal import Decimal
from typing import Any

from dateutil.relativedelta import relativedelta

from calculations.engine.months import add_months, last_day, month_of, months_through
from calculations.recoveries._discount import approved_true_ups
from calculations.recoveries.models import Period, Recovery
from filings.notice.calendar import ONE_DAY

Charge = Recovery.Charge

RECOVERIES: dict[str, dict[str, Any]] = {
    Charge.GAS_COST: {"name": "Annual gas cost", "components": ["Commodity", "Demand", "Storage"]},
    Charge.MFC: {
        "name": "Merchant Function Charge",
        "begins": date(2010, 10, 17),
        "components": [
            "Credit and collection",
            "Customer care",
            "Customer service",
            "Administrative and general",
            "Depreciation",
            "Taxes",
            "Common plant",
            "Procurement",
        ],
    },
    Charge.POR: {"name": "POR Administration Charge", "components": ["Credit and collection", "Call center"]},
}


def next_period(recovery: Recovery, periods: Sequence[Period], today: date) -> Period:
    """Unsaved: the one after the last of `periods`, on the same terms."""
    if not periods:
        return _first_period(recovery, today)
    period = copy(periods[-1])
    step = relativedelta(months=len(months_through(period.first, period.last)))
    period.pk, period._state.adding, period.edition, period.opening_balance = None, True, 0, Decimal(0)
    period.first, period.last, period.effective = (
        day + step for day in (period.first, period.last, period.effective)
    )
    period.until = period.until + ONE_DAY + step - ONE_DAY
    if recovery.is_por:
        approved = approved_true_ups(periods[-1])
        period.discount_percent = approved[-1].run.result.next_discount_percent if approved else None
        period.discount_authority = ""
    return period


def _first_period(recovery: Recovery, today: date) -> Period:
    if recovery.charge == Charge.GAS_COST:
        due = date(today.year + (today > date(today.year, 10, 15)), 10, 15)
        last, effective = date(due.year, 8, 1), date(due.year + 1, 1, 1)
        terms = {"authority": "16 NYCRR 720-6.5", "notice_days": (effective - due).days, "unit": "therm"}
    elif recovery.charge == Charge.MFC:
        last, effective = add_months(month_of(today), -1), add_months(month_of(today), 2)
        terms = {"authority": "Leaf 81.1", "notice_days": 30, "unit": "kWh"}
    else:
        effective = add_months(month_of(today), 2)
        last = add_months(effective, 11)
        terms = {"authority": "Leaf 127.46.3, Rule 15", "notice_days": 30, "unit": "therm"}
        terms["classes"] = ["SC3", "SC5", "SC7", "SC9"]
    until = last_day(add_months(effective, 11))
    return Period(
        recovery=recovery, first=add_months(last, -11), last=last, effective=effective, until=until, **terms
    )
