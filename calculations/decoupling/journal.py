"""A run's own month, as a journal entry. The mechanism's journal has every movement, and the catch-ups."""

from collections.abc import Iterator
from datetime import date

from calculations._journal import entries
from calculations._journal.entries import NAMES, Cause, Movement, accounts_of, entry_rows
from calculations.engine.rdm.result import Result
from calculations.mechanisms.models import Mechanism

HEADER = entries.HEADER


def journal_rows(mechanism: Mechanism, result: Result, month: date) -> Iterator[tuple[object, ...]]:
    causes: tuple[Cause, ...] = ("variance", "collected", "interest")
    movements = (
        Movement(month, each.group.name, each.group.name, cause, NAMES[cause], amount)
        for each in result.groups
        for row in [each.ledger[result.period.months.index(month)]]
        for cause, amount in zip(causes, (row.variance, -row.collected, row.interest), strict=True)
    )
    return entry_rows(movements, month, accounts_of(mechanism))
