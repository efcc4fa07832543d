"""The named lines of a year's opening balances, and how a filed year's closing balance is told by cause."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal

from calculations.engine.money import ZERO, total
from calculations.engine.rdm._by_class import ByClass, ClassBalance, by_class, closing, shared
from calculations.engine.rdm.case import Case, OpeningLine
from calculations.engine.rdm.reconcile import reconcile
from calculations.runs.models import Run

WITH_INTEREST = ", with interest"
# Starts the evidence of balances that are a statement's own amounts, for want of the ledger's.
TO_RECOVER = "the amounts to recover"


@dataclass(frozen=True)
class Line:
    """One named part of the opening balances, by the name that each group had at the time, and by class."""

    name: str
    amounts: Mapping[str, Decimal]
    classes: Mapping[str, Sequence[str]]
    page: str
    by_class: Mapping[str, Decimal] = field(default_factory=dict)
    is_new: bool = False  # it is no part of the ledger of the year before


def as_filed_and_since(
    year: str, run: Run, case: Case, lines: Sequence[Line], closed: Line
) -> Iterator[Line]:
    """3.d. A filed year stays as filed. Each later change is a line, named for the year that it was in."""
    name, page = f"{closed.name}, as filed (run {run.pk})", closed.page
    if {group: Decimal(x) for group, x in run.summary["balances"].items()} == closed.amounts:
        yield replace(closed, name=name)
        return
    if set(run.case.case.terms.classes) != set(case.terms.classes):
        yield closed  # Its classes have been corrected since, so the change cannot be told by class.
        return
    remaining = dict(closed.by_class)
    since: dict[str, Line] = {}
    for change in _changes_in(lines, run):
        lines = [*lines, replace(change, by_class={x: -amount for x, amount in change.by_class.items()})]
        without = closing(ledger_of(case, lines))
        since[change.name] = line_of(change.name, less(remaining, without), case, change.page or page)
        remaining = without
    filed = closing_of(run, lines)
    yield line_of(name, filed, case, page)
    yield from since.values()
    yield line_of(restatement(year), less(remaining, filed), case, page)


def _changes_in(lines: Sequence[Line], run: Run) -> Iterator[Line]:
    """By cause, how a year's opening lines differ from those that its filed run had."""
    filed: Case = run.case.case
    had = [(group, x) for group in filed.terms.groups for x in group.opening_lines]
    for cause in dict.fromkeys(map(_cause_of, [x.name for x in lines] + [x.name for _, x in had])):
        now = [line for line in lines if _cause_of(line.name) == cause]
        current = added(line.by_class for line in now)
        known = added(x for name, x in run.case.opening_classes.items() if _cause_of(name) == cause)
        then = []
        for group in filed.terms.groups:
            amount = total(x.amount for its, x in had if its == group and _cause_of(x.name) == cause)
            # An older run has its lines by group alone. They are then taken to be the ones that still stand.
            is_unchanged = amount == sum_of(current, group.members)
            like = added(x.by_class for x in now if is_unchanged or not x.name.endswith(WITH_INTEREST))
            then.append(shared(amount, group.members, filed, known or like))
        if any((change := less(current, added(then))).values()):
            yield line_of(cause, change, filed, next((line.page for line in now), ""))


def _cause_of(name: str) -> str:
    if year := re.match(r"(?:Closing balance|Restatement) of ([^,]+)", name):
        return restatement(year[1])
    return name.removesuffix(WITH_INTEREST) + WITH_INTEREST


def restatement(year: str) -> str:
    return f"Restatement of {year}{WITH_INTEREST}"


def closing_of(run: Run, lines: Sequence[Line]) -> ByClass:
    return closing(by_class(run.case.case, run.result, added(line.by_class for line in lines)))


def ledger_of(case: Case, lines: Sequence[Line]) -> list[ClassBalance]:
    case = opened_with(case, lines)
    return by_class(case, reconcile(case, to_date=True), added(line.by_class for line in lines))


def opened_with(case: Case, lines: Sequence[Line]) -> Case:
    groups = []
    for group in case.terms.groups:
        own = tuple(
            OpeningLine(x.name, amount) for x in lines if (amount := sum_of(x.by_class, group.members))
        )
        groups.append(replace(group, opening_balance=total(x.amount for x in own), opening_lines=own))
    return replace(case, terms=replace(case.terms, groups=tuple(groups)))


def line_of(name: str, amounts: ByClass, case: Case, page: str, *, is_new: bool = False) -> Line:
    classes: dict[str, Sequence[str]] = {group.name: group.members for group in case.terms.groups}
    classes |= {each: [each] for each in amounts if each not in case.terms.classes and each not in classes}
    return Line(
        name, {group: sum_of(amounts, x) for group, x in classes.items()}, classes, page, amounts, is_new
    )


def sum_of(amounts: Mapping[str, Decimal], classes: Iterable[str]) -> Decimal:
    return total(amounts.get(name, ZERO) for name in classes)


def added(parts: Iterable[Mapping[str, Decimal]]) -> ByClass:
    sums: ByClass = {}
    for part in parts:
        for name, amount in part.items():
            sums[name] = sums.get(name, ZERO) + amount
    return sums


def less(one: Mapping[str, Decimal], other: Mapping[str, Decimal]) -> ByClass:
    return added([one, {name: -amount for name, amount in other.items()}])
