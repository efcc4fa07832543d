"""Changes to a case that try something out. A run made with them cannot be filed."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal

from calculations.decoupling._filed_statement import unit_billed
from calculations.decoupling.books import Books
from calculations.decoupling.filed import billed_rate
from calculations.engine._to_rate import collected_by
from calculations.engine.entries import Entries, Entry, Origin
from calculations.engine.money import ZERO, cents
from calculations.engine.months import add_months, months_through
from calculations.engine.rdm.case import CURRENT, PRIOR, Case
from calculations.engine.rdm.reconcile import reconcile
from calculations.mechanisms.models import RateYear
from filings.formats import figure, listed

_SUPPOSED = Origin("What-if")


@dataclass(frozen=True)
class WhatIf:
    forecast_percent: Decimal | None = None  # the change in every forecast quantity
    deposit_rate: Decimal | None = None  # from the month after the last one billed
    rest_of_year_percent: Decimal | None = None  # how far above target the months still to come are billed

    def __str__(self) -> str:
        said = {
            "the forecast {:+f}%": self.forecast_percent,
            "a deposit rate of {:f}%": self.deposit_rate,
            "the rest of the year {:+f}% on target": self.rest_of_year_percent,
        }
        return listed(text.format(value) for text, value in said.items() if value is not None)

    def applied(self, case: Case, books: Books, year: RateYear, through: date) -> Case:
        after = add_months(through, 1)
        if self.forecast_percent is not None:
            reason = f"changed by {figure(self.forecast_percent)}%"
            scale = 1 + self.forecast_percent / 100
            case = replace(
                case, forecast=tuple(replace(e, value=e.value * scale, reason=reason) for e in case.forecast)
            )
        if self.deposit_rate is not None:
            supposed = Entry(after, "", "", self.deposit_rate, origin=_SUPPOSED)
            case = replace(case, interest=(*(e for e in case.interest if e.month < after), supposed))
        if self.rest_of_year_percent is not None:
            rest = months_through(after, year.last)
            case = replace(case, customers=(*case.customers, *_customers(case, through, rest)))
            billed = tuple(_billed(case, rest, 1 + self.rest_of_year_percent / 100))
            collected = tuple(_collections(case, books, year, rest))
            case = replace(case, billed=case.billed + billed, collections=case.collections + collected)
        return case


def _customers(case: Case, through: date, months: tuple[date, ...]) -> Iterator[Entry]:
    """The last known counts carry on."""
    known = Entries(case.customers)
    for entry in known.find(through, case.terms.classes):
        missing = (month for month in months if not known.find(month, [entry.service_class]))
        yield from (replace(entry, month=month, origin=_SUPPOSED) for month in missing)


def _billed(case: Case, months: tuple[date, ...], share: Decimal) -> Iterator[Entry]:
    """A share of each month's target as the ledger works it out, migrations and corrections included."""
    terms = case.terms
    blank = (Entry(month, name, terms.counted[0], ZERO) for month in months for name in terms.classes)
    groups = reconcile(replace(case, billed=(*case.billed, *blank)), to_date=True).groups
    for row in (row for group in groups for month in group.ledger for row in month.classes):
        if row.month in months:
            billed = cents((row.target - row.year_end_true_up) * share)
            yield Entry(row.month, row.service_class, terms.counted[0], billed, origin=_SUPPOSED)


def _collections(case: Case, books: Books, year: RateYear, months: tuple[date, ...]) -> Iterator[Entry]:
    """What the filed rates would collect on the forecast."""
    interims = books.statements_of(year, "interim")
    for row in case.forecast:
        if row.month in months:
            interim = billed_rate(interims, row.service_class, row.month)
            earlier = billed_rate(books.statements, row.service_class, row.month) - interim
            unit = unit_billed(books.statements, row.service_class, row.month)
            for account, rate in ((CURRENT, interim), (PRIOR, earlier)):
                if rate:
                    yield Entry(
                        row.month,
                        row.service_class,
                        account,
                        collected_by(rate, row.value, unit),
                        origin=_SUPPOSED,
                    )
