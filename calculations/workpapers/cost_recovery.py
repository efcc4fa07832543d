"""The workpaper of a reconciliation of cost against recovery."""

from collections.abc import Sequence

from calculations.engine._forward import RECONCILIATION
from calculations.engine._part_months import days_in
from calculations.engine.cost_recovery import Case, Result, assumptions_of
from calculations.engine.entries import Entry
from calculations.intake._group_tables import with_requirement
from calculations.workpapers import interest
from calculations.workpapers._exhibit.cost_recovery import exhibit
from calculations.workpapers._exhibit.model import SignOff
from calculations.workpapers._exhibit.sheets import ExhibitSheets
from calculations.workpapers._forward import forecast_of, group_column, write_forward
from calculations.workpapers.book import READING_NOTES, Book, Sheet, Table
from calculations.workpapers.cells import (
    COUNT,
    DATE,
    DOLLARS,
    MONTH,
    PERCENT,
    TEXT,
    Column,
    Formula,
    Input,
    decimals,
    half_away,
    looked_up,
    places_in,
)
from calculations.workpapers.sources import SOURCE_COLUMNS, source_cells
from filings.formats import listed

_DAY_COLUMNS = (Column("days", "Days in effect", COUNT, 10), Column("whole", "Days in the month", COUNT, 10))


def workpaper(case: Case, result: Result, *, signed: SignOff | None = None) -> bytes:
    terms = case.terms
    shown = exhibit(case, result)
    book = Book(shown.title, terms.company, terms.last)
    front = ExhibitSheets(book, shown, signed)
    summary = book.sheet("Summary", shown.title, shown.heading)
    _write_terms(book, case)
    ledger = _write_ledger(book, case, result)
    fields = [field for field in with_requirement(terms) if field != "interest" and getattr(case, field)]
    inputs = {field: _write_input(book, case, field) for field in fields}
    if result.priced:
        _write_priced(book, case, result, inputs)
    if result.continuing:
        _write_continuing(book, case, result)
    if result.allowed_for:
        note = "Billed after the period, or still to be refunded through the Gas Supply Charge."
        _write_amounts(book, "Allowed for", "Allowed", note, result.allowed_for)
    if case.refund_interest:
        note = "Owed to customers on a wrong factor of adjustment."
        _write_amounts(book, "Refund interest", "Refund", note, case.refund_interest)
    if result.part_months:
        _write_part_months(book, case, result)
    if terms.interest:
        interest.write_deposit_rates(book, case.interest)
    rate = _write_rate(summary, case, result, ledger)
    if result.forward:
        write_forward(book, summary, case, result, rate)
    _write_components(summary, case, result)
    summary.paragraphs("Assumptions", list(assumptions_of(terms, result)))
    summary.paragraphs("Notes", READING_NOTES)
    front.fill()
    return book.close()


def _write_terms(book: Book, case: Case) -> None:
    terms, sheet = case.terms, book.sheet("Terms", "Terms")
    if terms.corrects:
        sheet.fact("Corrects", terms.corrects)
    sheet.fact("Effective", terms.effective, DATE)
    sheet.fact("Last day of the rate", terms.until, DATE)
    sheet.fact("First forecast month", terms.forecast_months[0], MONTH, name="Forecast_first")
    sheet.fact("Last forecast month", terms.forecast_months[-1], MONTH, name="Forecast_last")
    if terms.forward_from:
        sheet.fact("First month of the forward requirement", terms.forward_from, MONTH, name="Forward_first")
    for group in terms.groups:
        sheet.fact(f"Classes of {group.name}", listed(group.classes))
    sheet.fact("Decimals", Input(terms.decimals), COUNT, name="Rate_decimals")
    sheet.fact("Opening balance", Input(terms.opening_balance), DOLLARS, name="Opening_balance")
    if terms.discount_percent is not None:
        sheet.fact(
            "Discount rate before the true-up", Input(terms.discount_percent), PERCENT, name="Discount"
        )
    if terms.interest:
        interest.write_method(sheet, terms.interest, can_project=False)


def _write_input(book: Book, case: Case, field: str) -> Table:
    columns, entries = with_requirement(case.terms)[field], getattr(case, field)
    figure = columns.figures[0].name
    shown = decimals(places_in((each.value for each in entries), least=0 if figure == "quantity" else 2))
    table = book.sheet(columns.title, columns.title).table(
        Column("month", "Month", MONTH, 12),
        *(group_column(case) if "class" in columns.header else []),
        *([Column("component", "Component", TEXT)] if "component" in columns.header else []),
        Column("value", figure.capitalize(), shown, 18),
        *SOURCE_COLUMNS,
    )
    for each in entries:
        names = {"month": each.month, "group": each.service_class, "component": each.label}
        table.add({**source_cells(each.origin), **names}, value=Input(each.value))
    named = (key for key in ("month", "group", "component", "value") if key in table.letters)
    table.name(field.capitalize(), *named)
    return table


def _write_priced(book: Book, case: Case, result: Result, inputs: dict[str, Table]) -> None:
    shown = {field: x.shown for field, table in inputs.items() for x in table.columns if x.key == "value"}
    table = book.sheet("Recovered", "Recovered", "Each component's unit charge, at actual sales.").table(
        Column("month", "Month", MONTH, 12),
        *group_column(case),
        Column("component", "Component", TEXT),
        Column("sales", "Sales", shown["sales"]),
        Column("charge", "Unit charge", shown["unit_charges"]),
        Column("value", "Recovered"),
    )
    for each in result.priced:
        charge = inputs["unit_charges"].at("value", case.unit_charges.index(each.charge))
        table.add(
            month=each.month,
            group=each.sales.service_class,
            component=each.charge.label,
            sales=Formula(inputs["sales"].at("value", case.sales.index(each.sales)), each.sales.value),
            charge=Formula(charge, each.charge.value),
            value=Formula(half_away("[sales]*[charge]"), each.amount),
        )
    table.name("Priced", "month", "component", "value")


def _write_continuing(book: Book, case: Case, result: Result) -> None:
    shown = decimals(places_in(each.charge.value for each in result.continuing))
    table = book.sheet("Earlier rates", "Earlier rates", "Billed until the new rate takes effect.").table(
        Column("month", "Month", MONTH, 12),
        *group_column(case),
        Column("statement", "Statement", TEXT),
        Column("rate", "Rate", shown),
        Column("forecast", "Sales", decimals(places_in(each.sales.value for each in result.continuing))),
        Column("basis", "Sales are", TEXT),
        *_DAY_COLUMNS,
        Column("value", "Billed"),
    )
    for each in result.continuing:
        whole = days_in(each.month)
        table.add(
            month=each.month,
            group=each.sales.service_class,
            statement=each.charge.label,
            rate=Input(each.charge.value),
            forecast=Input(each.sales.value)
            if each.is_actual
            else Formula(forecast_of(case), each.sales.value),
            basis=f"Actual: {each.sales.origin.file}" if each.is_actual else "Forecast",
            days=Input(each.days or whole),
            whole=whole,
            value=Formula(half_away("[rate]*[forecast]*[days]/[whole]"), each.amount),
        )
    table.name("Continuing", "value")


def _write_amounts(book: Book, title: str, name: str, note: str, entries: Sequence[Entry]) -> None:
    table = book.sheet(title, title, note).table(
        Column("month", "Month", MONTH, 12),
        Column("component", "What", TEXT),
        Column("value", "Amount"),
        *SOURCE_COLUMNS,
    )
    for each in entries:
        what = each.label or "Billed"
        table.add(source_cells(each.origin), month=each.month, component=what, value=Input(each.value))
    table.name(name, "month", "component", "value")


def _write_part_months(book: Book, case: Case, result: Result) -> None:
    table = book.sheet("Part months", "Part months", "The rate applies on only some of their days.").table(
        Column("month", "Month", MONTH, 12),
        *group_column(case),
        Column("forecast", "Forecast"),
        *_DAY_COLUMNS,
        Column("value", "Counted"),
    )
    for each in result.part_months:
        table.add(
            month=each.forecast.month,
            group=each.forecast.service_class,
            forecast=Formula(forecast_of(case), each.forecast.value),
            days=Input(each.days),
            whole=days_in(each.forecast.month),
            value=Formula(half_away("[forecast]*[days]/[whole]", noise=3), each.quantity),
        )
    table.name("Part", "forecast", "value")


def _owed_tables(case: Case) -> list[str]:
    return ["Owed", "Refund"] if case.refund_interest else ["Owed"]


def _write_ledger(book: Book, case: Case, result: Result) -> Table:
    earning = (Column("base", "Earns interest"), Column("percent", "Deposit rate", PERCENT, 10))
    table = book.sheet("Ledger", "Ledger").table(
        Column("month", "Month", MONTH, 12),
        Column("opening", "Opening balance"),
        Column("owed", "Owed", width=18),
        Column("recovered", "Less recovered", width=18),
        *(earning if case.terms.interest else ()),
        Column("interest", "Interest"),
        Column("balance", "Balance"),
    )
    sources = (name for name, rows in (("Recovered", case.recovered), ("Priced", result.priced)) if rows)
    recovered = "+".join(f"SUMIF({name}_month,[month],{name}_value)" for name in sources) or "0"
    earned = interest.interest_on("[base]", "[percent]") if case.terms.interest else "0"
    owed = "+".join(f"SUMIF({name}_month,[month],{name}_value)" for name in _owed_tables(case))
    for row in result.ledger:
        table.add(
            month=row.month,
            opening=Formula("[balance^]" if table.count else "Opening_balance", row.opening),
            owed=Formula(owed, row.owed),
            recovered=Formula(recovered, row.recovered),
            base=Formula(interest.base_of("[opening]", "[owed]-[recovered]", "SUM([interest^^])"), row.base),
            percent=Formula(interest.percent_in("[month]"), row.percent),
            interest=Formula(earned, row.interest),
            balance=Formula("ROUND([opening]+[owed]-[recovered]+[interest],6)", row.balance),
        )
    table.total(owed=result.owed, recovered=result.recovered, interest=result.interest)
    return table


def _write_rate(sheet: Sheet, case: Case, result: Result, ledger: Table) -> str:
    """Gives the rate's cell."""
    terms, discount = case.terms, result.next_discount_percent
    tables = (("Continuing", result.continuing), ("Allowed", result.allowed_for))
    expected = "+".join(f"SUM({name}_value)" for name, rows in tables if rows)
    heading = (
        "Less collected until the correction" if terms.corrects else "Less earlier rates, still to be billed"
    )
    name = RECONCILIATION if result.forward else "Rate"
    table = sheet.table(
        Column("balance", "Balance", width=36),
        *([Column("expected", heading, width=20)] if expected else []),
        Column("quantity", "Forecast", decimals(places_in([result.quantity])), 20),
        Column(
            "rate",
            f"{name} per {terms.unit}" if discount is None else "Adjustment (%)",
            width=20,
            stands_out=True,
        ),
        *([] if discount is None else [Column("next", "Next discount rate", PERCENT, 20, stands_out=True)]),
        title="Result",
    )
    forecast = "SUMPRODUCT((Forecast_month>=Forecast_first)*(Forecast_month<=Forecast_last)*Forecast_value)"
    if result.part_months:
        forecast += "-SUM(Part_forecast)+SUM(Part_value)"
    amount = "ROUND([balance]-[expected],6)" if expected else "[balance]"
    rate = half_away(f"{amount}*{terms.scale}/[quantity]", "10^Rate_decimals", noise=8)
    table.add(
        balance=Formula(ledger.at("balance", ledger.count - 1), result.balance),
        expected=Formula(expected, result.expected),
        quantity=Formula(forecast, result.quantity),
        rate=Formula(rate, result.rate, decimals(terms.decimals)),
        next=None if discount is None else Formula("Discount+[rate]", discount),
    )
    return table.at("rate", 0)


def _write_components(sheet: Sheet, case: Case, result: Result) -> None:
    priced = (Column("recovered", "Recovered"), Column("difference", "Difference", width=18))
    table = sheet.table(
        Column("name", "Component", TEXT),
        Column("owed", "Owed"),
        *(priced if result.priced else ()),
        title="By component",
    )
    owed = "+".join(looked_up("[name]", f"{name}_component", f"{name}_value") for name in _owed_tables(case))
    for each in result.components:
        recovered = looked_up("[name]", "Priced_component", "Priced_value")
        table.add(
            name=each.name,
            owed=Formula(owed, each.owed),
            recovered=Formula(recovered, each.recovered or 0),
            difference=Formula("[owed]-[recovered]", each.difference or 0),
        )
    by_charges = result.recovered - result.billed
    table.total(owed=result.owed, recovered=by_charges, difference=result.owed - by_charges)
