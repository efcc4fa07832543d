"""From what an analyst asked for to the engine's case, with what staff should know about it."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from typing import Literal

import msgspec

from calculations.decoupling.books import Books, Year
from calculations.decoupling.chain import Chain
from calculations.decoupling.filed import FiledStatement, billed_rate, continuing_rates
from calculations.decoupling.measuring import measured
from calculations.decoupling.what_if import WhatIf
from calculations.engine.interest import deposit_rate
from calculations.engine.months import add_months, last_day
from calculations.engine.rdm import trigger
from calculations.engine.rdm.case import Case
from calculations.engine.rdm.doubts import Doubt
from calculations.engine.rdm.modified import Comparison
from calculations.engine.rdm.period import period_of
from calculations.engine.rdm.result import Period, TriggerMonth
from calculations.engine.rdm.scope import in_scope
from calculations.mechanisms.intake import doubts_in
from calculations.mechanisms.models import Mechanism, RateYear
from calculations.runs.methods import Asked
from filings.formats import listed, long_date, month_name
from filings.notice.calendar import ONE_DAY
from filings.refusal import Refusal


@dataclass(frozen=True)
class Request:
    rate_year: int
    kind: Literal["year", "interim"] = "year"  # "year" is annual once the year is whole, and to date before
    effective: date | None = None
    through: date | None = None
    what_if: WhatIf | None = None

    def as_asked(self) -> Asked:
        return {name: value for name, value in msgspec.to_builtins(self).items() if value is not None}


@dataclass(frozen=True)
class BilledRate:
    """A filed rate that a group pays on the day before a run's effective date, or beside its new rate."""

    group: str
    source: str
    rate: Decimal
    before: bool
    after: bool


@dataclass(frozen=True)
class Reconciliation:
    """A run's whole input. Runs store these, so a new field needs a default."""

    case: Case
    billed_through: date
    interim_effective: date | None = None
    what_if: WhatIf | None = None
    comparison: Comparison | None = None
    shared_trigger: tuple[TriggerMonth, ...] = ()
    doubts: tuple[Doubt, ...] = ()
    surcharge_percent: Decimal = Decimal(5)
    typical_usage: dict[str, Decimal] = field(default_factory=dict)
    statement_notes: str = ""
    date_is_fixed: bool = False
    other_rates: tuple[BilledRate, ...] = ()
    opening_pages: dict[str, str] = field(default_factory=dict)  # where each opening line comes from


class Preparer:
    def __init__(self, mechanism: Mechanism) -> None:
        self.books = Books(mechanism)
        self.chain = Chain(self.books)

    def __call__(self, asked: Asked) -> Reconciliation:
        try:
            request = msgspec.convert(asked, Request)
        except msgspec.ValidationError as error:
            raise Refusal(f"That is not a reconciliation that can be asked for: {error}.") from error
        interim = request.kind == "interim"
        if interim and request.effective is None:
            raise Refusal("An interim adjustment needs an effective date.")
        rate_year = self.books.rate_year(request.rate_year)
        year = self.chain.opened(rate_year, self.books.year(rate_year, request.through))
        case = year.case
        if request.what_if:
            case = request.what_if.applied(case, self.books, rate_year, year.through)
        if request.effective and not interim:
            case = replace(case, terms=replace(case.terms, effective=request.effective))

        shared: tuple[TriggerMonth, ...] = ()
        doubts: list[Doubt] = []
        if case.terms.interim and year.terms.measured_with.exists():
            try:
                shared = measured(year)
            except Refusal as refusal:
                if interim:
                    raise
                # Only an interim rests on the trigger, so another mechanism's gaps stop nothing else.
                doubts.append(Doubt("trigger.untested", " ".join(map(str, refusal.problems[:2]))))
            interim_terms = replace(case.terms.interim, shared=True, met_in=trigger.first_met(shared))
            case = replace(case, terms=replace(case.terms, interim=interim_terms))

        interim_effective = request.effective if interim else None
        period = period_of(case, interim_effective)
        beside = statements_beside(self.books, rate_year, period.kind) if period.kind == "annual" else []
        groups = (
            replace(group, continuing=tuple(continuing_rates(beside, group, period.through)))
            for group in case.terms.groups
        )
        case, _ = in_scope(replace(case, terms=replace(case.terms, groups=tuple(groups))), period)
        # Only the deposit rates that are used, so that next year's does not make this run stale.
        earning = period.earning_months(projected=case.terms.interest.projected)
        used = {deposit_rate(case.interest, month) for month in earning}
        case = replace(case, interest=tuple(rate for rate in case.interest if rate in used))
        return Reconciliation(
            case=case,
            billed_through=year.through,
            interim_effective=interim_effective,
            what_if=request.what_if,
            comparison=year.comparison,
            shared_trigger=shared,
            doubts=() if request.what_if else (*doubts, *self._doubts(rate_year, year, case, beside)),
            surcharge_percent=year.terms.surcharge_percent,
            typical_usage={g.name: g.typical_usage for g in year.terms.groups.all() if g.typical_usage},
            statement_notes=year.terms.statement_notes,
            date_is_fixed=year.terms.annual_date_is_fixed,
            other_rates=tuple(self._other_rates(rate_year, case, period)),
            opening_pages={line.name: line.page for line in self.chain.opening_lines(rate_year)},
        )

    def _other_rates(self, year: RateYear, case: Case, period: Period) -> Iterator[BilledRate]:
        if (day := period.effective) is None:
            return
        for statement in self.books.statements:
            replaced = (statement.rate_year, statement.kind) == (year.pk, period.kind)
            for group in case.terms.groups if statement.starts <= day <= statement.ends + ONE_DAY else ():
                if rate := statement.rate_for(group):
                    before, after = rate.is_billed_on(day - ONE_DAY), rate.is_billed_on(day) and not replaced
                    if before or after:
                        yield BilledRate(group.name, statement.name, rate.rate, before, after)

    def _doubts(
        self, rate_year: RateYear, year: Year, case: Case, beside: list[FiledStatement]
    ) -> Iterator[Doubt]:
        books, groups = self.books, case.terms.groups
        if rate_year.first < year.terms.effective and (
            before := [t for t in books.all_terms if not t.modified and t.effective < year.terms.effective]
        ):
            yield Doubt(
                "terms.changed",
                f"The terms changed on {long_date(year.terms.effective)}, from those of "
                f"{before[-1].authority}. Those of {year.terms.authority} are used for the whole rate year.",
            )
        for table in ("targets", "billed", "customers", "forecast"):
            known = books.rows(table, add_months(rate_year.first, -12), add_months(rate_year.last, 24))
            yield from doubts_in(table, getattr(case, table), known, year.terms)
        reported = {(entry.month, entry.service_class) for entry in case.collections}
        silent = [
            month_name(month)
            for month in rate_year.months
            if month <= year.through
            and any(
                billed_rate(books.statements, name, month) and (month, name) not in reported
                for name in case.terms.classes
            )
        ]
        if silent:
            message = (
                f"Filed rates were being billed in {listed(silent)}, but what they collected is not loaded."
            )
            yield Doubt("collections.missing", f"{message} It is counted as nothing.")
        for statement in beside:
            is_billed = statement.ends > last_day(year.through)
            if is_billed and (strays := [rate.label for rate in statement.unmatched(groups)]):
                message = f"{statement.name} still bills {listed(strays)}, which no group now matches."
                yield Doubt("rate.unmatched", f"{message} Nothing is expected of it until the next true-up.")


def statements_beside(books: Books, year: RateYear, kind: str) -> list[FiledStatement]:
    """The filed statements that come before a year's statement of this kind, and that it does not replace."""
    earlier = {None, *(each.pk for each in books.years if each.first < year.first)}
    own = books.statements_of(year, "interim") if kind == "annual" else []
    return [each for each in books.statements if each.rate_year in earlier] + own
