"""The workpaper of a refund of a wrong factor of adjustment."""

from collections.abc import Sequence

from calculations.engine._part_months import days_in
from calculations.engine.entries import Entry
from calculations.engine.gas._refund import INTEREST, Case, Result, assumptions_of
from calculations.workpapers import interest
from calculations.workpapers._exhibit.gas import refund_exhibit
from calculations.workpapers._exhibit.model import SignOff
from calculations.workpapers._exhibit.sheets import ExhibitSheets
from calculations.workpapers.book import READING_NOTES, Book, Table
from calculations.workpapers.cells import (
    COUNT,
    MONTH,
    PERCENT,
    TEXT,
    Column,
    Formula,
    Input,
    decimals,
    half_away,
    places_in,
)
from calculations.workpapers.sources import SOURCE_COLUMNS, source_cells


def workpaper(case: Case, result: Result, *, signed: SignOff | None = None) -> bytes:
    terms = case.terms
    shown = refund_exhibit(case, result)
    book = Book(shown.title, terms.company, terms.last)
    front = ExhibitSheets(book, shown, signed)
    summary = book.sheet("Summary", shown.title, shown.heading)
    _write_charges(book, case, result)
    ledger = _write_ledger(book, case, result)
    _write_input(book, "Therms billed", "Therms", case.therms)
    if case.settled:
        _write_input(book, "Settled earlier", "Settled", case.settled)
    if terms.added_in:
        _write_input(book, "Sales forecast", "Forecast", case.forecast)
    if terms.interest_through:
        interest.write_method(book.sheet("Terms", "Terms"), INTEREST, can_project=False)
        interest.write_deposit_rates(book, case.interest)
    spread = (
        Column("quantity", "Forecast therms", decimals(places_in([result.quantity])), 20),
        Column("rate", "Added per therm", decimals(terms.decimals), 20, stands_out=True),
    )
    table = summary.table(
        Column("difference", "Difference", width=24),
        Column("interest", "Interest", width=20),
        Column("amount", "Amount", width=20, stands_out=True),
        *(spread if terms.added_in else ()),
        title="Result",
    )
    table.add(
        difference=Formula(ledger.at("difference", ledger.count), result.difference),
        interest=Formula(ledger.at("interest", ledger.count), result.interest),
        amount=Formula("ROUND([difference]+[interest],6)", result.amount),
        quantity=Formula("SUM(Forecast_value)", result.quantity),
        rate=Formula(half_away("[amount]/[quantity]", f"10^{terms.decimals}", noise=8), result.rate or 0),
    )
    summary.paragraphs("Assumptions", list(assumptions_of(terms)))
    summary.paragraphs("Notes", READING_NOTES)
    front.fill()
    return book.close()


def _write_input(book: Book, title: str, name: str, entries: Sequence[Entry]) -> None:
    table = book.sheet(title, title).table(
        Column("month", "Month", MONTH, 12),
        Column("value", title, decimals(places_in(each.value for each in entries)), 18),
        *SOURCE_COLUMNS,
    )
    for each in entries:
        table.add(source_cells(each.origin), month=each.month, value=Input(each.value))
    table.name(name, "month", "value")


def _write_charges(book: Book, case: Case, result: Result) -> None:
    per_therm = decimals(places_in((each.charge for each in case.filed), least=case.terms.decimals))
    factor = decimals(places_in(f for each in case.filed for f in (each.factor, each.right_factor)))
    table = book.sheet("Charges", "Charges", "Each statement, for the days on which it was in effect.").table(
        Column("month", "Month", MONTH, 12),
        Column("statement", "Statement", TEXT),
        Column("cost", "Average cost", per_therm, 12),
        Column("additions", "Other charges and credits", per_therm, 12),
        Column("factor", "Factor as filed", factor, 10),
        Column("charge", "Charge as filed", per_therm, 12),
        Column("right_factor", "Right factor", factor, 10),
        Column("right", "Right charge", per_therm, 12),
        Column("therms", "Therms billed", decimals(places_in(each.value for each in case.therms))),
        Column("days", "Days in effect", COUNT, 10),
        Column("whole", "Days in the month", COUNT, 10),
        Column("value", "Difference"),
    )
    for line in result.lines:
        filed = line.filed
        adjusted = half_away("[cost]*[right_factor]", f"10^{filed.decimals}", noise=8)
        table.add(
            month=filed.month,
            statement=filed.statement,
            cost=Input(filed.average_cost),
            additions=Input(filed.additions),
            factor=filed.factor,
            charge=Input(filed.charge),
            right_factor=Input(filed.right_factor),
            right=Formula(f"({adjusted})+[additions]", line.right_charge),
            therms=Formula("SUMIF(Therms_month,[month],Therms_value)", line.therms.value),
            days=Input(filed.days),
            whole=days_in(filed.month),
            value=Formula(half_away("ROUND([right]-[charge],12)*[therms]*[days]/[whole]"), line.amount),
        )
    table.name("Charges", "month", "value")


def _write_ledger(book: Book, case: Case, result: Result) -> Table:
    earns = case.terms.interest_through is not None
    earning = (Column("base", "Earns interest"), Column("percent", "Deposit rate", PERCENT, 10))
    table = book.sheet("Ledger", "Ledger").table(
        Column("month", "Month", MONTH, 12),
        Column("opening", "Opening balance"),
        Column("difference", "Difference"),
        *(earning if earns else ()),
        Column("interest", "Interest"),
        Column("balance", "Balance"),
    )
    difference = "SUMIF(Charges_month,[month],Charges_value)"
    if case.settled:
        difference += "-SUMIF(Settled_month,[month],Settled_value)"
    for row in result.ledger:
        table.add(
            month=row.month,
            opening=Formula("[balance^]" if table.count else "0", row.opening),
            difference=Formula(difference, row.difference),
            base=Formula(interest.base_of("[opening]", "[difference]", "SUM([interest^^])"), row.base),
            percent=Formula(interest.percent_in("[month]"), row.percent),
            interest=Formula(interest.interest_on("[base]", "[percent]") if earns else "0", row.interest),
            balance=Formula("ROUND([opening]+[difference]+[interest],6)", row.balance),
        )
    table.total(difference=result.difference, interest=result.interest)
    return table
