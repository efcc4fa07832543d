"""Every tie-out of a surcharge."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from statistics import median

from calculations.engine._surcharge.case import Case, Group, Part
from calculations.engine._surcharge.months import billed_in, earning_months, payers
from calculations.engine._surcharge.remarks import forecast_used
from calculations.engine._surcharge.result import GroupResult, Result
from calculations.engine._surcharge.sharing import is_allocated, version_on, weights_of
from calculations.engine._tie_outs.evidence import NO_EVIDENCE, Evidence
from calculations.engine._tie_outs.rates import (
    EVERY_TABLE,
    LAST_RATE,
    NO_LAST_RATE,
    tie_deposit_rates,
    tie_number,
    tie_opening,
)
from calculations.engine._tie_outs.rdm_collections import tie_filed_rates
from calculations.engine._tie_outs.report import TERMS, Cell, Quotient, Report, Rule, Tally
from calculations.engine._tie_outs.series import FEWEST, Values, by_class, near, values_of
from calculations.engine._tie_outs.surcharge_collections import Collections
from calculations.engine._tie_outs.surcharge_tables import tie_allocators, tie_costs
from calculations.engine._tie_outs.tables import Monthly
from calculations.engine.entries import Entry
from calculations.engine.interest import deposit_rate
from calculations.engine.money import ZERO, total
from calculations.engine.months import months_through
from filings._units import is_percent, scale_of
from filings.formats import dollars, listed, month_name

_ORDER = Rule("part.order", "A part's amount against the order")
_LAST = Rule("part.moved", "What is taken of a part against last time", "", (TERMS,))
_OWN_COSTS = Rule(
    "part.costs",
    "What is taken of a part against its own costs",
    "Check the amount, the months that it is spread over, and the costs.",
    (TERMS, "costs"),
)
_DUE = Rule("input.missing", "Costs against the months that should have them", "", ("costs",))
_PERIOD = Rule(
    "input.target",
    "A group's costs against its collections",
    "Check both against the ledger.",
    ("costs", "collections", "allocators", "forecast"),
)
_OPENING = Rule("opening.large", "The opening balance against the most that is usual", "", EVERY_TABLE)
_RUNS_ON = Rule("rate.continuing", "Continuing rates against the effective date", "", (TERMS, "collections"))
_FILED = Rule("rate.continuing", "Continuing rates against the filed rates")
_LARGE = Rule(
    "rate.large", "The rate against the most that is usual", "Is the forecast in its unit?", EVERY_TABLE
)
_ROUNDING = Rule(
    "rate.rounding",
    "What the rounded rate collects against the amount",
    "Are its decimals right?",
    EVERY_TABLE,
)
_WHOLE = Rule("rate.moved", "The amount against what the continuing rates would collect", "", EVERY_TABLE)


def of_surcharge(case: Case, result: Result, evidence: Evidence = NO_EVIDENCE) -> Report:
    """The case's rows that the calculation left out serve as history, beside the evidence's."""
    return _Surcharge(case, result, evidence).report()


class _Surcharge:
    def __init__(self, case: Case, result: Result, evidence: Evidence) -> None:
        self.case, self.result, self.evidence, self.limits = case, result, evidence, evidence.thresholds
        self.terms = case.terms
        self.groups = list(zip(case.terms.groups, result.groups, strict=True))
        self.units = {name: x.unit for group, _ in self.groups for x in group.rates for name in x.classes}
        # A slip in a part moves every rate. Its effect is told for the group that owes most.
        self.largest = max(range(len(self.groups)), key=lambda n: abs(_owed(result.groups[n])))
        quotients: dict[str, Quotient] = {}
        for place, (group, own) in enumerate(self.groups):
            names = (group.name, *group.members, *([""] if place == self.largest else []))
            quotient = Quotient(group.name, group.unit, own.amount, own.quantity, group.decimals)
            quotients |= {} if result.limited_by else dict.fromkeys(names, quotient)
        self.tally = Tally(quotients, ((group.name, group.members) for group, _ in self.groups))

    def report(self) -> Report:
        terms, tally, evidence = self.terms, self.tally, self.evidence
        self._costs()
        forecast = self._forecast()
        self._allocators(forecast)
        self._collections(forecast)
        if self.case.interest:
            rates = filter(None, (deposit_rate(self.case.interest, month) for month in earning_months(terms)))
            known = (*evidence.earlier.get("interest", ()), *self.case.interest)
            tie_deposit_rates(tally, self.limits, rates, known, called="interest rate")
        for part, taken in zip(terms.parts, self.result.taken, strict=True):
            self._part(part, taken)
        for group, own in self.groups:
            self._period(group, own)
            self._opening(group, own)
            self._continuing(group)
        tie_number(tally, terms.statement_number, evidence)
        self._whole()
        for group, own in self.groups:
            self._rate(group, own)
        return tally.report()

    def _table(self, name: str, title: str, used: Sequence[Entry]) -> Monthly:
        own = getattr(self.case, name)
        covered = {(row.service_class, row.label, row.month) for row in own}
        earlier = (
            x
            for x in self.evidence.earlier.get(name, ())
            if (x.service_class, x.label, x.month) not in covered
        )
        return Monthly(self.tally, self.limits, name, title, used, [*earlier, *own], self.units)

    def _worth(self, name: str) -> Decimal | None:
        """What the largest group owes of a dollar of this part."""
        for part in (part for part in self.terms.parts if part.name == name):
            weights = weights_of(part, self.terms.effective, self.case)
            if weights[self.largest]:
                return weights[self.largest] / total(weights)
        return None

    def _costs(self) -> None:
        terms = self.terms
        months = (*terms.period, *terms.gap)
        costs = self._table("costs", "Costs", [row for row in self.case.costs if row.month in months])
        costs.worth = lambda cell: self._worth(cell.label)
        if not months:
            return
        tie_costs(costs, self.evidence.control_totals, terms.period)
        for part in terms.parts:
            have = {row.month for row in costs.entries if row.label == part.name}
            if not have or 4 * len(have & set(terms.period)) < 3 * (len(terms.period) - 1):
                continue  # it is new, or its costs come and go
            # A part with no amount is lagged, or has ended, and so has no estimates for the gap.
            due = months if part.amount else terms.period if len(have) >= FEWEST else ()
            absent = [month for month in due if month not in have and not min(have) < month < max(have)]
            sentence = (
                f"{part.name} has no costs for {listed(map(month_name, absent))}, which count as nothing."
            )
            cell, wanted = Cell("costs", label=part.name), Decimal(len(due))
            if due:
                self.tally.record(
                    _DUE, cell, wanted - len(absent), wanted, not absent, measure="number", sentence=sentence
                )

    def _forecast(self) -> Monthly:
        forecast = self._table("forecast", "The forecast", forecast_used(self.case))
        forecast.against_size()
        advice = "Look for a digit out of place, or rows swapped."
        rule = forecast.rule("input.month", "the seasons of the other classes", advice)
        forecast.against_pattern(rule, _seasons(forecast), self.limits.far_percent)
        forecast.against_last_year()
        forecast.against_sales({name: values_of(x) for name, x in by_class(self.evidence.sales).items()})
        forecast.for_lone_copies()
        forecast.against_neighbours()
        return forecast

    def _allocators(self, forecast: Monthly) -> None:
        terms, used = self.terms, []
        for part in (part for part in terms.parts if is_allocated(part, terms)):
            days = {row.month for row in self.case.costs if row.label == part.name} & {
                *terms.period,
                *terms.gap,
            }
            for day in sorted({*days, terms.effective}):
                used += version_on(day, part.allocator, self.case)
        quantities = {
            name: total(series[month].value for month in terms.recovery)
            for name, series in forecast.own.items()
        }
        known = (*self.case.allocators, *self.evidence.earlier.get("allocators", ()))
        tie_allocators(self.tally, self.limits, used, known, quantities, self.units)

    def _collections(self, forecast: Monthly) -> None:
        if not (period := self.terms.period):
            return
        rows = self._table(
            "collections", "Collections", [x for x in self.case.collections if x.month in period]
        )
        explained = tie_filed_rates(
            self.tally, rows.entries, self.evidence, forecast.rows, self.units, period
        )
        for group, _ in self.groups:
            Collections(rows, self.terms, group, forecast.values, explained).tie()
        replace(rows, known=()).for_lone_copies()

    def _part(self, part: Part, taken: Decimal) -> None:
        tally, terms, percent = self.tally, self.terms, self.limits.part_percent
        cell, worth = Cell(TERMS, label=part.name), self._worth(part.name)

        def record(
            rule: Rule, value: Decimal, other: Decimal, held: bool, part_taken: Decimal = Decimal(1)
        ) -> None:
            tally.record(rule, cell, value, other, held, owed=worth and (value - other) * part_taken * worth)

        if (ordered := self.evidence.order_totals.get(part.name)) is not None:
            held = abs(part.amount - ordered) <= self.limits.control_dollars
            record(_ORDER, part.amount, ordered, held, taken / part.amount if part.amount else Decimal(1))
        elif part.amount:
            tally.skip(_ORDER, "the order's amount was not given.", part.name)
        if (last := self.evidence.last_parts.get(part.name)) is not None:
            record(_LAST, taken, last, near(taken, last, percent))
        elif part.amount:
            tally.skip(_LAST, "the last filing is not at hand.", part.name)
        rows = [
            row
            for row in self.case.costs
            if row.label == part.name and row.month in (*terms.period, *terms.gap)
        ]
        if part.amount and len(months := {row.month for row in rows}) >= FEWEST:
            since = sum(month >= min(months) for month in (*terms.period, *terms.gap) if month <= max(months))
            usual = total(row.value for row in rows) * terms.recovery_months / since
            record(_OWN_COSTS, taken, usual, near(taken, usual, percent))
        elif part.amount:
            tally.skip(_OWN_COSTS, "it has fewer than four months of costs.", part.name)

    def _period(self, group: Group, own: GroupResult) -> None:
        """Over the months in which the charge was billed. A short period's collections are of other costs."""
        if not own.ledger:
            return
        billed = {row.month for row in self.case.collections if row.value}
        begun = date.min if group.opening_balance and not billed else min(billed, default=date.max)
        months = [each for each in own.ledger if each.month >= begun]
        if len(months) < FEWEST:
            self.tally.skip(_PERIOD, "the charge was billed in fewer than four months of the period.")
            return
        costs, collected = total(each.costs for each in months), total(each.collected for each in months)
        opening, percent = months[0].account.opening, self.limits.part_percent
        held = any(near(collected, each, percent) for each in (costs, costs + opening, opening))
        # A rate of few digits collects its amount only roughly.
        step = Decimal(1).scaleb(-group.decimals) * own.quantity / scale_of(group.unit)
        held = held or abs(costs - collected) <= step * len(months) / self.terms.recovery_months
        self.tally.record(_PERIOD, Cell("costs", group.name), costs, collected, held, owed=costs - collected)

    def _opening(self, group: Group, own: GroupResult) -> None:
        terms, opening = self.terms, group.opening_balance
        if not own.ledger and not opening and group.name not in self.evidence.opening_balances:
            return
        tie_opening(self.tally, group.name, opening, self.evidence)
        if group.name in self.evidence.opening_balances:
            return
        sizes = [total(abs(x.costs) for x in own.ledger), total(abs(x.collected) for x in own.ledger)]
        monthly = max(max(sizes) / max(len(own.ledger), 1), abs(own.allocated) / terms.recovery_months)
        if not monthly:
            self.tally.skip(_OPENING, "there are no costs or collections to measure it by.", group.name)
            return
        # Lagged costs wait in the balance until they are billed, and so does what a limit defers.
        lagged = terms.recovery_months + len(terms.gap) if not all(x.amount for x in terms.parts) else 0
        most = monthly * (lagged + 3) * (1 if terms.cap is None and terms.threshold is None else 2)
        cell = Cell(TERMS, group.name, label="opening_balance")
        self.tally.record(
            _OPENING, cell, opening, most.copy_sign(opening), abs(opening) <= most, owed=opening
        )

    def _continuing(self, group: Group) -> None:
        """The last rate is most often billed until the new one starts, and no longer."""
        terms, cell = self.terms, Cell(TERMS, group.name, label="continuing")
        rows = (
            x for x in self.case.collections if x.month == terms.last and x.service_class in group.members
        )
        if (billed := total(row.value for row in rows)) and terms.gap:
            held = any(each.through >= terms.gap[-1] for each in group.continuing)
            sentence = (
                f"{group.name} has no continuing rate for {month_name(terms.gap[-1])}, so nothing is "
                f"expected then, though it was billed {dollars(billed)} in the period's last month."
            )
            self.tally.record(_RUNS_ON, cell, billed if held else ZERO, billed, held, sentence=sentence)
        for each in group.continuing:
            months = len(months_through(terms.recovery[0], each.through))
            sentence = (
                f"A continuing rate of {group.name} runs through {month_name(each.through)}, beside the new "
                "one. Is the year mistyped?"
            )
            self.tally.record(
                _RUNS_ON, cell, Decimal(months), ZERO, months < 12, measure="number", sentence=sentence
            )
        filed = by_class(self.evidence.filed_rates)
        for name in group.classes:
            for month in filed.get(name, {}).keys() & {*terms.period[-1:], *terms.gap}:
                live = [each.rate for each in billed_in(month, group) if name in payers(each, group)]
                if live or month in terms.gap:
                    given, other = total(live), filed[name][month].value
                    own = Cell(TERMS, name, month, "continuing")
                    self.tally.record(_FILED, own, given, other, given == other, measure="price")

    def _whole(self) -> None:
        """All groups together, since a small one's true-up can swamp its rate."""
        if self.evidence.last_rates or self.terms.closing:
            return
        amount = would = ZERO
        for group, own in self.groups:
            latest = max((each.through for each in group.continuing), default=None)
            if live := [each for each in group.continuing if each.through == latest and not each.classes]:
                would += total(each.rate for each in live) * own.quantity / scale_of(group.unit)
                amount += own.amount + own.expected
        if would and self.result.limited_by != "threshold":
            held = near(amount, would, self.limits.charge_move_percent)
            self.tally.record(_WHOLE, Cell("rates", label="the amount"), amount, would, held)

    def _rate(self, group: Group, own: GroupResult) -> None:
        per_rate, whole = (
            own.quantity / scale_of(group.unit),
            total(abs(x.amount) for x in self.result.groups),
        )
        measure, cell = "percent" if is_percent(group.unit) else "price", Cell("rates", group.name)
        if span := (ZERO, Decimal(100)) if is_percent(group.unit) else self.limits.revenue_per(group.unit):
            most = span[1] * self.limits.surcharge_percent / 100
            self.tally.within(_LARGE, cell, own.rate, (-most, most), measure)
        else:
            self.tally.skip(_LARGE, "there is no range for the unit.", group.name)
        lost = own.rate * per_rate - own.amount
        held = abs(lost) * 20 <= abs(own.amount) or abs(lost) * 100 <= whole
        self.tally.record(
            _ROUNDING,
            Cell(TERMS, group.name, label="decimals"),
            own.amount + lost,
            own.amount,
            held,
            owed=lost,
        )
        if (last := self.evidence.last_rates.get(group.name)) is None:
            self.tally.skip(LAST_RATE, NO_LAST_RATE, group.name)
            return
        moved, step = (own.rate - last) * per_rate, Decimal(1).scaleb(-group.decimals)
        held = near(own.rate, last, self.limits.charge_move_percent) or abs(own.rate - last) <= step
        # A small group's true-up is lumpy.
        held = held or (
            abs(moved) * 100 <= whole and near(own.rate, last, 3 * self.limits.charge_move_percent)
        )
        self.tally.record(LAST_RATE, cell, own.rate, last, held, measure=measure, owed=moved)


def _owed(group: GroupResult) -> Decimal:
    return group.true_up + group.allocated


def _seasons(forecast: Monthly) -> dict[str, Values]:
    """For each class, the middle of the shapes of the other classes that have its unit."""
    shapes = {}
    for name, series in forecast.own.items():
        if level := median(row.value for row in series.values()):
            shapes[name] = {month: row.value / level for month, row in series.items()}
    found: dict[str, Values] = {}
    for name, series in forecast.own.items():
        others = [
            x
            for other, x in shapes.items()
            if other != name and forecast.units[other] == forecast.units[name]
        ]
        sizes = {month: [shape[month] for shape in others if month in shape] for month in series}
        found[name] = {month: median(beside) for month, beside in sizes.items() if beside}
    return found
