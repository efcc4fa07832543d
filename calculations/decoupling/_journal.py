"""The movements of an RDM's deferral, class by class."""

from collections.abc import Iterator
from decimal import Decimal

from calculations._journal.entries import NAMES, Cause, Journal, Movement
from calculations.decoupling._chain import Chain
from calculations.decoupling._opening import added, less
from calculations.decoupling.books import Books
from calculations.engine.rdm._by_class import ByClass, closing
from calculations.mechanisms.models import RateYear
from filings.refusal import Refusal


class DecouplingJournal(Journal):
    starts_with = "The ledger starts with the first month of billed revenue. Load one on a rate year's page."

    def _ledger(self) -> Iterator[Movement]:
        books = Books(self.subject)
        chain, closed, groups = Chain(books), ByClass(), dict[str, str]()
        for year in books.years:
            if books.through(year) is None:
                continue
            try:
                rows = chain.ledger(year)
            except Refusal as refusal:
                cause = f"The ledger of {year} cannot be worked out. {refusal.problems[0]}"
                if self.exported_months & set(year.months):
                    raise Refusal(cause) from refusal  # or all that was exported would seem to need reversing
                self.left_out.append(cause)
                continue
            self.months += sorted({row.month for row in rows})
            before, groups = groups, groups | {row.service_class: row.group for row in rows}
            yield from _regrouped(year, closed, before, groups)
            yield from _opening(chain, year, closed, groups)
            for row in sorted(rows, key=lambda row: row.month):
                amounts: dict[Cause, Decimal] = {
                    "variance": row.variance,
                    "collected": -row.collected,
                    "interest": row.interest,
                }
                for cause_of, amount in amounts.items():
                    if amount:
                        yield Movement(
                            row.month, row.service_class, row.group, cause_of, NAMES[cause_of], amount
                        )
            closed = closing(rows)


def _regrouped(
    year: RateYear, closed: ByClass, before: dict[str, str], now: dict[str, str]
) -> Iterator[Movement]:
    """So that accounts which are kept by group clear."""
    for name, amount in closed.items():
        if amount and before[name] != now[name]:
            yield Movement(year.first, name, before[name], "opening", "Balance moved to a new group", -amount)
            yield Movement(year.first, name, now[name], "opening", "Balance from an earlier group", amount)


def _opening(chain: Chain, year: RateYear, closed: ByClass, groups: dict[str, str]) -> Iterator[Movement]:
    """Whatever a year opens with that the ledger of the year before did not close with."""
    lines, stated = chain.placed(year, chain.books.year(year).case), list(chain.opening_lines(year))
    brought = added(line.by_class for line in stated if not line.is_new)
    parts = [
        (
            "Opening balance entered" + (", less that carried forward" if closed else ""),
            less(brought, closed),
        ),
        ("Balance passed between classes", less(added(x.by_class for x in lines if not x.is_new), brought)),
        *((line.name, dict(line.by_class)) for line in lines if line.is_new),
    ]
    for name, amounts in parts:
        for each, amount in amounts.items():
            if amount:
                yield Movement(year.first, each, groups.get(each, each), "opening", name, amount)
