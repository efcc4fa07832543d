"""A month's accrual, as a journal entry."""

from collections.abc import Iterator
from datetime import date

from calculations.engine.months import last_day
from calculations.engine.rdm.result import Result
from calculations.mechanisms.models import Mechanism
from filings.formats import month_name

HEADER = ("date", "account", "group", "description", "debit", "credit")


def journal_rows(mechanism: Mechanism, result: Result, month: date) -> Iterator[tuple[object, ...]]:
    """What customers owe is an asset, so a positive movement debits the deferral."""
    for each in result.groups:
        row = each.ledger[result.period.months.index(month)]
        movements = [
            ("Variance from target", row.variance, mechanism.revenue_account),
            ("Billed to customers", -row.collected, mechanism.revenue_account),
            ("Interest", row.interest, mechanism.interest_account),
        ]
        for what, amount, other in movements:
            debited, credited = (mechanism.deferral_account, other)[:: 1 if amount > 0 else -1]
            if amount:
                description = f"{what}, {month_name(month)}"
                yield last_day(month), debited, each.group.name, description, abs(amount), None
                yield last_day(month), credited, each.group.name, description, None, abs(amount)
