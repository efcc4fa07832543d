"""Leaves out the rows that a calculation does not use."""

from collections.abc import Callable
from dataclasses import replace
from datetime import date

from calculations.engine.entries import Entry
from calculations.engine.rdm._continuing import account_of, months_with_targets, rates_expected
from calculations.engine.rdm.case import ACCOUNTS, Adjustment, Case, Group, Terms
from calculations.engine.rdm.result import Period
from filings.formats import count_of


def forecast_months(group: Group, period: Period) -> tuple[date, ...]:
    """The recovery months, and the gap months in which a continuing rate is expected to collect."""
    collecting = (month for month in period.gap if any(rates_expected(group, period, month)))
    return (*collecting, *period.recovery)


def in_scope(case: Case, period: Period) -> tuple[Case, tuple[str, ...]]:
    """The case with only the rows that are used, and a note for each table that had others."""
    terms = case.terms
    forecast = {month for group in terms.groups for month in forecast_months(group, period)}
    targeted = months_with_targets(terms, period)
    derived = {name for group in terms.groups for each in group.derived for name in each.classes}
    notes = []

    def keep(table: str, entries: tuple[Entry, ...], used: Callable[[Entry], bool]) -> tuple[Entry, ...]:
        if left_out := sum(entry.origin.rows for entry in entries if not used(entry)):
            notes.append(f"Left out {count_of(left_out, 'row')} of {table} for months that are not used.")
        return tuple(filter(used, entries))

    def is_open(entry: Entry) -> bool:
        return terms.is_open(entry.service_class, entry.month)

    def has_target(entry: Entry) -> bool:
        return entry.month in targeted and is_open(entry)

    def was_collected(entry: Entry) -> bool:
        if terms.corrects and entry.month in period.gap:
            return entry.label == account_of(period) or entry.label not in ACCOUNTS
        return entry.month in period.months

    if left_out := sum(entry.origin.rows for entry in case.forecast if entry.service_class in derived):
        notes.append(f"Left out {count_of(left_out, 'row')} of forecast for classes that pay a derived rate.")
        case = replace(case, forecast=tuple(x for x in case.forecast if x.service_class not in derived))
    scoped = replace(
        case,
        targets=keep("targets", case.targets, has_target),
        billed=keep("billed revenue", case.billed, lambda entry: entry.month in period.target_months),
        customers=keep("customers", case.customers, lambda entry: terms.per_customer and has_target(entry)),
        forecast=keep("forecast", case.forecast, lambda entry: entry.month in forecast and is_open(entry)),
        collections=keep("collections", case.collections, was_collected),
        adjustments=keep("adjustments", case.adjustments, lambda entry: _applies(entry, terms, period)),
    )
    return scoped, tuple(notes)


def _applies(adjustment: Entry, terms: Terms, period: Period) -> bool:
    # An earlier row of an unknown kind may be a mistyped migration, so it stays to be refused.
    lasting = adjustment.label == Adjustment.MIGRATION_IN or adjustment.label not in tuple(Adjustment)
    return adjustment.month in period.target_months or (lasting and adjustment.month < terms.first)
