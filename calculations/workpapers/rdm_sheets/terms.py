"""The terms, the assumptions, and the lists that number the groups and classes."""

from collections.abc import Sequence
from datetime import date, timedelta

from calculations.engine.rdm.assumptions import assumptions
from calculations.engine.rdm.case import InterimTerms, Terms
from calculations.engine.rdm.result import Period
from calculations.workpapers.book import Book, Sheet, Table
from calculations.workpapers.cells import COUNT, DATE, DOLLARS, MONTH, PERCENT, TEXT, Column, Formula, Input
from calculations.workpapers.interest import write_method
from calculations.workpapers.rdm_sheets._options import has_caps
from filings.notice._counting import BASES
from filings.notice.calendar import Calendar, holidays
from filings.notice.periods import MOST_NOTICE_DAYS


def write_terms(book: Book, terms: Terms, period: Period, assumed: Sequence[str]) -> None:
    sheet = book.sheet("Terms", "Terms and assumptions", terms.authority)
    sheet.widen(1, 24)
    sheet.widen(2, 50)
    sheet.section("Period")
    sheet.fact("Rate year begins", terms.first, MONTH)
    sheet.fact("Rate year ends", terms.last, MONTH)
    sheet.fact("Reconciled through", period.through, MONTH)
    if terms.ended:
        sheet.fact("Last month with a target", terms.ended, MONTH)
    for span in terms.spans:
        for what, month in (("First", span.first), ("Last", span.last)):
            if month:
                sheet.fact(f"{what} month of {span.name}", month, MONTH)
    if period.recovery:
        sheet.fact("Effective date", period.effective, DATE, name="Effective_date")
        sheet.fact("Days of notice", Input(period.notice_days), COUNT, name="Notice_days")
        sheet.fact("Counted in", Input(period.notice_basis, choices=tuple(BASES)), name="Notice_basis")
        sheet.fact("First recovery month", period.recovery[0], MONTH, name="Recovery_first")
        sheet.fact("Last recovery month", period.recovery[-1], MONTH, name="Recovery_last")
        sheet.fact("Recovery months", len(period.recovery), COUNT, name="Recovery_months")
    sheet.section("Targets")
    sheet.fact("Basis", "Revenue per customer" if terms.per_customer else "Revenue")
    if terms.per_customer:
        count = Input(terms.customer_count, choices=("monthly", "annual_average"))
        sheet.fact("Customer count", count, name="Customer_count")
    write_method(sheet, terms.interest)
    starts = Input(terms.interest_starts, choices=("accrual", "year_end"))
    sheet.fact("The current account earns from", starts, name="Interest_starts")
    if terms.interim:
        _write_interim(sheet, terms.interim)
    sheet.paragraphs(
        "Assumptions of this run, where the tariff is silent", [*assumptions(terms, period), *assumed]
    )


def _write_interim(sheet: Sheet, interim: InterimTerms) -> None:
    sheet.section("Interim trigger")
    rule = Input(interim.rule, choices=("amount", "percent", "either", "balance"))
    sheet.fact("Rule", rule, name="Trigger_rule")
    sheet.fact("Amount", Input(interim.amount), DOLLARS, name="Trigger_amount")
    sheet.fact("Percent of target", Input(interim.percent), PERCENT, name="Trigger_percent")
    sheet.fact("Of the target", "For the whole year" if interim.base == "whole_year" else "To date")
    sheet.fact("Tested on", "Each group alone" if interim.scope == "group" else "All groups together")
    sheet.fact("Interim adjustments a year", "One" if interim.once_a_year else "No limit")


def write_groups(book: Book, terms: Terms) -> Table:
    """Returns the table of groups."""
    sheet = book.sheet(
        "Groups", "Groups, classes and revenue components", "A group has one ledger and one rate."
    )
    group_name, group_number = Column("name", "Group", TEXT), Column("group", "Group no.", COUNT, 11)
    has_parts = any(group.interim_percent != 100 for group in terms.groups)
    groups = sheet.table(
        group_name,
        group_number,
        Column("opening", "Opening balance"),
        Column("decimals", "Decimals of the rate", COUNT, 12),
        Column("unit", "Unit", TEXT, 8),
        *([Column("part", "Part that an interim recovers", PERCENT, 14)] if has_parts else []),
        *([Column("cap", "Cap, of target", PERCENT, 12)] if has_caps(terms) else []),
        title="Groups",
    )
    numbered = list(enumerate(terms.groups, 1))
    for number, group in numbered:
        lines = Formula("SUMIFS(Opening_amount,Opening_group,[group])", group.opening_balance)
        opening = lines if group.opening_lines else Input(group.opening_balance)
        groups.add(
            name=group.name,
            group=number,
            opening=opening,
            decimals=Input(group.decimals),
            unit=group.unit,
            part=Input(group.interim_percent),
            cap=Input(group.cap_percent),
        )

    if any(group.opening_lines for group in terms.groups):
        columns = (Column("name", "Line", TEXT), group_number, Column("amount", "Amount"))
        table = sheet.table(*columns, title="Opening balances")
        for number, group in numbered:
            for line in group.opening_lines:
                table.add(name=line.name, group=number, amount=Input(line.amount))
        table.name("Opening", "group", "amount")

    columns = (Column("name", "Class", TEXT), group_number, Column("number", "Class no.", COUNT))
    table = sheet.table(*columns, title="Classes")
    for number, group in numbered:
        for name in group.members:
            table.add(name=name, group=number, number=table.count + 1)
    table.name("Class", "name", "group", "number")

    component, counted = (
        Column("name", "Component", TEXT),
        Column("counted", "Counted (1) or not (0)", COUNT, 13),
    )
    table = sheet.table(component, counted, title="Revenue components")
    for name in dict.fromkeys(terms.counted + terms.excluded):
        table.add(name=name, counted=Input(int(name in terms.counted), choices=("1", "0")))
    table.name("Component", "name", "counted")
    return groups


def write_closed_days(book: Book, effective: date, calendar: Calendar) -> None:
    sheet = book.sheet("Closed days", "Closed days", "Besides weekends, no filing is dated on these days.")
    table = sheet.table(Column("day", "Day", DATE, 60))
    earliest = effective - timedelta(days=MOST_NOTICE_DAYS * 2)  # they may be business days
    days = calendar.closed_days.union(*map(holidays, range(earliest.year, effective.year + 1)))
    for day in sorted(day for day in days if earliest <= day <= effective):
        table.add(day=Input(day))
    table.name("Closed", "day")
