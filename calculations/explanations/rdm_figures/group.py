"""What the explanations of a group share."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from calculations.engine.entries import Entries, Entry
from calculations.engine.interest import AccountMonth, deposit_rate
from calculations.engine.months import iso_month
from calculations.engine.rdm.assumptions import assumptions_by_subject
from calculations.engine.rdm.case import Adjustment, Case, Group, Topic
from calculations.engine.rdm.result import GroupResult, Period
from calculations.explanations.figure import Explanation, Figures, Part, Shown, input_part
from calculations.explanations.rdm_figures._options import shown_in
from filings._units import is_percent
from filings.formats import long_date, month_name


class Inputs:
    def __init__(self, case: Case, period: Period) -> None:
        self.terms = case.terms
        self.period = period
        self.assumptions = assumptions_by_subject(case.terms, period)
        self.targets = self._while_open(case.targets)
        self.billed = Entries(case.billed)
        self.customers = self._while_open(case.customers)
        self.forecast = self._while_open(case.forecast)
        self.collections = Entries(case.collections)
        self.adjustments = Entries(case.adjustments)
        self.migrations_in = [entry for entry in case.adjustments if entry.label == Adjustment.MIGRATION_IN]
        self.interest = case.interest
        self.targeted = {entry.service_class for entry in case.targets if entry.month in period.target_months}

    def _while_open(self, entries: Iterable[Entry]) -> Entries:
        return Entries(each for each in entries if self.terms.is_open(each.service_class, each.month))


@dataclass
class GroupFigures:
    """Adds and finds one group's figures by their path, which is the key without the group's index."""

    figures: Figures
    inputs: Inputs
    index: int
    result: GroupResult
    summable: dict[str, str] = field(default_factory=dict)  # path: name, of what adds up over groups

    @property
    def group(self) -> Group:
        return self.result.group

    @property
    def rate_shown(self) -> Shown:
        return shown_in(self.group.unit)

    @property
    def quantity_name(self) -> str:
        return "charges, in dollars" if is_percent(self.group.unit) else self.group.unit

    def __getitem__(self, path: str) -> Explanation:
        return self.figures[f"{self.index}/{path}"]

    def of(self, month: date, figure: str) -> Explanation:
        return self[f"{iso_month(month)}/{figure}"]

    def by_month(self, months: Iterable[date], figure: str) -> list[Part]:
        return [self.of(month, figure).part(month_name(month)) for month in months]

    def add(
        self,
        figure: str,
        name: str,
        value: Decimal,
        formula: str,
        parts: Iterable[Part],
        topic: Topic,
        *,
        month: date | None = None,
        shown: Shown = "dollars",
        assumes: Iterable[str] = (),
        is_sum: bool = True,
    ) -> Explanation:
        """`assumes` names subjects of the run's assumptions."""
        path = f"{iso_month(month)}/{figure}" if month else figure
        name = f"{name}, {month_name(month)}" if month else name
        if shown == "dollars" and "/" not in figure:
            self.summable[path] = name
        assumed = self.inputs.assumptions
        return self.figures.add(
            f"{self.index}/{path}",
            f"{self.group.name}: {name}",
            value,
            formula,
            parts,
            clause=self.inputs.terms.cite(topic),
            shown=shown,
            assumption=" ".join(assumed[subject] for subject in assumes if subject in assumed),
            is_sum=is_sum,
        )

    def add_percent(self, month: date) -> Part:
        rate = deposit_rate(self.inputs.interest, month)
        if rate is None:
            raise ValueError(f"The result is not of this case, which has no deposit rate for {month}.")
        return self.add(
            "percent",
            "deposit rate",
            rate.value,
            "The yearly other customer deposit rate in force on the first day of the month.",
            [input_part(f"Rate from {long_date(rate.month)}", rate, "percent")],
            Topic.INTEREST,
            month=month,
            shown="percent",
            assumes=["percent"],
        ).part("Deposit rate")

    def add_interest(
        self,
        figure: str,
        name: str,
        month: date,
        account: AccountMonth,
        *,
        opening: list[Part],
        movement: list[Part],
        earned: list[Part],
        earns: bool = True,
    ) -> Explanation:
        """`earned` is the interest that this calculation has already put in the account."""
        if not earns:
            words = "Nothing: the current account earns no interest within the rate year."
            return self.add(
                figure,
                name,
                account.interest,
                words,
                [],
                Topic.INTEREST,
                month=month,
                assumes=["interest_starts"],
            )
        method = self.inputs.terms.interest
        words, parts = "The opening balance", list(opening)
        if method.balance == "average":
            half = self.add(
                f"{figure}/half_movement",
                f"half the movement, for {name}",
                account.movement / 2,
                "The month's movement, divided by 2.",
                movement,
                Topic.INTEREST,
                month=month,
                assumes=["base"],
                is_sum=False,
            )
            words += ", plus half the month's movement"
            parts.append(half.part("Half the movement"))
        if not method.compound:
            words += ", less the interest that this calculation has already added"
            parts += [part.less() for part in earned]
        base = self.add(
            f"{figure}/base",
            f"base for {name}",
            account.base,
            f"{words}.",
            parts,
            Topic.INTEREST,
            month=month,
            assumes=["base", "compound"],
        )
        percent = self.of(month, "percent").part("Deposit rate")
        return self.add(
            figure,
            name,
            account.interest,
            f"Interest base times the deposit rate, divided by 12{self.net_of_tax}, rounded to the cent.",
            [base.part("Interest base"), percent, *self.tax],
            Topic.INTEREST,
            month=month,
            assumes=["base", "compound", "tax", "percent"],
            is_sum=False,
        )

    @property
    def tax(self) -> list[Part]:
        percent = self.inputs.terms.interest.tax_percent
        return [Part("Income tax rate", percent, "percent")] if percent else []

    @property
    def net_of_tax(self) -> str:
        return ", net of income tax" if self.tax else ""
