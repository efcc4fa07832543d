"""A reconciliation's rates against the delivery revenue that they sit on."""

from decimal import Decimal

from calculations.engine._tie_outs.evidence import Evidence
from calculations.engine._tie_outs.rates import EVERY_TABLE, LAST_RATE, NO_LAST_RATE
from calculations.engine._tie_outs.report import TERMS, Cell, Quotient, Rule, Tally
from calculations.engine._tie_outs.thresholds import Thresholds
from calculations.engine.money import rounded
from calculations.engine.rdm.result import GroupResult, Result
from filings.formats import figure

_PRICE = Rule(
    "input.units",
    "Revenue per unit of the forecast against its range",
    "Is it in that unit? The rate is out by as many times as the forecast is.",
    ("forecast", "billed", "targets"),
)
_LARGE = Rule("rate.large", "The amount against delivery revenue", "", EVERY_TABLE)
_ROUNDING = Rule(
    "rate.rounding",
    "What the rounded rate collects against the amount",
    "Are its decimals right?",
    EVERY_TABLE,
)


def tally_for(result: Result) -> Tally:
    quotients: dict[str, Quotient] = {}
    for each in result.groups:
        group, recovery = each.group, each.recovery
        if recovery:
            quotient = Quotient(group.name, group.unit, recovery.amount, recovery.quantity, group.decimals)
            quotients |= dict.fromkeys((group.name, *group.classes), quotient)
    return Tally(quotients, ((each.group.name, each.group.classes) for each in result.groups))


def revenue_over_recovery(group: GroupResult, result: Result) -> Decimal:
    """That of as many average months as the rate is billed for."""
    months = len(result.period.target_months)
    return group.actual * len(result.period.recovery) / months if months else Decimal(0)


def tie_prices(tally: Tally, result: Result, limits: Thresholds) -> None:
    for each in result.groups:
        name, unit, revenue = each.group.name, each.group.unit, revenue_over_recovery(each, result)
        span = limits.revenue_per(unit)
        if each.recovery is None or revenue <= 0 or span is None:
            tally.skip(_PRICE, "there is no revenue, or no range for the unit.", name)
            continue
        price = rounded(revenue / each.recovery.quantity, 5)
        low, high, implied = (figure(value, 2, "$") for value in (*span, price))
        sentence = f"The forecast of {name} implies delivery revenue of {implied} per {unit}, "
        sentence += f"outside {low} to {high}."
        tally.within(_PRICE, Cell("forecast", name), price, span, "price", sentence)


def tie_rates(tally: Tally, result: Result, evidence: Evidence) -> None:
    limits = evidence.thresholds
    for each in result.groups:
        name, recovery, revenue = each.group.name, each.recovery, revenue_over_recovery(each, result)
        if recovery is None or revenue <= 0:
            tally.skip(_LARGE, "there is no rate yet, or no revenue.", name)
            continue
        amount, cell = recovery.amount, Cell("rates", name)
        sentence = (
            f"The {'surcharge' if amount > 0 else 'credit'} for {name} is "
            f"{abs(rounded(amount * 100 / revenue, 2))}% of its delivery revenue, "
            f"over the {figure(limits.surcharge_percent)}% that calls for a look."
        )
        held = abs(amount) * 100 <= revenue * limits.surcharge_percent
        tally.record(_LARGE, cell, amount, revenue, held, sentence=sentence)
        per_rate = recovery.quantity / 100 if each.group.unit == "percent" else recovery.quantity
        collects = recovery.rate * per_rate
        held = abs(collects - amount) * 400 <= revenue or abs(collects - amount) * 20 <= abs(amount)
        tally.record(
            _ROUNDING, Cell(TERMS, name, label="decimals"), collects, amount, held, owed=collects - amount
        )
        if (last := evidence.last_rates.get(name)) is None:
            tally.skip(LAST_RATE, NO_LAST_RATE, name)
            continue
        moved = (recovery.rate - last) * per_rate
        held = abs(moved) * 100 <= revenue * limits.rate_move_percent
        tally.record(LAST_RATE, cell, recovery.rate, last, held, measure="price", owed=moved)
