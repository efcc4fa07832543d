"""Every tie-out of a revenue decoupling reconciliation."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal

from calculations.engine._tie_outs.evidence import NO_EVIDENCE, Evidence
from calculations.engine._tie_outs.rates import tie_deposit_rates, tie_number, tie_opening
from calculations.engine._tie_outs.rdm_adjustments import Adjustments
from calculations.engine._tie_outs.rdm_collections import Collections, tie_filed_rates
from calculations.engine._tie_outs.rdm_rates import tally_for, tie_prices, tie_rates
from calculations.engine._tie_outs.rdm_revenue import tie_copied_targets, tie_targets
from calculations.engine._tie_outs.report import TERMS, Cell, Report, Rule
from calculations.engine._tie_outs.series import Values, by_class, same_season, values_of
from calculations.engine._tie_outs.tables import Monthly
from calculations.engine.entries import Entry
from calculations.engine.interest import deposit_rate
from calculations.engine.money import ZERO, total
from calculations.engine.months import add_months, months_through
from calculations.engine.rdm.case import Adjustment, Case
from calculations.engine.rdm.result import Result
from calculations.engine.rdm.scope import in_scope
from filings.formats import dollars, month_name

_ORDER = Rule("input.order", "Targets against the order's yearly total", "", ("targets",))
_STRAY = Rule("input.year", "Rows that were left out against the rate year", "Is the year mistyped?")
_PLAN = Rule("opening.plan", "The opening balance and statement number against the plan year")
_FEW = 3  # months outside the rate year. More are a history, and no slip


def of_rdm(case: Case, result: Result, evidence: Evidence = NO_EVIDENCE) -> Report:
    """The case's rows that the calculation left out serve as history, beside the evidence's."""
    return _Reconciliation(case, result, evidence).report()


class _Reconciliation:
    def __init__(self, case: Case, result: Result, evidence: Evidence) -> None:
        self.case, self.result, self.evidence, self.limits = case, result, evidence, evidence.thresholds
        self.terms, self.period = case.terms, result.period
        self.used, _ = in_scope(case, result.period)
        self.tally = tally_for(result)
        self.units = case.terms.units
        self.allowed: dict[str, dict[date, Decimal]] = {}
        self.adjusted: dict[str, dict[date, Decimal]] = {}
        for row in (row for group in result.groups for month in group.ledger for row in month.classes):
            if self.terms.is_open(row.service_class, row.month):
                self.allowed.setdefault(row.service_class, {})[row.month] = row.allowed
            due = row.target - row.year_end_true_up - row.revenue_adjustments
            self.adjusted.setdefault(row.service_class, {})[row.month] = due

    def report(self) -> Report:
        tally, evidence = self.tally, self.evidence
        self._strays()
        self._revenue()
        forecast = self._forecast()
        months = self.period.earning_months(projected=self.terms.interest.projected)
        rates = filter(None, (deposit_rate(self.case.interest, month) for month in months))
        tie_deposit_rates(tally, self.limits, rates, self._known("interest"))
        explained = tie_filed_rates(
            tally, self.used.collections, evidence, self._known("forecast"), self.units, self.period.months
        )
        for group in self.result.groups:
            tie_opening(tally, group.group.name, group.group.opening_balance, evidence)
            Collections(
                tally, self.limits, self.case, self.period, group, forecast, self.allowed, explained
            ).tie()
        self._plan_year()
        tie_number(tally, self.terms.statement_number, evidence)
        tie_rates(tally, self.result, evidence)
        return tally.report()

    def _known(self, table: str) -> list[Entry]:
        own: tuple[Entry, ...] = getattr(self.case, table)
        covered = {(entry.service_class, entry.month) for entry in own}
        earlier = self.evidence.earlier.get(table, ())
        return [*(entry for entry in earlier if (entry.service_class, entry.month) not in covered), *own]

    def _table(self, name: str, title: str) -> Monthly:
        used, known = getattr(self.used, name), self._known(name)
        if name == "billed":
            used, known = ([e for e in rows if e.label in self.terms.counted] for rows in (used, known))
        return Monthly(self.tally, self.limits, name, title, used, known, self.units)

    def _revenue(self) -> None:
        billed, targets = self._table("billed", "Billed revenue"), self._table("targets", "Targets")
        customers = self._table("customers", "Customer counts")
        if self.terms.per_customer:
            customers.worth = lambda cell: _at(targets.values, cell)
            targets.worth = lambda cell: _at(customers.values, cell)
        for table in (billed, targets, customers):
            table.against_size()
        customers.against_own_level()
        totals = (each for each in self.evidence.control_totals if each.label in ("", "billed"))
        billed.against_ledger(totals, months_through(self.terms.first, self.terms.last_target_month))
        self._order(targets)
        billed.for_components()

        def is_flat(entry: Entry) -> bool:
            """Unmetered load can bill the same each month, and its targets then say so."""
            return len(set(targets.values.get(entry.service_class, {}).values())) == 1

        billed.for_copies(is_flat)
        targets.for_lone_copies()
        tie_copied_targets(billed, targets, self.allowed, by_class(self.used.billed))
        Adjustments(self.tally, self.evidence, self.result, self.used.adjustments, self.allowed).tie()
        # A class that pays a derived rate counts toward its group's target, and may have none of its own.
        paying = {name for group in self.terms.groups for name in group.classes}
        own = {name: x for name, x in self.allowed.items() if name in paying or any(x.values())}
        tie_targets(billed, own, {name: self.adjusted[name] for name in own}, targets.own)
        for table in (billed, targets, customers):
            table.against_last_year()

    def _order(self, targets: Monthly) -> None:
        if not self.evidence.order_totals:
            self.tally.skip(_ORDER, "the order's totals were not given.")
        year = months_through(self.terms.first, self.terms.last_target_month)
        groups = {group.name: group.members for group in self.terms.groups} | {"": self.terms.classes}
        for name, ordered in self.evidence.order_totals.items():
            classes = (name,) if name in self.terms.classes else groups.get(name, ())
            rows = [e for e in targets.rows if e.service_class in classes and e.month in year]
            if {entry.month for entry in rows} < set(year) and self.period.through < year[-1]:
                self.tally.skip(_ORDER, "the targets of the whole year are not at hand.", name)
                continue
            value = total(entry.value for entry in rows)
            # Each month of an order is rounded, to the dollar or, per customer, to the cent.
            slack = self.limits.control_dollars * len(rows) / (200 if self.terms.per_customer else 2)
            cell = Cell("targets", name, origin=rows[0].origin) if rows else Cell("targets", name)
            targets.record(_ORDER, cell, value, ordered, abs(value - ordered) <= slack)

    def _strays(self) -> None:
        """A row with a mistyped year is left out in silence, and can even turn a whole year into a part."""
        terms = self.terms
        due = months_through(terms.first, min(add_months(self.period.through, _FEW), terms.last))
        history = {entry.month for entry in self.case.billed}
        for table in ("billed", "collections", "adjustments"):
            used = set(getattr(self.used, table))
            rows = [e for e in getattr(self.case, table) if e not in used]
            rows = [
                e for e in rows if not terms.first <= e.month <= terms.last and e.label not in terms.excluded
            ]
            present = {(e.service_class, e.label, e.month.month) for e in used}
            for entry in rows:
                others = {each.month for each in rows if each.service_class == entry.service_class}
                meant = next((month for month in due if month.month == entry.month.month), None)
                if table == "adjustments":
                    alone = entry.month not in history and entry.label != Adjustment.MIGRATION_IN
                else:
                    alone = len(others) <= _FEW or not used
                if meant and alone and (entry.service_class, entry.label, meant.month) not in present:
                    cell = Cell.of(table, entry)
                    sentence = (
                        f"{dollars(entry.value)} for {cell} is outside the rate year and was left out, "
                    )
                    sentence += f"while {month_name(meant)} has no such row."
                    self.tally.record(_STRAY, cell, entry.value, ZERO, False, sentence=sentence)

    def _forecast(self) -> dict[str, dict[date, Decimal]]:
        forecast = self._table("forecast", "The forecast")
        if self.period.recovery:
            forecast.against_size()
            tie_prices(self.tally, self.result, self.limits)
            months = months_through(
                add_months(self.period.through, 1), add_months(self.period.recovery[-1], 1)
            )
            seasons = {
                name: {m: size for m in months if (size := same_season(values, m)) is not None}
                for name, values in self._yearly_targets().items()
            }
            advice = "Look for a digit out of place, or rows swapped."
            rule = forecast.rule("input.month", "the seasons of the targets", advice, "targets", "billed")
            forecast.against_pattern(rule, seasons, self.limits.far_percent)
            forecast.against_last_year()
            forecast.against_sales({n: values_of(x) for n, x in by_class(self.evidence.sales).items()})
            forecast.for_lone_copies()
            forecast.against_neighbours()
        return forecast.values

    def _yearly_targets(self) -> dict[str, dict[date, Decimal]]:
        rows = (e for e in self.case.targets if self.terms.first <= e.month <= self.terms.last)
        return {name: values_of(series) for name, series in by_class(rows).items()}

    def _plan_year(self) -> None:
        year, number = self.evidence.plan_year, self.terms.statement_number
        opening = total(abs(group.opening_balance) for group in self.terms.groups)
        billing = any(group.continuing for group in self.terms.groups)
        if year is None:
            self.tally.skip(_PLAN, "the plan year was not given.")
        else:
            sentence = f"Plan year {year} opens with no balance. Enter what the year before closed at."
            cell, held = Cell(TERMS, label="opening_balance"), year <= 1 or bool(opening)
            self.tally.record(_PLAN, cell, opening, ZERO, held, sentence=sentence)
        if number is not None and (billing or (year or 1) > 1):
            why = "an earlier statement is still billed" if billing else f"it is for plan year {year}"
            cell, sentence = (
                Cell(TERMS, label="statement_number"),
                f"This is Statement No. {number}, but {why}.",
            )
            self.tally.record(
                _PLAN, cell, Decimal(number), Decimal(2), number > 1, measure="number", sentence=sentence
            )


def _at(values: Mapping[str, Values], cell: Cell) -> Decimal | None:
    return values.get(cell.service_class, {}).get(cell.month) if cell.month else None
