"""The interest method as cells and formulas, for any account that earns the deposit rate."""

from collections.abc import Iterable

from calculations.engine.entries import Entry
from calculations.engine.interest import InterestMethod
from calculations.workpapers.book import Book, Sheet
from calculations.workpapers.cells import DATE, PERCENT, Column, Input, half_away, switch
from calculations.workpapers.sources import SOURCE_COLUMNS, source_cells


def write_method(sheet: Sheet, method: InterestMethod, *, can_project: bool = True, suffix: str = "") -> None:
    """`suffix` ends each name, where a workbook has several methods."""
    sheet.section("Interest")
    balance = Input(method.balance, choices=("average", "opening"))
    sheet.fact("Balance that earns interest", balance, name=f"Interest_balance{suffix}")
    sheet.fact("Compounded monthly", switch(method.compound), name=f"Interest_compound{suffix}")
    sheet.fact(
        "Net of income tax at", Input(method.tax_percent), PERCENT, name=f"Interest_tax_percent{suffix}"
    )
    if can_project:
        sheet.fact("Projected through recovery", switch(method.projected), name=f"Interest_projected{suffix}")


def write_deposit_rates(book: Book, rates: Iterable[Entry]) -> None:
    sheet = book.sheet(
        "Deposit rates", "Other customer deposit rate", "Yearly rates. Keep them in date order."
    )
    table = sheet.table(
        Column("effective", "Effective", DATE, 20), Column("percent", "Rate", PERCENT, 10), *SOURCE_COLUMNS
    )
    for rate in sorted(rates, key=lambda rate: rate.month):
        table.add(effective=Input(rate.month), percent=Input(rate.value), **source_cells(rate.origin))
    table.name("Deposit", "effective", "percent")


def percent_in(month: str) -> str:
    return f"LOOKUP({month},Deposit_effective,Deposit_percent)"


def base_of(opening: str, movement: str, earned: str) -> str:
    """`earned` is the interest that this calculation has already put in the account."""
    return f'{opening}+IF(Interest_balance="average",({movement})/2,0)-IF(Interest_compound="Yes",0,{earned})'


def interest_on(base: str, percent: str) -> str:
    return half_away(f"{base}*{percent}/100/12*(100-Interest_tax_percent)/100")
