"""A Gas Supply Charge's tie-outs, and the bridge from the month before."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from datetime import date
from decimal import Decimal
from typing import Any

from calculations._review import stated
from calculations._review.impact import charge_or_credit
from calculations._review.typed import changes
from calculations.cases._evidence import with_gas_evidence
from calculations.engine._tie_outs import Cell, Evidence, Report, impossible_in, of_supply_charge
from calculations.engine.gas.cost import Case, supply_charge
from calculations.inputs.models import Subject
from calculations.runs._bridges import RateChange, Step, bridge
from calculations.runs._reviewing import Review, Standing, numbers_of
from calculations.runs.models import Run
from calculations.supply.models import GasSupply
from calculations.supply.preparing import Preparer
from calculations.supply.statement import STATEMENT_TYPE
from filings.formats import count_of, dollars, figure, long_date, rate
from filings.refusal import Problem, Refusal
from filings.tariff.models import Document


class SupplyReview(Review):
    statement = "gsc"

    def impossible(self, case: Any, result: Any) -> Iterable[Problem]:
        return impossible_in(case.case, result)

    def tie(self, run: Run) -> Report:
        case: Case = run.case.case
        numbered = replace(
            case, terms=replace(case.terms, statement_number=numbers_of(run, STATEMENT_TYPE)[0])
        )
        return of_supply_charge(numbered, run.result, _evidence(run))

    def with_evidence(self, run: Run, files: Mapping[str, bytes]) -> dict[str, bytes]:
        return with_gas_evidence(files, _evidence(run))

    def page_for(self, run: Run, cell: Cell) -> str:
        supply = GasSupply(pk=run.subject_id)
        if cell.label in ("factor_of_adjustment", "decimals"):
            return supply.get_absolute_url()
        return supply.worksheet_url(run.through, run.asked["actual"])

    def changes(self, run: Run) -> list[RateChange]:
        evidence = _evidence(run)
        before, last = evidence.last_rates.get(""), evidence.last_worksheet
        steps = list(_steps(last, run.case.case)) if last and supply_charge(last).charge == before else []
        moved = bridge(
            ("Last charge", before or Decimal(0)),
            steps,
            ("New charge", run.result.charge),
            rest="Since a charge that was not calculated here",
        )
        if before is None:
            moved = replace(moved, steps=())
        return [
            RateChange(
                "Gas Supply Charge", "therm", moved, stated.typical_usage(run.subject), before is not None
            )
        ]

    def dollars(self, run: Run) -> str:
        terms, result = run.case.case.terms, run.result
        span = f"{long_date(terms.forecast_from)} through {long_date(terms.forecast_through)}"
        words = [
            f"The charge rests on a cost of gas of {dollars(result.total_cost)} for {figure(result.therms)} "
            f"therms, forecast for {span}."
        ]
        for refund in Run.objects.filter(pk__in=run.case.refunds).order_by("pk"):
            amount, months = refund.result.amount, count_of(len(refund.case.terms.added_in), "month")
            words.append(
                f"It includes {rate(refund.result.rate)} per therm for a {charge_or_credit(amount)} "
                f"over {months}, which corrects the factor of adjustment."
            )
        return " ".join(words)

    def standings(self) -> Iterator[tuple[Subject, Standing]]:
        return ((each, Standing(STATEMENT_TYPE)) for each in GasSupply.objects.select_related("schedule"))


def evidence_for(prepare: Preparer, day: date, *, actual: bool, own: Run | None = None) -> Evidence:
    """The last statement that was filed; failing one, the month before's worksheet."""
    filed = [
        run
        for statement, run in prepare.statements
        if statement.state == Document.State.FILED
        and run != own
        and (statement.effective < day or (statement.effective == day and actual and run.kind == "monthly"))
    ]
    last: Case | None = filed[-1].case.case if filed else None
    if last is None and (earlier := prepare.before(day.replace(day=1))):
        try:
            supply_charge(last := prepare.month_of(earlier).case)
        except Refusal:
            last = None
    return Evidence(stated.thresholds_of(prepare.supply), last_worksheet=last)


def _evidence(run: Run) -> Evidence:
    prepare = Preparer(GasSupply.objects.select_related("schedule__company").get(pk=run.subject_id))
    case: Case = run.case.case
    evidence = evidence_for(prepare, case.terms.effective, actual=run.asked["actual"], own=run)
    billed = changes(
        prepare.supply.schedule, STATEMENT_TYPE, case.terms.effective, run.method.sheet(run).rates
    )
    last = [each.bridge.start[1] for each in billed if each.has_last]
    if evidence.last_worksheet and evidence.last_worksheet.terms.effective == case.terms.effective:
        last = [supply_charge(evidence.last_worksheet).charge]  # which it replaces from the same day
    number = numbers_of(run, STATEMENT_TYPE)[1]
    return replace(evidence, last_rates={"": last[0]} if last else {}, last_statement_number=number)


def _steps(last: Case, new: Case) -> Iterator[Step]:
    """One cause at a time takes its new figures, and the step is what that does to the charge."""
    prices = {each.name: each.rate for each in new.purchases}
    repeated = {each.name for each in new.purchases if each.rate != prices[each.name]}
    priced = tuple(
        x if x.name in repeated else replace(x, rate=prices.get(x.name, x.rate)) for x in last.purchases
    )
    quantities = ("delivered_dth", "transportation_dth", "interdepartmental_dth")
    volumes = replace(last.figures, **{name: getattr(new.figures, name) for name in quantities})
    stored = replace(volumes, withdrawn_dth=new.figures.withdrawn_dth, unit_cost=new.figures.unit_cost)
    causes: dict[str, dict[str, Any]] = {
        "Price": {"purchases": priced},
        "Volume": {"purchases": new.purchases, "figures": volumes},
        "Storage": {"figures": stored},
        "Incentives and other costs": {"figures": new.figures, "incentives": new.incentives},
        "Factor of adjustment": {"terms": new.terms},
        "Other charges and credits": {"additions": new.additions},
    }
    case = last
    for name, figures in causes.items():
        before, case = supply_charge(case).charge, replace(case, **figures)
        yield name, supply_charge(case).charge - before
