"""What the rarer terms add to a workpaper."""

from collections.abc import Iterable

from calculations.engine.rdm.case import Terms
from calculations.engine.rdm.result import Result
from calculations.workpapers.book import Sheet, Table
from calculations.workpapers.cells import COUNT, TEXT, Column, Formula, Input, decimals, half_away, places_in
from filings._units import is_percent


def in_rate_year(base: str) -> str:
    """The current account's interest base, in a month up to the rate year's last."""
    return f'IF(Interest_starts="year_end",0,{base})'


def rate_heading(units: Iterable[str]) -> str:
    return "Rate ($, or percent)" if any(map(is_percent, units)) else "Rate ($)"


def has_caps(terms: Terms) -> bool:
    return any(group.cap_percent is not None for group in terms.groups)


def rows_of_rates(result: Result) -> dict[str, int]:
    """By group, its row in the table of rates. A group with no rate has none."""
    return {name: row for row, name in enumerate(x.group.name for x in result.groups if x.recovery)}


def write_derived(sheet: Sheet, result: Result, rates: Table) -> None:
    found = [(each, rate, value) for each in result.groups for rate, value in each.derived]
    if not found:
        return
    table = sheet.table(
        Column("name", "Derived rate", TEXT),
        Column("base", "Its group's rate"),
        Column("factor", "Factor"),
        Column("rate", rate_heading(rate.unit for _, rate, _ in found), stands_out=True),
        Column("unit", "Per", TEXT),
        Column("decimals", "Decimals", COUNT),
        title="Derived rates",
    )
    for each, rate, value in found:
        row = rows_of_rates(result)[each.group.name]
        table.add(
            name=rate.name,
            base=Formula(rates.at("rate", row), each.rates[0][1], decimals(each.group.decimals)),
            factor=Input(rate.factor, decimals(places_in([rate.factor], least=2))),
            rate=Formula(
                half_away("[base]*[factor]", "10^[decimals]", noise=7), value, decimals(rate.decimals)
            ),
            unit=rate.unit,
            decimals=Input(rate.decimals),
        )
