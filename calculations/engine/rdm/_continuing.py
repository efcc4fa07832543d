"""What filed rates collect between the last month reconciled and the end of a new rate."""

from collections.abc import Iterator
from datetime import date

from calculations.engine.entries import Entries, Entry
from calculations.engine.months import months_through
from calculations.engine.rdm.case import CURRENT, PRIOR, ContinuingRate, DerivedRate, Group, Terms
from calculations.engine.rdm.result import GroupResult, Period


def rates_expected(group: Group, period: Period, month: date) -> Iterator[ContinuingRate]:
    """An interim recovers the current account alone, so only an earlier interim of its year bears on it."""
    for rate in group.continuing:
        if month <= rate.through and (period.kind == "annual" or rate.account == CURRENT):
            yield rate


def payers(rate: ContinuingRate, group: Group) -> tuple[str, ...]:
    return rate.classes or group.classes


def derived_from(rate: ContinuingRate, group: Group) -> tuple[DerivedRate, ...]:
    """A case gives no derived rate's past. It is taken to have followed each rate of the whole group."""
    return group.derived if set(payers(rate, group)) == set(group.classes) else ()


def payers_of(group: Group | DerivedRate, terms: Terms, period: Period) -> tuple[str, ...]:
    """The classes that are billed a group's new rate."""
    return tuple(
        name for name in group.classes if any(terms.is_open(name, month) for month in period.recovery)
    )


def months_with_targets(terms: Terms, period: Period) -> tuple[date, ...]:
    """A trigger that is tested against the whole year needs the targets of months still to come."""
    if terms.tests_whole_year:
        return months_through(terms.first, terms.last_target_month)
    return period.target_months


def gets_interim(result: GroupResult, terms: Terms) -> bool:
    """PSC 220, Rule 57.2: each affected group. A correction also replaces every rate that was filed."""
    was_filed = terms.corrects is not None and bool(set(terms.corrects.classes) & set(result.group.classes))
    return not terms.tests_each_group or result.trigger_month is not None or was_filed


def account_of(period: Period) -> str:
    """The account under which billing reports what a filed rate of this period's kind collects."""
    return PRIOR if period.kind == "annual" else CURRENT


def already_billed(collections: Entries, group: Group, period: Period, month: date) -> list[Entry]:
    """A correction knows what some gap months really collected, which takes the place of the forecast."""
    return collections.find(month, group.members, [account_of(period)])
