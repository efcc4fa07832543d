"""Each group's account through the period and the gap, and what continuing rates should collect."""

from calculations.engine._surcharge.months import billed_in, payers
from calculations.engine._to_rate import collected_by
from calculations.engine.entries import Entries
from calculations.workpapers import interest
from calculations.workpapers._surcharge.charge import GROUP_COLUMNS, Charge
from calculations.workpapers.cells import (
    MONTH,
    PERCENT,
    TEXT,
    Column,
    Input,
    _rate_format,
    decimals,
    half_away,
    places_in,
)
from filings._units import is_percent
from filings.formats import listed

OPENING = "SUMIF(Groups_group,[group],Groups_opening)"


def percent_in(month: str, charge: Charge) -> str:
    return f"LOOKUP({month},Interest_month,Interest_value)" if charge.case.interest else "0"


def expected_in(months: str, charge: Charge) -> str:
    has_rates = any(group.continuing for group in charge.terms.groups)
    return (
        f"SUMIFS(Continuing_value,Continuing_group,[group],Continuing_month,{months})" if has_rates else "0"
    )


def write_ledger(charge: Charge) -> None:
    terms, formula, dollars = charge.terms, charge.formula, charge.dollars
    if not terms.period and not terms.gap:
        return
    table = charge.sheet(
        "Ledger", "From the period's end to the new rate, costs and collections are estimates."
    ).table(
        *GROUP_COLUMNS,
        Column("month", "Month", MONTH, 12),
        Column("stage", "Part", TEXT, 16),
        Column("opening", "Opening balance"),
        Column("costs", "Share of costs"),
        Column("collected", "Collected"),
        Column("base", "Earns interest"),
        Column("percent", "Yearly rate", PERCENT, 10),
        Column("interest", "Interest"),
        Column("closing", "Closing balance"),
    )
    billed = "SUMIFS(Collections_value,Collections_group,[group],Collections_month,[month])"
    for number, group in enumerate(charge.result.groups, 1):
        first = table.count
        for row in (*group.ledger, *group.gap):
            account, follows, in_gap = row.account, table.count > first, row.month in terms.gap
            earned = f"SUM({table.at('interest', first)}:[interest^])" if follows else "0"
            table.add(
                name=group.name,
                group=number,
                month=row.month,
                stage="Before new rate" if in_gap else "Period",
                opening=formula("[closing^]" if follows else OPENING, account.opening),
                costs=dollars("SUMIFS(Shares_share,Shares_group,[group],Shares_day,[month])", row.costs),
                collected=dollars(expected_in("[month]", charge) if in_gap else billed, row.collected),
                base=dollars(interest.base_of("[opening]", "[costs]-[collected]", earned), account.base),
                percent=formula(percent_in("[month]", charge), row.percent),
                interest=formula(interest.interest_on("[base]", "[percent]"), account.interest),
                closing=dollars("[opening]+[costs]-[collected]+[interest]", account.closing),
            )
    charge.name(table, "Ledger", "group", "stage", "costs", "collected", "interest")


def write_continuing(charge: Charge) -> None:
    terms, forecast = charge.terms, Entries(charge.case.forecast)
    if not any(group.continuing for group in terms.groups):
        return
    table = charge.sheet("Continuing", "Filed rates that are billed after the period.").table(
        *GROUP_COLUMNS,
        Column("month", "Month", MONTH, 12),
        Column("source", "Statement", TEXT),
        Column("classes", "Paid by", TEXT),
        Column("rate", "Rate"),
        Column("quantity", "Forecast", decimals(places_in(row.value for row in charge.case.forecast)), 18),
        Column("value", "Expected"),
    )
    places = {name: place for place, name in enumerate(terms.classes, 1)}
    for number, group in enumerate(terms.groups, 1):
        for each in group.continuing:
            first = table.count
            names = "+".join(f"EXACT(Forecast_class,INDEX(Classes_class,{places[x]}))" for x in each.classes)
            sold = (
                f"SUMPRODUCT(({names})*(Forecast_month=[month])*Forecast_value)"
                if names
                else "SUMIFS(Forecast_value,Forecast_group,[group],Forecast_month,[month])"
            )
            for month in (x for x in (*terms.gap, *terms.recovery) if each in billed_in(x, group)):
                quantity, shown = (
                    forecast.total(month, payers(each, group)),
                    _rate_format(each.rate, group.unit),
                )
                table.add(
                    name=group.name,
                    group=number,
                    month=month,
                    source=each.source,
                    classes=listed(each.classes) or "The group",
                    rate=charge.formula("[rate^]", each.rate, shown)
                    if table.count > first
                    else Input(each.rate, shown),
                    quantity=charge.formula(sold, quantity),
                    value=charge.formula(
                        half_away(f"[rate]*[quantity]{'/100' * is_percent(group.unit)}"),
                        collected_by(each.rate, quantity, group.unit),
                    ),
                )
    charge.name(table, "Continuing", "group", "month", "value")
