"""What a calculation says beside its figures: what it assumed, what it left out, and what to check."""

from collections.abc import Iterator, Sequence

from calculations.engine._surcharge.case import Case
from calculations.engine._surcharge.declared import CHARGE, GROUP, STATEMENT
from calculations.engine._surcharge.months import earning_months, forecast_months
from calculations.engine._surcharge.result import GroupResult, Result
from calculations.engine._surcharge.sharing import is_allocated, is_spread
from calculations.engine.entries import Entry
from calculations.engine.interest import deposit_rate
from calculations.engine.money import total
from calculations.engine.rdm.assumptions import interest_assumptions
from filings.formats import count_of, dollars, listed, long_date, month_name


def assumptions_of(case: Case, result: Result) -> list[str]:
    terms = case.terms
    found: list[str] = []
    if case.interest:
        words = interest_assumptions(terms.interest)
        words["percent"] = "A month earns one twelfth of the yearly rate in force on its first day."
        found += words.values()
        found.append(
            "Interest during recovery is projected on half the true-up. The parts earn none."
            if terms.interest.projected
            else "Interest during recovery is not projected; the next true-up picks it up."
        )
    else:
        found.append("No interest rate is given, so nothing earns interest.")
    if terms.gap:
        found.append(
            "Until the effective date the balance rises by the costs given for those months, and falls by "
            "what continuing rates should collect."
        )
    if any(is_allocated(part, terms) for part in terms.parts):
        found.append(
            "Shares are rounded down to the cent, and the cents left over go to the largest remainders. A "
            "month's costs are shared by the allocator in force on its first day, and the parts by the one "
            "in force on the effective date."
        )
    if any(is_spread(part, terms) for part in terms.parts):
        found.append("A part that is spread over more months than the rate's is taken in proportion to them.")
    used = [(term, term.value_in(terms)) for term in (*STATEMENT, *CHARGE)]
    used += [(term, term.value_in(group)) for term in GROUP if term.key for group in terms.groups]
    found += [term.assumed(value) or "" for term, value in used if term.assumed and term.is_used(value)]
    if terms.closing and terms.threshold is not None:
        found.append("This is the closing true-up, so the threshold is not applied.")
    if result.limited_by:
        found.append(f"What the {result.limited_by} keeps out of the rate stays in the ledger.")
    if terms.effective.day != 1:
        found.append("A rate that starts in mid-month counts the whole month's forecast.")
    return list(dict.fromkeys(filter(None, found)))


def forecast_used(case: Case) -> list[Entry]:
    terms = case.terms
    needed = {
        name: set(forecast_months(name, group, terms)) for group in terms.groups for name in group.classes
    }
    return [row for row in case.forecast if row.month in needed.get(row.service_class, ())]


def notes_on(case: Case, groups: Sequence[GroupResult]) -> Iterator[str]:
    for each in (each for each in groups if each.amount and not each.rate):
        yield f"The rate of {each.name} rounds to nothing, so its {dollars(each.amount)} awaits a true-up."
    rows = sum(row.origin.rows for row in case.forecast) - sum(row.origin.rows for row in forecast_used(case))
    if rows:
        yield f"Left out {count_of(rows, 'row')} of forecast for months or classes that are not used."


def warnings_of(case: Case) -> Iterator[str]:
    terms = case.terms
    yield from _left_out(case)
    if terms.effective.day != 1:
        yield (
            f"{long_date(terms.effective)} is in mid-month. The whole month's forecast is counted, "
            "and the next true-up takes up the difference."
        )
    for month in earning_months(terms):
        if (rate := deposit_rate(case.interest, month)) and month.replace(year=month.year - 1) > rate.month:
            yield (
                f"The interest rate used for {month_name(month)} dates from {long_date(rate.month)}, "
                "over a year earlier. Check that it has not been reset."
            )
            break
    for row in forecast_used(case):
        if not row.value:
            yield f"The forecast for {row.service_class} in {month_name(row.month)} is zero."
    for group in terms.groups:
        if any(each.rate and each.through > terms.recovery[-1] for each in group.continuing):
            yield (
                f"A filed rate of {group.name} is still billed after the new one ends. What it collects "
                f"after {month_name(terms.recovery[-1])} is not allowed for, and a later true-up takes it up."
            )
    for part in terms.parts:
        if part.over_months and part.over_months < terms.recovery_months and part.amount:
            yield (
                f"{part.name} is to be spread over {count_of(part.over_months, 'month')}, but the rate runs "
                f"for {terms.recovery_months}, and recovers it over all of them."
            )


def _left_out(case: Case) -> Iterator[str]:
    """A file may well run on past the period. A mistyped month looks the same, so the dollars are named."""
    terms = case.terms
    for table, rows, months, span in (
        ("Costs", case.costs, {*terms.period, *terms.gap}, "the period and the months before the new rate"),
        ("Collections", case.collections, set(terms.period), "the period"),
    ):
        if outside := [row for row in rows if row.value and row.month not in months]:
            first = outside[0].origin
            where = f" The first is in {first.file}, row {first.row}." if first.file and first.row else ""
            when = listed(map(month_name, sorted({row.month for row in outside})))
            why = f"they are outside {span}" if months else "there is no period"
            amount = dollars(total(row.value for row in outside))
            yield f"{table} of {amount} for {when} are left out: {why}.{where}"
