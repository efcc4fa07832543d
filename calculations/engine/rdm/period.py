"""Which months are reconciled, and over which the result is recovered."""

from datetime import date

from calculations.engine.months import add_months, month_of, months_through
from calculations.engine.rdm.case import Case, InterimTerms, Terms
from calculations.engine.rdm.result import Period
from filings.formats import long_date, month_name
from filings.refusal import Problem, Refusal

ANNUAL_MONTHS = Terms.recovery_months
LEAST_INTERIM_MONTHS = InterimTerms.minimum_months


def period_of(case: Case, interim_effective: date | None, *, to_date: bool = False) -> Period:
    """3.c and 3.g: the months of recovery. An interim runs to the end of the rate year if that is longer."""
    terms = case.terms
    through = _through(case)
    months = months_through(terms.first, through)
    target_months = tuple(month for month in months if terms.ended is None or month <= terms.ended)
    if to_date or (interim_effective is None and through < terms.last):
        return Period("to_date", months, target_months)

    effective = interim_effective or terms.effective
    start = month_of(effective)
    if terms.mid_month == "next" and effective != start:
        start = add_months(start, 1)
    if start <= through:
        raise Refusal(
            f"The effective date, {long_date(effective)}, must come after {month_name(through)}, "
            "the last month of billed revenue."
        )
    gap = months_through(add_months(through, 1), add_months(start, -1))
    interim = terms.interim
    if interim_effective is None:
        recovery = _recovery(terms, start, add_months(start, terms.recovery_months - 1))
        days, basis = terms.notice_days, terms.notice_basis
        return Period("annual", months, target_months, effective, days, gap, recovery, basis)
    if interim is None:
        raise Refusal("These terms provide for no interim adjustment.")
    if interim.months:
        last = add_months(start, interim.months - 1)
    else:
        last = max(add_months(start, interim.minimum_months - 1), terms.last)
    days, basis = interim.notice_days, interim.notice_basis
    return Period(
        "interim", months, target_months, effective, days, gap, _recovery(terms, start, last), basis
    )


def _recovery(terms: Terms, start: date, last: date) -> tuple[date, ...]:
    """A correction ends when the rate that it replaces would have."""
    if terms.corrects is None:
        return months_through(start, last)
    if terms.corrects.last_month < start:
        raise Refusal(
            f"The rate of {terms.corrects.statement} ends in {month_name(terms.corrects.last_month)}, so it "
            f"cannot be corrected from {month_name(start)}. The next reconciliation takes up the difference."
        )
    return months_through(start, terms.corrects.last_month)


def _through(case: Case) -> date:
    terms = case.terms
    billed = [entry.month for entry in case.billed if terms.first <= entry.month <= terms.last]
    if terms.ended is not None and (terms.ended < terms.first or any(m >= terms.ended for m in billed)):
        return min(max(terms.runs_through or terms.last, terms.first, terms.ended), terms.last)
    if not billed:
        raise Refusal(
            Problem(
                f"there is no billed revenue in the rate year, {month_name(terms.first)} to "
                f"{month_name(terms.last)}.",
                case.billed[0].origin.file if case.billed else "billed",
            )
        )
    return max(billed)
