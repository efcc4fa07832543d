"""The exhibits of a Gas Supply Charge, and of a correction of its factor of adjustment."""

from decimal import Decimal

from calculations.engine.gas import _refund
from calculations.engine.gas.cost import Case, Result, assumptions_of
from calculations.workpapers._exhibit.accounts import account
from calculations.workpapers._exhibit.model import Exhibit, Rated, Schedule, Term, at, heading_of, span_of
from calculations.workpapers.cells import PERCENT, Formula
from filings.formats import count_of, dollars, figure, long_date, month_name

THERM = "therm"


def exhibit(case: Case, result: Result) -> Exhibit:
    terms, figures, schedule = (
        case.terms,
        case.figures,
        Schedule("From the cost of gas to the charge", ["Amount"]),
    )
    rows = [
        (
            "Purchases",
            f"{count_of(len(case.purchases), 'charge')} of suppliers, quantity times rate (clause 2(a))",
            result.purchases,
        ),
        (
            "Storage",
            f"Withdrawn: {_priced(figures.withdrawn_dth, figures.unit_cost)} (clause 2(b))",
            result.storage,
        ),
        (
            "Other departments",
            f"{_priced(figures.interdepartmental_dth, figures.interdepartmental_rate)} (clause 2(d))",
            -result.interdepartmental,
        ),
        (
            "Paid to ESCOs",
            "For gas diverted in a curtailment (clause 2(e))",
            figures.curtailment_compensation,
        ),
        *(
            (
                x.name,
                f"Customers' {figure(x.customer_percent)}% of {dollars(x.savings)} saved (clause 2(f))"
                + (". Line 1 has all of it, so the rest is added back" if x.already_in_cost else ""),
                x.effect,
            )
            for x in case.incentives
        ),
    ]
    costs = [
        schedule.money(label, source, [Formula(at("Summary", "value", row), value)])
        for row, (label, source, value) in enumerate(rows)
    ]
    cost = schedule.foot("Cost of gas", costs, [result.total_cost])
    delivered = (
        f"{figure(figures.delivered_dth)} Dth delivered, less {figure(figures.transportation_dth)} "
        f"transported and {figure(figures.interdepartmental_dth)} to other departments, times 10 "
        "(clause 2(c))"
    )
    therms = schedule.figures("Therms", delivered, [Formula(at("Summary#2", "value", 0), result.therms)])
    average, adjusted = (
        [Rated(x, THERM, "Rate_decimals")] for x in (result.average_cost, result.adjusted_cost)
    )
    per_therm = schedule.quotient("Average cost per therm", cost, therms, average, is_result=False)
    factor = [Formula("Factor_of_adjustment", terms.factor_of_adjustment)]
    by = schedule.figures("Factor of adjustment", "The terms", factor, least=4)
    parts: list[Term] = [schedule.product("After the factor", per_therm, by, adjusted)]
    for row, each in enumerate(case.additions, 3):
        parts.append(
            schedule.figures(
                each.name,
                "Per therm",
                [Formula(at("Summary#2", "value", row), each.rate)],
                least=terms.decimals,
            )
        )
    schedule.foot("Gas Supply Charge per therm", parts, [result.charge], "As on the statement", units=[THERM])
    dates = (
        f"Costs and therms are for {long_date(terms.forecast_from)} through "
        f"{long_date(terms.forecast_through)}, as determined on {long_date(terms.determined_on)}."
    )
    title = f"Gas Supply Charge, {month_name(terms.effective)}"
    return Exhibit(title, heading_of(terms), [schedule], [dates, " ".join(assumptions_of(case))])


def _priced(quantity: Decimal, price: Decimal) -> str:
    return f"{figure(quantity)} Dth, at {dollars(price)}"


def refund_exhibit(case: _refund.Case, result: _refund.Result) -> Exhibit:
    terms, rows = case.terms, list(enumerate(result.ledger))
    front, months = (
        Schedule("The amount to settle", ["Amount"]),
        Schedule.by_month("The ledger, by month", terms.ledger_months),
    )
    source = "The right charge less the one filed, on the therms billed, less any earlier refund"

    def cells(key: str, shown: str = "") -> list[Formula]:
        return [Formula(at("Ledger", key, place), getattr(row, key), shown) for place, row in rows]

    account(
        months,
        opening=cells("opening"),
        owed=("Difference", source, cells("difference")),
        collected=None,
        interest=cells("interest"),
        closing=[row.balance for _, row in rows],
        percents=cells("percent", PERCENT) if terms.interest_through else (),
    )
    parts = [
        front.money(key.capitalize(), "Schedule 2", [Formula(at("Summary", key, 0), getattr(result, key))])
        for key in ("difference", "interest")
    ]
    amount = front.foot("Amount", parts, [result.amount])
    if result.rate is not None:
        forecast = [Formula(at("Summary", "quantity", 0), result.quantity)]
        therms = front.figures("Forecast therms", span_of(terms.added_in), forecast)
        front.quotient("Per therm", amount, therms, [Rated(result.rate, THERM, str(terms.decimals))])
    return Exhibit(terms.title, heading_of(terms), [front, months], [" ".join(_refund.assumptions_of(terms))])
