"""A surcharge's tie-outs and bridges."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from decimal import Decimal
from functools import cached_property
from typing import Any

from django.urls import reverse

from calculations._review import stated, typed
from calculations._review.impact import charge_or_credit, to_recover
from calculations.cases._surcharge import case_files
from calculations.engine._surcharge.case import Case, Group
from calculations.engine._surcharge.result import GroupResult, Result
from calculations.engine._tie_outs import Cell, Evidence, Mismatch, Report, impossible_in, of_surcharge
from calculations.engine.entries import Entry
from calculations.engine.money import ZERO, cents, rounded, total
from calculations.engine.months import add_months, last_day, month_of, months_through
from calculations.inputs._stated import OPENING, ORDER
from calculations.inputs.models import Subject
from calculations.intake._ledger_tables import CONTROL_TOTALS
from calculations.intake._surcharge_tables import COLLECTIONS, FORECAST
from calculations.recoveries._surcharges.billed import Billed
from calculations.recoveries._surcharges.books import Books
from calculations.recoveries._surcharges.findings import earlier_runs
from calculations.recoveries._surcharges.models import Surcharge
from calculations.recoveries._surcharges.preparing import Preparer, prepared
from calculations.runs._bridges import NO_LAST, Bridge, Quotient, RateChange, bridge, by_cause
from calculations.runs._reviewing import Review, Standing
from calculations.runs.models import Run
from filings._units import scale_of, unit_key
from filings.notice.calendar import today
from filings.refusal import Problem, Refusal


@dataclass(frozen=True)
class _Several(Report):
    """One charge's failure explains none of another's."""

    parts: tuple[Report, ...] = ()

    @cached_property
    def warnings(self) -> tuple[Mismatch, ...]:
        return tuple(each for part in self.parts for each in part.warnings)


@dataclass(frozen=True)
class _Charge:
    """One charge of a run, with what is known of it today."""

    run: Run
    books: Books
    case: Case
    result: Result
    last: tuple[Case, Result] | None

    @property
    def prefix(self) -> str:
        return f"{self.books.charge}: " if self.run.case.charges[1:] else ""

    def last_rate(self, group: Group) -> Billed | None:
        """Where its classes paid different rates, the first class's."""
        record = self.books.record
        day = record.last_day_before(self.case.terms.effective)
        billed = (each for name in group.classes for each in record.rates(self.books.charge, name, day))
        return next((each for each in billed if unit_key(each.unit) == unit_key(group.unit)), None)

    def evidence(self) -> Evidence:
        terms, inputs = self.case.terms, self.books.inputs
        start = terms.first or terms.gap_from or month_of(terms.effective)
        before = months_through(add_months(start, -12), add_months(start, -1))
        own = stated.stated_for(self.run.subject, _year_of(self.run))
        used = {part.allocator for part in terms.parts}
        series = self.books.charge.terms_on(terms.effective).interest_series
        earlier = {
            "costs": inputs.actual_costs([x for x in before if x >= self.books.charge.begins]),
            "collections": inputs.rows(COLLECTIONS.name, before),
            "forecast": inputs.rows(FORECAST.name, (*before, *terms.period, *terms.gap)),
            "interest": [x for x in inputs.interest_series.get(series, ()) if x.month <= terms.until],
            "allocators": [
                entry
                for each in inputs.allocators
                if each.name in used and each.effective <= terms.effective
                for entry in inputs.entries_of(each)
            ],
        }
        return Evidence(
            stated.thresholds_of(self.run.subject),
            {name: tuple(rows) for name, rows in earlier.items()},
            control_totals=tuple(inputs.rows(CONTROL_TOTALS.name, terms.period)),
            order_totals=own.named(ORDER + self.prefix),
            opening_balances=own.named(OPENING + self.prefix),
            filed_rates=tuple(self._filed_rates()),
            last_rates={x.name: last.rate for x in terms.groups if (last := self.last_rate(x))},
            last_parts=dict(self._last_parts()),
        )

    def _last_parts(self) -> Iterator[tuple[str, Decimal]]:
        """For as many months as this rate has."""
        if self.last and not self.case.terms.closing:
            last, months = self.last[0].terms, self.case.terms.recovery_months
            for part, taken in zip(last.parts, self.last[1].taken, strict=True):
                if taken:
                    yield part.name, cents(taken * months / last.recovery_months)

    def _filed_rates(self) -> Iterator[Entry]:
        """Weighted by days, as the bills were."""
        record, charge = self.books.record, self.books.charge
        for month in self.case.terms.period:
            days = [month + timedelta(days=step) for step in range(last_day(month).day)]
            for group in self.case.terms.groups:
                for name in group.classes:
                    ends = [record.rates(charge, name, day) for day in (days[0], days[-1])]
                    daily = ends[:1] if ends[0] == ends[1] else [record.rates(charge, name, x) for x in days]
                    if own := [
                        x.rate for each in daily for x in each if unit_key(x.unit) == unit_key(group.unit)
                    ]:
                        yield Entry(month, name, "", rounded(sum(own, Decimal(0)) / len(daily), 10))

    def report(self) -> Report:
        found = of_surcharge(self.case, self.result, self.evidence())
        # The filing's own checks hold its number against the register.
        found = replace(found, not_run=tuple(each for each in found.not_run if "number" not in each.title))
        if not self.prefix:
            return found
        return Report(
            tuple(
                replace(
                    each,
                    rule=replace(each.rule, title=self.prefix + each.rule.title),
                    sentence=each.sentence and self.prefix + each.sentence,
                )
                for each in found.tie_outs
            ),
            tuple(replace(each, title=self.prefix + each.title) for each in found.not_run),
            found.groups,
        )

    def changes(self) -> Iterator[RateChange]:
        usage = {
            x.name: x.typical_usage for x in self.books.charge.terms_on(self.case.terms.effective).group_rows
        }
        earlier = {x.name: x for x in self.last[1].groups} if self.last else {}
        for group, own in zip(self.case.terms.groups, self.result.groups, strict=True):
            before, old = self.last_rate(group), earlier.get(group.name)
            last = _quotient(old) if old and before and old.rate == before.rate else None
            start = ("Last rate", before.rate) if before else (NO_LAST, Decimal(0))
            steps = [("The last rate ends", Decimal(0) if last else -start[1])]
            steps += by_cause(_quotient(own), last, decimals=group.decimals, scale=scale_of(group.unit))
            moved = bridge(start, steps, ("New rate", own.rate), rest="Rounding")
            typical = usage.get(group.name) or stated.typical_usage(self.run.subject)
            yield RateChange(
                self.prefix + group.name, group.unit, moved, typical, bool(before), is_added=True
            )


def _charges(run: Run) -> list[_Charge]:
    prepare, found = prepared(run.subject_id), []
    for case, result in zip(run.case.charges, run.result.charges, strict=True):
        books = prepare.books[case.charge]
        last = next(earlier_runs(prepare.filed, books.charge, case.terms.effective), None)
        found.append(_Charge(run, books, case, result, last))
    return found


def _year_of(run: Run) -> date:
    return month_of(run.case.terms.effective)


def _interest(group: GroupResult) -> Decimal:
    return group.interest + total(month.account.interest for month in group.gap) + group.projected


def _quotient(group: GroupResult) -> Quotient:
    causes = {
        "Costs to come": group.allocated,
        "True-up": group.true_up - _interest(group),
        "Interest": _interest(group),
        "Held back by the limit": ZERO - group.deferred,
    }
    return Quotient(causes, group.quantity, group.rate)


def _totals(run: Run) -> list[RateChange]:
    sheet = run.method.sheet(run)
    return typed.changes(run.subject.schedule, sheet.type, sheet.header.effective, sheet.rates)


class SurchargeReview(Review):
    statement = "surcharge"

    def impossible(self, case: Any, result: Any) -> list[Problem]:
        pairs = zip(case.charges, result.charges, strict=True)
        return [problem for pair in pairs for problem in impossible_in(*pair)]

    def tie(self, run: Run) -> Report:
        if run.case.gathered:
            return typed.report_on(_totals(run))
        parts = tuple(each.report() for each in _charges(run))
        tie_outs = tuple(each for part in parts for each in part.tie_outs)
        return _Several(tie_outs, tuple(each for part in parts for each in part.not_run), parts=parts)

    def with_evidence(self, run: Run, files: Mapping[str, bytes]) -> dict[str, bytes]:
        return case_files(run.case, [each.evidence() for each in _charges(run)])

    def page_for(self, run: Run, cell: Cell) -> str:
        if cell.table in ("allocators", "interest"):
            return reverse("allocators", args=[run.subject.schedule.company_id])
        return super().page_for(run, cell)

    def changes(self, run: Run) -> list[RateChange]:
        own = [change for each in _charges(run) for change in each.changes()]
        if run.case.is_alone:
            return own
        return [*(replace(each, name=f"Total, {each.name}") for each in _totals(run)), *own]

    def recovered(self, run: Run) -> Bridge | None:
        groups: Sequence[GroupResult] = [group for each in run.result.charges for group in each.groups]
        gap = [month for group in groups for month in group.gap]
        steps = [
            ("Costs until the new rate", total(month.costs for month in gap)),
            (
                "Expected of the rate in force",
                -total([*(x.collected for x in gap), *(x.expected for x in groups)]),
            ),
            ("Interest to come", total(_interest(each) - each.interest for each in groups)),
            ("Costs of the rate's own months", total(each.allocated for each in groups)),
            ("Held back by the limit", -total(each.deferred for each in groups)),
        ]
        start, end = total(each.balance for each in groups), total(each.amount for each in groups)
        return (
            bridge(("Ledger balance", start), steps, ("Amount recovered", end), rest="Other")
            if groups
            else None
        )

    def dollars(self, run: Run) -> str:
        words = []
        for case, result in zip(run.case.charges, run.result.charges, strict=True):
            subject = "The new rates are" if run.case.is_alone else f"The rates of the {case.terms.title} are"
            amounts = [each.amount for each in result.groups]
            words.append(to_recover(subject, amounts, case.terms.effective, case.terms.until))
            if deferred := total(each.deferred for each in result.groups):
                words.append(f"The {result.limited_by} defers a {charge_or_credit(deferred)}.")
        if run.case.gathered:
            words.append("Its totals include the rates of other statements, which give their own amounts.")
        return " ".join(words)

    def year_of(self, run: Run) -> date | None:
        return _year_of(run) if run.case.charges else None

    def figures_asked(self, run: Run) -> dict[str, str]:
        labels = {}
        for charge in _charges(run):
            for name in (charge.prefix + each.name for each in charge.case.terms.parts):
                labels[ORDER + name] = f"The order's amount for this rate's months: {name}"
            for name in (charge.prefix + each.name for each in charge.case.terms.groups):
                labels[OPENING + name] = f"The general ledger's opening balance: {name}"
        return labels

    def standings(self) -> Iterator[tuple[Subject, Standing]]:
        for lead in Surcharge.objects.filter(printed_with=None).select_related("schedule__company"):
            yield lead, _standing(Preparer(lead))


def _standing(prepare: Preparer) -> Standing:
    """Of all the charges on the statement, each as far as its figures are in."""
    try:
        latest = [each.to_date(today())[-1] for each in prepare.books.values()]
    except Refusal as refusal:
        return Standing(prepare.lead.type, problem=str(refusal.problems[0]))
    if not latest:
        return Standing(prepare.lead.type)
    balance = total(amount for each in latest for _, amount in each.balances)
    return Standing(
        prepare.lead.type, balance=balance, through=add_months(min(x.following for x in latest), -1)
    )
