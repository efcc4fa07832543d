"""An RDM's exhibit: each group from its target to its rate, and then month by month."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from operator import attrgetter

from calculations.engine.entries import Entries
from calculations.engine.money import ZERO, total
from calculations.engine.rdm.assumptions import assumptions
from calculations.engine.rdm.case import Case, Topic
from calculations.engine.rdm.result import ClassMonth, GroupResult, Recovery, Result
from calculations.engine.rdm.scope import in_scope
from calculations.workpapers._exhibit.model import (
    Exhibit,
    Line,
    Rated,
    Schedule,
    Term,
    at,
    heading_of,
    span_of,
)
from calculations.workpapers.cells import PERCENT, Formula
from filings._units import per
from filings.formats import figure, listed, long_date, month_name

TITLES = {
    "annual": "Annual RDM reconciliation",
    "interim": "Interim RDM adjustment",
    "to_date": "RDM reconciliation to date",
}
_Numbered = Sequence[tuple[int, GroupResult]]
_BOTH_ACCOUNTS = {
    "collected": ("current_collected", "prior_collected"),
    "interest": ("current_interest", "prior_interest"),
}


def ledger_name(index: int) -> str:
    return f"Ledger {index + 1}"


def exhibit(case: Case, result: Result) -> Exhibit:
    terms, period = case.terms, result.period
    maker = _Maker(in_scope(case, period)[0], result)
    groups = list(enumerate(result.groups))
    schedules = [maker.to_rate()]
    if groups[1:]:
        schedules.append(maker.by_month("All groups, by month", groups))
    schedules += [maker.by_month(f"{each.group.name}, by month", [(index, each)]) for index, each in groups]
    return Exhibit(
        f"{TITLES[period.kind]}, {span_of(period.months)}",
        heading_of(terms),
        schedules,
        [*_notes(case, result), " ".join(assumptions(terms, period))],
    )


def _notes(case: Case, result: Result) -> Iterator[str]:
    terms, period = case.terms, result.period
    if period.starts and period.until:
        yield (
            f"The new rates are billed from {long_date(period.starts)} through {long_date(period.until)}, "
            "beside any rates of earlier statements that continue. Each is rounded half away from zero, "
            "so it collects a little more or less than its amount. The next reconciliation takes that up."
        )
    if period.kind == "interim" and result.trigger_month:
        yield (
            f"The trigger for an interim adjustment was met in {month_name(result.trigger_month)} "
            f"({terms.cite(Topic.INTERIM)})."
        )
    if unrated := [each.group.name for each in result.groups if period.recovery and not each.recovery]:
        yield f"No interim rate is set for {listed(unrated)}: the trigger is not met there."
    if combined := [f"{x.name} has {listed(x.members)}" for x in terms.groups if x.members[1:]]:
        yield f"Classes that share a ledger: {'; '.join(combined)}."


class _Maker:
    def __init__(self, case: Case, result: Result) -> None:
        self.case, self.terms, self.result = case, case.terms, result
        self.groups = list(enumerate(result.groups))
        self.rows = {index: row for row, index in enumerate(i for i, x in self.groups if x.recovery)}

    def _source(self, words: str, topic: Topic) -> str:
        """The heading names the leaf, so a line gives only the clause."""
        clause = dict(self.terms.clauses).get(topic)
        return f"{words} (clause {clause})" if clause else words

    def _ledger(
        self,
        schedule: Schedule,
        cells: Callable[[Sequence[str], str], list[Formula]],
        opening: list[Formula],
        target: Line | None = None,
        percents: Sequence[Formula] = (),
    ) -> Line:
        """From target to balance. `cells` takes the ledger tab's columns, and the engine's name for them."""

        def values(*keys: str) -> list[Decimal]:
            return [Decimal(str(each.value)) for each in cells(keys, keys[0])]

        basis = "Target per customer times customers" if self.terms.per_customer else "The tariff's targets"
        adjusted = ", as adjusted" if self.case.adjustments else ""
        target = target or schedule.money(
            "Target revenue", self._source(basis + adjusted, Topic.TARGET), cells(["target"], "target")
        )
        counted = self._source(f"Billed delivery revenue{adjusted}", Topic.ACTUAL)
        actual = schedule.money("Actual revenue", counted, cells(["actual"], "actual"))
        owed = self._source("Positive where revenue fell short", Topic.VARIANCE)
        variance = schedule.foot("Variance", [target, ("-", actual)], values("variance"), owed)
        brought = schedule.money(
            "Opening balance", "Brought forward in the ledger", opening, is_opening=schedule.is_by_month
        )
        billed = self._source("Billed under earlier RDM rates", Topic.TRUE_UP)
        collected = schedule.money("RDM collected", billed, cells(_BOTH_ACCOUNTS["collected"], "collected"))
        earned = "" if schedule.is_by_month else self._source("By month, at the deposit rate", Topic.INTEREST)
        if percents:
            schedule.figures("Deposit rate, yearly", "The other customer deposit rate", percents)
            earned = self._source(self._interest(), Topic.INTEREST)
        interest = schedule.money("Interest", earned, cells(_BOTH_ACCOUNTS["interest"], "interest"))
        return schedule.foot(
            "Closing balance", [variance, brought, ("-", collected), interest], values("balance")
        )

    def _interest(self) -> str:
        method = self.terms.interest
        base = "the opening balance"
        if method.balance == "average":
            base += " plus half of the variance less collections"
        if not method.compound:
            base += ", without the interest accrued so far"
        if self.terms.interest_starts == "year_end":
            base += ", counting only what earlier years left"
        tax = f", net of {figure(method.tax_percent)}% tax" if method.tax_percent else ""
        return (
            f"A twelfth of the deposit rate{tax}, on {base}. In each group it is rounded to the cent "
            "once for this rate year's balance, and once for what earlier years left"
        )

    def by_month(self, title: str, groups: _Numbered) -> Schedule:
        months = self.result.period.months
        schedule, places = Schedule.by_month(title, months), range(len(months))

        def cells(keys: Sequence[str], name: str) -> list[Formula]:
            return [
                Formula(
                    "+".join(at(ledger_name(index), key, place) for index, _ in groups for key in keys),
                    total(value for _, each in groups for value in _read(each.ledger[place], name)),
                )
                for place in places
            ]

        opening = cells(["current_opening", "prior_opening"], "current.opening prior.opening")
        first, whole = self.result.groups[0].ledger, len(groups) == len(self.groups)
        percents = [Formula(at(ledger_name(0), "percent", x), first[x].percent, PERCENT) for x in places]
        target = (
            self._per_customer(schedule, *groups[0]) if self.terms.per_customer and not groups[1:] else None
        )
        self._ledger(schedule, cells, opening, target, percents if whole else ())
        return schedule

    def _per_customer(self, schedule: Schedule, index: int, own: GroupResult) -> Line | None:
        targets, customers = Entries(self.case.targets), Entries(self.case.customers)
        months = self.result.period.target_months
        names = [
            name for name in own.group.members if any(x.service_class == name for x in self.case.targets)
        ]
        if not names:
            return None
        for name in names:
            # The tab By class has each class's months in turn, for as long as it has targets.
            rows = [self.terms.classes.index(name) * len(months) + place for place in range(len(months))]
            for label, key, entries in (
                ("target per customer", "each", targets),
                ("customers", "customers", customers),
            ):
                cells = [
                    Formula(at("By class", key, row), entries.total(x, [name]))
                    for row, x in zip(rows, months, strict=True)
                ]
                schedule.figures(f"{name}: {label}", "", cells, least=2 if key == "each" else 0)
        each_class = ", ".join(f"{2 * n + 1} \N{MULTIPLICATION SIGN} {2 * n + 2}" for n in range(len(names)))

        def summed(keys: str, value: Callable[[ClassMonth], Decimal]) -> list[Formula]:
            found = []
            for place, month in enumerate(own.ledger):
                rows = [
                    self.terms.classes.index(x.service_class) * len(months) + place for x in month.classes
                ]
                text = "".join(key[0] + at("By class", key[1:], row) for row in rows for key in keys.split())
                found.append(Formula(text.lstrip("+") or "0", total(map(value, month.classes))))
            return found

        source = self._source(
            "Each class's target per customer times its customers, to the cent", Topic.TARGET
        )
        allowed = schedule.money("Allowed revenue", source, summed("+allowed", attrgetter("allowed")))
        schedule.lines[-1] = allowed = replace(allowed, how=each_class.replace(", ", " + "))
        rest = summed("+correction +moved_in -moved_out +true_up", lambda row: row.target - row.allowed)
        parts = [
            allowed,
            schedule.money(
                "Target adjustments", "Corrections, migration, and any true-up to average customers", rest
            ),
        ]
        return schedule.foot("Target revenue", parts, [month.target for month in own.ledger])

    def to_rate(self) -> Schedule:
        period, last = self.result.period, len(self.result.period.months) - 1
        title = "From target to rate" if period.recovery else "From target to balance"
        schedule = Schedule.by_group(title, [each.group.name for each in self.result.groups])

        def cells(keys: Sequence[str], name: str) -> list[Formula]:
            """The row of totals follows the last month."""
            return [
                Formula("+".join(at(ledger_name(index), key, last + 1) for key in keys), getattr(each, name))
                for index, each in self.groups
            ]

        opening = [
            Formula(at(ledger_name(i), "prior_opening", 0), x.group.opening_balance) for i, x in self.groups
        ]
        balance = self._ledger(schedule, cells, opening)
        if self.rows:
            self._rates(schedule, self._amount(schedule, balance, last))
        return schedule

    def _of_rate(self, key: str, name: str) -> list[Formula]:
        """Nothing, for a group that has no rate."""
        return [
            Formula(at("Rate", key, self.rows[index]), getattr(each.recovery, name))
            if each.recovery
            else Formula("0", ZERO)
            for index, each in self.groups
        ]

    def _amount(self, schedule: Schedule, balance: Line, last: int) -> Line:
        period, recoveries = self.result.period, [each.recovery for each in self.result.groups]
        terms: list[Term] = [balance]

        def engine(name: str) -> list[Decimal]:
            return [getattr(each, name) if each else ZERO for each in recoveries]

        if period.kind == "interim":
            left = [
                Formula(
                    f"{at(ledger_name(index), 'balance', last)}-{start.text}",
                    each.balance - Decimal(str(start.value)),
                )
                for (index, each), start in zip(
                    self.groups, self._of_rate("start", "starting_balance"), strict=True
                )
            ]
            words = "What earlier years left"
            if any(not x.recovery or x.group.interim_percent != 100 for x in self.result.groups):
                words += ", and the part of this year's that an interim does not take"
            terms.append(
                ("-", schedule.money("Left for the annual rate", self._source(words, Topic.INTERIM), left))
            )
        if period.gap:
            span = span_of(period.gap)
            expected = self._of_rate("gap_expected", "gap_expected")
            terms.append(
                (
                    "-",
                    schedule.money(
                        "Collections before the new rate",
                        f"What filed rates are expected to bill, {span}",
                        expected,
                    ),
                )
            )
            terms.append(
                schedule.money(
                    "Interest before the new rate", span, self._of_rate("gap_interest", "gap_interest")
                )
            )
        beside = self._of_rate("expected", "expected")
        terms.append(
            (
                "-",
                schedule.money(
                    "Collections by continuing rates", "Filed rates that run on, times forecast sales", beside
                ),
            )
        )
        projected = (
            "On half the balance, while the rate is billed"
            if self.terms.interest.projected
            else "None is projected"
        )
        terms.append(
            schedule.money("Projected interest", projected, self._of_rate("projected", "projected_interest"))
        )
        if any(each and each.cap is not None for each in recoveries):
            terms = [schedule.foot("Before the cap", terms, engine("uncapped"))]
            terms.append(("-", self._over_the_cap(schedule, recoveries)))
        return schedule.foot("Amount to recover", terms, engine("amount"))

    def _over_the_cap(self, schedule: Schedule, recoveries: Sequence[Recovery | None]) -> Line:
        caps = [
            Formula(at("Rate", "cap", self.rows[index]), each.cap) if each and each.cap is not None else None
            for index, each in enumerate(recoveries)
        ]
        percents = listed(
            dict.fromkeys(f"{figure(x.cap_percent)}%" for x in self.terms.groups if x.cap_percent is not None)
        )
        months = f"{len(self.result.period.recovery)}/{len(self.result.period.target_months)}"
        cap = schedule.figures(
            "Cap, either way", f"{percents} of line 1, times {months} months", caps, least=2
        )
        deferred = [
            x if own else Formula("0", ZERO)
            for x, own in zip(self._of_rate("deferred", "deferred"), caps, strict=True)
        ]
        return schedule.money(
            "Deferred", f"What line {cap.number - 1} has beyond line {cap.number}", deferred
        )

    def _rates(self, schedule: Schedule, amount: Line) -> None:
        period, groups = self.result.period, self.groups
        forecast = [
            x if each.recovery else None
            for x, (_, each) in zip(self._of_rate("quantity", "quantity"), groups, strict=True)
        ]
        quantity = schedule.figures("Forecast", f"Sales forecast, {span_of(period.recovery)}", forecast)
        rates = [
            Rated(x.recovery.rate, x.group.unit, at("Groups", "decimals", i)) if x.recovery else None
            for i, x in groups
        ]
        topic = Topic.RATE if period.kind == "annual" else Topic.INTERIM
        rate = schedule.quotient(
            "New rate", amount, quantity, rates, self._source("As on the statement", topic)
        )
        schedule.figures("Unit", "", [per(x.group.unit) if x.recovery else None for _, x in groups])
        derived = [(index, *pair) for index, each in groups for pair in each.derived]
        for row, (index, terms, value) in enumerate(derived):
            factor = Formula(at("Summary#2", "factor", row), terms.factor)
            schedule.derived(
                rate, index, terms.name, factor, Rated(value, terms.unit, at("Summary#2", "decimals", row))
            )


def _read(month: object, names: str) -> list[Decimal]:
    return [attrgetter(name)(month) for name in names.split()]
