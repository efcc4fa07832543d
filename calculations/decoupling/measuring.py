"""The interim trigger of a rate year, over its own mechanism and any that are measured with it."""

from collections import defaultdict
from datetime import date
from itertools import takewhile

from calculations.decoupling.books import Books, Year
from calculations.engine.rdm import trigger
from calculations.engine.rdm.reconcile import reconcile
from calculations.engine.rdm.result import LedgerMonth, TriggerMonth
from filings.formats import month_name
from filings.refusal import Refusal


def measured(year: Year) -> tuple[TriggerMonth, ...]:
    """Up to the last month that every one of the mechanisms has. Opening balances play no part."""
    result = reconcile(year.case, to_date=True)
    if not year.terms.measured_with.exists():
        return result.trigger
    months = result.period.months
    own = {month: [group.ledger[index] for group in result.groups] for index, month in enumerate(months)}
    ledgers = [
        own,
        *(_ledger(Books(other), months[0], months[-1]) for other in year.terms.measured_with.all()),
    ]
    common = list(takewhile(lambda month: all(month in ledger for ledger in ledgers), months))
    by_month = [[row for ledger in ledgers for row in ledger[month]] for month in common]
    return trigger.measure(by_month, year.case.terms.interim)


def _ledger(books: Books, first: date, last: date) -> dict[date, list[LedgerMonth]]:
    rows: dict[date, list[LedgerMonth]] = defaultdict(list)
    cause = f"The trigger is measured with {books.mechanism}, which"
    for year in books.years:
        if year.first <= last and year.last >= first and (through := books.through(year)):
            try:
                result = reconcile(books.year(year, min(through, last)).case, to_date=True)
            except Refusal as refusal:
                raise Refusal(f"{cause} cannot be reconciled.", *refusal.problems) from refusal
            for row in (row for group in result.groups for row in group.ledger):
                rows[row.month].append(row)
    if first not in rows:
        raise Refusal(f"{cause} has no ledger for {month_name(first)}.")
    return rows
