"""What the annual gas cost reconciliation must know of refunds of a wrong factor of adjustment.

GSC revenue holds the overcharge, so the reconciliation returns it unless it is told otherwise.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal

from calculations.engine.cost_recovery import Case
from calculations.engine.entries import Entry, Origin
from calculations.engine.gas import _refund
from calculations.engine.gas.cost import Addition
from calculations.engine.money import cents
from filings.formats import dollars
from filings.tariff.models import Schedule

_INTEREST = "Interest on a wrong factor of adjustment"


@dataclass(frozen=True)
class Missed:
    """Days of a month on which the GSC was to carry a refund, and is not known to."""

    month: date
    days: int
    cause: str


@dataclass(frozen=True)
class Refund:
    """One that a manager has approved."""

    run: int
    case: _refund.Case
    result: _refund.Result
    missed: tuple[Missed, ...] = ()

    @property
    def days_missed(self) -> Counter[date]:
        return sum((Counter({each.month: each.days}) for each in self.missed), Counter())

    @property
    def amount_missed(self) -> Decimal:
        return cents(
            self.result.amount * _refund.therms_on(self.case, self.days_missed) / self.result.quantity
        )

    @property
    def missed_message(self) -> str:
        kind, missed = "refund" if self.result.amount < 0 else "surcharge", dollars(abs(self.amount_missed))
        return (
            f"About {missed} of the {kind} of {dollars(abs(self.result.amount))} approved in run {self.run} "
            f"is not in the GSC: {'; '.join(each.cause for each in self.missed)}."
        )

    @property
    def origin(self) -> Origin:
        return Origin(f"Run {self.run}, as approved")

    def addition_in(self, month: date) -> Addition | None:
        if self.result.rate is None or month not in self.case.terms.added_in:
            return None
        return Addition(self.case.terms.title, self.result.rate, self.origin)


# `supply` adds its own, since it imports this package.
APPROVED_REFUNDS: list[Callable[[Schedule], Iterable[Refund]]] = []


def with_refunds(case: Case, refunds: Sequence[Refund], *, is_first: bool) -> Case:
    terms = case.terms
    refunding = tuple(
        Entry(terms.last, "", each.case.terms.title, amount, origin=each.origin)
        for each in refunds
        if (amount := _refund.still_to_return(each.case, each.result, terms.last, each.days_missed))
    )
    # A ledger that earns interest has paid it on the overcharge already. The first period takes
    # the interest of earlier months, unless the GSC had returned it all before then.
    interest = tuple(
        Entry(max(row.month, terms.first), "", _INTEREST, row.interest, origin=each.origin)
        for each in refunds
        if not each.case.terms.added_in or each.case.terms.added_in[-1] >= terms.first
        for row in each.result.ledger
        if row.interest and row.month <= terms.last
        if (is_first if row.month < terms.first else not terms.interest)
    )
    return replace(case, refunding=refunding, refund_interest=interest)
