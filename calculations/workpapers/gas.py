"""The workpaper of a Gas Supply Charge."""

from collections.abc import Sequence
from decimal import Decimal

from calculations.engine.gas.cost import FIGURE_NAMES, THERMS_PER_DTH, Case, Result, assumptions_of
from calculations.workpapers._exhibit.gas import exhibit
from calculations.workpapers._exhibit.model import SignOff
from calculations.workpapers._exhibit.sheets import ExhibitSheets
from calculations.workpapers.book import READING_NOTES, Book, Sheet, Table
from calculations.workpapers.cells import (
    COUNT,
    DATE,
    PERCENT,
    TEXT,
    Column,
    Formula,
    Input,
    decimals,
    half_away,
    places_in,
    switch,
)
from calculations.workpapers.sources import SOURCE_COLUMNS, source_cells


def workpaper(
    case: Case, result: Result, notes: Sequence[str] = (), *, signed: SignOff | None = None
) -> bytes:
    terms = case.terms
    shown = exhibit(case, result)
    book = Book(shown.title, terms.company, terms.determined_on)
    front = ExhibitSheets(book, shown, signed)
    summary = book.sheet("Summary", shown.title, shown.heading)
    inputs = _write_inputs(book, case)
    _write_summary(summary, case, result, _write_purchases(book, case, result), inputs)
    summary.paragraphs("Assumptions", list(assumptions_of(case)))
    summary.paragraphs("Notes", [*notes, *READING_NOTES])
    front.fill()
    return book.close()


def _in_full(*values: Decimal, least: int = 0) -> str:
    return decimals(places_in(values, least=least))


def _cents(expression: str) -> str:
    return half_away(expression, noise=5)


def _write_inputs(book: Book, case: Case) -> tuple[Table, Table]:
    terms = case.terms
    sheet = book.sheet("Inputs", "Terms and inputs", case.origin.file)
    sheet.section("Terms")
    sheet.fact("Determined at", terms.determined_on, DATE)
    sheet.fact("Forecast from", terms.forecast_from, DATE)
    sheet.fact("Forecast through", terms.forecast_through, DATE)
    sheet.fact("Effective", terms.effective, DATE)
    sheet.fact("Last day of the charge", terms.until, DATE)
    sheet.fact("Decimals", Input(terms.decimals), COUNT, name="Rate_decimals")
    factor = terms.factor_of_adjustment
    sheet.fact("Factor of adjustment", Input(factor), _in_full(factor, least=4), name="Factor_of_adjustment")
    sheet.section("Quantities, storage and curtailment")
    for key, label in FIGURE_NAMES.items():
        value = getattr(case.figures, key)
        sheet.fact(label, Input(value), _in_full(value), name=key.capitalize())
    incentives = sheet.table(
        Column("name", "Incentive", TEXT),
        Column("savings", "Savings"),
        Column("percent", "Customers' percent", PERCENT, 12),
        Column("inside", "Already in purchases", TEXT, 12),
        Column("share", "Customers' share"),
        Column("effect", "Effect on cost"),
        title="Gas Cost Incentive Mechanism",
    )
    for each in case.incentives:
        incentives.add(
            name=each.name,
            savings=Input(each.savings),
            percent=Input(each.customer_percent),
            inside=switch(each.already_in_cost),
            share=Formula(_cents("[savings]*[percent]/100"), each.customers_share),
            effect=Formula('IF([inside]="Yes",[savings],0)-[share]', each.effect),
        )
    shown = _in_full(*(each.rate for each in case.additions), least=terms.decimals)
    additions = sheet.table(
        Column("name", "Charge or credit", TEXT),
        Column("rate", "Per therm", shown),
        title="Other charges and credits",
    )
    for addition in case.additions:
        additions.add(name=addition.name, rate=Input(addition.rate))
    return incentives, additions


def _write_purchases(book: Book, case: Case, result: Result) -> Table:
    sheet = book.sheet("Purchases", "Purchases", "For the twelve forecast months.")
    table = sheet.table(
        Column("supplier", "Supplier", TEXT),
        Column("charge", "Charge", TEXT),
        Column("quantity", "Quantity", _in_full(*(each.quantity for each in case.purchases))),
        Column("rate", "Rate", _in_full(*(each.rate for each in case.purchases), least=4)),
        Column("cost", "Cost", width=20),
        *SOURCE_COLUMNS,
    )
    for each in case.purchases:
        table.add(
            source_cells(each.origin),
            supplier=each.supplier,
            charge=each.charge,
            quantity=Input(each.quantity),
            rate=Input(each.rate),
            cost=Formula(_cents("[quantity]*[rate]"), each.cost),
        )
    table.total(cost=result.purchases)
    return table


def _write_summary(
    sheet: Sheet, case: Case, result: Result, purchases: Table, inputs: tuple[Table, Table]
) -> None:
    incentives, additions = inputs
    columns = (
        Column("line", "Line", TEXT, 44),
        Column("value", "Amount", width=22),
        Column("at", "Clause", TEXT),
    )
    costs = sheet.table(*columns, title="Cost of gas")
    departments = "-" + _cents("Interdepartmental_dth*Interdepartmental_rate")
    for line, clause, formula, value in (
        ("Purchases", "2(a)", purchases.at("cost", purchases.count), result.purchases),
        ("Storage", "2(b)", _cents("Withdrawn_dth*Unit_cost"), result.storage),
        ("Other departments", "2(d)", departments, -result.interdepartmental),
        ("Paid to ESCOs", "2(e)", "Curtailment_compensation", case.figures.curtailment_compensation),
        *(
            (each.name, "2(f)", incentives.at("effect", n), each.effect)
            for n, each in enumerate(case.incentives)
        ),
    ):
        costs.add(line=line, value=Formula(formula, value), at=clause)
    costs.total(value=result.total_cost)

    charge, scale = sheet.table(*columns, title="Charge per therm"), "10^Rate_decimals"
    shown = _in_full(result.charge, least=case.terms.decimals)
    therms = f"{THERMS_PER_DTH}*(Delivered_dth-Transportation_dth-Interdepartmental_dth)"
    charge.add(line="Therms", value=Formula(therms, result.therms, _in_full(result.therms)), at="2(c)")
    average = half_away(f"{costs.at('value', costs.count)}/[value^]", scale, noise=8)
    charge.add(line="Average cost of gas", value=Formula(average, result.average_cost, shown), at="2")
    adjusted = half_away("[value^]*Factor_of_adjustment", scale, noise=8)
    charge.add(line="After the factor of adjustment", value=Formula(adjusted, result.adjusted_cost, shown))
    for index, each in enumerate(case.additions):
        charge.add(line=each.name, value=Formula(additions.at("rate", index), each.rate, shown))
    whole = Formula(f"SUM({charge.at('value', 2)}:$B${sheet.row})", result.charge)
    sheet.write(sheet.row, 0, "Gas Supply Charge", look="result")
    sheet.write(sheet.row, 1, whole, shown, look="result")
    sheet.row += 1
