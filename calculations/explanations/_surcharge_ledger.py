"""A surcharge group's account, month by month, and its shares."""

from collections.abc import Iterable, Sequence
from datetime import date
from decimal import ROUND_DOWN, Decimal
from typing import Any

from calculations.engine._surcharge import case as terms
from calculations.engine._surcharge.months import billed_in, payers
from calculations.engine._surcharge.result import Month, Result
from calculations.engine._surcharge.sharing import is_allocated, version_on
from calculations.engine._to_rate import collected_by
from calculations.engine.entries import Entries, Origin
from calculations.engine.interest import deposit_rate
from calculations.engine.money import cents, total
from calculations.engine.rdm.assumptions import interest_assumptions
from calculations.explanations.figure import Explanation, Figures, Part, Shown, input_part
from filings._units import is_percent
from filings.formats import month_name

_MONTHS = "The sum of the months."
_BALANCE = "The opening balance, plus costs, less what was collected, plus interest."
_SHARE = (
    "The sum times the group's percent, divided by all the percents, rounded down to the cent, "
    "plus any odd cent."
)
_ODD_CENTS = (
    "The cents left over go one each to the groups with the largest remainders, the earlier on a tie."
)


def shown_in(unit: str) -> Shown:
    return "percent" if is_percent(unit) else "rate"


class GroupFigures:
    """`charge` is the charge's key, and `prefix` names it in titles where there are several."""

    def __init__(
        self, figures: Figures, charge: str, case: terms.Case, result: Result, place: int, prefix: str
    ) -> None:
        self.figures, self.charge, self.case, self.result, self.prefix = figures, charge, case, result, prefix
        self.key, self.group, self.own = f"{charge}.g{place}", case.terms.groups[place], result.groups[place]
        self._forecast, self._collections = Entries(case.forecast), Entries(case.collections)
        tax = case.terms.interest.tax_percent
        self.tax, self.net = (
            ([Part("Income tax", tax, "percent")], ", net of income tax") if tax else ([], "")
        )

    def __getitem__(self, key: str) -> Explanation:
        return self.figures[f"{self.key}.{key}"]

    def add(
        self, key: str, name: str, value: Decimal, formula: str, parts: Iterable[Part], **how: Any
    ) -> Explanation:
        title, clause = f"{self.prefix}{self.group.name}: {name}", self.case.terms.authority
        return self.figures.add(f"{self.key}.{key}", title, value, formula, parts, clause=clause, **how)

    def forecast(self, month: date, classes: Sequence[str]) -> list[Part]:
        shown: Shown = "dollars" if is_percent(self.group.unit) else "number"
        rows = self._forecast.find(month, classes)
        return [input_part(f"{row.service_class}, {month_name(month)}", row, shown) for row in rows]

    def percent(self, month: date) -> list[Part]:
        rate = deposit_rate(self.case.interest, month)
        return [input_part("Yearly interest rate", rate, "percent")] if rate else []

    def share(
        self, key: str, part: terms.Part, day: date, whole: Part, value: Decimal, when: str = ""
    ) -> Part:
        name = f"share of {part.name}{when}"
        if not is_allocated(part, self.case.terms) or not whole.value:
            bears = part.group in ("", self.group.name)
            formula, parts = ("All of it.", [whole]) if bears else (f"None of it: {part.group} bears it.", [])
            return self.add(
                key, name, value, formula if whole.value else "There is nothing to share.", parts
            ).part(part.name)
        rows, percents = version_on(day, part.allocator, self.case), []
        for suffix, label, counted in (
            ("percent", "The group's percent", [x for x in rows if x.service_class in self.group.members]),
            ("percents", "All the percents", rows),
        ):
            parts = [input_part(row.service_class, row, "percent") for row in counted]
            title, percent = f"{label.lower()} of {part.allocator}", total(row.value for row in counted)
            figure = self.add(
                f"{key}.{suffix}", title, percent, "The sum of the classes.", parts, shown="percent"
            )
            percents.append(figure.part(label))
        exact = whole.value * percents[0].value / percents[1].value
        parts = [whole, *percents, Part("Odd cent", value - exact.quantize(Decimal("0.01"), ROUND_DOWN))]
        return self.add(key, name, value, _SHARE, parts, assumption=_ODD_CENTS, is_sum=False).part(part.name)

    def continuing(self, month: date) -> list[Part]:
        found, unit, when = [], self.group.unit, month_name(month)
        for n, each in enumerate(billed_in(month, self.group)):
            key, rows = f"m{month:%Y-%m}.continuing.{n}", self.forecast(month, payers(each, self.group))
            quantity = total(row.value for row in rows)
            words = "The sum of the classes that pay the rate."
            sold = self.add(
                f"{key}.quantity", f"forecast, {when}", quantity, words, rows, shown=rows[0].shown
            )
            rate = Part(
                "Filed rate", each.rate, shown_in(unit), origin=Origin(each.source) if each.source else None
            )
            kind = "percent" if is_percent(unit) else "rate"
            formula = f"The filed {kind} times the forecast, rounded to the cent."
            label, value = (
                f"{each.source or 'Continuing rate'}, {when}",
                collected_by(each.rate, quantity, unit),
            )
            found.append(
                self.add(
                    key, f"expected, {when}", value, formula, [rate, sold.part("Forecast")], is_sum=False
                ).part(label)
            )
        return found

    def ledger(self) -> None:
        group, own = self.group, self.own
        lines = [Part(line.name, line.amount) for line in group.opening_lines]
        parts = lines or [Part("Opening balance", group.opening_balance)]
        first = self.add(
            "opening", "opening balance", group.opening_balance, "What was owed at the start.", parts
        )
        opening, earned = first.part("Opening balance"), list[Part]()
        for row in (*own.ledger, *own.gap):
            opening = self._month(row, opening, earned)
        sums = {}
        for key, name in (("costs", "share of costs"), ("collected", "collected"), ("interest", "interest")):
            parts = [self[f"m{row.month:%Y-%m}.{key}"].part(month_name(row.month)) for row in own.ledger]
            value = own.interest if key == "interest" else total(getattr(row, key) for row in own.ledger)
            sums[key] = self.add(key, f"{name} in the period", value, _MONTHS, parts).part(key.capitalize())
        parts = [first.part("Opening balance"), sums["costs"], sums["collected"].less(), sums["interest"]]
        self.add("balance", "balance", own.balance, _BALANCE, parts)

    def _month(self, row: Month, opening: Part, earned: list[Part]) -> Part:
        """Adds the month's interest to `earned`, and gives the next month's opening balance."""
        key, when, month = f"m{row.month:%Y-%m}", month_name(row.month), row.month
        shares = [
            self.share(f"{key}.share.{n}", part, month, whole, value, f", {when}")
            for n, (part, value) in enumerate(zip(self.case.terms.parts, row.shares, strict=True))
            if (whole := self._costs(n, part, month)) and part.group in ("", self.group.name)
        ]
        costs = self.add(
            f"{key}.costs", f"share of costs, {when}", row.costs, "The sum of its shares.", shares
        )
        if month in self.case.terms.gap:
            formula, parts = "What continuing rates should collect.", self.continuing(month)
        else:
            rows = self._collections.find(month, self.group.members)
            formula, parts = (
                "What the charge billed.",
                [input_part(each.service_class, each) for each in rows],
            )
        collected = self.add(f"{key}.collected", f"collected, {when}", row.collected, formula, parts)
        movement = [costs.part("Costs"), collected.part("Collected").less()]
        interest = self._interest(row, opening, movement, earned)
        earned.append(interest.part(f"Earlier interest: {when}").less())
        parts = [opening, *movement, interest.part("Interest")]
        return self.add(f"{key}.balance", f"balance, {when}", row.account.closing, _BALANCE, parts).part(
            "Opening balance"
        )

    def _costs(self, index: int, part: terms.Part, month: date) -> Part | None:
        """Of all groups together, so it is added once."""
        key = f"{self.charge}.m{month:%Y-%m}.costs.{index}"
        if key not in self.figures:
            rows = [
                input_part(part.name, x) for x in self.case.costs if (x.month, x.label) == (month, part.name)
            ]
            if not rows:
                return None
            value = cents(exact := total(row.value for row in rows))
            rows += [Part("Fraction of a cent", value - exact)] if value != exact else []
            title = f"{self.prefix}{part.name}: costs, {month_name(month)}"
            self.figures.add(key, title, value, "The month's rows.", rows, clause=self.case.terms.authority)
        return self.figures[key].part("Costs")

    def _interest(self, row: Month, opening: Part, movement: list[Part], earned: list[Part]) -> Explanation:
        key, when, account = f"m{row.month:%Y-%m}", month_name(row.month), row.account
        method, name = self.case.terms.interest, f"interest, {when}"
        if not (percent := self.percent(row.month)):
            return self.add(f"{key}.interest", name, account.interest, "No interest rate is given.", [])
        formula, parts, assumed = "The opening balance", [opening], interest_assumptions(method)
        if method.balance == "average":
            words = "The month's movement, divided by 2."
            half = self.add(
                f"{key}.half",
                f"half the movement, {when}",
                account.movement / 2,
                words,
                movement,
                is_sum=False,
            )
            formula, parts = (
                f"{formula}, plus half the month's movement",
                [*parts, half.part("Half the movement")],
            )
        if earned and not method.compound:
            formula, parts = f"{formula}, less earlier interest", [*parts, *earned]
        assumption = f"{assumed['base']} {assumed['compound']}"
        base = self.add(
            f"{key}.base", f"interest base, {when}", account.base, f"{formula}.", parts, assumption=assumption
        )
        formula = f"Interest base times the interest rate, divided by 12{self.net}, rounded to the cent."
        parts = [base.part("Interest base"), *percent, *self.tax]
        return self.add(
            f"{key}.interest", name, account.interest, formula, parts, assumption=assumed["tax"], is_sum=False
        )
