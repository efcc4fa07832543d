"""From a group's closing balance to its rate."""

from collections.abc import Callable, Mapping, Sequence
from datetime import date
from decimal import Decimal

from calculations.engine._to_rate import carried, collected_by, quantity_over, rate_for
from calculations.engine.entries import Entries
from calculations.engine.interest import Account, InterestMethod
from calculations.engine.money import ZERO, cents, total
from calculations.engine.rdm._continuing import already_billed, payers, rates_expected
from calculations.engine.rdm.case import Group
from calculations.engine.rdm.result import GapMonth, LedgerMonth, Period, Recovery


def recover(
    group: Group,
    ledger: Sequence[LedgerMonth],
    *,
    period: Period,
    forecast: Entries,
    percents: Mapping[date, Decimal],
    method: InterestMethod,
    collections: Entries | None = None,
    current_earns: Callable[[date], bool] = lambda month: True,
) -> Recovery:
    """3.c: the amount to be refunded or surcharged, with interest, divided by estimated deliveries."""
    if period.kind == "annual":
        account = Account(method, ledger[-1].balance, total(month.interest for month in ledger))
    else:
        whole = ledger[-1].current.closing, total(month.current.interest for month in ledger)
        account = Account(method, *map(group.interim_part, whole))
    starting_balance = account.balance

    def expected_in(month: date) -> Decimal:
        if collections and (billed := already_billed(collections, group, period, month)):
            return total(entry.value for entry in billed)
        live = rates_expected(group, period, month)
        return total(collected_by(x.rate, forecast.total(month, payers(x, group)), group.unit) for x in live)

    step = carried(
        account,
        gap=period.gap,
        recovery=period.recovery,
        percents=percents,
        expected_in=expected_in,
        earns=current_earns,
    )
    cap = _cap(group, ledger, period)
    amount = step.amount if cap is None else max(ZERO - cap, min(step.amount, cap))
    quantity = quantity_over(period.recovery, forecast, group.classes)
    rate = rate_for(amount, quantity, group.unit, group.decimals)
    return Recovery(
        starting_balance,
        tuple(GapMonth(month, percents[month], expected, rolled) for month, expected, rolled in step.gap),
        step.expected,
        step.projected,
        amount,
        quantity,
        rate,
        cap=cap,
        deferred=step.amount - amount,
        derived=tuple(each.of(rate) for each in group.derived),
    )


def _cap(group: Group, ledger: Sequence[LedgerMonth], period: Period) -> Decimal | None:
    """A mechanism that ended in an earlier year has no target to measure a cap by."""
    if group.cap_percent is None or not period.target_months:
        return None
    target = abs(total(month.target for month in ledger))
    return cents(group.cap_percent * target * len(period.recovery) / (100 * len(period.target_months)))
