"""A surcharge's exhibit: each charge from its costs to its rates, and the totals that are billed."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from operator import attrgetter

from calculations.engine._surcharge.case import Case, StatementCase
from calculations.engine._surcharge.reconcile import assumptions_of
from calculations.engine._surcharge.result import Result, StatementResult
from calculations.engine.money import total
from calculations.workpapers._exhibit.accounts import account
from calculations.workpapers._exhibit.model import (
    Exhibit,
    Figure,
    Line,
    Rated,
    Schedule,
    Term,
    at,
    heading_of,
    span_of,
)
from calculations.workpapers.cells import PERCENT, Formula, _rate_format
from filings._units import per
from filings.formats import dollars, long_date

_COSTS = "Costs", "Each group's share of the costs booked"
_COLLECTED = "Collected", "Billed under this charge"


def exhibit(case: StatementCase, result: StatementResult) -> Exhibit:
    terms, pairs = case.terms, list(zip(case.charges, result.charges, strict=True))
    schedules = [] if case.is_alone else [_totals(result)]
    for number, pair in enumerate(pairs, 1):
        named = "" if case.is_alone else f"{pair[0].terms.title}: "
        schedules += _Charge(*pair, str(number) if pairs[1:] else "", named).schedules()
    assumed = " ".join(dict.fromkeys(each for pair in pairs for each in assumptions_of(*pair)))
    notes = [f"The statement takes effect on {long_date(terms.effective)}.", *filter(None, [assumed])]
    return Exhibit(terms.title, heading_of(terms), schedules, notes)


def _totals(result: StatementResult) -> Schedule:
    """The Summary has each total's lines, and then its own row."""
    schedule, row = Schedule("The rates that are billed", [each.name for each in result.totals]), 0
    lines: dict[tuple[str, int], list[Figure]] = {}
    for column, each in enumerate(result.totals):
        own = [(x.name, "rate", x.rate) for x in each.lines] or [("Rate", "total", each.rate)]
        for place, (name, key, rate) in enumerate(own):
            repeat = [x[0] for x in own[:place]].count(name)
            cells = lines.setdefault((name, repeat), [None] * len(result.totals))
            cells[column] = Formula(at("Summary", key, row + place), rate, _rate_format(rate, each.unit))
        row += len(each.lines) + 1
    parts = [schedule.figures(name, "", cells) for (name, _), cells in lines.items()]
    units = [each.unit for each in result.totals]
    schedule.foot("Rate billed", parts, [x.rate for x in result.totals], "As on the statement", units=units)
    schedule.figures("Unit", "", list(map(per, units)))
    return schedule


@dataclass(frozen=True)
class _Charge:
    case: Case
    result: Result
    number: str  # which ends the names of its tabs, where there are several
    named: str

    def _at(self, tab: str, key: str, row: int, last: int | None = None) -> str:
        return at(f"{tab} {self.number}".strip(), key, row, last)

    def _first_row(self, place: int) -> int:
        return place * (len(self.case.terms.period) + len(self.case.terms.gap))

    def _of_rates(self, key: str) -> list[Formula]:
        return [Formula(self._at("Rates", key, n), getattr(x, key)) for n, x in enumerate(self.result.groups)]

    def schedules(self) -> Iterator[Schedule]:
        groups = self.result.groups
        schedule = Schedule.by_group(self._titled("From cost to rate"), [each.name for each in groups])
        self._rates(schedule, *self._amount(schedule))
        yield schedule
        period = self.case.terms.period
        if period and groups[1:]:
            yield self._by_month("All groups", range(len(groups)))
        if period and (period[1:] or not groups[1:]):  # one month of each group is in the first schedule
            yield from (self._by_month(each.name, [place]) for place, each in enumerate(groups))

    def _titled(self, title: str) -> str:
        return f"{self.named}{title}"

    def _by_month(self, name: str, places: Sequence[int]) -> Schedule:
        terms, groups = self.case.terms, self.result.groups
        schedule, months = (
            Schedule.by_month(self._titled(f"{name}, by month"), terms.period),
            range(len(terms.period)),
        )

        def cells(key: str, field: str) -> list[Formula]:
            return [
                Formula(
                    "+".join(self._at("Ledger", key, self._first_row(place) + month) for place in places),
                    total(attrgetter(field)(groups[place].ledger[month]) for place in places),
                )
                for month in months
            ]

        percents = [
            Formula(self._at("Ledger", "percent", x), groups[0].ledger[x].percent, PERCENT) for x in months
        ]
        account(
            schedule,
            opening=cells("opening", "account.opening"),
            owed=(*_COSTS, cells("costs", "costs")),
            collected=(*_COLLECTED, cells("collected", "collected")),
            interest=cells("interest", "account.interest"),
            closing=[
                total(groups[place].ledger[month].account.closing for place in places) for month in months
            ],
            percents=percents if self.case.interest and len(places) == len(groups) else (),
        )
        return schedule

    def _balance(self, schedule: Schedule) -> Line:
        terms, groups = self.case.terms, list(enumerate(self.result.groups))
        if not terms.period:
            return schedule.money(
                "Opening balance", "Brought forward in the ledger", self._of_rates("balance")
            )

        def summed(key: str) -> list[Formula]:
            return [
                Formula(
                    f"SUM({self._at('Ledger', key, row, row + len(x.ledger) - 1)})",
                    total(getattr(month, key) for month in x.ledger),
                )
                for row, x in ((self._first_row(n), x) for n, x in groups)
            ]

        return account(
            schedule,
            opening=[
                Formula(self._at("Ledger", "opening", self._first_row(n)), x.ledger[0].account.opening)
                for n, x in groups
            ],
            owed=(_COSTS[0], f"{_COSTS[1]}, {span_of(terms.period)}", summed("costs")),
            collected=(*_COLLECTED, summed("collected")),
            interest=self._of_rates("interest"),
            closing=[each.balance for _, each in groups],
        )

    def _amount(self, schedule: Schedule) -> tuple[Line, list[Line]]:
        """With the lines that an itemized statement rates one by one."""
        terms, groups = self.case.terms, self.result.groups
        steps: list[Term] = [self._balance(schedule)]
        if terms.gap:
            moved = [
                Formula(self._at("Rates", "gap", n), x.gap[-1].account.closing - x.balance)
                for n, x in enumerate(groups)
            ]
            source = f"Costs and interest, less expected collections, {span_of(terms.gap)}"
            steps.append(schedule.money("Before the new rate", source, moved))
        source = "Filed rates that continue, on the forecast"
        steps.append(
            ("-", schedule.money("Collections by continuing rates", source, self._of_rates("expected")))
        )
        source = (
            "On half the balance, while the rate is billed"
            if terms.interest.projected
            else "None is projected"
        )
        steps.append(schedule.money("Projected interest", source, self._of_rates("projected")))
        true_up, parts = schedule.foot("True-up", steps, [each.true_up for each in groups]), []
        own = f"_{self.number}" if self.number else ""
        for index, part in enumerate(terms.parts):
            text = f"SUMIFS(Shares_share{own},Shares_day{own},Effective_date{own},"
            text += f"Shares_part{own},{index + 1},Shares_group{own},"
            shares = [Formula(f"{text}{n})", x.shares[index]) for n, x in enumerate(groups, 1)]
            source = f"For {span_of(terms.recovery)}" + (
                f", shared by {part.allocator}" if part.allocator else ""
            )
            parts.append(schedule.money(part.name, source, shares))
        steps = [true_up, *parts]
        limits = [
            f"the {name} of {dollars(x)}"
            for name in ("threshold", "cap")
            if (x := getattr(terms, name)) is not None
        ]
        if limits:
            steps.append(
                ("-", schedule.money("Deferred", f"Under {' or '.join(limits)}", self._of_rates("deferred")))
            )
        return schedule.foot("Amount to recover", steps, [each.amount for each in groups]), [*parts, true_up]

    def _rates(self, schedule: Schedule, amount: Line, items: Sequence[Line]) -> None:
        terms, groups = self.case.terms, self.result.groups
        quantity = schedule.figures(
            "Forecast", f"Sales forecast, {span_of(terms.recovery)}", self._of_rates("quantity")
        )
        units, values = [each.unit for each in terms.groups], [each.rate for each in groups]

        def rated(rates: Sequence[Decimal]) -> list[Rated]:
            return [Rated(x, units[n], self._at("Rates", "decimals", n)) for n, x in enumerate(rates)]

        if terms.itemized:
            lines = [
                schedule.quotient(
                    f"{item.label}: rate",
                    item,
                    quantity,
                    rated([x.lines[n].rate for x in groups]),
                    is_result=False,
                )
                for n, item in enumerate(items)
            ]
            rate = schedule.foot("New rate", lines, values, "As on the statement", units=units)
        else:
            rate = schedule.quotient("New rate", amount, quantity, rated(values), "As on the statement")
        schedule.figures("Unit", "", list(map(per, units)))
        derived = [
            (n, *pair)
            for n, x in enumerate(groups)
            for pair in zip(terms.groups[n].derived, x.derived, strict=True)
        ]
        tab = f"Rates {self.number}".strip() + "#2"
        for row, (place, each, value) in enumerate(derived):
            factor = Formula(at(tab, "factor", row), each.factor)
            schedule.derived(
                rate, place, each.name, factor, Rated(value, each.unit, at(tab, "decimals", row))
            )
