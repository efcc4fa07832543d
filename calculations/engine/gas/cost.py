"""The average cost of gas and the monthly Gas Supply Charge (GSC)."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from calculations.engine.entries import Origin
from calculations.engine.money import ZERO, cents, rounded, total
from calculations.engine.months import add_months, last_day
from filings.formats import figure, long_date
from filings.notice._counting import CALENDAR, Notice
from filings.refusal import refuse_any

THERMS_PER_DTH = 10
FORECAST_MONTHS = 12


@dataclass(frozen=True)
class Terms:
    company: str
    schedule: str
    service: str
    authority: str
    determined_on: date
    effective: date
    until: date
    forecast_from: date
    notice_days: int = 3
    decimals: int = 6
    factor_of_adjustment: Decimal = Decimal(1)
    issued_by: str = ""
    statement_number: int | None = None
    notice_basis: str = CALENDAR

    @property
    def notice(self) -> Notice:
        return Notice(self.notice_days, self.notice_basis)

    @property
    def forecast_through(self) -> date:
        return last_day(add_months(self.forecast_from, FORECAST_MONTHS - 1))


@dataclass(frozen=True)
class Purchase:
    """A demand or other fixed charge is a row like any other."""

    supplier: str
    charge: str
    quantity: Decimal
    rate: Decimal
    origin: Origin = Origin()

    @property
    def name(self) -> str:
        return f"{self.supplier}, {self.charge}"

    @property
    def cost(self) -> Decimal:
        """Leaf 69, 2(a): the supplier's estimated rate, applied to the quantity."""
        return cents(self.quantity * self.rate)


@dataclass(frozen=True)
class Incentive:
    name: str
    savings: Decimal
    customer_percent: Decimal
    already_in_cost: bool = False

    @property
    def customers_share(self) -> Decimal:
        return cents(self.savings * self.customer_percent / 100)

    @property
    def effect(self) -> Decimal:
        """2(f): less the customers' share; or, where purchases hold the whole saving, plus the rest."""
        return (self.savings if self.already_in_cost else ZERO) - self.customers_share


@dataclass(frozen=True)
class Addition:
    """Dollars per therm, added after the factor of adjustment."""

    name: str
    rate: Decimal
    origin: Origin = Origin()


@dataclass(frozen=True)
class Figures:
    """The single figures of the twelve forecast months. Quantities are in dekatherms."""

    delivered_dth: Decimal
    transportation_dth: Decimal = Decimal(0)
    interdepartmental_dth: Decimal = Decimal(0)
    interdepartmental_rate: Decimal = Decimal(0)
    withdrawn_dth: Decimal = Decimal(0)
    unit_cost: Decimal = Decimal(0)
    curtailment_compensation: Decimal = Decimal(0)

    @property
    def therms(self) -> Decimal:
        """2(c): deliveries, less those to transportation customers and to other departments."""
        return THERMS_PER_DTH * (self.delivered_dth - self.transportation_dth - self.interdepartmental_dth)


FIGURE_NAMES = {
    "delivered_dth": "All deliveries (Dth)",
    "transportation_dth": "Deliveries to transportation customers (Dth)",
    "interdepartmental_dth": "Deliveries to other departments (Dth)",
    "interdepartmental_rate": "Interdepartmental rate ($ per Dth)",
    "withdrawn_dth": "Withdrawn from storage (Dth)",
    "unit_cost": "Unit cost in storage ($ per Dth)",
    "curtailment_compensation": "Paid to ESCOs for diverted gas ($)",
}


@dataclass(frozen=True)
class Case:
    terms: Terms
    purchases: tuple[Purchase, ...]
    figures: Figures
    incentives: tuple[Incentive, ...] = ()
    additions: tuple[Addition, ...] = ()
    origin: Origin = Origin()  # of everything but the purchases


@dataclass(frozen=True)
class Result:
    purchases: Decimal
    storage: Decimal
    interdepartmental: Decimal
    incentives: Decimal
    total_cost: Decimal
    therms: Decimal
    average_cost: Decimal
    adjusted_cost: Decimal
    charge: Decimal


def supply_charge(case: Case) -> Result:
    """Leaf 69, H(2): the cost of the twelve forecast months, over their therms."""
    refuse_any(_problems(case))
    terms, figures = case.terms, case.figures
    purchases = total(each.cost for each in case.purchases)
    storage = cents(figures.withdrawn_dth * figures.unit_cost)
    departments = cents(figures.interdepartmental_dth * figures.interdepartmental_rate)
    incentives = total(each.effect for each in case.incentives)
    cost = purchases + storage - departments + figures.curtailment_compensation + incentives
    average = rounded(cost / figures.therms, terms.decimals)
    adjusted = rounded(average * terms.factor_of_adjustment, terms.decimals)
    charge = sum((each.rate for each in case.additions), adjusted)
    return Result(
        purchases, storage, departments, incentives, cost, figures.therms, average, adjusted, charge
    )


def warnings_on(case: Case, result: Result) -> Iterator[str]:
    """What can be calculated, and looks like a slip."""
    from calculations.engine._tie_outs import of_supply_charge  # which imports this module

    return (each.message for each in of_supply_charge(case, result).warnings)


def assumptions_of(case: Case) -> Iterator[str]:
    yield "Each line is rounded to the cent, and the average cost is rounded before any factor is applied."
    if any(each.already_in_cost for each in case.incentives):
        yield "Where purchases already reflect a whole saving, the shareholders' part of it is added back."
    if case.terms.factor_of_adjustment != 1:
        yield "Quantities are measured at the city gate, so the factor of adjustment allows for lost gas."


def _problems(case: Case) -> Iterator[str]:
    terms, figures = case.terms, case.figures
    if not case.purchases:
        yield "There are no purchases."
    for key, name in FIGURE_NAMES.items():
        if key != "curtailment_compensation" and getattr(figures, key) < 0:
            yield f"{name} cannot be negative."
    if figures.therms <= 0:
        yield (
            "The therms must be above zero: all deliveries, less those to transportation customers and to "
            f"other departments, come to {figure(figures.therms)} therms."
        )
    if terms.factor_of_adjustment <= 0:
        yield "The factor of adjustment must be above zero."
    effective = long_date(terms.effective)
    if terms.until < terms.effective:
        yield f"The charge would end on {long_date(terms.until)}, before it takes effect on {effective}."
    if terms.determined_on > terms.effective:
        yield f"The cost is determined on {long_date(terms.determined_on)}, after the effective date."
