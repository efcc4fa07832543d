"""The journal: every movement of the deferral, and what accounting has yet to be given.

Entries exported so far, plus those that are due, always equal the ledger. An exported entry never changes:
what its month has come to hold since is caught up in the open month.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import Any, Literal

import msgspec

from calculations.engine.money import ZERO
from calculations.engine.months import add_months, last_day
from calculations.inputs.models import Subject
from calculations.runs._exports import JournalExport
from filings.audit.log import change, record
from filings.audit.seals import seal
from filings.formats import month_name
from filings.refusal import Refusal
from filings.staff.models import Role, User

HEADER = ("date", "account", "group", "description", "debit", "credit")
Cause = Literal["variance", "collected", "interest", "opening"]
NAMES = {"variance": "Variance from target", "collected": "Billed to customers", "interest": "Interest"}


@dataclass(frozen=True)
class Movement:
    """Positive where it adds to what customers owe. Exports store these, so a new field needs a default."""

    month: date  # of the ledger, which a catch-up is posted after
    service_class: str
    group: str
    cause: Cause
    name: str
    amount: Decimal


class Journal:
    kept_by = "class"
    variance = "variance"  # what its column is called
    starts_with = ""  # for a page with no ledger yet

    def __init__(self, subject: Any) -> None:
        self.subject = subject
        self.exports = list(subject.journal_exports.select_related("by"))
        self.exported_months = {each.month for each in self.exports if not each.is_catch_up}
        self.left_out: list[str] = []  # months that cannot be reconciled, and why
        self.months: list[date] = []
        self.ledger = list(self._ledger())

    @cached_property
    def exported(self) -> list[Movement]:
        return [movement for each in self.exports for movement in movements_of(each)]

    @cached_property
    def months_due(self) -> list[date]:
        return [month for month in self.months if month not in self.exported_months]

    @cached_property
    def catch_up(self) -> list[Movement]:
        booked = (replace(each, amount=-each.amount) for each in self.exported)
        return _netted([*booked, *(each for each in self.ledger if each.month in self.exported_months)])

    @property
    def open_month(self) -> date | None:
        return add_months(max(self.exported_months), 1) if self.exported_months else None

    @property
    def due(self) -> list[Movement]:
        return [*self.catch_up, *(each for each in self.ledger if each.month not in self.exported_months)]

    def entry_for(self, month: date, *, with_catch_up: bool = True) -> list[Movement]:
        """What exporting that month would hold. One that was passed over catches nothing up."""
        is_open = with_catch_up and month >= (self.open_month or month)
        return [*(each for each in self.ledger if each.month == month), *(self.catch_up if is_open else [])]

    def _ledger(self) -> Iterator[Movement]:
        """It also fills in `months` and `left_out`."""
        raise NotImplementedError


JOURNALS: dict[str, type[Journal]] = {}  # by kind of subject


def journal_of(subject: Subject) -> Journal:
    return JOURNALS[subject.kind](subject.specific)


def export(*, by: User, subject: Subject, months: Sequence[date] = ()) -> list[JournalExport]:
    """Those months, in order. With none, the catch-up entries alone, in the open month."""
    with change(by, Role.ANALYST):
        subject = Subject.objects.get(pk=subject.pk).specific
        journal, exports, caught_up = journal_of(subject), [], False
        for month in sorted(set(months)):
            if month not in journal.months_due:
                raise Refusal(f"{month_name(month)} has been exported already, or is not in the ledger.")
            exports.append(_store(by, subject, month, journal.entry_for(month, with_catch_up=not caught_up)))
            caught_up = caught_up or month >= (journal.open_month or month)
        if not months:
            if not journal.catch_up or journal.open_month is None:
                raise Refusal("Nothing needs catching up.")
            exports.append(_store(by, subject, journal.open_month, journal.catch_up, is_catch_up=True))
    return exports


def _store(
    by: User, subject: Subject, month: date, movements: list[Movement], *, is_catch_up: bool = False
) -> JournalExport:
    exported = JournalExport.objects.create(
        subject=subject,
        month=month,
        is_catch_up=is_catch_up,
        movements=msgspec.to_builtins(movements),
        accounts=accounts_of(subject),
        by=by,
    )
    record(by, "journal.exported", subject, f"Exported: {exported}.", sealed=seal(exported))
    return exported


def movements_of(exported: JournalExport) -> list[Movement]:
    return msgspec.convert(exported.movements, list[Movement])


def accounts_of(subject: Any) -> list[str]:
    return [subject.deferral_account, subject.revenue_account, subject.interest_account]


def entry_rows(
    movements: Iterable[Movement], posted: date, accounts: Sequence[str]
) -> Iterator[tuple[object, ...]]:
    """By group. What customers owe is an asset, so a positive movement debits the deferral."""
    deferral, revenue, interest = accounts
    for each in _netted(replace(each, service_class=each.group) for each in movements):
        other = interest if each.cause == "interest" else revenue
        debited, credited = (deferral, other) if each.amount > 0 else (other, deferral)
        description = f"{each.name}, {month_name(each.month)}"
        if each.month != posted:
            description = f"Catch-up: {description}"
        yield last_day(posted), debited, each.group, description, abs(each.amount), None
        yield last_day(posted), credited, each.group, description, None, abs(each.amount)


def _netted(movements: Iterable[Movement]) -> list[Movement]:
    """A class keeps the last group that it is given with, so that regrouping alone moves nothing."""
    latest: dict[tuple[object, ...], Movement] = {}
    sums: dict[tuple[object, ...], Decimal] = defaultdict(lambda: ZERO)
    for each in movements:
        key = each.month, each.service_class, each.cause, each.name
        latest[key] = each
        sums[key] += each.amount
    return [replace(each, amount=sums[key]) for key, each in latest.items() if sums[key]]
