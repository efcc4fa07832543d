"""A mechanism's filed rates, as its ledger and its next statement read them from the one record."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal

from calculations.decoupling._components import on_record
from calculations.decoupling._filed_statement import NO_END
from calculations.decoupling._filed_statement import FiledStatement as FiledStatement
from calculations.decoupling.models import RecordedStatement
from calculations.engine.months import add_months, last_day, month_of
from calculations.engine.rdm.case import ContinuingRate, DerivedRate, Group
from calculations.mechanisms.models import Mechanism, TermsGroup
from filings.notice.calendar import ONE_DAY
from filings.printing.statement import Rate
from filings.statements._lines import carried_from


def filed_statements(mechanism: Mechanism) -> list[FiledStatement]:
    """Oldest first, each with the dates between which it is really billed."""
    return [each for each in on_record(mechanism.schedule) if each.mechanism == mechanism.pk]


def billed_rate(statements: Iterable[FiledStatement], service_class: str, month: date) -> Decimal:
    """The sum of a class's rates on the month's last day, since a mid-month start counts the whole month."""
    day = last_day(month)
    rates = (rate for each in statements for rate in each.rates if service_class in rate.classes)
    return sum((rate.rate for rate in rates if rate.is_billed_on(day)), Decimal(0))


def continuing_rates(
    statements: Iterable[FiledStatement], group: Group, after: date
) -> Iterator[ContinuingRate]:
    """The rates that any of the group's classes are billed in any month after `after`."""
    first = add_months(after, 1)
    for statement in statements:
        payers: dict[tuple[Decimal, date, date], set[str]] = defaultdict(set)
        for rate in (each for each in statement.rates if each.unit == group.unit):
            last = add_months((rate.ends or NO_END) + ONE_DAY, -1)  # the last month billed to its end
            payers[rate.rate, max(month_of(rate.starts), first), last] |= set(rate.classes)
        for (value, starts, last), names in payers.items():
            classes = tuple(name for name in group.classes if name in names)
            if classes and starts <= last:
                classes = () if classes == group.classes else classes
                yield ContinuingRate(value, last, statement.name, classes)
                if starts > first:
                    # The engine bills it from the first month, so this takes it back until it starts.
                    source = f"{statement.name}, not yet in effect"
                    yield ContinuingRate(-value, add_months(starts, -1), source, classes)


def still_billed(statements: Iterable[FiledStatement], groups: Sequence[Group], day: date) -> Iterator[Rate]:
    """The rows with which a statement that takes effect on `day` carries earlier rates on."""
    for statement in statements:
        live = replace(statement, rates=tuple(each for each in statement.rates if (each.ends or day) >= day))
        own = [
            replace(rate, label=group.name, classes=group.classes)
            for group in groups
            if (rate := live.rate_for(group))
        ]
        for rate in (*own, *live.unmatched(groups)):
            yield carried_from(replace(rate, continuing=True), day)


def groups_ever(mechanism: Mechanism) -> list[TermsGroup]:
    """Corrected terms count too: typed-in figures may know a group by a name that was corrected since."""
    groups = TermsGroup.objects.filter(terms__mechanism=mechanism, terms__modified=False)
    return list(groups.select_related("terms__correction"))


def groups_named(groups: Iterable[TermsGroup], day: date) -> dict[str, TermsGroup]:
    """What each name meant on a day. Standing terms win, then those in force by then, then the latest."""

    def rank(group: TermsGroup) -> tuple[bool, bool, date]:
        terms = group.terms
        return not hasattr(terms, "correction"), terms.effective <= day, terms.effective

    return {group.name: group for group in sorted(groups, key=rank)}


def recorded_rates(recorded: RecordedStatement, groups: Iterable[TermsGroup]) -> tuple[Rate, ...]:
    """A rate is for the groups of the year that it reconciles, whatever terms have come into force since."""
    day = recorded.effective
    if recorded.run or recorded.rate_year:
        day = min(day, last_day(recorded.run.through if recorded.run else recorded.rate_year.last))  # type: ignore[union-attr]
    ends, rates = last_day(recorded.last_month), recorded.amounts
    named = [group.for_engine for group in groups_named(groups, day).values()]
    rows: dict[str, Group | DerivedRate] = {each.name: each for group in named for each in group.rates}
    rows |= {group.name: group for group in named}  # of other terms, a derived rate may have had its name
    return tuple(
        Rate(name, each.classes, each.unit, rates[name], recorded.effective, ends)
        for name, each in rows.items()
        if name in rates
    )
