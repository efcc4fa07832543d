"""Every tie-out of a reconciliation of cost against recovery."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal

from calculations.engine._tie_outs.evidence import NO_EVIDENCE, Evidence
from calculations.engine._tie_outs.rates import (
    EVERY_TABLE,
    LAST_RATE,
    NO_LAST_RATE,
    tie_deposit_rates,
    tie_opening,
)
from calculations.engine._tie_outs.recovery_forward import tie_forward, tie_unit_charges
from calculations.engine._tie_outs.report import TERMS, Cell, Quotient, Report, Rule, Tally
from calculations.engine._tie_outs.series import (
    Fit,
    Values,
    by_class,
    near,
    same_season,
    values_of,
)
from calculations.engine._tie_outs.tables import Monthly
from calculations.engine.cost_recovery import Case, Purpose, Result
from calculations.engine.entries import Entry
from calculations.engine.gas.cost import THERMS_PER_DTH
from calculations.engine.interest import deposit_rate
from calculations.engine.money import total

_READS = ("owed", "recovered", "sales", "unit_charges")
_YEAR = Rule(
    "input.target", "The period's cost against its revenue", "Check both against the ledger.", _READS
)
_PRICE = Rule(
    "input.units",
    "Gas cost per therm of the forecast against its range",
    "Is it in therms?",
    ("owed", "forecast"),
)
_BILLED = Rule("collections.rate", "Revenue against the filed rate times sales", "", ("recovered", "sales"))
_OPENING = Rule("opening.large", "The opening balance against the most that is usual", "", _READS)
_LARGE = Rule("rate.large", "The amount against the period's cost", "", EVERY_TABLE)


def of_cost_recovery(case: Case, result: Result, evidence: Evidence = NO_EVIDENCE) -> Report:
    terms, limits = case.terms, evidence.thresholds
    unit = "percent" if terms.purpose == Purpose.POR_TRUE_UP else terms.unit
    tally = Tally({"": Quotient("", unit, result.amount, result.quantity, terms.decimals)})

    # Unmetered load can bill the same each month, and its forecast then says so.
    flat = {
        name
        for name, rows in by_class(case.forecast).items()
        if len(rows) > len(set(values_of(rows).values())) == 1
    }
    units = {group.name: terms.unit for group in terms.paying_groups}

    def table(name: str, title: str, months: Sequence[date]) -> Monthly:
        own = getattr(case, name)
        covered = {entry.month for entry in own}
        known = [*(entry for entry in evidence.earlier.get(name, ()) if entry.month not in covered), *own]
        rows = Monthly(tally, limits, name, title, [e for e in own if e.month in months], known, units)
        # An MFC Statement's revenue is of any size and sign, and is tied to its rate instead.
        if rows.entries and (name, terms.purpose) != ("recovered", Purpose.MFC):
            rows.against_size()
            if name != "forecast":
                default = name == "owed"
                rows.against_ledger(
                    e for e in evidence.control_totals if e.label == name or (default and not e.label)
                )
            rows.for_components()
            if name in ("recovered", "sales") or (name, terms.purpose) == ("owed", Purpose.GAS_COST):
                rows.for_copies(lambda entry: entry.service_class in flat)
            rows.against_neighbours()
            # The price of gas can double in a year.
            if terms.purpose != Purpose.GAS_COST or name == "forecast":
                rows.against_last_year()
        return rows

    owed, recovered = table("owed", "Cost", terms.months), table("recovered", "Revenue", terms.months)
    sales, forecast = (
        table("sales", "Sales", terms.months),
        table("forecast", "The forecast", terms.forecast_months),
    )
    tie_unit_charges(tally, case, evidence)
    _tie_months(case, owed, recovered, sales, forecast)
    _tie_forecast(case, result, sales, forecast)
    tie_forward(tally, case, result, evidence)
    if terms.interest:
        rates = filter(None, (deposit_rate(case.interest, month) for month in terms.months))
        tie_deposit_rates(tally, limits, rates, (*evidence.earlier.get("interest", ()), *case.interest))
    _tie_totals(tally, case, result, evidence)
    return tally.report()


def _seasons(values: Values, months: Sequence[date]) -> Values:
    return {month: size for month in months if (size := same_season(values, month)) is not None}


def _tie_months(case: Case, owed: Monthly, recovered: Monthly, sales: Monthly, forecast: Monthly) -> None:
    terms, limits, advice = (
        case.terms,
        owed.limits,
        "Look for a digit out of place, or rows doubled or dropped.",
    )
    volume = sales if terms.purpose == Purpose.MFC else recovered
    if volume.entries:
        seasons = {name: _seasons(values, terms.months) for name, values in forecast.values.items()}
        volume.against_pattern(
            volume.rule("input.month", "the seasons of the forecast", advice, "forecast"), seasons
        )
    # Each component follows revenue, as commodity cost does, or stays level, as demand cost does.
    rule = owed.rule("input.month", "its other months and revenue", advice, "recovered", "sales")
    for group, label in dict.fromkeys((entry.service_class, entry.label) for entry in owed.entries):
        rows = [entry for entry in owed.entries if (entry.service_class, entry.label) == (group, label)]
        part = replace(owed, entries=rows, known=())
        values, revenue = part.values[group], volume.values.get(group, {})
        fits = [
            (fit.scatter(), n, p)
            for n, p in enumerate((dict.fromkeys(values, Decimal(1)), revenue))
            if (fit := Fit.of(values, p))
        ]
        # One that changes sign, as hedging does, follows nothing.
        if fits and sum(value < 0 for value in values.values()) <= 1:
            _, follows_revenue, pattern = min(fits)
            part.against_pattern(
                rule,
                {group: pattern},
                limits.weather_percent if follows_revenue else 2 * limits.month_percent,
            )
    if terms.purpose == Purpose.MFC:
        _tie_statement_revenue(case.earlier_rates, recovered, sales)


def _tie_statement_revenue(rates: Sequence[Entry], recovered: Monthly, sales: Monthly) -> None:
    filed = values_of(by_class(rates).get("", {}))
    sold = values_of(by_class(replace(each, service_class="") for each in sales.rows).get("", {}))
    for month, entry in recovered.own.get("", {}).items():
        if month not in filed or month not in sold:
            recovered.tally.skip(_BILLED, "the filed rate is not at hand.")
            continue
        expected = filed[month] * sold[month]
        held = near(entry.value, expected, recovered.limits.collections_percent)
        # The first month of a rate is billed in part.
        held = held or (month == min(filed) and 0 <= entry.value * expected <= expected * expected)
        recovered.record(_BILLED, Cell.of("recovered", entry), entry.value, expected, held)


def _tie_forecast(case: Case, result: Result, sales: Monthly, forecast: Monthly) -> None:
    terms, limits, tally = case.terms, forecast.limits, forecast.tally
    forecast.against_sales(sales.values)
    forecast.for_lone_copies()
    if terms.purpose == Purpose.GAS_COST and terms.unit == "therm":
        price = result.owed / len(terms.months) / (result.quantity / len(terms.forecast_months))
        span = limits.least_per_dth / THERMS_PER_DTH, limits.most_per_dth / THERMS_PER_DTH
        tally.within(_PRICE, forecast.whole(""), price, span, "price")


def _priced(case: Case, result: Result) -> Iterator[tuple[str, str, Decimal, Decimal]]:
    """Each group's components, with what was approved and what their unit charges recovered."""
    for key in dict.fromkeys((each.charge.service_class, each.charge.label) for each in result.priced):
        owed = (x for x in case.owed if (x.service_class, x.label) == key and x.month in case.terms.months)
        priced = (x for x in result.priced if (x.charge.service_class, x.charge.label) == key)
        yield *key, total(each.value for each in owed), total(each.amount for each in priced)


def _tie_totals(tally: Tally, case: Case, result: Result, evidence: Evidence) -> None:
    terms, percent = case.terms, evidence.thresholds.cost_percent
    most = abs(result.owed) * percent / 100
    opening, cell = terms.opening_balance, Cell(TERMS, label="opening_balance")
    if terms.purpose != Purpose.POR_CHARGE:
        for group, name, cost, revenue in list(_priced(case, result)) or [
            ("", "", result.owed, result.recovered)
        ]:
            # Revenue may hold the collection of the opening balance.
            held = near(cost, revenue, percent) or (not name and near(cost + opening, revenue, percent))
            tally.record(_YEAR, Cell("owed", group, label=name), cost, revenue, held, owed=cost - revenue)
    tie_opening(tally, "", opening, evidence)
    if "" not in evidence.opening_balances:
        tally.record(
            _OPENING, cell, opening, most.copy_sign(opening) / 2, abs(opening) * 2 <= most, owed=opening
        )
    cell = Cell("rates", label="the rate")
    if terms.purpose != Purpose.POR_CHARGE:
        tally.record(_LARGE, cell, result.amount, result.owed, abs(result.amount) <= most)
    if (last := evidence.last_rates.get("")) is None:
        tally.skip(LAST_RATE, NO_LAST_RATE)
        return
    moved = (result.rate - last) * result.quantity / terms.scale
    measure = "percent" if terms.purpose == Purpose.POR_TRUE_UP else "price"
    tally.record(LAST_RATE, cell, result.rate, last, abs(moved) <= most, measure=measure, owed=moved)
