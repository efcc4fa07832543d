"""What the transmittal letter says of a statement, from the figures on the manager's page."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from calculations._review import typed
from calculations.runs._reviewing import REVIEWS
from calculations.runs.models import Run
from filings.formats import dollars, long_date
from filings.tariff.models import Document
from filings.workflow._impact import BillEffect, Impact


def impact_of(statement: Document) -> Impact:
    run = Run.objects.select_related("subject__schedule").filter(bases__statement=statement).first()
    if run is None:
        rates = statement.as_sheet().rates
        words, changes = "", typed.changes(statement.schedule, statement.series, statement.effective, rates)
    elif review := REVIEWS.get(run.method_key):
        words, changes = review.dollars(run), review.changes(run)
    else:
        words, changes = "", []
    bills = (
        BillEffect(
            each.name,
            each.unit,
            each.bridge.start[1] if each.has_last else None,
            each.bridge.end[1],
            each.typical_usage,
            each.bill_change,
        )
        for each in changes
    )
    return Impact(statement, words, tuple(bills))


def to_recover(subject: str, amounts: Sequence[Decimal], first: date, last: date) -> str:
    """`subject` begins the sentence, as in "The new rates are". There is an amount for each group."""
    owed = sum((each for each in amounts if each > 0), Decimal(0))
    due = -sum((each for each in amounts if each < 0), Decimal(0))
    span = f"from {long_date(first)} through {long_date(last)}"
    if owed and due:
        net = f"a net {charge_or_credit(owed - due)}"
        both = f"collect {dollars(owed)} from some classes and return {dollars(due)} to others"
        return f"{subject} set to {both}, {net}, {span}."
    if owed or due:
        deed = f"collect {dollars(owed)} from" if owed else f"return {dollars(due)} to"
        return f"{subject} set to {deed} customers {span}."
    return f"{subject} set to collect nothing {span}."


def charge_or_credit(amount: Decimal) -> str:
    return f"{'credit' if amount < 0 else 'charge'} of {dollars(abs(amount))}"
