"""From year to year: each rate year opens with what the one before it closed with."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property

from calculations.decoupling.books import Books, Year
from calculations.decoupling.filed import groups_ever, groups_named
from calculations.decoupling.models import OpeningEntry, Proposal
from calculations.engine.money import ZERO, total
from calculations.engine.months import add_months, last_day
from calculations.engine.rdm.case import Group, OpeningLine
from calculations.engine.rdm.reconcile import reconcile
from calculations.mechanisms.models import RateYear
from filings.formats import dollars, month_name
from filings.refusal import Refusal

_ENTER_THEM = "or enter this year's opening balances for a manager to approve."


@dataclass(frozen=True)
class Line:
    """One named part of the opening balances, by the name that each group had at the time."""

    name: str
    amounts: Mapping[str, Decimal]
    classes: Mapping[str, Sequence[str]]
    page: str


class Chain:
    def __init__(self, books: Books) -> None:
        self.books = books
        self._carried: dict[int, list[Line]] = {}

    def opened(self, rate_year: RateYear, year: Year) -> Year:
        """The year, with its opening balances."""
        terms = year.case.terms
        lines: dict[str, list[OpeningLine]] = {group.name: [] for group in terms.groups}
        for line in self.opening_lines(rate_year):
            for name, amount in line.amounts.items():
                if amount:
                    lines[_heir(name, line, terms.groups)].append(OpeningLine(line.name, amount))
        groups = tuple(
            replace(group, opening_balance=total(x.amount for x in own), opening_lines=tuple(own))
            for group, own in zip(terms.groups, lines.values(), strict=True)
        )
        return replace(year, case=replace(year.case, terms=replace(terms, groups=groups)))

    def opening_lines(self, year: RateYear) -> Iterator[Line]:
        entries = [entry for entry in self._approved if entry.rate_year_id == year.pk]
        earlier = [each for each in self.books.years if each.first < year.first]
        if entered := [entry for entry in entries if entry.kind == OpeningEntry.Kind.BALANCES]:
            yield self._typed(f"Approved opening balance: {entered[-1].evidence}", entered[-1], year)
        elif earlier and add_months(earlier[-1].last, 1) != year.first:
            raise Refusal(f"No rate year ends in the month before {year}. Add the missing one, {_ENTER_THEM}")
        elif earlier:
            yield from self._carried_from(earlier[-1])
        yield from (
            self._typed(entry.evidence, entry, year)
            for entry in entries
            if entry.kind == OpeningEntry.Kind.ADDITION
        )

    def set_aside(self, year: RateYear) -> Decimal:
        """What the year before now closes with, less the balances that were entered in its place."""
        entered = [
            e for e in self._approved if (e.rate_year_id, e.kind) == (year.pk, OpeningEntry.Kind.BALANCES)
        ]
        before = [each for each in self.books.years if add_months(each.last, 1) == year.first]
        try:
            lines = self._carried_from(before[0]) if entered and before else []
        except Refusal:
            return ZERO  # it has no closing balance, which is why they were entered
        carried = total(amount for line in lines for amount in line.amounts.values())
        return carried - total(entered[-1].amounts.values()) if lines else ZERO

    def _typed(self, name: str, entry: OpeningEntry, year: RateYear) -> Line:
        groups = groups_named(groups_ever(self.books.mechanism), last_day(year.last))
        return Line(
            name,
            entry.amounts,
            {group: groups[group].classes for group in entry.amounts},
            entry.get_absolute_url(),
        )

    @cached_property
    def _approved(self) -> list[OpeningEntry]:
        return list(
            OpeningEntry.objects.filter(mechanism=self.books.mechanism, status=Proposal.Status.APPROVED)
        )

    def _carried_from(self, rate_year: RateYear) -> list[Line]:
        """3.d. A filed year stays as filed; what recomputing it changes is carried as a line of its own."""
        if rate_year.pk in self._carried:
            return self._carried[rate_year.pk]
        if self.books.through(rate_year) != rate_year.last:
            raise Refusal(
                f"The rate year before, {rate_year}, has no closing balance yet. "
                f"Load its billed revenue through {month_name(rate_year.last)}, {_ENTER_THEM}"
            )
        try:
            year = self.opened(rate_year, self.books.year(rate_year))
            closing = {each.group.name: each.balance for each in reconcile(year.case, to_date=True).groups}
        except Refusal as refusal:
            raise Refusal(
                f"The earlier rate year {rate_year} cannot be closed.", *refusal.problems
            ) from refusal
        parts = {f"Closing balance of {rate_year}": closing}
        runs = [each.run for each in self.books.statements_of(rate_year, "annual") if each.run]
        # Where its groups have been corrected since, the change cannot be told group by group.
        if runs and runs[-1].summary["balances"].keys() == closing.keys():
            filed = {name: Decimal(amount) for name, amount in runs[-1].summary["balances"].items()}
            parts = {
                f"Closing balance of {rate_year}, as filed (run {runs[-1].pk})": filed,
                f"Restatement of {rate_year}, with interest": {n: closing[n] - filed[n] for n in closing},
            }
        if year.comparison:
            deferred = {test.name: -test.deferred for test in year.comparison.groups}
            parts[f"Earnings of {rate_year} above the allowed return, deferred for customers"] = deferred
        classes = {group.name: group.classes for group in year.case.terms.groups}
        page = rate_year.get_absolute_url()
        self._carried[rate_year.pk] = [Line(name, amounts, classes, page) for name, amounts in parts.items()]
        return self._carried[rate_year.pk]


def _heir(name: str, line: Line, groups: Sequence[Group]) -> str:
    """The one group that has its classes now; where they are all gone or renamed, the group of its name."""
    heirs = [group for group in groups if set(group.classes) & set(line.classes[name])]
    heirs = heirs or [group for group in groups if group.name == name]
    if len(heirs) != 1:
        raise Refusal(
            f"{name} has a balance of {dollars(line.amounts[name])}, and no one group now has its classes. "
            f"Correct the terms, {_ENTER_THEM}"
        )
    return heirs[0].name
