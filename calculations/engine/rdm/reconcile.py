"""A whole reconciliation."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from datetime import date

from calculations.engine.entries import Entries, Entry
from calculations.engine.interest import deposit_rate
from calculations.engine.money import total
from calculations.engine.months import add_months
from calculations.engine.rdm import refusals, trigger
from calculations.engine.rdm._continuing import gets_interim, rates_expected
from calculations.engine.rdm.case import Case, Terms
from calculations.engine.rdm.ledger import Ledger
from calculations.engine.rdm.period import period_of
from calculations.engine.rdm.recovery import recover
from calculations.engine.rdm.result import GroupResult, Period, Result, TriggerMonth
from calculations.engine.rdm.scope import in_scope
from filings.formats import dollars, listed, long_date, month_name
from filings.refusal import refuse_any


def reconcile(case: Case, *, interim_effective: date | None = None, to_date: bool = False) -> Result:
    """Rule 3, Calculation. With `to_date` even a whole year stops at the ledger, and needs no forecast."""
    terms = case.terms
    refuse_any(refusals.problems_in_terms(terms))
    period = period_of(case, interim_effective, to_date=to_date)
    used, notes = in_scope(case, period)
    # Which groups need a forecast may be known only once their ledgers are.
    is_partial = period.kind == "interim" and terms.tests_each_group
    refuse_any(refusals.problems_in_inputs(case, used, period, unrated=terms.groups if is_partial else ()))

    earning = period.earning_months(projected=terms.interest.projected)
    rates = {month: rate for month in earning if (rate := deposit_rate(used.interest, month))}
    percents = {month: rate.value for month, rate in rates.items()}
    ledger = Ledger(used, period, percents)
    groups = [GroupResult(group, ledger.of(group)) for group in terms.groups]

    measured = _measured(groups, used)
    if terms.tests_each_group:
        groups = [replace(each, trigger=_measured([each], used)) for each in groups]
        measured = tuple(
            replace(
                row, amount_met=any(x.amount_met for x in own), percent_met=any(x.percent_met for x in own)
            )
            for row, *own in zip(measured, *(each.trigger for each in groups), strict=True)
        )
    shared = terms.interim if terms.interim and terms.interim.shared else None
    trigger_month = shared.met_in if shared else trigger.first_met(measured)
    if period.kind == "interim" and not terms.corrects:
        refuse_any(refusals.problems_with_interim(used, trigger_month, period.through))
    unrated = [each.group for each in groups if is_partial and not gets_interim(each, terms)]
    if is_partial:
        refuse_any(refusals.problems_in_inputs(case, used, period, unrated=unrated))
    if period.recovery:
        forecast, collections = Entries(used.forecast), Entries(used.collections)
        for index, each in enumerate(groups):
            if each.group in unrated:
                continue
            recovery = recover(
                each.group,
                each.ledger,
                period=period,
                forecast=forecast,
                percents=percents,
                method=terms.interest,
                collections=collections,
                current_earns=terms.current_earns,
            )
            groups[index] = replace(each, recovery=recovery)
    warnings = [
        *_warnings(used, period, rates),
        *_outside_their_months(terms, groups),
        *_of_options(used, period, groups),
    ]
    if period.kind == "interim" and trigger_month is None:
        warnings.append("On these figures the trigger for an interim adjustment was not met.")
    return Result(period, tuple(groups), measured, trigger_month, notes, tuple(warnings))


def _measured(groups: list[GroupResult], case: Case) -> tuple[TriggerMonth, ...]:
    whole_year = None
    if case.terms.tests_whole_year:
        classes = {name for each in groups for name in each.group.members}
        whole_year = total(entry.value for entry in case.targets if entry.service_class in classes)
    return trigger.measure(
        zip(*(each.ledger for each in groups), strict=True), case.terms.interim, whole_year
    )


def _of_options(case: Case, period: Period, groups: list[GroupResult]) -> Iterator[str]:
    billed = Entries(case.billed)
    for each in groups:
        group = each.group
        if each.recovery and group.cap_percent is not None and each.recovery.cap is None:
            yield f"{group.name} has no target in this rate year, so its cap is not applied."
        after = add_months(period.recovery[-1], 1) if each.recovery else None
        if after and any(rate.rate for rate in rates_expected(group, period, after)):
            yield (
                f"A filed rate of {group.name} is still billed after the new one ends. What it collects from "
                f"{month_name(after)} is not allowed for, and a later reconciliation trues it up."
            )
        # A class that pays a derived rate need have no rows, so no refusal would catch a month left out.
        for name in (name for rate in group.derived for name in rate.classes):
            rows = [row for month in each.ledger for row in month.classes if row.service_class == name]
            rows = [row for row in rows if case.terms.is_open(name, row.month)]
            absent = [row.month for row in rows if not billed.find(row.month, [name], case.terms.counted)]
            if absent and (len(absent) < len(rows) or any(row.allowed for row in rows)):
                yield f"{name} has no revenue for {listed(map(month_name, absent))}. It counts as nothing."


def _outside_their_months(terms: Terms, groups: list[GroupResult]) -> Iterator[str]:
    """Late bills are real revenue, and count. So would a whole class's, if its dates were mistyped."""
    rows = [row for each in groups for month in each.ledger for row in month.classes] if terms.spans else []
    for span in terms.spans:
        outside = [r for r in rows if r.service_class == span.name and not terms.is_open(span.name, r.month)]
        if counted := [row for row in outside if row.target or row.actual]:
            yield (
                f"{span.name} is not open in {listed(month_name(row.month) for row in counted)}, yet its "
                f"revenue and adjustments there move the variance by "
                f"{dollars(total(row.target - row.actual for row in counted))}."
            )


def _warnings(case: Case, period: Period, rates: Mapping[date, Entry]) -> Iterator[str]:
    if period.starts and period.starts.day != 1:
        yield (
            f"{long_date(period.starts)} is in mid-month. The whole month's forecast is counted, "
            "and the next reconciliation trues up the difference."
        )
    old = (month for month, rate in rates.items() if month.replace(year=month.year - 1) > rate.month)
    if month := next(old, None):
        yield (
            f"The deposit rate used for {month_name(month)} dates from {long_date(rates[month].month)}, "
            "over a year earlier. Check that it has not been reset."
        )
    for entry in case.forecast:
        if not entry.value:
            yield f"The forecast for {entry.service_class} in {month_name(entry.month)} is zero."
