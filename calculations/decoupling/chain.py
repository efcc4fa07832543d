"""From year to year: each rate year opens with what the one before it closed with."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property

from calculations.decoupling.books import Books, Year
from calculations.decoupling.models import OpeningEntry, Proposal
from calculations.engine.money import ZERO, total
from calculations.engine.months import add_months
from calculations.engine.rdm.case import Group, OpeningLine
from calculations.engine.rdm.reconcile import reconcile
from calculations.mechanisms.models import RateYear, TermsGroup
from filings.formats import dollars, month_name
from filings.refusal import Refusal

_ENTER_THEM = "or enter this year's opening balances for a manager to approve."


@dataclass(frozen=True)
class Line:
    """One named part of the opening balances, by the name that each group had at the time."""

    name: str
    amounts: Mapping[str, Decimal]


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
                    lines[self._heir(name, amount, terms.groups)].append(OpeningLine(line.name, amount))
        groups = tuple(
            replace(group, opening_balance=total(x.amount for x in own), opening_lines=tuple(own))
            for group, own in zip(terms.groups, lines.values(), strict=True)
        )
        return replace(year, case=replace(year.case, terms=replace(terms, groups=groups)))

    def opening_lines(self, year: RateYear) -> Iterator[Line]:
        entries = [entry for entry in self._approved if entry.rate_year_id == year.pk]
        earlier = [each for each in self.books.years if each.first < year.first]
        if entered := [entry for entry in entries if entry.kind == OpeningEntry.Kind.BALANCES]:
            yield Line(f"Approved opening balance: {entered[-1].evidence}", entered[-1].amounts)
        elif earlier and add_months(earlier[-1].last, 1) != year.first:
            raise Refusal(f"No rate year ends in the month before {year}. Add the missing one, {_ENTER_THEM}")
        elif earlier:
            yield from self._carried_from(earlier[-1])
        yield from (
            Line(entry.evidence, entry.amounts)
            for entry in entries
            if entry.kind == OpeningEntry.Kind.ADDITION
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
        lines = [Line(f"Closing balance of {rate_year}", closing)]
        if runs := [each.run for each in self.books.statements_of(rate_year, "annual") if each.run]:
            filed = {name: Decimal(amount) for name, amount in runs[-1].summary["balances"].items()}
            change = {name: closing.get(name, ZERO) - filed.get(name, ZERO) for name in filed | closing}
            lines = [
                Line(f"Closing balance of {rate_year}, as filed (run {runs[-1].pk})", filed),
                Line(f"Restatement of {rate_year}, with interest", change),
            ]
        if year.comparison:
            deferred = {test.name: -test.deferred for test in year.comparison.groups}
            lines.append(
                Line(f"Earnings of {rate_year} above the allowed return, deferred for customers", deferred)
            )
        self._carried[rate_year.pk] = lines
        return lines

    def _heir(self, name: str, amount: Decimal, groups: Sequence[Group]) -> str:
        """The group of that name, or the one that now has all its classes."""
        if any(group.name == name for group in groups):
            return name
        classes = self._classes_of.get(name)
        if heir := next((group for group in groups if classes and classes <= set(group.classes)), None):
            return heir.name
        raise Refusal(
            f"{name} has a balance of {dollars(amount)}, and no one group now has its classes. "
            f"Correct the terms, {_ENTER_THEM}"
        )

    @cached_property
    def _classes_of(self) -> dict[str, set[str]]:
        """Corrected terms count too: a filed run may know a group by a name that was corrected since."""
        groups = TermsGroup.objects.filter(terms__mechanism=self.books.mechanism, terms__modified=False)
        return {group.name: set(group.classes) for group in groups}
