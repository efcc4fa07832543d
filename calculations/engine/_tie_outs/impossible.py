"""What cannot be true. Refuse it before a new calculation, and never when a stored one is recomputed."""

from collections.abc import Iterable, Iterator, Sequence

from calculations.engine import cost_recovery
from calculations.engine._surcharge.case import Case as Surcharge
from calculations.engine._surcharge.months import earning_months
from calculations.engine._surcharge.refusals import problems_in_allocators
from calculations.engine._tie_outs.series import by_class
from calculations.engine.entries import Entry
from calculations.engine.gas import cost
from calculations.engine.interest import deposit_rate
from calculations.engine.money import total
from calculations.engine.rdm.case import Case
from calculations.engine.rdm.result import Result
from filings.formats import count_of, dollars, figure, listed, long_date
from filings.refusal import Problem

_MOST_PERCENT = 50
_LONGER_THAN_A_REBILL = 6  # months: a small class can be negative for a few
_POSITIVE = {
    "billed": "delivery revenue",
    "targets": "the target",
    "owed": "the cost",
    "recovered": "revenue",
    "sales": "the quantity",
}


def impossible_in(
    case: Case | cost.Case | cost_recovery.Case | Surcharge, result: object
) -> Iterator[Problem]:
    if isinstance(case, Case) and isinstance(result, Result):
        months = result.period.target_months
        counted = [e for e in case.billed if e.month in months and e.label in case.terms.counted]
        yield from _negative("billed", counted, whole=True)
        yield from _negative("targets", [e for e in case.targets if e.month in months], whole=True)
        earning = result.period.earning_months(projected=case.terms.interest.projected)
        yield from _interest(filter(None, (deposit_rate(case.interest, month) for month in earning)))
    elif isinstance(case, cost_recovery.Case):
        months = case.terms.months
        # What an MFC Statement bills can be a credit.
        for table in ("owed", "sales" if case.terms.purpose == cost_recovery.Purpose.MFC else "recovered"):
            yield from _negative(table, [e for e in getattr(case, table) if e.month in months], whole=True)
        yield from _negative("owed", case.required, whole=True)
        if case.terms.interest:
            yield from _interest(filter(None, (deposit_rate(case.interest, month) for month in months)))
    elif isinstance(case, Surcharge):
        # Its costs and collections can be credits.
        rates = (deposit_rate(case.interest, month) for month in earning_months(case.terms))
        yield from _interest(filter(None, rates), "interest rate")
    elif isinstance(case, cost.Case) and isinstance(result, cost.Result):
        for what, amount in (("purchases come", result.purchases), ("cost of gas comes", result.total_cost)):
            if amount < 0:
                cause = f"the {what} to {dollars(amount)} for the year, which cannot be. Check the signs."
                yield Problem(cause, case.purchases[0].origin.file)
                return


def impossible_in_table(table: str, entries: Sequence[Entry]) -> Iterator[Problem]:
    """For an upload. Of billed revenue, give the counted rows."""
    if table == "interest":
        yield from _interest(entries)
    elif table == "allocators":
        yield from problems_in_allocators(entries)
    elif table in _POSITIVE and table != "recovered":
        yield from _negative(table, entries, whole=False)


def _negative(table: str, entries: Sequence[Entry], *, whole: bool) -> Iterator[Problem]:
    classes = by_class(entries)
    sums = {name: total(entry.value for entry in series.values()) for name, series in classes.items()}
    everything = whole and total(sums.values()) < 0
    names = [n for n in classes if sums[n] < 0 and (everything or len(classes[n]) >= _LONGER_THAN_A_REBILL)]
    if names:
        series, amount = classes[names[0]], sums[names[0]]
        first = next(entry for entry in series.values() if entry.value < 0)
        owner = f" of {names[0]}" if names[0] else ""
        others = f" So is that of {listed(names[1:])}." if names[1:] else ""
        yield first.origin.problem(
            f"{_POSITIVE[table]}{owner} over {count_of(len(series), 'month')} is negative, "
            f"{figure(amount) if table == 'sales' else dollars(amount)}, which cannot be.{others} "
            "If the file has a ledger's signs, with credits negative, reverse them."
        )


def _interest(rates: Iterable[Entry], called: str = "deposit rate") -> Iterator[Problem]:
    for entry in dict.fromkeys(rates):
        if not 0 <= entry.value <= _MOST_PERCENT:
            yield entry.origin.problem(
                f"the {called} from {long_date(entry.month)} is {entry.value:f}% a year, "
                "which cannot be. Write four percent as 4."
            )
