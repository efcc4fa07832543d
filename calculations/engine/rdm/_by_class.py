"""A group's ledger, class by class, so that a balance can follow its class into any other group."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from calculations.engine.entries import Entries
from calculations.engine.interest import Account
from calculations.engine.money import ZERO, cents, total
from calculations.engine.rdm.case import ACCOUNTS, CURRENT, Case
from calculations.engine.rdm.result import GroupResult, Result

ByClass = dict[str, Decimal]


@dataclass(frozen=True)
class ClassBalance:
    """One class's month. Over a group's classes, each figure adds up to the group's."""

    service_class: str
    group: str
    month: date
    variance: Decimal
    collected: Decimal
    interest: Decimal
    balance: Decimal


def by_class(case: Case, result: Result, openings: Mapping[str, Decimal]) -> list[ClassBalance]:
    """In order of month within each group. `openings` is what is known of the classes' opening balances."""
    return [row for each in result.groups for row in _of_group(case, each, openings)]


def closing(rows: Sequence[ClassBalance]) -> ByClass:
    return {row.service_class: row.balance for row in rows}


def shared(amount: Decimal, classes: Sequence[str], case: Case, known: Mapping[str, Decimal]) -> ByClass:
    """Each class has what is `known` of it. The rest of a group's amount goes by their target revenue."""
    shares = {name: known.get(name, ZERO) for name in classes}
    if rest := amount - total(shares.values()):
        weights = {name: _target_revenue(case, name) for name in classes}
        if not any(weights.values()):
            weights = dict.fromkeys(classes, Decimal(1))
        parts = {name: cents(rest * weight / total(weights.values())) for name, weight in weights.items()}
        parts[max(weights, key=weights.__getitem__)] += rest - total(parts.values())
        shares = {name: shares[name] + parts[name] for name in classes}
    return shares


def _target_revenue(case: Case, name: str) -> Decimal:
    targets = total(each.value for each in case.targets if each.service_class == name)
    if not case.terms.per_customer:
        return abs(targets)
    counts = (each.value for each in case.customers if each.service_class == name)
    return abs(targets * next(counts, ZERO))


def _of_group(case: Case, result: GroupResult, openings: Mapping[str, Decimal]) -> list[ClassBalance]:
    group, collections = result.group, Entries(case.collections)
    opened = shared(group.opening_balance, group.members, case, openings)
    accounts = {name: Account(case.terms.interest, opened[name]) for name in group.members}
    idle = dict.fromkeys(accounts, ZERO)  # current accounts that earn nothing yet
    rows = []
    for month in result.ledger:
        variances = dict.fromkeys(accounts, ZERO) | {
            x.service_class: x.target - x.actual for x in month.classes
        }
        collected = {name: collections.total(month.month, [name], ACCOUNTS) for name in accounts}
        moved = {name: variances[name] - collected[name] for name in accounts}
        if not case.terms.current_earns(month.month):
            for name in accounts:
                current = variances[name] - collections.total(month.month, [name], [CURRENT])
                idle[name] += current
                moved[name] -= current
        rolled = {name: each.roll(moved[name], month.percent) for name, each in accounts.items()}
        interest = {name: each.interest for name, each in rolled.items()}
        # The group's interest is rounded by account, not by class. The odd cents go to the largest balance.
        largest = max(rolled, key=lambda name: abs(rolled[name].base))
        odd = month.interest - total(interest.values())
        interest[largest] += odd
        accounts[largest].balance += odd
        accounts[largest].interest_to_date += odd
        rows += [
            ClassBalance(
                n, group.name, month.month, variances[n], collected[n], interest[n], each.balance + idle[n]
            )
            for n, each in accounts.items()
        ]
    return rows
