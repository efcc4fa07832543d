"""The test for an interim adjustment."""

from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal

from calculations.engine.money import ZERO, total
from calculations.engine.rdm.case import InterimTerms
from calculations.engine.rdm.result import LedgerMonth, TriggerMonth


def measure(
    by_month: Iterable[Sequence[LedgerMonth]], terms: InterimTerms | None, whole_year: Decimal | None = None
) -> tuple[TriggerMonth, ...]:
    """3.g: accumulated variance against a percent or an amount. Revision 7, 2: the deferral balance."""
    rule, amount, percent = (terms.rule, terms.amount, terms.percent) if terms else (None, None, None)
    target = variance = ZERO
    months = []
    for rows in by_month:
        target = target + total(row.target for row in rows) if whole_year is None else whole_year
        variance += total(row.variance for row in rows)
        balance = total(row.current.closing for row in rows)
        amount_met = amount is not None and (
            abs(balance) > amount if rule == "balance" else rule != "percent" and abs(variance) >= amount
        )
        percent_met = (
            percent is not None
            and rule in ("percent", "either")
            and any(row.classes for row in rows)  # a mechanism that has ended has no target to miss
            and abs(variance) * 100 >= target * percent
        )
        months.append(TriggerMonth(rows[0].month, target, variance, balance, amount_met, percent_met))
    return tuple(months)


def first_met(months: Iterable[TriggerMonth]) -> date | None:
    return next((each.month for each in months if each.amount_met or each.percent_met), None)
