"""An RDM run's tie-outs and bridges."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal
from typing import Any

from calculations._review import stated
from calculations._review.impact import charge_or_credit, to_recover
from calculations.cases._evidence import with_rdm_evidence
from calculations.decoupling._authority import tie_authority
from calculations.decoupling._standing import standings
from calculations.decoupling.books import Books, _books_of
from calculations.decoupling.impact import Impact, impacts
from calculations.decoupling.importing import _EVIDENCE_AS_STORED
from calculations.decoupling.models import RecordedStatement
from calculations.decoupling.sheet import STATEMENT_TYPE
from calculations.engine._tie_outs import Cell, Evidence, Report, impossible_in, of_rdm
from calculations.engine.entries import Entry
from calculations.engine.money import total
from calculations.engine.months import add_months, last_day
from calculations.engine.rdm.case import Case
from calculations.engine.rdm.result import GroupResult, Recovery
from calculations.inputs._stated import OPENING, ORDER
from calculations.inputs.models import Subject
from calculations.intake._ledger_tables import ADJUSTMENT_TOTALS, CLASS_TOTALS, CONTROL_TOTALS
from calculations.mechanisms.models import Mechanism
from calculations.runs._bridges import NO_LAST, Bridge, Quotient, RateChange, bridge, by_cause
from calculations.runs._reviewing import Review, Standing, numbers_of
from calculations.runs.models import Run
from filings._units import scale_of
from filings.refusal import Problem


class DecouplingReview(Review):
    statement = "rdm"

    def impossible(self, case: Any, result: Any) -> Iterable[Problem]:
        return impossible_in(case.case, result)

    def tie(self, run: Run) -> Report:
        books, (number, _) = _books_of(run.subject_id), numbers_of(run, STATEMENT_TYPE)
        case: Case = run.case.case
        if run.bases.exists():
            case = replace(case, terms=replace(case.terms, statement_number=number))
        report, authority = of_rdm(case, run.result, _evidence(run, books)), tie_authority(run, books)
        return replace(
            report, tie_outs=report.tie_outs + authority.tie_outs, not_run=report.not_run + authority.not_run
        )

    def with_evidence(self, run: Run, files: Mapping[str, bytes]) -> dict[str, bytes]:
        return with_rdm_evidence(files, _evidence(run, _books_of(run.subject_id)))

    def page_for(self, run: Run, cell: Cell) -> str:
        books = _books_of(run.subject_id)
        if cell.table == "terms" and cell.label not in ("opening_balance", "continuing", "statement_number"):
            return books.terms_on(last_day(run.through)).get_absolute_url()
        return books.rate_year(run.asked["rate_year"]).get_absolute_url()

    def figures_asked(self, run: Run) -> dict[str, str]:
        groups = [each.group.name for each in run.result.groups]
        labels = {
            f"{ORDER}{x}": f"The order's targets for the year: {x or 'all classes'}" for x in ["", *groups]
        }
        return labels | {f"{OPENING}{x}": f"The general ledger's opening balance: {x}" for x in groups}

    def year_of(self, run: Run) -> date:
        first: date = run.case.case.terms.first
        return first

    def changes(self, run: Run) -> list[RateChange]:
        runs = {
            each.name: each.run
            for each in _books_of(run.subject_id).statements
            if each.run and each.kind == run.kind
        }
        return [_change(impact, run.kind, runs) for impact in impacts(run.case, run.result)]

    def recovered(self, run: Run) -> Bridge | None:
        groups = [each for each in run.result.groups if each.recovery]
        if not groups:
            return None
        balance, recoveries = total(x.balance for x in run.result.groups), [x.recovery for x in groups]
        steps = [
            (
                "Left in the ledger for the annual rate",
                total(x.starting_balance for x in recoveries) - balance,
            ),
            ("Filed rates, until the new one starts", -total(x.gap_expected for x in recoveries)),
            ("Interest, until the new rate starts", total(x.gap_interest for x in recoveries)),
            ("Filed rates that go on beside it", -total(x.expected for x in recoveries)),
            ("Projected interest", total(x.projected_interest for x in recoveries)),
        ]
        amount = "Amount to recover", total(x.amount for x in recoveries)
        return bridge(("Ledger balance", balance), steps, amount, rest="Deferred by the cap")

    def dollars(self, run: Run) -> str:
        period, recoveries = run.result.period, [x.recovery for x in run.result.groups if x.recovery]
        amounts = [each.amount for each in recoveries]
        words = to_recover("The new rates are", amounts, period.starts, period.until)
        if deferred := total(each.deferred for each in recoveries):
            words += f" The cap defers a further {charge_or_credit(deferred)}."
        if any(rate.after for rate in run.case.other_rates):
            words += " The rates shown include those of earlier statements that are still billed."
        return words

    def standings(self) -> Iterator[tuple[Subject, Standing]]:
        return standings()


def _evidence(run: Run, books: Books) -> Evidence:
    case: Case = run.case.case
    terms, year = case.terms, books.rate_year(run.asked["rate_year"])
    stored, own = books.terms_on(last_day(run.through)), stated.stated_for(books.mechanism, terms.first)
    since, names = add_months(terms.first, -12), {"", *terms.classes, *(each.name for each in terms.groups)}

    def rows(table: str, first: date, last: date) -> tuple[Entry, ...]:
        known = terms.counted + terms.excluded if table == "billed" else ("",)
        return tuple(
            x for x in books.rows(table, first, last) if x.service_class in names and x.label in known
        )

    earlier = {table: rows(table, since, add_months(terms.first, -1)) for table in ("billed", "customers")}
    limits = stated.thresholds_of(books.mechanism)
    return Evidence(
        stated.with_terms(limits, surcharge_percent=stored.surcharge_percent, far_percent=stored.far_percent),
        earlier=earlier
        | {"targets": (*rows("targets", since, add_months(terms.first, -1)), *_targets_to_come(books, run))}
        | {"forecast": rows("forecast", since, add_months(run.effective or run.through, -1))}
        | {"interest": rows("interest", date.min, terms.first)},
        control_totals=tuple(
            x for table in (CONTROL_TOTALS, CLASS_TOTALS) for x in rows(table.name, terms.first, run.through)
        ),
        adjustment_totals=books.rows(ADJUSTMENT_TOTALS.name, date.min, run.through),
        order_totals={name: x for name, x in own.named(ORDER).items() if name in names},
        filed_rates=tuple(filed_rates(books, terms.classes, run.result.period.months)),
        sales=rows("sales", since, run.through),
        last_rates={
            x.result.group.name: x.before - (x.after - x.new_rate)
            for x in impacts(run.case, run.result)
            if x.other_rates
        },
        opening_balances={name: x for name, x in own.named(OPENING).items() if name in names - {""}},
        plan_year=year.plan_year if year == books.years[0] else 1,  # a later year opens with what was carried
        last_statement_number=numbers_of(run, STATEMENT_TYPE)[1],
    )


def _targets_to_come(books: Books, run: Run) -> Iterator[Entry]:
    """A part year holds its own months alone, and the order's total is for the whole."""
    terms, year = run.case.case.terms, books.rate_year(run.asked["rate_year"])
    for each in books.targets(year, books.terms_on(last_day(run.through))):
        if each.month > run.through and each.service_class in terms.classes:
            yield each


def rates_of_every_class(mechanism: Mechanism, months: Sequence[date]) -> Iterator[Entry]:
    return filed_rates(Books(mechanism), mechanism.intake.known_names()["class"], months)


def filed_rates(books: Books, classes: Iterable[str], months: Sequence[date]) -> Iterator[Entry]:
    """Weighted by days, as the bills were."""
    rates = [rate for each in books.statements for rate in each.rates]
    # A case folder does not say when its continuing rates began.
    imported = RecordedStatement.objects.filter(mechanism=books.mechanism, evidence__in=_EVIDENCE_AS_STORED)
    if books.years and min(months) <= books.years[0].last and imported.exists():
        return
    for month in months:
        days = [month + timedelta(days=n) for n in range(last_day(month).day)]
        billed = [(rate, count) for rate in rates if (count := sum(map(rate.is_billed_on, days)))]
        for name in classes:
            if own := [x.rate * count / len(days) for x, count in billed if name in x.classes]:
                yield Entry(month, name, "", round(sum(own, Decimal(0)), 10))


def _change(impact: Impact, kind: str, runs: Mapping[str, Run]) -> RateChange:
    """Against the run whose rate this one replaces, where that was for the same classes."""
    group, last = impact.result.group, None
    for ending in (
        each for each in impact.other_rates if each.before and not each.after and each.source in runs
    ):
        for old in runs[ending.source].result.groups:
            if (
                set(old.group.classes) == set(group.classes)
                and old.recovery
                and old.recovery.rate == ending.rate
            ):
                last = _quotient(old, old.recovery, kind)
    others = impact.after - impact.new_rate - impact.before + (last.rate if last else 0)
    steps = [("Filed rates that end" if impact.after == impact.new_rate else "Other filed rates", others)]
    if recovery := impact.result.recovery:
        steps += by_cause(
            _quotient(impact.result, recovery, kind),
            last,
            decimals=group.decimals,
            scale=scale_of(group.unit),
        )
    name = f"{group.name}, for {impact.lead_class}" if impact.lead_class else group.name
    has_last = any(each.before for each in impact.other_rates)
    start = "Last rate billed" if has_last else NO_LAST, impact.before
    moved = bridge(start, steps, ("New rate billed", impact.after), rest="Rounding")
    return RateChange(
        name, group.unit, moved, impact.typical_usage, has_last, is_added=True, explained=str(impact.index)
    )


def _quotient(result: GroupResult, recovery: Recovery, kind: str) -> Quotient:
    expected, later = (
        recovery.gap_expected + recovery.expected,
        recovery.gap_interest + recovery.projected_interest,
    )
    if kind == "annual":
        true_up, interest = result.group.opening_balance - result.collected, result.interest
    else:
        true_up = -total(month.current_collected for month in result.ledger)
        interest = total(month.current.interest for month in result.ledger)
    causes = {
        "Variance": result.variance,
        "True-up of earlier rates": true_up - expected,
        "Interest": interest + later,
    }
    causes["Held back by the terms"] = recovery.amount - total(causes.values())
    return Quotient(causes, recovery.quantity, recovery.rate)
