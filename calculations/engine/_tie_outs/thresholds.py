"""How far two figures may differ. Forms, terms.toml and the manual are all built from this one list."""

# ruff: noqa: RUF009 - _term is a field
from collections.abc import Iterator
from dataclasses import dataclass, field, fields
from decimal import Decimal


def _term(default: str, label: str, *statements: str) -> Decimal:
    return field(default=Decimal(default), metadata={"label": label, "statements": statements})


RDM, GSC, RECOVERY, TYPED, SURCHARGE = STATEMENTS = ("rdm", "gsc", "recovery", "typed", "surcharge")


@dataclass(frozen=True)
class Threshold:
    name: str
    label: str
    default: Decimal


@dataclass(frozen=True)
class Thresholds:
    """Each is a number that is not negative. A new one needs a default, since runs may store these."""

    month_percent: Decimal = _term("5", "A month, from the pattern of its year (%)", RDM, RECOVERY, SURCHARGE)
    weather_percent: Decimal = _term(
        "15", "The same, where weather may be the cause (%)", RDM, RECOVERY, SURCHARGE
    )
    gas_weather_percent: Decimal = _term("35", "The same, for gas (%)", RDM, RECOVERY, SURCHARGE)
    scatter: Decimal = _term(
        "4.5", "Or this many times the series' own scatter, if more", RDM, RECOVERY, SURCHARGE
    )
    spike_times: Decimal = _term(
        "4", "A month, from both of its nearest months (times)", RDM, RECOVERY, SURCHARGE
    )
    year_percent: Decimal = _term("8", "A class's revenue for the year, from its target (%)", RDM)
    far_percent: Decimal = _term("25", "An input, from a year earlier (%)", RDM, RECOVERY, SURCHARGE)
    forecast_percent: Decimal = _term(
        "12", "A forecast, from last year's sales or forecast (%)", RDM, RECOVERY, SURCHARGE
    )
    control_dollars: Decimal = _term(
        "1", "A total, from the ledger's or the order's ($)", RDM, RECOVERY, SURCHARGE
    )
    collections_percent: Decimal = _term(
        "15", "Collections, from rate times forecast (%)", RDM, RECOVERY, SURCHARGE
    )
    billing_percent: Decimal = _term("3", "Collections, from rate times billed quantity (%)", RDM, SURCHARGE)
    adjustment_percent: Decimal = _term("50", "Proration or migration, of an average month (%)", RDM)
    correction_percent: Decimal = _term("20", "The same, for a correction or outage credit (%)", RDM)
    untied_percent: Decimal = _term("0.1", "An untied adjustment that goes unnamed, of revenue (%)", RDM)
    surcharge_percent: Decimal = _term("15", "A surcharge or credit, of delivery revenue (%)", RDM, SURCHARGE)
    rate_move_percent: Decimal = _term("10", "A rate's move from the last, of delivery revenue (%)", RDM)
    least_per_kwh: Decimal = _term("0.008", "Least delivery revenue per kWh ($)", RDM)
    most_per_kwh: Decimal = _term("0.5", "Most delivery revenue per kWh ($)", RDM, SURCHARGE)
    least_per_kw: Decimal = _term("1.5", "Least delivery revenue per kW ($)", RDM)
    most_per_kw: Decimal = _term("80", "Most delivery revenue per kW ($)", RDM, SURCHARGE)
    least_per_therm: Decimal = _term("0.06", "Least delivery revenue per therm ($)", RDM)
    most_per_therm: Decimal = _term("3", "Most delivery revenue per therm ($)", RDM, SURCHARGE)
    least_deposit_percent: Decimal = _term("0.1", "Least deposit rate (%)", RDM, RECOVERY, SURCHARGE)
    most_deposit_percent: Decimal = _term("12", "Most deposit rate (%)", RDM, RECOVERY, SURCHARGE)
    deposit_points: Decimal = _term(
        "5", "A deposit rate, from the one before (points)", RDM, RECOVERY, SURCHARGE
    )
    cost_percent: Decimal = _term("20", "A period's cost, from its revenue (%)", RECOVERY)
    least_per_dth: Decimal = _term("1", "Least price of gas per Dth ($)", GSC, RECOVERY)
    most_per_dth: Decimal = _term("20", "Most price of gas per Dth ($)", GSC, RECOVERY)
    supplier_times: Decimal = _term("1.8", "A price of gas, from the other suppliers' (times)", GSC)
    supply_short_percent: Decimal = _term("10", "Purchases and storage, below deliveries (%)", GSC)
    supply_over_percent: Decimal = _term("15", "Purchases and storage, above deliveries (%)", GSC)
    line_percent: Decimal = _term("10", "A line of the worksheet, from last month's (%)", GSC)
    market_percent: Decimal = _term("35", "Prices together, or the charge, from last month's (%)", GSC)
    side_line_percent: Decimal = _term("5", "An incentive or a payment to ESCOs, of purchases (%)", GSC)
    addition_percent: Decimal = _term("15", "Another charge or credit, of the average cost (%)", GSC)
    least_factor: Decimal = _term("0.99", "Least factor of adjustment", GSC)
    most_factor: Decimal = _term("1.06", "Most factor of adjustment", GSC)
    typed_percent: Decimal = _term("25", "A typed rate or unit charge, from the last (%)", TYPED, RECOVERY)
    part_percent: Decimal = _term("35", "A part, from last time's or its costs (%)", SURCHARGE)
    allocator_points: Decimal = _term("3", "A class's percent, from the version before (points)", SURCHARGE)
    allocator_times: Decimal = _term("4", "The same, over its share of the forecast (times)", SURCHARGE)
    charge_move_percent: Decimal = _term("50", "A surcharge's rate, from the last (%)", SURCHARGE)

    @classmethod
    def declared(cls, statement: str | None = None) -> Iterator[Threshold]:
        """All of them, or those that bear on one of STATEMENTS."""
        usual = cls()
        for each in fields(cls):
            if statement is None or statement in each.metadata["statements"]:
                yield Threshold(each.name, each.metadata["label"], getattr(usual, each.name))

    def weather_for(self, unit: str) -> Decimal:
        return self.gas_weather_percent if unit == "therm" else self.weather_percent

    def revenue_per(self, unit: str) -> tuple[Decimal, Decimal] | None:
        return {
            "kWh": (self.least_per_kwh, self.most_per_kwh),
            "kW": (self.least_per_kw, self.most_per_kw),
            "therm": (self.least_per_therm, self.most_per_therm),
        }.get(unit)
