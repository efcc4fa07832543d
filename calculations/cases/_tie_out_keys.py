"""The [tie_outs] table of terms.toml."""

from decimal import Decimal
from typing import Any

from calculations.cases.keys import Keys
from calculations.engine._tie_outs import Evidence, Thresholds
from calculations.engine._tie_outs.thresholds import RDM, SURCHARGE

_KEY = "tie_outs"
_OF_SURCHARGE = ("order_totals", "last_parts", "last_rates", "opening_balances")


def stated_in(terms: Keys, statement: str) -> Evidence:
    keys = terms.table(_KEY)
    limits = {x.name: keys.number(x.name, x.default, least=0) for x in Thresholds.declared(statement)}
    for name, least in limits.items():
        if name.startswith("least_") and least > limits[most := name.replace("least_", "most_")]:
            keys.refuse(name, f"is above {most}.")
    number = "last_statement_number"
    last = keys.whole(number, most=1_000_000) if number in keys else None
    if statement == SURCHARGE:
        figures: dict[str, Any] = {key: _figures(keys, key) for key in _OF_SURCHARGE}
        return Evidence(Thresholds(**limits), last_statement_number=last, **figures)
    if statement == RDM:
        totals = _figures(keys, "order_totals") | _whole_figure(keys, "order_total")
        year = keys.whole("plan_year", least=1, most=100) if "plan_year" in keys else None
        return Evidence(
            Thresholds(**limits),
            order_totals=totals,
            last_rates=_figures(keys, "last_rates"),
            opening_balances=_figures(keys, "opening_balances"),
            plan_year=year,
            last_statement_number=last,
        )
    return Evidence(
        Thresholds(**limits), last_rates=_whole_figure(keys, "last_rate"), last_statement_number=last
    )


def keys_of(evidence: Evidence, statement: str) -> dict[str, Any]:
    """Thresholds that are at their default are left out."""
    declared = ((x, getattr(evidence.thresholds, x.name)) for x in Thresholds.declared(statement))
    values: dict[str, Any] = {each.name: value for each, value in declared if value != each.default}
    values["last_statement_number"] = evidence.last_statement_number
    if statement == RDM:
        totals = dict(evidence.order_totals)
        values |= {"plan_year": evidence.plan_year, "order_total": totals.pop("", None)}
        values |= {"order_totals": totals or None, "last_rates": dict(evidence.last_rates) or None}
        values["opening_balances"] = dict(evidence.opening_balances) or None
    elif statement == SURCHARGE:
        values |= {key: dict(getattr(evidence, key)) or None for key in _OF_SURCHARGE}
    else:
        values["last_rate"] = evidence.last_rates.get("")
    return {_KEY: values} if any(value is not None for value in values.values()) else {}


def _figures(keys: Keys, key: str) -> dict[str, Decimal]:
    table = keys.table(key)
    return {name: table.number(name) for name in table}


def _whole_figure(keys: Keys, key: str) -> dict[str, Decimal]:
    return {"": keys.number(key)} if key in keys else {}
