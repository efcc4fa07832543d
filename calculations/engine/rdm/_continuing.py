"""What filed rates collect between the last month reconciled and the end of a new rate."""

from collections.abc import Iterator
from datetime import date

from calculations.engine.entries import Entries, Entry
from calculations.engine.rdm.case import CURRENT, PRIOR, ContinuingRate, Group, Terms
from calculations.engine.rdm.result import Period


def rates_expected(group: Group, period: Period, month: date) -> Iterator[ContinuingRate]:
    """An interim recovers the current account alone, so only an earlier interim of its year bears on it."""
    for rate in group.continuing:
        if month <= rate.through and (period.kind == "annual" or rate.account == CURRENT):
            yield rate


def payers(rate: ContinuingRate, group: Group) -> tuple[str, ...]:
    return rate.classes or group.classes


def payers_of(group: Group, terms: Terms, period: Period) -> tuple[str, ...]:
    """The classes that are billed a group's new rate."""
    return tuple(
        name for name in group.classes if any(terms.is_open(name, month) for month in period.recovery)
    )


def account_of(period: Period) -> str:
    """The account under which billing reports what a filed rate of this period's kind collects."""
    return PRIOR if period.kind == "annual" else CURRENT


def already_billed(collections: Entries, group: Group, period: Period, month: date) -> list[Entry]:
    """A correction knows what some gap months really collected, which takes the place of the forecast."""
    return collections.find(month, group.classes, [account_of(period)])
