"""What the annual gas cost reconciliation must know of refunds of a wrong factor of adjustment.

GSC revenue holds the overcharge, so the reconciliation returns it unless it is told otherwise.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date

from calculations.engine.cost_recovery import Case
from calculations.engine.entries import Entry, Origin
from calculations.engine.gas import _refund
from calculations.engine.gas.cost import Addition
from filings.tariff.models import Schedule

_INTEREST = "Interest on a wrong factor of adjustment"


@dataclass(frozen=True)
class Refund:
    """One that a manager has approved."""

    run: int
    case: _refund.Case
    result: _refund.Result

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
        if (amount := _refund.still_to_return(each.case, each.result, terms.last))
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
