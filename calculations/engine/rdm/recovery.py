"""From a group's closing balance to its rate."""

from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal

from calculations.engine.entries import Entries
from calculations.engine.interest import Account, InterestMethod
from calculations.engine.money import ZERO, cents, rounded, total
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
) -> Recovery:
    """3.c: the amount to be refunded or surcharged, with interest, divided by estimated deliveries."""
    if period.kind == "annual":
        account = Account(method, ledger[-1].balance, total(month.interest for month in ledger))
    else:
        account = Account(method, ledger[-1].current.closing, total(m.current.interest for m in ledger))
    starting_balance = account.balance

    def expected_in(month: date) -> Decimal:
        if collections and (billed := already_billed(collections, group, period, month)):
            return total(entry.value for entry in billed)
        live = rates_expected(group, period, month)
        return total(cents(each.rate * forecast.total(month, payers(each, group))) for each in live)

    gap = []
    for month in period.gap:
        expected = expected_in(month)
        gap.append(GapMonth(month, percents[month], expected, account.roll(ZERO - expected, percents[month])))

    expected = total(map(expected_in, period.recovery))
    balance = account.balance - expected
    projected = ZERO
    if method.projected:
        # The balance runs down evenly, so on average half of it earns interest in each month.
        projected = method.interest_on(balance * len(period.recovery) / 2, percents[period.recovery[0]])
    amount = balance + projected
    rows = (row for month in period.recovery for row in forecast.find(month, group.classes))
    quantity = sum((row.value for row in rows), Decimal(0))
    rate = rounded(amount / quantity, group.decimals)
    return Recovery(starting_balance, tuple(gap), expected, projected, amount, quantity, rate)
