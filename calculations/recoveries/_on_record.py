"""What the record of filed rates bills in a statement's term, where that is not the statement's own rate."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from itertools import groupby

from calculations.engine._part_months import share_of
from calculations.engine.cost_recovery import Terms
from calculations.engine.money import ZERO, cents
from calculations.engine.months import month_of
from calculations.recoveries.preparing import Preparer
from calculations.runs.models import Run
from filings.formats import month_name, rate
from filings.refusal import Refusal
from filings.statements._record import in_words
from filings.statements.in_effect import RateInEffect
from filings.statements.models import PastStatement
from filings.tariff.models import Document


@dataclass(frozen=True)
class Departure:
    """Days that an order, a suspension, a cancellation or another statement has changed."""

    days: tuple[date, ...]
    billed: RateInEffect | None
    per_unit: Decimal  # more than was calculated

    def __str__(self) -> str:
        what = (
            f"{self.billed.statement} bills {rate(self.billed.rate)}" if self.billed else "no rate is billed"
        )
        return f"{what} {in_words((self.days[0], self.days[-1]))}"


def each_day(first: date, last: date) -> Iterator[date]:
    return (first + timedelta(days=step) for step in range((last - first).days + 1))


def departures(prepare: Preparer, statement: Document, run: Run) -> list[Departure]:
    """Refused where the record has no rate to give."""
    terms = run.case.terms

    def on(day: date) -> tuple[RateInEffect | None, Decimal]:
        billed = prepare._filed.sole_rate(day, terms.unit)
        calculated = run.result.rate if day >= terms.effective else ZERO
        return billed, (billed.rate if billed else ZERO) - calculated

    days = each_day(min(terms.effective, statement.starts or terms.effective), terms.until)
    return [Departure(tuple(own), billed, more) for (billed, more), own in groupby(days, key=on) if more]


def worth(prepare: Preparer, terms: Terms, found: list[Departure]) -> Decimal:
    """What they add to the billing, on the forecast."""
    forecast, amount = defaultdict[date, Decimal](Decimal), ZERO
    for entry in prepare._rows(terms, "forecast"):
        forecast[entry.month] += entry.value
    for each in found:
        for month, days in groupby(each.days, key=month_of):
            if month not in forecast:
                raise Refusal(f"There is no forecast for {month_name(month)}.")
            amount += cents(share_of(forecast[month] * each.per_unit, month, len(list(days))))
    return amount


def on_record_from(prepare: Preparer, first: date) -> Iterator[tuple[Document, bool]]:
    """The statements in force on that day or later, each with whether the Commission ordered its rate."""
    known = {each.document for each in prepare._filed.rates if (each.ends or first) >= first}
    unknown = {pk for x in prepare._filed.unknown if (x.ends or first) >= first for pk in x.documents}
    statements = Document.objects.filter(pk__in=[pk for pk in known | unknown if pk]).order_by("number")
    entered = PastStatement.objects.filter(statement__in=statements, status=PastStatement.Status.APPROVED)
    by_order = set(entered.exclude(order_case="").values_list("statement", flat=True))
    calculated = {statement for statement, _ in prepare.statements}
    for each in statements:
        # A rate that was calculated here is the company's own, though an order may have called for it.
        yield each, each.pk in by_order or bool(each.order_citation and each not in calculated)
