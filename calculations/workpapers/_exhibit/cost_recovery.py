"""The exhibit of a reconciliation of cost against recovery."""

from collections.abc import Sequence

from calculations.engine._forward import RECONCILIATION, ForwardRate
from calculations.engine.cost_recovery import TITLES, Case, Purpose, Result, assumptions_of
from calculations.workpapers._exhibit.accounts import account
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
from calculations.workpapers.cells import PERCENT, Formula, _rate_format
from filings import _units
from filings.formats import listed, long_date, month_name


def exhibit(case: Case, result: Result) -> Exhibit:
    terms = case.terms
    schedules = [_to_rate(case, result), *([_forward(case, result)] if result.forward else [])]
    schedules.append(months := Schedule.by_month("The ledger, by month", terms.months))
    _ledger(months, case, result)
    dates = f"The rate applies from {long_date(terms.effective)} through {long_date(terms.until)}."
    return Exhibit(
        f"{TITLES[terms.purpose]}, {month_name(terms.first)} to {month_name(terms.last)}",
        heading_of(terms),
        schedules,
        [dates, " ".join(assumptions_of(terms, result))],
    )


def _ledger(schedule: Schedule, case: Case, result: Result) -> Line:
    rows, by_month = result.ledger, schedule.is_by_month

    def cells(key: str, shown: str = "") -> list[Formula]:
        if by_month:
            return [Formula(at("Ledger", key, n), getattr(row, key), shown) for n, row in enumerate(rows)]
        return [Formula(at("Ledger", key, len(rows)), getattr(result, key))]

    cost = "Actual cost of gas" if case.terms.purpose == Purpose.GAS_COST else "Amounts to recover"
    billed = "Unit charges on actual sales, and any other billing" if result.priced else "As billed"
    return account(
        schedule,
        opening=cells("opening") if by_month else [Formula(at("Ledger", "opening", 0), rows[0].opening)],
        owed=(cost, listed(each.name for each in result.components), cells("owed")),
        collected=("Recovered", billed, cells("recovered")),
        interest=cells("interest"),
        closing=[row.balance for row in rows] if by_month else [result.balance],
        percents=cells("percent", PERCENT) if by_month and case.terms.interest else (),
    )


def _to_rate(case: Case, result: Result) -> Schedule:
    terms, schedule = case.terms, Schedule("From cost to rate", ["Amount"])
    amount = _ledger(schedule, case, result)
    if result.continuing or result.allowed_for:
        source = "Earlier rates, and any refund, outside the ledger's months"
        expected = [Formula(at("Summary", "expected", 0), result.expected)]
        parts: list[Term] = [amount, ("-", schedule.money("Billed otherwise", source, expected))]
        amount = schedule.foot("Amount to recover", parts, [result.amount])
    forecast = [Formula(at("Summary", "quantity", 0), result.quantity)]
    is_discount = terms.purpose == Purpose.POR_TRUE_UP
    label = "Forecast receivables" if is_discount else f"Forecast sales ({terms.unit})"
    quantity = schedule.figures(label, span_of(terms.forecast_months), forecast)
    unit = _units.PERCENT if is_discount else terms.unit
    name = "Adjustment" if is_discount else f"{RECONCILIATION if result.forward else 'New rate'} per {unit}"
    source = "" if is_discount else "As on the statement"
    rate = schedule.quotient(name, amount, quantity, [Rated(result.rate, unit, "Rate_decimals")], source)
    if terms.discount_percent is not None and result.next_discount_percent is not None:
        before = [Formula("Discount", terms.discount_percent, PERCENT)]
        parts = [rate, schedule.figures("Discount rate before", terms.discount_from, before)]
        schedule.foot("Next discount rate", parts, [result.next_discount_percent], units=[unit])
    return schedule


def _forward(case: Case, result: Result) -> Schedule:
    terms, names = case.terms, [each.name for each in case.terms.paying_groups]
    schedule = Schedule("Unit charges, and the rates to bill", [name or "All who pay" for name in names])
    rows = {(each.group, each.component): (row, each) for row, each in enumerate(result.forward)}
    span, charges = span_of(terms.forward_months), []

    def cells(key: str, found: Sequence[tuple[int, ForwardRate] | None]) -> list[Formula | None]:
        return [x and Formula(at("New unit charges", key, x[0]), getattr(x[1], key)) for x in found]

    first = [next((x for (group, _), x in rows.items() if group == name), None) for name in names]
    quantity = schedule.figures(f"Forecast sales ({terms.unit})", span, cells("quantity", first))
    for component in dict.fromkeys(each.component for each in result.forward):
        own = [rows.get((name, component)) for name in names]
        amount = schedule.figures(f"{component}: approved", span, cells("requirement", own), least=2)
        rates = [x and Rated(x[1].rate, terms.unit, "Rate_decimals") for x in own]
        charges.append(
            schedule.quotient(f"{component}: unit charge", amount, quantity, rates, is_result=False)
        )
    shared = Formula(at("Summary", "rate", 0), result.rate, _rate_format(result.rate, terms.unit))
    charges.append(schedule.figures(RECONCILIATION, "Schedule 1", [shared] * len(names)))
    whole = [result.rate_of(name) for name in names]
    schedule.foot(
        f"New rate per {terms.unit}", charges, whole, "As on the statement", units=[terms.unit] * len(names)
    )
    return schedule
