"""Stored terms and adjustments, as the engine takes them."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import date
from typing import Any, cast

from calculations.engine.entries import Entry, Origin
from calculations.engine.interest import InterestMethod
from calculations.engine.months import add_months, months_through
from calculations.engine.rdm import case as engine
from calculations.engine.rdm._declared import TERMS
from calculations.mechanisms._columns import for_engine
from calculations.mechanisms.models import Migration, RateYear, Terms, TermsGroup, TypedAdjustment
from filings.formats import figure, listed, month_name
from filings.refusal import Refusal


def engine_terms(terms: Terms, year: RateYear, groups: Iterable[TermsGroup] | None = None) -> engine.Terms:
    """With no opening balances and no continuing rates: the books add those."""
    schedule, declared = terms.mechanism.schedule, for_engine(TERMS, terms)
    return engine.Terms(
        company=schedule.company.name,
        schedule=schedule.number,
        service=schedule.service,
        issued_by=schedule.company.issued_by,
        authority=terms.authority,
        clauses=tuple(sorted(terms.clauses.items())),
        first=year.first,
        last=year.last,
        effective=year.effective,
        interim=_interim(terms, year.plan_year, declared["interim"]),
        interest=InterestMethod(**declared["interest"]),
        groups=tuple(group.for_engine for group in (terms.groups.all() if groups is None else groups)),
        **declared[""],
    )


def _interim(terms: Terms, plan_year: int, declared: dict[str, Any]) -> engine.InterimTerms | None:
    rule, amount = str(terms.interim_rule), terms.amount_in(plan_year)
    if rule == Terms.Rule.EITHER and amount is None:
        rule = Terms.Rule.PERCENT.value
    if rule == Terms.Rule.NONE or (amount is None and rule != Terms.Rule.PERCENT):
        return None
    return replace(engine.InterimTerms(**declared), rule=cast(Any, rule), amount=amount)


def adjustment_entry(adjustment: TypedAdjustment) -> Entry:
    typed = Origin("Entered on the adjustments page")
    return Entry(
        adjustment.month,
        adjustment.service_class,
        adjustment.kind,
        adjustment.amount,
        adjustment.reason,
        typed,
    )


def migration_entries(migration: Migration, months: Sequence[date]) -> Iterator[Entry]:
    """3.f.iii: a migration adjusts the rest of its rate year, and later ones up to its last month."""
    if not months or not (
        live := months_through(max(migration.first, months[0]), min(migration.last or date.max, months[-1]))
    ):
        return
    name, kind, origin = (
        migration.service_class,
        migration.direction,
        Origin(f"Migration of {migration.customer}"),
    )
    if migration.direction == Migration.Direction.IN:
        yield Entry(migration.first, name, kind, migration.yearly_forecast, migration.customer, origin)
        if live[-1] < months[-1]:
            reason = f"{migration.customer}, now in the targets"
            yield Entry(add_months(live[-1], 1), name, kind, -migration.yearly_forecast, reason, origin)
        return
    sales = {row.month: row for row in migration.sales.all()}
    if missing := [month_name(month) for month in live if month not in sales]:
        raise Refusal(
            f"No sales are entered for the departed customer {migration.customer} in {listed(missing)}."
        )
    for row in map(sales.__getitem__, live):
        priced = (
            f"{migration.customer}, {figure(row.energy)} at {figure(row.energy_rate, 2, '$')} and "
            f"{figure(row.demand)} kW at {figure(row.demand_rate, 2, '$')}, with the customer charge"
        )
        yield Entry(row.month, name, kind, row.amount, priced, origin)
