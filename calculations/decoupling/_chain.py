"""From year to year: each class opens a rate year with what it closed the one before with."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from decimal import Decimal
from functools import cached_property, lru_cache

from calculations.decoupling._classes import SAY_WHO, Classes
from calculations.decoupling._opening import (
    WITH_INTEREST,
    Line,
    added,
    as_filed_and_since,
    closing_of,
    ledger_of,
    less,
    line_of,
    opened_with,
    restatement,
)
from calculations.decoupling.books import Books, Year
from calculations.decoupling.filed import groups_ever, groups_named
from calculations.decoupling.models import OpeningEntry, Proposal
from calculations.engine.money import ZERO, total
from calculations.engine.months import add_months, last_day
from calculations.engine.rdm._by_class import ByClass, ClassBalance, closing, shared
from calculations.engine.rdm.case import Case
from calculations.engine.rdm.doubts import Doubt
from calculations.mechanisms.models import RateYear
from calculations.mechanisms.translation import engine_terms
from calculations.runs.models import Run
from filings.formats import dollars, listed, month_name
from filings.refusal import Refusal

_ENTER_THEM = "or enter this year's opening balances for a manager to approve."


class _LastLedger:
    """A change seldom reaches the earlier years, and comparing a year's inputs is quicker than working it."""

    def __init__(self) -> None:
        self._worked: tuple[Case, list[Line], list[ClassBalance]] | None = None

    def of(self, case: Case, lines: list[Line]) -> list[ClassBalance]:
        worked = self._worked
        if worked is None or worked[:2] != (case, lines):
            worked = self._worked = case, lines, ledger_of(case, lines)
        return list(worked[2])


@lru_cache(maxsize=256)
def _last_ledger(rate_year: int) -> _LastLedger:
    return _LastLedger()


class Chain:
    def __init__(self, books: Books) -> None:
        self.books = books
        self.classes = Classes(books.mechanism, books.all_terms)
        self._carried: dict[int, list[Line]] = {}
        self._years: dict[int, Year] = {}
        self._ledgers: dict[int, list[ClassBalance]] = {}

    def opened(self, rate_year: RateYear, year: Year) -> Year:
        """The year, with its opening balances."""
        return replace(year, case=opened_with(year.case, self.placed(rate_year, year.case)))

    def opening_lines(self, year: RateYear) -> Iterator[Line]:
        entries = [entry for entry in self._approved if entry.rate_year_id == year.pk]
        earlier = [each for each in self.books.years if each.first < year.first]
        if entered := self._entered(year):
            baseline = self._baseline(entered, year)
            yield self._typed(f"Approved opening balance: {entered.evidence}", entered, year, baseline or {})
            yield from self._restated_since(baseline, earlier[-1]) if baseline is not None else ()
        elif earlier and add_months(earlier[-1].last, 1) != year.first:
            raise Refusal(f"No rate year ends in the month before {year}. Add the missing one, {_ENTER_THEM}")
        elif earlier:
            yield from self._carried_from(earlier[-1])
        for entry in (each for each in entries if each.kind == OpeningEntry.Kind.ADDITION):
            yield replace(self._typed(entry.evidence, entry, year, {}), is_new=True)

    def set_aside(self, year: RateYear) -> Decimal:
        """What the year before closed with, less the balances that were entered in its place."""
        entered = self._entered(year)
        carried = entered and (self._baseline(entered, year) or self.would_carry(year))
        return total(carried.values()) - total(entered.amounts.values()) if entered and carried else ZERO

    def keeps_restatements(self, year: RateYear) -> bool:
        entered = self._entered(year)
        return entered is None or self._baseline(entered, year) is not None

    def ledger(self, rate_year: RateYear) -> list[ClassBalance]:
        """Its months so far, by class."""
        if rate_year.pk not in self._ledgers:
            case = self._year(rate_year).case
            self._ledgers[rate_year.pk] = _last_ledger(rate_year.pk).of(case, self.placed(rate_year, case))
        return self._ledgers[rate_year.pk]

    def _year(self, rate_year: RateYear) -> Year:
        if rate_year.pk not in self._years:
            self._years[rate_year.pk] = self.books.year(rate_year)
        return self._years[rate_year.pk]

    def placed(self, rate_year: RateYear, case: Case) -> list[Line]:
        """Its opening lines, with each class that has gone passed to its heir."""
        placed = []
        for line in self.opening_lines(rate_year):
            parts = (
                self._passed_on(name, amount, line, case) for name, amount in line.by_class.items() if amount
            )
            placed.append(line_of(line.name, added(parts), case, line.page, is_new=line.is_new))
        return placed

    def _passed_on(self, name: str, amount: Decimal, line: Line, case: Case) -> ByClass:
        terms, classes = case.terms, self.classes
        if heir := next((each for each in (name, *classes.heirs(name)) if each in terms.classes), None):
            return {heir: amount}
        was_in = next(group for group, names in line.classes.items() if name in names)
        group = classes.heir_of(name, terms.groups) or next(
            (x for x in terms.groups if x.name == was_in), None
        )
        if group is None:
            raise Refusal(f"{name} has a balance of {dollars(amount)}, and is in no group now. {SAY_WHO}")
        return shared(amount, group.members, case, {})

    def doubts(self, rate_year: RateYear, case: Case) -> Iterator[Doubt]:
        """Where a balance went to other customers, and nobody said that it should."""
        yield from self._excess_unknown(rate_year)
        lines = list(self.opening_lines(rate_year))
        for name, amount in added(line.by_class for line in lines).items():
            if amount and name not in case.terms.classes and name not in self.classes.entered:
                line = next(each for each in lines if name in each.by_class)
                heirs = " and ".join(self._passed_on(name, amount, line, case))
                yield Doubt(
                    "class.closed", f"{name} is in no group now. Its {dollars(amount)} passes to {heirs}."
                )

    def _excess_unknown(self, rate_year: RateYear) -> Iterator[Doubt]:
        before = self._before(rate_year)
        if before is None or self._entered(rate_year):
            return
        passing = [x.name for x in self.books.terms_on(last_day(before.last)).groups.all() if x.excess_to]
        if passing and not any(each.run for each in self.books.statements_of(before, "annual")):
            yield Doubt(
                "excess.unknown",
                f"No excess over the cap has passed from {listed(passing)}: no annual statement for {before} "
                "is on record with its run. File it, or add the excess to the opening balances.",
            )

    @cached_property
    def _approved(self) -> list[OpeningEntry]:
        return list(
            OpeningEntry.objects.filter(mechanism=self.books.mechanism, status=Proposal.Status.APPROVED)
        )

    def _entered(self, year: RateYear) -> OpeningEntry | None:
        balances = (each for each in reversed(self._approved) if each.kind == OpeningEntry.Kind.BALANCES)
        return next((each for each in balances if each.rate_year_id == year.pk), None)

    def _typed(self, name: str, entry: OpeningEntry, year: RateYear, known: Mapping[str, Decimal]) -> Line:
        groups = groups_named(groups_ever(self.books.mechanism), last_day(year.last))
        classes = {group: groups[group].members for group in entry.amounts}
        case = self._targets_of(year)
        shares = added(shared(entry.amounts[group], names, case, known) for group, names in classes.items())
        return Line(name, entry.amounts, classes, entry.get_absolute_url(), shares)

    def _targets_of(self, year: RateYear) -> Case:
        """Enough of a case to share a group's amount among its classes."""
        terms = self.books.terms_on(last_day(year.last))
        customers = self.books.rows("customers", year.first, year.last)
        return Case(engine_terms(terms, year), self.books.targets(year, terms), customers=customers)

    def _before(self, year: RateYear) -> RateYear | None:
        return next((each for each in self.books.years if add_months(each.last, 1) == year.first), None)

    def would_carry(self, year: RateYear) -> ByClass | None:
        """None where the year before has no closing balance, which is one reason to enter them."""
        before = self._before(year)
        try:
            return added(line.by_class for line in self._carried_from(before)) if before else None
        except Refusal:
            return None

    def _baseline(self, entered: OpeningEntry, year: RateYear) -> ByClass | None:
        """What the year before closed with when balances were entered in its place, if that is known."""
        before, typed = self._before(year), total(entered.amounts.values())
        if before is None or (now := self.would_carry(year)) is None:
            return None
        if entered.carried is not None:
            return {name: Decimal(amount) for name, amount in entered.carried.items()}
        if total(now.values()) == typed:
            return now
        runs = self.books.mechanism.runs.filter(asked__rate_year=before.pk, through=before.last)
        for run in runs.exclude(asked__has_key="what_if"):
            if total(map(Decimal, run.summary["balances"].values())) == typed:
                return closing_of(run, self.placed(before, self.books.year(before).case))
        return None

    def _restated_since(self, baseline: ByClass, before: RateYear) -> Iterator[Line]:
        """Entered balances take the place of those that were known then, and not of later restatements."""
        lines, case = self._carried_from(before), self.books.year(before).case
        since = less(added(line.by_class for line in lines), baseline)
        restated = [line for line in lines if line.name.endswith(WITH_INTEREST)]
        if total(since.values()) == total(x for line in restated for x in line.by_class.values()):
            yield from restated
            since = less(since, added(line.by_class for line in restated))
        if any(since.values()):
            yield line_of(restatement(str(before)), since, case, before.get_absolute_url())

    def _carried_from(self, rate_year: RateYear) -> list[Line]:
        if rate_year.pk in self._carried:
            return self._carried[rate_year.pk]
        if self.books.through(rate_year) != rate_year.last:
            raise Refusal(
                f"The rate year before, {rate_year}, has no closing balance yet. "
                f"Load its billed revenue through {month_name(rate_year.last)}, {_ENTER_THEM}"
            )
        try:
            year, closed = self._year(rate_year), closing(self.ledger(rate_year))
        except Refusal as refusal:
            raise Refusal(
                f"The earlier rate year {rate_year} cannot be closed.", *refusal.problems
            ) from refusal
        case, page = year.case, rate_year.get_absolute_url()
        lines = [line_of(f"Closing balance of {rate_year}", closed, case, page)]
        if runs := [each.run for each in self.books.statements_of(rate_year, "annual") if each.run]:
            lines = list(
                as_filed_and_since(str(rate_year), runs[-1], case, self.placed(rate_year, case), lines[0])
            )
        if year.comparison:
            pairs = zip(case.terms.groups, year.comparison.groups, strict=True)
            deferred = added(shared(-test.deferred, group.members, case, {}) for group, test in pairs)
            name = f"Earnings of {rate_year} above the allowed return, deferred for customers"
            lines.append(line_of(name, deferred, case, page, is_new=True))
        if runs:
            lines += _excess_passed(runs[-1], rate_year, case)
        self._carried[rate_year.pk] = lines
        return lines


def _excess_passed(run: Run, year: RateYear, case: Case) -> Iterator[Line]:
    """What a cap kept out of the filed rate, as equal and opposite amounts. No restatement moves it."""
    filed: Case = run.case.case
    groups = {group.name: group for group in filed.terms.groups}
    for each in run.result.groups:
        if each.group.excess_to and (excess := each.recovery.deferred):
            sides = ((-excess, each.group), (excess, groups[each.group.excess_to]))
            amounts = added(shared(amount, group.members, filed, {}) for amount, group in sides)
            name = f"Excess of {year} over the cap of {each.group.name}, passed to {each.group.excess_to}"
            yield line_of(name, amounts, case, run.get_absolute_url(), is_new=True)
