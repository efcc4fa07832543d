"""The movements of a surcharge's deferral, group by group."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal

from calculations._journal.entries import NAMES, Cause, Journal, Movement
from calculations.recoveries._surcharges.books import Closed
from calculations.recoveries._surcharges.preparing import Preparer, load
from filings.notice.calendar import today


class SurchargeJournal(Journal):
    kept_by = "group"
    variance = "costs"
    starts_with = "The ledger starts once its first month is over, and that month's figures are in."

    def _ledger(self) -> Iterator[Movement]:
        books = Preparer(load(self.subject.lead.pk)).books.get(self.subject.pk)
        before = None
        for period in books.to_date(today())[1:] if books else ():
            self.months += period.case.terms.period if period.case else ()
            yield from (each for each in _movements(period, before) if each.amount)
            before = period


def _movements(period: Closed, before: Closed | None) -> Iterator[Movement]:
    if period.case is None:
        return
    terms = period.case.terms
    brought: dict[str, Decimal] = defaultdict(Decimal, {x.name: x.opening_balance for x in terms.groups})
    for old, balance in before.balances if before else ():
        brought[old.name] -= balance
    what = "Balance passed between groups" if before else "Opening balance entered"
    yield from (Movement(terms.period[0], name, name, "opening", what, x) for name, x in brought.items())
    for group, ledger in zip(terms.groups, period.ledgers, strict=True):
        for row in ledger:
            moved: list[tuple[Cause, str, Decimal]] = [
                ("variance", f"Cost: {part.name}", share)
                for part, share in zip(terms.parts, row.shares, strict=True)
            ]
            moved += [
                ("collected", NAMES["collected"], -row.collected),
                ("interest", NAMES["interest"], row.account.interest),
            ]
            yield from (Movement(row.month, group.name, group.name, *each) for each in moved)
