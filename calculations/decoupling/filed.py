"""A mechanism's filed statements, and the rates that they put on bills."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal

from calculations.decoupling.models import Proposal, RecordedStatement
from calculations.decoupling.sheet import STATEMENT_TYPE
from calculations.engine.months import add_months, last_day, month_of
from calculations.engine.rdm.case import ContinuingRate, Group
from calculations.mechanisms.models import Mechanism, TermsGroup
from calculations.runs.models import Basis, Run
from filings.formats import listed
from filings.notice.calendar import ONE_DAY
from filings.printing.statement import Rate
from filings.tariff.force import History
from filings.tariff.models import Document
from filings.tariff.register import history_of


@dataclass(frozen=True)
class FiledStatement:
    name: str
    number: int | None
    rate_year: int | None  # None for a year before the books begin
    kind: str
    starts: date
    ends: date
    rates: tuple[Rate, ...]  # the new ones, with the dates between which they are billed
    run: Run | None
    is_ordered: bool = False

    def cut_to(self, starts: date, ends: date) -> "FiledStatement":
        rates = tuple(replace(rate, starts=starts, ends=ends) for rate in self.rates if starts <= ends)
        return replace(self, starts=starts, ends=ends, rates=rates)

    def rate_for(self, group: Group) -> Rate | None:
        """The one rate that it bills the group, which may have been renamed, split or added to since."""
        billing = [rate for rate in self.rates if set(rate.classes) & set(group.classes)]
        rates = billing or [rate for rate in self.rates if rate.label == group.name]
        if len(rates) != 1 or rates[0].unit != group.unit:
            return None
        return (
            rates[0] if rates[0].label == group.name or set(group.classes) <= set(rates[0].classes) else None
        )

    def unmatched(self, groups: Sequence[Group]) -> Iterator[Rate]:
        """Its rates, for those of their classes to which no group carries them on."""
        names = {group.name for group in groups}
        for rate in self.rates:
            carrying = [group for group in groups if self.rate_for(group) == rate]
            others = {name for group in groups if group not in carrying for name in group.classes}
            if left := tuple(name for name in rate.classes if name in others or not carrying):
                # Under a group's own name it would be printed, and added up, as that whole group's.
                label = f"{rate.label} ({listed(left)} only)" if rate.label in names else rate.label
                yield replace(rate, label=label, classes=left)


def filed_statements(mechanism: Mechanism) -> list[FiledStatement]:
    """Oldest first, each with the dates between which it is really billed."""
    history = history_of(mechanism.schedule, Document.Kind.STATEMENT, STATEMENT_TYPE)
    issued = sorted(
        (*_drafted(mechanism), *_recorded(mechanism)), key=lambda each: (each.starts, each.number or math.inf)
    )
    standing = [(each, now) for each in issued if (now := _as_registered(each, history))]
    statements = []
    for index, (each, now) in enumerate(standing):
        cuts = (
            other_now.starts - ONE_DAY
            for place, (other, other_now) in enumerate(standing)
            if _replaces(other, each, is_later=place > index)
        )
        statements.append(now.cut_to(now.starts, min([now.ends, *cuts])))
    return statements


def _replaces(new: FiledStatement, old: FiledStatement, *, is_later: bool) -> bool:
    """A rate year has one rate of each kind: the last issued, even if an earlier is suspended past it."""
    if (new.rate_year, new.kind) != (old.rate_year, old.kind):
        return False
    # Before the books begin, statements that end in different months may be of different years.
    if old.rate_year is None and new.ends != old.ends and not new.is_ordered:
        return False
    return new.number > old.number if new.number and old.number else is_later


def billed_rate(statements: Iterable[FiledStatement], service_class: str, month: date) -> Decimal:
    """The sum of a class's rates on the month's last day, since a mid-month start counts the whole month."""
    day = last_day(month)
    rates = (rate for each in statements if each.starts <= day <= each.ends for rate in each.rates)
    return sum((rate.rate for rate in rates if service_class in rate.classes), Decimal(0))


def continuing_rates(
    statements: Iterable[FiledStatement], group: Group, after: date
) -> Iterator[ContinuingRate]:
    """The group's rates that are billed in any month after `after`."""
    first = add_months(after, 1)
    for statement in statements:
        last = add_months(statement.ends + ONE_DAY, -1)  # the last month that it is billed to the end of
        if last >= first and (rate := statement.rate_for(group)):
            yield ContinuingRate(rate.rate, last, statement.name)
            if month_of(statement.starts) > first:
                # The engine bills it from the first month, so this takes it back until it starts.
                before = add_months(statement.starts, -1)
                yield ContinuingRate(-rate.rate, before, f"{statement.name}, not yet in effect")


def still_billed(statements: Iterable[FiledStatement], groups: Sequence[Group], day: date) -> Iterator[Rate]:
    """The rows with which a statement that takes effect on `day` carries earlier rates on."""
    for statement in statements:
        own = [
            replace(rate, label=group.name, classes=group.classes)
            for group in groups
            if (rate := statement.rate_for(group))
        ]
        for rate in (*own, *statement.unmatched(groups)) if statement.ends >= day else ():
            yield replace(rate, starts=max(rate.starts, day), continuing=True)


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
    # A run's rates are those of its own groups, whatever terms have come into force since.
    named = groups_named(groups, last_day(recorded.run.through) if recorded.run else recorded.effective)
    ends, rates = last_day(recorded.last_month), recorded.amounts
    return tuple(
        Rate(name, tuple(group.classes), group.unit, rates[name], recorded.effective, ends)
        for name, group in named.items()
        if name in rates
    )


def _drafted(mechanism: Mechanism) -> Iterator[FiledStatement]:
    bases = Basis.objects.filter(run__subject=mechanism, statement__state=Document.State.FILED)
    for basis in bases.select_related("run", "statement").prefetch_related("statement__rates"):
        statement, run = basis.statement, basis.run
        rates = tuple(row.as_rate() for row in statement.rates.all() if not row.continuing)
        span = statement.effective, rates[0].ends or statement.effective
        yield FiledStatement(
            str(statement), statement.number, run.asked["rate_year"], run.kind, *span, rates, run
        )


def _recorded(mechanism: Mechanism) -> Iterator[FiledStatement]:
    approved = RecordedStatement.objects.filter(mechanism=mechanism, status=Proposal.Status.APPROVED)
    groups = groups_ever(mechanism)
    for each in approved.select_related("run"):
        span, rates = (each.effective, last_day(each.last_month)), recorded_rates(each, groups)
        yield FiledStatement(
            str(each),
            each.number,
            each.rate_year_id,
            each.kind,
            *span,
            rates,
            each.run,
            bool(each.order_case),
        )


def _as_registered(statement: FiledStatement, history: History) -> FiledStatement | None:
    """Follows suspension and cancellation. Being superseded ends nothing: the next one carries it on."""
    term = history.terms.get(statement.number) if statement.number is not None else None
    if term is None:
        return statement
    ends = statement.ends
    successors = {each.start for each in history.terms.values() if each.number > term.number}
    if term.cancelled_by and term.cancelled_by.day not in successors:
        ends = min(ends, term.cancelled_by.day - ONE_DAY)
    return statement.cut_to(term.start, ends) if term.start <= ends else None
