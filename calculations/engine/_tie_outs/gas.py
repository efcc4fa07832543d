"""Every tie-out of a Gas Supply Charge."""

from collections import Counter
from decimal import Decimal
from statistics import median

from calculations.engine._tie_outs.evidence import NO_EVIDENCE, Evidence
from calculations.engine._tie_outs.gas_lines import CODE, NO_WORKSHEET, Lines, is_gas, may_be_gas
from calculations.engine._tie_outs.rates import LAST_RATE, NO_LAST_RATE, tie_number
from calculations.engine._tie_outs.report import TERMS, Cell, Quotient, Report, Rule, Tally
from calculations.engine._tie_outs.series import near, times_apart
from calculations.engine._tie_outs.thresholds import Thresholds
from calculations.engine.gas.cost import FIGURE_NAMES, THERMS_PER_DTH, Case, Result, supply_charge
from calculations.engine.money import ZERO, total
from calculations.engine.months import add_months
from filings.formats import figure, long_date, month_name, rate

_READS = ("purchases", TERMS)
_PRICE = Rule(
    CODE, "A price in the terms against that of purchases", "Is it in dollars per Dth?", ("purchases",)
)
_UNPRICED = Rule(CODE, "A quantity against its price")
_BALANCE = Rule(
    CODE,
    "Purchases and storage against deliveries, in Dth",
    "Look for therms in place of Dth, or a line doubled or dropped.",
    _READS,
)
_FIXED = Rule(CODE, "Fixed charges against the cost of the gas itself", "", _READS)
_AVERAGE = Rule(CODE, "The average cost against its range", "", _READS)
_SIDE = Rule(CODE, "A saving or payment against the most that is usual", "", ("purchases",))
_SHARE = Rule(CODE, "The customers' share against the least that is usual")
_ADDITION = Rule(CODE, "An addition against the average cost", "", ("purchases",))
_TWICE = Rule(CODE, "Incentives and additions against copies")
_FACTOR = Rule(CODE, "The factor of adjustment against its range", "The charge is in proportion to it.")
_LAST = Rule(CODE, "A figure against last month's", "", (TERMS,))
_DATES = Rule(CODE, "The dates against the effective date")
_ROUNDING = Rule(CODE, "The rounded average cost against the exact one", "Are its decimals right?", _READS)
_FACTOR_STEP = Decimal("0.5")  # percent. It is reset once a year, by less


def of_supply_charge(case: Case, result: Result, evidence: Evidence = NO_EVIDENCE) -> Report:
    terms, limits, last = case.terms, evidence.thresholds, evidence.last_worksheet
    therms = result.therms / terms.factor_of_adjustment
    tally = Tally({"": Quotient("", "therm", result.total_cost, therms, terms.decimals)})
    Lines(tally, case.purchases, evidence).tie()
    _tie_prices(tally, case, limits)
    _tie_side_lines(tally, case, result, limits)
    _tie_terms(tally, case, limits)
    if last:
        _tie_last(tally, case, last, result, limits)
    else:
        tally.skip(_LAST, NO_WORKSHEET)
    _tie_totals(tally, case, result, limits)
    tie_number(tally, terms.statement_number, evidence)
    before = evidence.last_rates.get("", supply_charge(last).charge if last else None)
    if before is None:
        tally.skip(LAST_RATE, NO_LAST_RATE)
    else:
        held, owed = near(result.charge, before, limits.market_percent), (result.charge - before) * therms
        tally.record(
            LAST_RATE,
            Cell("rates", label="the charge"),
            result.charge,
            before,
            held,
            measure="price",
            owed=owed,
        )
    return tally.report()


def _term(key: str) -> Cell:
    return Cell(TERMS, label=key)


def _tie_prices(tally: Tally, case: Case, limits: Thresholds) -> None:
    gas = [line.rate for line in case.purchases if is_gas(line) and line.rate > 0]
    for sign, size_key, key in (
        (1, "withdrawn_dth", "unit_cost"),
        (-1, "interdepartmental_dth", "interdepartmental_rate"),
    ):
        size, price = getattr(case.figures, size_key), getattr(case.figures, key)
        if size and not price:
            sentence = f"{FIGURE_NAMES[size_key]} is priced at zero."
            tally.record(_UNPRICED, _term(key), price, size, False, measure="number", sentence=sentence)
        elif size and gas:
            usual = median(gas)
            held, owed = times_apart(price, usual) <= limits.supplier_times, sign * size * (price - usual)
            tally.record(_PRICE, _term(key), price, usual, held, measure="price", owed=owed)
        elif size:
            tally.within(_PRICE, _term(key), price, (limits.least_per_dth, limits.most_per_dth), "price")


def _tie_side_lines(tally: Tally, case: Case, result: Result, limits: Thresholds) -> None:
    most = abs(result.purchases + result.storage) * limits.side_line_percent / 100
    paid = case.figures.curtailment_compensation
    tally.record(_SIDE, _term("curtailment_compensation"), paid, most, abs(paid) <= most, owed=paid)
    for each in case.incentives:
        other = most if each.savings >= 0 else ZERO
        tally.record(
            _SIDE, _term(each.name), each.savings, other, 0 <= each.savings <= most, owed=each.effect
        )
        sentence = (
            f"Customers get only {figure(each.customer_percent)}% of {each.name}. 85% is written as 85."
        )
        held = not 0 < each.customer_percent <= 10
        tally.record(
            _SHARE,
            _term(each.name),
            each.customer_percent,
            Decimal(10),
            held,
            measure="percent",
            sentence=sentence,
        )
    for addition in case.additions if result.average_cost > 0 else ():
        held = abs(addition.rate) * 100 <= result.average_cost * limits.addition_percent
        sentence = f"{addition.name}, {rate(addition.rate)}, is large beside the average cost of "
        sentence += f"{rate(result.average_cost)}. Is it in dollars per therm?"
        tally.record(
            _ADDITION,
            _term(addition.name),
            addition.rate,
            result.average_cost,
            held,
            measure="price",
            sentence=sentence,
        )
    lines = [(x.name, x.savings) for x in case.incentives] + [(x.name, x.rate) for x in case.additions]
    for (name, value), count in Counter(lines).items():
        if count > 1:
            sentence = f"{name} is listed more than once, at {figure(value, 2, '$')}."
            tally.record(_TWICE, _term(name), value, value, False, measure="price", sentence=sentence)


def _tie_terms(tally: Tally, case: Case, limits: Thresholds) -> None:
    terms, span = case.terms, (limits.least_factor, limits.most_factor)
    factor, effective = terms.factor_of_adjustment, terms.effective
    sentence = f"The factor of adjustment, {figure(factor)}, is far from 1: outside {span[0]} to {span[1]}."
    tally.within(_FACTOR, _term("factor_of_adjustment"), factor, span, "number", sentence)
    starts = f"The forecast starts in {month_name(terms.forecast_from)}, "
    starts += f"and the charge in {month_name(effective)}."
    determined = f"The cost was determined on {long_date(terms.determined_on)}, for {month_name(effective)}."
    for key, day, months, sentence in (
        ("forecast_from", terms.forecast_from, 1, starts),
        ("determined_on", terms.determined_on, 3, determined),
        ("until", terms.until, 12, f"The charge runs until {long_date(terms.until)}."),
    ):
        ends = (Decimal((add_months(effective, step) - effective).days) for step in (-months, months))
        tally.within(
            _DATES, _term(key), Decimal((day - effective).days), (next(ends), next(ends)), "number", sentence
        )


def _tie_last(tally: Tally, case: Case, last: Case, result: Result, limits: Thresholds) -> None:
    slight = abs(result.total_cost) / 400
    per_dth = result.total_cost / result.therms * THERMS_PER_DTH
    figures = case.figures
    # What one more of each adds to the cost, or takes from the therms at their average cost.
    worth = {
        "delivered_dth": -per_dth,
        "transportation_dth": per_dth,
        "interdepartmental_dth": per_dth - figures.interdepartmental_rate,
        "interdepartmental_rate": -figures.interdepartmental_dth,
        "withdrawn_dth": figures.unit_cost,
        "unit_cost": figures.withdrawn_dth,
        "curtailment_compensation": Decimal(1),
    }
    for key, each in worth.items():
        now, then = getattr(figures, key), getattr(last.figures, key)
        held = near(now, then, limits.line_percent) or abs((now - then) * each) <= slight
        tally.record(_LAST, _term(key), now, then, held, measure="number", owed=(now - then) * each)
    now, then = case.terms.factor_of_adjustment, last.terms.factor_of_adjustment
    owed = result.total_cost * (now - then) / now
    tally.record(
        _LAST,
        _term("factor_of_adjustment"),
        now,
        then,
        near(now, then, _FACTOR_STEP),
        measure="number",
        owed=owed,
    )
    now, then = (total(each.effect for each in month.incentives) for month in (case, last))
    tally.record(_LAST, _term("incentives"), now, then, abs(now - then) <= 2 * slight, owed=now - then)
    now, then = (total(each.rate for each in month.additions) for month in (case, last))
    owed = (now - then) * result.therms / case.terms.factor_of_adjustment
    # The annual reconciliation starts afresh each January.
    held = abs(owed) <= 2 * slight or case.terms.effective.year != last.terms.effective.year
    tally.record(_LAST, _term("additions"), now, then, held, measure="price", owed=owed)


def _tie_totals(tally: Tally, case: Case, result: Result, limits: Thresholds) -> None:
    figures, cell = case.figures, Cell("purchases")
    sold = figures.delivered_dth - figures.transportation_dth
    bought = [total(x.quantity for x in case.purchases if test(x)) for test in (is_gas, may_be_gas)]
    if any(bought):
        supply = min((size + figures.withdrawn_dth for size in bought), key=lambda size: abs(size - sold))
        percent = limits.supply_over_percent if supply > sold else limits.supply_short_percent
        owed = result.total_cost * (supply - sold) / supply if supply > 0 else None
        tally.record(_BALANCE, cell, supply, sold, near(supply, sold, percent), measure="number", owed=owed)
        fixed = total(line.cost for line in case.purchases if not may_be_gas(line))
        gas = result.purchases - fixed + result.storage
        tally.record(_FIXED, cell, fixed, gas, fixed <= gas)
    else:
        tally.skip(_BALANCE, "no purchase's name shows it to be gas.")
    span = limits.least_per_dth / THERMS_PER_DTH, limits.most_per_dth / THERMS_PER_DTH
    sentence = "The average cost of gas is not above zero." if result.average_cost <= 0 else ""
    tally.within(
        _AVERAGE, Cell("rates", label="the average cost"), result.average_cost, span, "price", sentence
    )
    exact = result.total_cost / result.therms
    held = near(result.average_cost, exact, Decimal("0.5"))
    tally.record(_ROUNDING, _term("decimals"), result.average_cost, exact, held, measure="price")
