"""A mechanism's filed statements, and the rates that they put on bills."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal

from calculations.decoupling.models import Proposal, RecordedStatement
from calculations.decoupling.sheet import STATEMENT_TYPE
from calculations.engine.months import add_months, last_day, month_of
from calculations.engine.rdm.case import ContinuingRate, Group
from calculations.mechanisms.models import Mechanism, Terms
from calculations.runs.models import Basis, Run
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

    def cut_to(self, starts: date, ends: date) -> "FiledStatement":
        rates = tuple(replace(rate, starts=starts, ends=ends) for rate in self.rates if starts <= ends)
        return replace(self, starts=starts, ends=ends, rates=rates)


def filed_statements(mechanism: Mechanism, terms: Sequence[Terms]) -> list[FiledStatement]:
    """Oldest first. A later statement of the same kind for the same rate year replaces an earlier."""
    history = history_of(mechanism.schedule, Document.Kind.STATEMENT, STATEMENT_TYPE)
    registered = (
        _as_registered(each, history) for each in (*_drafted(mechanism), *_recorded(mechanism, terms))
    )
    statements = sorted(filter(None, registered), key=lambda each: (each.starts, each.number or 0))
    for index, each in enumerate(statements):
        same = (s for s in statements[index + 1 :] if (s.rate_year, s.kind) == (each.rate_year, each.kind))
        if each.rate_year is not None and (successor := next(same, None)):
            statements[index] = each.cut_to(each.starts, min(each.ends, successor.starts - ONE_DAY))
    return statements


def billed_rate(statements: Iterable[FiledStatement], service_class: str, month: date) -> Decimal:
    """The sum of a class's rates on the month's last day, since a mid-month start counts the whole month."""
    rates = (rate for each in statements for rate in each.rates if service_class in rate.classes)
    return sum((rate.rate for rate in rates if rate.is_billed_on(last_day(month))), Decimal(0))


def fits(rate: Rate, group: Group) -> bool:
    """Whether a filed rate is this group's, though the groups may have been renamed or split since."""
    return rate.unit == group.unit and (rate.label == group.name or set(group.classes) <= set(rate.classes))


def continuing_rates(
    statements: Iterable[FiledStatement], group: Group, after: date
) -> Iterator[ContinuingRate]:
    """The group's rates that are billed in any month after `after`."""
    first = add_months(after, 1)
    for statement in statements:
        last = add_months(statement.ends + ONE_DAY, -1)  # the last month that it is billed to the end of
        for rate in statement.rates:
            if last >= first and fits(rate, group):
                yield ContinuingRate(rate.rate, last, statement.name)
                if month_of(statement.starts) > first:
                    # The engine bills it from the first month, so this takes it back until it starts.
                    before = add_months(statement.starts, -1)
                    yield ContinuingRate(-rate.rate, before, f"{statement.name}, not yet in effect")


def still_billed(statements: Iterable[FiledStatement], groups: Sequence[Group], day: date) -> Iterator[Rate]:
    """The rows with which a statement that takes effect on `day` carries earlier rates on."""
    for statement in statements:
        for rate in statement.rates if statement.ends >= day else ():
            carried = replace(rate, starts=max(rate.starts, day), continuing=True)
            own = [
                replace(carried, label=group.name, classes=group.classes)
                for group in groups
                if fits(rate, group)
            ]
            yield from own or [carried]


def recorded_rates(recorded: RecordedStatement, terms: Sequence[Terms]) -> tuple[Rate, ...]:
    # Later terms win, and those in force when it took effect win over all.
    ordered = sorted(terms, key=lambda each: (each.effective <= recorded.effective, each.effective))
    groups = {group.name: group for each in ordered for group in each.groups.all()}
    ends, rates = last_day(recorded.last_month), recorded.amounts
    return tuple(
        Rate(name, tuple(group.classes), group.unit, rates[name], recorded.effective, ends)
        for name, group in groups.items()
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


def _recorded(mechanism: Mechanism, terms: Sequence[Terms]) -> Iterator[FiledStatement]:
    approved = RecordedStatement.objects.filter(mechanism=mechanism, status=Proposal.Status.APPROVED)
    for each in approved.select_related("run"):
        span, rates = (each.effective, last_day(each.last_month)), recorded_rates(each, terms)
        yield FiledStatement(str(each), each.number, each.rate_year_id, each.kind, *span, rates, each.run)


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
