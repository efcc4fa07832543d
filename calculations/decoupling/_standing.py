"""Where each mechanism stands today: its balance, and how far it is from its interim trigger."""

from collections.abc import Iterator
from decimal import Decimal
from functools import lru_cache
from uuid import UUID

from calculations.decoupling._chain import Chain
from calculations.decoupling._untested import lacks_amount
from calculations.decoupling.books import Books, Year
from calculations.decoupling.measuring import measured
from calculations.decoupling.sheet import STATEMENT_TYPE
from calculations.engine.money import cents, total
from calculations.engine.months import month_of
from calculations.engine.rdm._by_class import closing
from calculations.engine.rdm.case import InterimTerms
from calculations.engine.rdm.reconcile import reconcile
from calculations.engine.rdm.result import TriggerMonth
from calculations.engine.rdm.trigger import first_met
from calculations.inputs.models import Subject
from calculations.mechanisms.models import Mechanism
from calculations.runs._reviewing import Standing
from filings.formats import figure, month_name
from filings.notice.calendar import today
from filings.refusal import Refusal


def standings() -> Iterator[tuple[Subject, Standing]]:
    for mechanism in Mechanism.objects.select_related("schedule"):
        yield mechanism, _standing(mechanism, mechanism.stamp, month_of(today()))


@lru_cache(maxsize=256)
def _standing(mechanism: Mechanism, stamp: UUID, month: object) -> Standing:
    """It changes only with the stamp; or, once a mechanism has ended, with the month."""
    books, classes = Books(mechanism), mechanism.intake.known_names()["class"]
    latest = next((year for year in reversed(books.years) if books.through(year)), None)
    if latest is None:
        return Standing(STATEMENT_TYPE, classes)
    try:
        year, balance = books.year(latest), total(closing(Chain(books).ledger(latest)).values())
    except Refusal as refusal:
        return Standing(STATEMENT_TYPE, classes, problem=str(refusal.problems[0]))
    try:
        headroom = "Not tested" if lacks_amount(year.terms, latest) else _headroom(year)
    except Refusal:
        headroom = "Not tested"
    return Standing(STATEMENT_TYPE, classes, balance, year.through, headroom)


def _headroom(year: Year) -> str:
    """Of the group that is nearest, where each is tested alone."""
    terms = year.case.terms.interim
    if terms is None or not (months := measured(year)):
        return ""
    if met := first_met(months):
        return f"Met in {month_name(met)}"
    groups = reconcile(year.case, to_date=True).groups if terms.scope == "group" else ()
    lasts = [each.trigger[-1] for each in groups if each.trigger] or [months[-1]]
    return f"{figure(min(_room(each, terms) for each in lasts), 2, '$')} to go"


def _room(last: TriggerMonth, terms: InterimTerms) -> Decimal:
    limits = []
    if terms.amount is not None and terms.rule != "percent":
        limits.append(terms.amount)
    if terms.percent is not None and terms.rule in ("percent", "either"):
        limits.append(cents(last.target * terms.percent / 100))
    return min(limits) - abs(last.balance if terms.rule == "balance" else last.variance)
