"""One charge, from its ledger to its rates."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from calculations.engine._surcharge.case import TRUE_UP, Case, Group, Terms
from calculations.engine._surcharge.months import billed_in, earning_months, payers
from calculations.engine._surcharge.refusals import problems_in_case
from calculations.engine._surcharge.remarks import assumptions_of, notes_on, warnings_of
from calculations.engine._surcharge.result import GroupResult, Line, Month, Result
from calculations.engine._surcharge.sharing import share, taken_of, weights_of
from calculations.engine._to_rate import Carried, carried, collected_by, quantity_over, rate_for
from calculations.engine.entries import Entries
from calculations.engine.interest import Account, deposit_rate
from calculations.engine.money import ZERO, cents, total
from filings.refusal import refuse_any

__all__ = ["assumptions_of", "ledgers", "reconcile", "share"]

_Shares = list[tuple[Decimal, ...]]  # for each group, its share of each part


def ledgers(case: Case) -> tuple[tuple[Month, ...], ...]:
    """Each group's account over the period."""
    refuse_any(problems_in_case(case, rated=False))
    return _ledgers(case)


def reconcile(case: Case) -> Result:
    refuse_any(problems_in_case(case))
    terms, forecast = case.terms, Entries(case.forecast)
    percents = _percents(case, earning_months(terms))
    gap_shares = _shares_of_costs(case, terms.gap)
    taken = tuple(taken_of(part, terms) for part in terms.parts)
    shares = _shares(case, taken, terms.effective)
    accounts = _ledgers(case)

    def carry(place: int, group: Group) -> Carried:
        def expected_in(month: date) -> Decimal:
            live = billed_in(month, group)
            return total(
                collected_by(x.rate, forecast.total(month, payers(x, group)), group.unit) for x in live
            )

        return carried(
            Account(terms.interest, *_closing(group, accounts[place])),
            gap=terms.gap,
            recovery=terms.recovery,
            percents=percents,
            expected_in=expected_in,
            owed_in=lambda month: total(gap_shares[month][place]),
        )

    steps = [carry(place, group) for place, group in enumerate(terms.groups)]
    owed = [step.amount + total(own) for step, own in zip(steps, shares, strict=True)]
    amounts, limited_by = _limited(owed, terms)
    groups = []
    for place, (group, step) in enumerate(zip(terms.groups, steps, strict=True)):
        quantity = quantity_over(terms.recovery, forecast, group.classes)
        rate, lines = rate_for(amounts[place], quantity, group.unit, group.decimals), []
        if terms.itemized:
            names = (*(part.name for part in terms.parts), TRUE_UP)
            for name, dollars in zip(names, (*shares[place], step.amount), strict=True):
                lines.append(Line(name, rate_for(dollars, quantity, group.unit, group.decimals)))
            rate = sum((line.rate for line in lines), Decimal(0))
        balance, interest = _closing(group, accounts[place])
        groups.append(
            GroupResult(
                name=group.name,
                ledger=accounts[place],
                balance=balance,
                interest=interest,
                gap=tuple(
                    Month(month, gap_shares[month][place], expected, percents[month], rolled)
                    for month, expected, rolled in step.gap
                ),
                expected=step.expected,
                projected=step.projected,
                true_up=step.amount,
                shares=shares[place],
                allocated=total(shares[place]),
                deferred=owed[place] - amounts[place],
                amount=amounts[place],
                quantity=quantity,
                rate=rate,
                lines=tuple(lines),
                derived=tuple(each.of(rate) for each in group.derived),
            )
        )
    return Result(taken, tuple(groups), limited_by, tuple(notes_on(case, groups)), tuple(warnings_of(case)))


def _ledgers(case: Case) -> tuple[tuple[Month, ...], ...]:
    terms, collections = case.terms, Entries(case.collections)
    shares, percents = _shares_of_costs(case, terms.period), _percents(case, terms.period)
    found = []
    for place, group in enumerate(terms.groups):
        account, months = Account(terms.interest, ZERO + group.opening_balance), []
        for month in terms.period:
            own, collected = shares[month][place], collections.total(month, group.members)
            rolled = account.roll(total(own) - collected, percents[month])
            months.append(Month(month, own, collected, percents[month], rolled))
        found.append(tuple(months))
    return tuple(found)


def _closing(group: Group, ledger: Sequence[Month]) -> tuple[Decimal, Decimal]:
    """The balance at the period's end, and the interest in it."""
    balance = ledger[-1].account.closing if ledger else ZERO + group.opening_balance
    return balance, total(month.account.interest for month in ledger)


def _percents(case: Case, months: Sequence[date]) -> dict[date, Decimal]:
    rates = {month: deposit_rate(case.interest, month) for month in months}
    return {month: rate.value if rate else Decimal(0) for month, rate in rates.items()}


def _shares_of_costs(case: Case, months: Sequence[date]) -> dict[date, _Shares]:
    costs: dict[tuple[date, str], Decimal] = defaultdict(Decimal)
    for row in case.costs:
        costs[row.month, row.label] += row.value
    return {month: _shares(case, [costs[month, x.name] for x in case.terms.parts], month) for month in months}


def _shares(case: Case, sums: Sequence[Decimal], day: date) -> _Shares:
    parts = zip(sums, case.terms.parts, strict=True)
    by_part = [share(amount, weights_of(part, day, case)) for amount, part in parts]
    return [tuple(each[place] for each in by_part) for place in range(len(case.terms.groups))]


def _limited(amounts: list[Decimal], terms: Terms) -> tuple[list[Decimal], str]:
    size = abs(total(amounts))
    if terms.threshold is not None and not terms.closing and size <= terms.threshold:
        return [ZERO] * len(amounts), "threshold" if any(amounts) else ""
    if terms.cap is not None and size > terms.cap:
        return [cents(amount * terms.cap / size) for amount in amounts], "cap"
    return amounts, ""
