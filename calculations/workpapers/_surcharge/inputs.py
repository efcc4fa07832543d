"""A charge's terms and tables, as cells that the other sheets refer to by name."""

from collections.abc import Sequence
from datetime import date

from calculations.engine._surcharge.remarks import assumptions_of, forecast_used
from calculations.engine.entries import Entry
from calculations.workpapers._surcharge.charge import GROUP_COLUMNS, Charge
from calculations.workpapers.book import Sheet
from calculations.workpapers.cells import (
    COUNT,
    DATE,
    DOLLARS,
    MONTH,
    PERCENT,
    TEXT,
    Column,
    Input,
    decimals,
    half_away,
    looked_up,
    places_in,
    switch,
)
from calculations.workpapers.interest import write_method
from calculations.workpapers.sources import SOURCE_COLUMNS, source_cells

_MONTH = Column("month", "Month", MONTH, 12)
_CLASS = (Column("class", "Class", TEXT), GROUP_COLUMNS[1])
_PART = (Column("label", "Part", TEXT), Column("part", "Part no.", COUNT, 8))


def write_terms(charge: Charge) -> None:
    terms, suffix = charge.terms, charge.suffix
    sheet = charge.sheet("Terms", terms.authority)
    sheet.section("Months")
    if terms.period:
        sheet.fact("The period begins", terms.first, MONTH)
        sheet.fact("The period ends", terms.last, MONTH)
    sheet.fact("Effective date", terms.effective, DATE, name=f"Effective_date{suffix}")
    sheet.fact("First recovery month", terms.recovery[0], MONTH, name=f"Recovery_first{suffix}")
    sheet.fact("Recovery months", terms.recovery_months, COUNT, name=f"Recovery_months{suffix}")
    write_method(sheet, terms.interest, suffix=suffix)
    if not terms.itemized:
        sheet.section("Limit (empty for none)")
        sheet.fact("Threshold", Input(terms.threshold), DOLLARS, name=f"Limit_threshold{suffix}")
        sheet.fact("Cap", Input(terms.cap), DOLLARS, name=f"Limit_cap{suffix}")
        sheet.fact(
            "A closing true-up, with no threshold", switch(terms.closing), name=f"Limit_closing{suffix}"
        )
    _write_parts(charge, sheet)
    _write_groups(charge, sheet)
    sheet.paragraphs("Assumptions, where the tariff is silent", assumptions_of(charge.case, charge.result))
    sheet.paragraphs("Notes", charge.result.notes)


def _write_parts(charge: Charge, sheet: Sheet) -> None:
    table = sheet.table(
        *_PART,
        Column("amount", "Amount", width=18),
        Column("over", "Spread over (months)", COUNT, 12),
        Column("taken", "Taken by this filing", width=18),
        Column("by", "Shared by, or borne by", TEXT),
        title="Parts",
    )
    spread = half_away("[amount]*Recovery_months/[over]")
    for number, (part, taken) in enumerate(zip(charge.terms.parts, charge.result.taken, strict=True), 1):
        table.add(
            label=part.name,
            part=number,
            amount=Input(part.amount),
            over=Input(part.over_months),
            taken=charge.formula(f"IF([over]>Recovery_months,{spread},[amount])", taken),
            by=part.allocator or part.group,
        )
    charge.name(table, "Parts", "label", "part", "taken")
    if rows := [(part.name, row) for part in charge.terms.parts for row in part.made_of]:
        table = sheet.table(
            _PART[0],
            _MONTH,
            Column("amount", "Amount"),
            Column("reason", "Of", TEXT),
            title="What the amounts are made of",
        )
        for name, row in rows:
            table.add(label=name, month=row.month, amount=row.value, reason=row.reason)


def _write_groups(charge: Charge, sheet: Sheet) -> None:
    groups = list(enumerate(charge.terms.groups, 1))
    table = sheet.table(*GROUP_COLUMNS, Column("opening", "Opening balance"), title="Groups")
    for number, group in groups:
        table.add(name=group.name, group=number, opening=Input(group.opening_balance))
    charge.name(table, "Groups", "group", "opening")
    table = sheet.table(*_CLASS, Column("name", "Pays the rate of", TEXT), title="Classes")
    for number, group in groups:
        for each in group.rates:
            for name in each.classes:
                table.add({"class": name}, group=number, name=each.name)
    charge.name(table, "Classes", "class", "group")
    if lines := [(group.name, line) for _, group in groups for line in group.opening_lines]:
        table = sheet.table(
            GROUP_COLUMNS[0],
            Column("line", "Line", TEXT),
            Column("amount", "Amount"),
            title="What the opening balances are made of",
        )
        for name, line in lines:
            table.add(name=name, line=line.name, amount=line.amount)


def write_inputs(charge: Charge) -> None:
    """Only the rows that are used."""
    case, terms = charge.case, charge.terms
    forecast = forecast_used(case)
    quantity = Column("value", "Quantity", decimals(places_in(row.value for row in forecast)), 18)
    _write(charge, "Forecast", forecast, _MONTH, *_CLASS, quantity)
    if months := {*terms.period, *terms.gap}:
        costs = [row for row in case.costs if row.month in months]
        _write(charge, "Costs", costs, _MONTH, *_PART, Column("value", "Amount", width=18))
    if terms.period:
        collections = [row for row in case.collections if row.month in terms.period]
        _write(charge, "Collections", collections, _MONTH, *_CLASS, Column("value", "Amount", width=18))
    day, percent = Column("month", "Effective", DATE, 20), Column("value", "Percent", PERCENT, 12)
    if case.allocators:
        _write(
            charge, "Allocators", case.allocators, Column("label", "Allocator", TEXT), day, *_CLASS, percent
        )
    if case.interest:
        _write(charge, "Interest", sorted(case.interest, key=lambda row: row.month), day, percent)


def _write(charge: Charge, name: str, rows: Sequence[Entry], *columns: Column) -> None:
    groups = {each: n for n, group in enumerate(charge.terms.groups, 1) for each in group.members}
    parts = {part.name: n for n, part in enumerate(charge.terms.parts, 1)}
    table = charge.sheet(name).table(*columns, *SOURCE_COLUMNS)
    for row in rows:
        table.add(
            {"class": row.service_class, **source_cells(row.origin)},
            month=None if row.month == date.min else row.month,
            label=row.label,
            group=charge.formula(
                looked_up("[class]", "Classes_class", "Classes_group"), groups.get(row.service_class, 0)
            ),
            part=charge.formula(looked_up("[label]", "Parts_label", "Parts_part"), parts.get(row.label, 0)),
            value=Input(row.value),
        )
    charge.name(table, name, *(column.key for column in columns))
