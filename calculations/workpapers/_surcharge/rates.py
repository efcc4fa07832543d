"""From each group's balance to its rates."""

from decimal import Decimal

from calculations.engine._surcharge.case import Group
from calculations.engine.money import ZERO, total
from calculations.workpapers import interest
from calculations.workpapers._surcharge.charge import GROUP_COLUMNS, Charge, Place
from calculations.workpapers._surcharge.ledger import OPENING, expected_in, percent_in
from calculations.workpapers.book import Sheet, Table
from calculations.workpapers.cells import (
    COUNT,
    TEXT,
    Column,
    Formula,
    Input,
    _rate_format,
    decimals,
    half_away,
    places_in,
)
from filings._units import is_percent

_RATE = (
    Column("unit", "Unit", TEXT, 12),
    Column("decimals", "Decimals", COUNT, 10),
    Column("rate", "Rate", stands_out=True),
)


def write_rates(charge: Charge) -> dict[Place, str]:
    """Gives the cell of each rate."""
    sheet = charge.sheet("Rates", "The true-up and the parts, over the forecast.")
    groups = _write_groups(charge, sheet)
    cells: dict[Place, str] = {(place, None, None): groups.at("rate", place) for place in range(groups.count)}
    if charge.terms.itemized:
        cells |= _write_lines(charge, groups)
    derived = [
        (place, n, each) for place, x in enumerate(charge.terms.groups) for n, each in enumerate(x.derived)
    ]
    if derived:
        table = sheet.table(
            Column("name", "Rate", TEXT),
            GROUP_COLUMNS[1],
            Column("factor", "Factor", decimals(places_in((each.factor for *_, each in derived), least=2))),
            *_RATE,
            title="Derived rates",
        )
        for place, number, each in derived:
            cells[place, None, number], rate = (
                table.at("rate", table.count),
                charge.result.groups[place].derived[number],
            )
            product = half_away(f"{groups.at('rate', place)}*[factor]", "10^[decimals]", noise=8)
            table.add(
                name=each.name,
                group=place + 1,
                factor=Input(each.factor),
                unit=each.unit,
                decimals=Input(each.decimals),
                rate=Formula(product, rate, _rate_format(rate, each.unit)),
            )
    return cells


def _rate(amount: str, quantity: str, places: str, group: Group, value: Decimal) -> Formula:
    text = half_away(f"{amount}{'*100' * is_percent(group.unit)}/{quantity}", f"10^{places}", noise=8)
    return Formula(text, value, _rate_format(value, group.unit))


def _write_groups(charge: Charge, sheet: Sheet) -> Table:
    terms, groups, formula, dollars = charge.terms, charge.result.groups, charge.formula, charge.dollars
    table = sheet.table(
        *GROUP_COLUMNS,
        Column("balance", "Balance at the period's end"),
        Column("interest", "Interest in it"),
        Column("gap", "Movement before the new rate"),
        Column("expected", "Less: expected in the recovery months"),
        Column("projected", "Projected interest"),
        Column("true_up", "True-up"),
        Column("allocated", "Share of the parts"),
        Column("owed", "Before the limit"),
        Column("deferred", "Deferred"),
        Column("amount", "Amount"),
        Column("quantity", "Forecast", decimals(places_in(each.quantity for each in groups)), 18),
        *_RATE,
    )

    def in_ledger(key: str, stage: str) -> str:
        return (
            f'SUMIFS(Ledger_{key},Ledger_group,[group],Ledger_stage,"{stage}")'
            if terms.period or terms.gap
            else "0"
        )

    def moved(stage: str) -> str:
        return f"{in_ledger('costs', stage)}-{in_ledger('collected', stage)}+{in_ledger('interest', stage)}"

    left, whole = "([balance]+[gap]-[expected])", f"ABS(ROUND({table.at('owed', len(groups))},2))"
    projected = interest.interest_on(f"{left}*Recovery_months/2", percent_in("Recovery_first", charge))
    limited = (
        f'IF(AND(ISNUMBER(Limit_threshold),Limit_closing="No",{whole}<=Limit_threshold),0,'
        f"IF(AND(ISNUMBER(Limit_cap),{whole}>Limit_cap),{half_away(f'[owed]*Limit_cap/{whole}')},[owed]))"
    )
    rows = []
    for number, (group, own) in enumerate(zip(terms.groups, groups, strict=True), 1):
        rate = _rate("[amount]", "[quantity]", "[decimals]", group, own.rate)
        if terms.itemized:
            rate = formula("ROUND(SUMIF(Lines_group,[group],Lines_rate),12)", own.rate, rate.shown)
        row = {
            "balance": dollars(f"{OPENING}+{moved('Period')}", own.balance),
            "interest": dollars(in_ledger("interest", "Period"), own.interest),
            "gap": dollars(
                moved("Before new rate"), own.gap[-1].account.closing - own.balance if own.gap else ZERO
            ),
            "expected": dollars(expected_in('">="&Recovery_first', charge), own.expected),
            "projected": formula(f'IF(Interest_projected="Yes",{projected},0)', own.projected),
            "true_up": dollars(f"{left}+[projected]", own.true_up),
            "allocated": dollars(
                "SUMIFS(Shares_share,Shares_group,[group],Shares_day,Effective_date)", own.allocated
            ),
            "owed": dollars("[true_up]+[allocated]", own.true_up + own.allocated),
            "deferred": dollars("[owed]-[amount]", own.deferred),
            "amount": formula("[owed]" if terms.itemized else limited, own.amount),
        }
        sold = 'SUMIFS(Forecast_value,Forecast_group,[group],Forecast_month,">="&Recovery_first)'
        table.add(
            row,
            name=group.name,
            group=number,
            quantity=formula(sold, own.quantity),
            unit=group.unit,
            decimals=Input(group.decimals),
            rate=rate,
        )
        rows.append(row)
    table.total(**{key: total(Decimal(str(row[key].value)) for row in rows) for key in rows[0]})
    return table


def _write_lines(charge: Charge, groups: Table) -> dict[Place, str]:
    table = charge.sheet("Lines", "Each line is rounded alone.").table(
        *GROUP_COLUMNS, Column("line", "Line", TEXT), Column("amount", "Amount"), _RATE[-1]
    )
    cells: dict[Place, str] = {}
    for place, (group, own) in enumerate(zip(charge.terms.groups, charge.result.groups, strict=True)):
        for item, (line, amount) in enumerate(zip(own.lines, (*own.shares, own.true_up), strict=True)):
            share = (
                f"SUMIFS(Shares_share,Shares_group,[group],Shares_day,Effective_date,Shares_part,{item + 1})"
            )
            cells[place, item, None] = table.at("rate", table.count)
            table.add(
                name=group.name,
                group=place + 1,
                line=line.name,
                amount=charge.formula(
                    share if item < len(own.shares) else groups.at("true_up", place), amount
                ),
                rate=_rate(
                    "[amount]", groups.at("quantity", place), groups.at("decimals", place), group, line.rate
                ),
            )
    charge.name(table, "Lines", "group", "rate")
    return cells
