"""The input rows that a reconciliation used, each with its source."""

from collections.abc import Sequence
from dataclasses import replace

from calculations.engine.entries import Entry
from calculations.engine.rdm.case import Case, Terms
from calculations.engine.rdm.result import Period
from calculations.workpapers.book import Book
from calculations.workpapers.cells import (
    COUNT,
    MONTH,
    TEXT,
    Cell,
    Column,
    Formula,
    Input,
    decimals,
    looked_up,
    places_in,
)
from calculations.workpapers.interest import write_deposit_rates
from calculations.workpapers.sources import SOURCE_COLUMNS, source_cells


def money_places(case: Case) -> int:
    """Sums are rounded only to shed binary error: at cents, unless an input is finer."""
    terms = case.terms
    rows = (*case.billed, *case.collections, *case.adjustments, *(() if terms.per_customer else case.targets))
    return places_in([*(row.value for row in rows), *(g.opening_balance for g in terms.groups)], least=2)


def write_inputs(book: Book, case: Case, period: Period) -> None:
    terms = case.terms
    target = "Target per customer" if terms.per_customer else "Target"
    _write(book, terms, "Targets", case.targets, Column("amount", target))
    if terms.per_customer:
        _write(book, terms, "Customers", case.customers, Column("count", "Customers"))
    _write(book, terms, "Billed", case.billed, Column("amount", "Billed revenue"), "component")
    _write(book, terms, "Adjustments", case.adjustments, Column("amount", "Adjustment"), "kind")
    _write(book, terms, "Collections", case.collections, Column("amount", "RDM billed"), "account")
    if period.recovery:
        _write(book, terms, "Forecast", case.forecast, Column("quantity", "Forecast quantity"))
    write_deposit_rates(book, case.interest)


def _write(
    book: Book, terms: Terms, name: str, rows: Sequence[Entry], figure: Column, label: str = ""
) -> None:
    """Names the columns for the sheet, as in Billed_month, Billed_class, Billed_group and Billed_amount."""
    note = "The rows that this calculation uses." if rows else "There are none for these months."
    places = places_in((row.value for row in rows), least=2 if figure.key == "amount" else 0)
    table = book.sheet(name, name, note).table(
        Column("month", "Month", MONTH, 11),
        Column("name", "Class", TEXT, 10),
        *([Column(label, label.capitalize(), TEXT)] if label else []),
        replace(figure, shown=decimals(places)),
        *([Column("counted", "Counted", COUNT, 10)] if label == "component" else []),
        Column("class", "Class no.", COUNT, 8),
        Column("group", "Group no.", COUNT, 8),
        *SOURCE_COLUMNS,
        *([Column("reason", "Reason", TEXT)] if any(row.reason for row in rows) else []),
    )
    classes = {each: number for number, each in enumerate(terms.classes, 1)}
    groups = {each: number for number, group in enumerate(terms.groups, 1) for each in group.members}
    for row in rows:
        counted = looked_up("[component]", "Component_name", "Component_counted")
        cells: dict[str, Cell] = {
            "month": row.month,
            "name": row.service_class,
            label: row.label,
            figure.key: Input(row.value),
            "counted": Formula(counted, int(row.label in terms.counted)),
            "class": Formula(looked_up("[name]", "Class_name", "Class_number"), classes[row.service_class]),
            "group": Formula("INDEX(Class_group,[class])", groups[row.service_class]),
            "reason": row.reason,
        }
        table.add(cells, **source_cells(row.origin))
    table.name(
        name,
        *(key for key in table.letters if key in {"month", "class", "group", "counted", label, figure.key}),
    )
