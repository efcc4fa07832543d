"""A reconciliation's tie-outs and bridges."""

from collections.abc import Iterable, Iterator
from datetime import date
from decimal import Decimal
from typing import Any

from calculations._review import stated
from calculations._review.impact import to_recover
from calculations._review.typed import changes
from calculations.engine._tie_outs import Evidence, Report, impossible_in, of_cost_recovery
from calculations.engine.cost_recovery import Purpose, Terms, reconcile
from calculations.engine.money import total
from calculations.engine.months import add_months
from calculations.inputs._stated import OPENING
from calculations.inputs.models import Subject
from calculations.intake._group_tables import tables_of
from calculations.intake._ledger_tables import CONTROL_TOTALS
from calculations.recording.services import statements_of
from calculations.recoveries.models import Recovery
from calculations.recoveries.preparing import Preparer
from calculations.runs._bridges import NO_LAST, Quotient, RateChange, Step, bridge, by_cause
from calculations.runs._reviewing import Review, Standing
from calculations.runs.models import Run
from filings.formats import dollars
from filings.refusal import Problem, Refusal
from filings.tariff.models import Document


class RecoveryReview(Review):
    statement = "recovery"

    def impossible(self, case: Any, result: Any) -> Iterable[Problem]:
        return impossible_in(case, result)

    def tie(self, run: Run) -> Report:
        terms: Terms = run.case.terms
        prepare = _prepare(run)
        tables, since, last = prepare.tables, add_months(terms.first, -12), _last_rate(run)
        earlier = {
            field: tuple(
                x
                for x in prepare._rows(terms, field)
                if x.month < terms.effective and (since <= x.month or field == "interest")
            )
            for field in tables_of(terms)
        }
        evidence = Evidence(
            stated.thresholds_of(run.subject),
            earlier,
            control_totals=tuple(x for x in tables[CONTROL_TOTALS.name] if x.month in terms.months),
            filed_rates=tuple(prepare._lines.unit_charges(terms)) if terms.purpose == Purpose.MFC else (),
            last_rates={} if last is None else {"": last},
            opening_balances=stated.stated_for(run.subject, terms.first).named(OPENING),
        )
        return of_cost_recovery(run.case, run.result, evidence)

    def year_of(self, run: Run) -> date:
        first: date = run.case.terms.first
        return first

    def changes(self, run: Run) -> list[RateChange]:
        terms, before = run.case.terms, _last_rate(run)
        if terms.purpose == Purpose.POR_TRUE_UP:
            return []
        filed = (
            other
            for statement, other in reversed(statements_of(run.subject))
            if statement.state == Document.State.FILED and statement.effective < terms.effective
        )
        last = next((_quotient(other) for other in filed if other.result.rate == before), None)
        steps = [("The last rate ends", Decimal(0) if last else -(before or Decimal(0)))]
        steps += by_cause(_quotient(run), last, decimals=terms.decimals)
        usage = stated.typical_usage(run.subject)
        if run.result.forward:
            return list(_by_group(run, steps, usage))
        start = (NO_LAST, Decimal(0)) if before is None else ("Last rate", before)
        moved = bridge(start, steps, ("New rate", run.result.rate), rest="Rounding")
        return [RateChange(str(run.subject), terms.unit, moved, usage, before is not None, is_added=True)]

    def dollars(self, run: Run) -> str:
        terms, result = run.case.terms, run.result
        subject = "The reconciliation is" if result.forward else "The new rate is"
        words = to_recover(subject, [result.amount], terms.effective, terms.until)
        if result.forward:
            approved = dollars(total(each.requirement for each in result.forward))
            words += f" The unit charges rest on approved amounts of {approved}."
        return words

    def standings(self) -> Iterator[tuple[Subject, Standing]]:
        for recovery in Recovery.objects.select_related("schedule__company").filter(ended=False):
            yield recovery, _standing(recovery)


def _standing(recovery: Recovery) -> Standing:
    """At the end of the latest period that is whole."""
    prepare = Preparer(recovery)
    for period in reversed(prepare.periods.values()):
        try:
            balance = reconcile(prepare({"period": period.pk, "purpose": recovery.purposes[-1]})).balance
        except Refusal:
            continue
        return Standing(recovery.series, balance=balance, through=period.last)
    return Standing(recovery.series)


def _prepare(run: Run) -> Preparer:
    return Preparer(Recovery.objects.select_related("schedule__company").get(pk=run.subject_id))


def _by_group(run: Run, steps: list[Step], usage: Decimal | None) -> Iterator[RateChange]:
    """`steps` are those of the reconciliation, which every group pays."""
    terms, result, lines = run.case.terms, run.result, _prepare(run)._lines
    for group in terms.paying_groups:
        last, whole = lines.last_before(terms.effective, group.classes), result.rate_of(group.name)
        line = lines.reconciliation_in(last) if last else None
        before = last.rate - line if last and line is not None else Decimal(0)
        start = ("Last rate", last.rate) if last else (NO_LAST, Decimal(0))
        own = [("Unit charges", whole - result.rate - before), *steps]
        moved = bridge(start, own, ("New rate", whole), rest="Rounding")
        yield RateChange(group.name or str(run.subject), terms.unit, moved, usage, last is not None)


def _last_rate(run: Run) -> Decimal | None:
    """Of a statement that also sets unit charges, the reconciliation alone."""
    if run.notice_days is None:
        return None
    if run.result.forward:
        earlier = [x for x in _prepare(run)._filed.rates if x.starts < run.case.terms.effective]
        return max(earlier, key=lambda each: each.starts).rate if earlier else None
    sheet = run.method.sheet(run)
    billed = changes(run.subject.schedule, sheet.type, sheet.header.effective, sheet.rates)
    return next((each.bridge.start[1] for each in billed if each.has_last), None)


def _quotient(run: Run) -> Quotient:
    result = run.result
    true_up = result.amount - result.owed + result.recovered - result.interest
    causes = {
        "Cost less revenue": result.owed - result.recovered,
        "True-up of earlier rates": true_up,
        "Interest": result.interest,
    }
    return Quotient(causes, result.quantity, result.rate)
