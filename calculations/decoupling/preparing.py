"""From what an analyst asked for to the engine's case, with what staff should know about it."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from typing import Literal

import msgspec

from calculations.decoupling._correcting import correcting
from calculations.decoupling._filed_statement import as_proposed, once_filed
from calculations.decoupling._opening import added
from calculations.decoupling._untested import lacks_amount
from calculations.decoupling.books import Books, Year
from calculations.decoupling.chain import Chain
from calculations.decoupling.filed import FiledStatement, continuing_rates
from calculations.decoupling.measuring import measured
from calculations.decoupling.what_if import WhatIf
from calculations.engine.interest import deposit_rate
from calculations.engine.months import add_months, last_day
from calculations.engine.rdm import trigger
from calculations.engine.rdm.case import CURRENT, Case, ContinuingRate, Correction, Group
from calculations.engine.rdm.doubts import Doubt
from calculations.engine.rdm.modified import Comparison
from calculations.engine.rdm.period import period_of
from calculations.engine.rdm.reconcile import reconcile
from calculations.engine.rdm.result import Period, TriggerMonth
from calculations.engine.rdm.scope import in_scope
from calculations.mechanisms.models import Mechanism, RateYear
from calculations.runs.methods import Asked
from filings.formats import listed, long_date, month_name
from filings.notice.calendar import ONE_DAY
from filings.refusal import Refusal, refuse_any
from filings.statements._record import overlap


@dataclass(frozen=True)
class Request:
    rate_year: int
    kind: Literal["year", "interim"] = "year"  # "year" is annual once the year is whole, and to date before
    effective: date | None = None
    through: date | None = None
    what_if: WhatIf | None = None
    corrects: Correction | None = None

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
    opening_classes: dict[str, dict[str, Decimal]] = field(default_factory=dict)  # each line, by class
    # By group, where its classes pay different earlier rates: the class whose bill `other_rates` describe.
    lead_classes: dict[str, str] = field(default_factory=dict)
    trigger_untested: str = ""  # why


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
        year = self.chain.opened(rate_year, self.books.year(rate_year, request.through, request.effective))
        untested = lacks_amount(year.terms, rate_year)
        refuse_any([untested] if untested and interim else [])
        case = year.case
        if request.what_if:
            case = request.what_if.applied(case, self.books, rate_year, year.through)
        if request.effective and not interim:
            case = replace(case, terms=replace(case.terms, effective=request.effective))
        doubts: list[Doubt] = []
        if request.corrects:
            case = correcting(case, request.corrects, self.books, rate_year, interim=interim)

        shared: tuple[TriggerMonth, ...] = ()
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
        is_partial = interim and case.terms.tests_each_group
        ledgers = reconcile(case, to_date=True).groups if is_partial else ()
        proposed = as_proposed(rate_year, case.terms, period, ledgers)
        beside = self._collecting(rate_year, case, period, proposed)
        groups = (
            replace(group, continuing=tuple(_continuing(beside, rate_year, group, period)))
            for group in case.terms.groups
        )
        lines = self.chain.placed(rate_year, case)
        case, _ = in_scope(replace(case, terms=replace(case.terms, groups=tuple(groups))), period)
        # Only the deposit rates that are used, so that next year's does not make this run stale.
        earning = period.earning_months(projected=case.terms.interest.projected)
        used = {deposit_rate(case.interest, month) for month in earning}
        case = replace(case, interest=tuple(rate for rate in case.interest if rate in used))
        if period.effective:
            doubts += self.chain.classes.given_a_rate(case, period.effective)
        other_rates = self._other_rates(case, period, proposed)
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
            other_rates=tuple(x for rates in other_rates.values() for x in next(iter(rates.values()))),
            opening_pages={line.name: line.page for line in lines},
            opening_classes={x.name: added(y.by_class for y in lines if y.name == x.name) for x in lines},
            trigger_untested=untested,
            lead_classes={name: next(iter(x)) for name, x in other_rates.items() if len(set(x.values())) > 1},
        )

    def _collecting(
        self, year: RateYear, case: Case, period: Period, proposed: FiledStatement
    ) -> list[FiledStatement]:
        """The filed rates that go on collecting what the new rate starts from, until it replaces any."""
        if period.effective is None:
            return []
        statements = statements_beside(self.books, year, "annual") if period.kind == "annual" else []
        if period.kind == "interim" or case.terms.corrects:
            statements += self.books.statements_of(year, period.kind)
        return once_filed(statements, proposed)

    def _other_rates(
        self, case: Case, period: Period, proposed: FiledStatement
    ) -> dict[str, dict[str, tuple[BilledRate, ...]]]:
        """By group, and then by each class that will pay its new rate."""
        if (day := period.starts) is None:
            return {}
        now = self.books.statements
        pairs = list(zip(now, once_filed(now, proposed), strict=True))

        def paid_by(name: str, group: Group) -> Iterator[BilledRate]:
            for statement, later in pairs:
                before, after = (
                    [
                        x.rate
                        for x in rates
                        if name in x.classes and x.unit == group.unit and x.is_billed_on(on)
                    ]
                    for rates, on in ((statement.rates, day - ONE_DAY), (later.rates, day))
                )
                for rate in dict.fromkeys(before + after):
                    yield BilledRate(group.name, statement.name, rate, rate in before, rate in after)

        return {
            group.name: {
                name: tuple(paid_by(name, group))
                for name in [x for x in group.classes if case.terms.is_open(x, period.recovery[0])]
                or group.classes
            }
            for group in case.terms.groups
        }

    def _doubts(
        self, rate_year: RateYear, year: Year, case: Case, beside: list[FiledStatement]
    ) -> Iterator[Doubt]:
        books = self.books
        if rate_year.first < year.terms.effective and (
            before := [t for t in books.all_terms if not t.modified and t.effective < year.terms.effective]
        ):
            yield Doubt(
                "terms.changed",
                f"The terms changed on {long_date(year.terms.effective)}, from those of "
                f"{before[-1].authority}. Those of {year.terms.authority} are used for the whole rate year.",
            )
        yield from self.chain.classes.doubts(case)
        yield from self.chain.doubts(rate_year, case)
        reported = {(entry.month, entry.service_class) for entry in case.collections}
        silent = [
            month_name(month)
            for month in rate_year.months
            if month <= year.through
            and any(
                _was_billed(books.statements, name, month) and (month, name) not in reported
                for name in case.terms.classes
                if case.terms.is_open(name, month)
            )
        ]
        if silent:
            message = (
                f"Filed rates were being billed in {listed(silent)}, but what they collected is not loaded."
            )
            yield Doubt("collections.missing", f"{message} It is counted as nothing.")
        after = add_months(year.through, 1)
        units = case.terms.units
        for statement in beside:
            live = [rate for rate in statement.rates if overlap((rate.starts, rate.ends), (after, None))]
            if strays := [
                f"{x} per {y.unit}" for y in live for x in y.classes if units.get(x, y.unit) != y.unit
            ]:
                message = (
                    f"{statement.name} still bills {listed(strays)}, and the forecast is in another unit."
                )
                yield Doubt("rate.unmatched", f"{message} Nothing is expected of it until the next true-up.")


def _continuing(
    beside: list[FiledStatement], year: RateYear, group: Group, period: Period
) -> Iterator[ContinuingRate]:
    for statement in beside:
        is_current = (statement.rate_year, statement.kind) == (year.pk, "interim")
        for rate in continuing_rates([statement], group, period.through):
            yield replace(rate, account=CURRENT) if is_current else rate


def _was_billed(statements: list[FiledStatement], service_class: str, month: date) -> bool:
    """On any day of the month."""
    rates = (rate for each in statements for rate in each.rates if service_class in rate.classes)
    return any(rate.rate and overlap((rate.starts, rate.ends), (month, last_day(month))) for rate in rates)


def statements_beside(books: Books, year: RateYear, kind: str) -> list[FiledStatement]:
    """The filed statements that come before a year's statement of this kind, and that it does not replace."""
    earlier = {None, *(each.pk for each in books.years if each.first < year.first)}
    own = books.statements_of(year, "interim") if kind == "annual" else []
    return [each for each in books.statements if each.rate_year in earlier] + own
