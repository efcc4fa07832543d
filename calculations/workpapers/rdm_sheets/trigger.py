"""The test for an interim adjustment."""

from collections.abc import Sequence

from calculations.engine.rdm.case import Terms, Topic
from calculations.engine.rdm.result import Result, TriggerMonth
from calculations.workpapers.book import Book, Table
from calculations.workpapers.cells import MONTH, TEXT, Column, Formula, yes_no

AMOUNT_MET = (
    'IF(AND(ISNUMBER(Trigger_amount),IF(Trigger_rule="balance",ABS([balance])>Trigger_amount,'
    'AND(Trigger_rule<>"percent",ABS([variance])>=Trigger_amount))),"Yes","No")'
)
PERCENT_MET = (
    'IF(AND(ISNUMBER(Trigger_percent),OR(Trigger_rule="percent",Trigger_rule="either"),'
    'COUNTIF(ByClass_month,[month])>0,ABS([variance])>=[band]),"Yes","No")'
)


def write_trigger(book: Book, terms: Terms, result: Result, ledgers: Sequence[Table], places: int) -> None:
    """Names the cell Trigger_month."""
    if terms.interim is None:
        return
    alone = terms.tests_each_group
    scope = "Each group alone" if alone else "All groups together"
    note = f"{terms.cite(Topic.INTERIM)}. {scope}, from the first month of the rate year."
    sheet = book.sheet("Trigger", "Interim trigger", note)
    table = sheet.table(
        *([Column("name", "Group", TEXT)] if alone else []),
        Column("month", "Month", MONTH, 11),
        Column("target", "Whole year's target" if terms.tests_whole_year else "Cumulative target", width=20),
        Column("variance", "Cumulative variance"),
        Column("band", "Trigger percent of target"),
        Column("balance", "Balance of current accounts", width=18),
        Column("amount_met", "Amount met", TEXT, 10),
        Column("percent_met", "Percent met", TEXT, 10),
        Column("met", "Trigger met", TEXT, 10),
    )

    if alone:
        for number, (each, ledger) in enumerate(zip(result.groups, ledgers, strict=True), 1):
            whole_year = f"SUMIFS(Targets_amount,Targets_group,{number})"
            _add_months(table, terms, each.trigger, [ledger], whole_year, places, each.group.name)
    else:
        _add_months(table, terms, result.trigger, ledgers, "SUM(Targets_amount)", places)
    sheet.section("Result")
    count, first_row = len(result.trigger), sheet.row + 1

    def first_met(index: int) -> str:
        months, met = (
            f"{table.at(key, index * count)}:${table.letters[key]}${table.first + (index + 1) * count - 1}"
            for key in ("month", "met")
        )
        return f'IFERROR(INDEX({months},MATCH("Yes",{met},0)),"Not met")'

    earliest = first_met(0)
    if alone:
        for index, each in enumerate(result.groups):
            sheet.fact(each.group.name, Formula(first_met(index), each.trigger_month or "Not met"), MONTH)
        of_groups = f"$B${first_row}:$B${sheet.row}"
        earliest = f'IF(COUNT({of_groups})>0,MIN({of_groups}),"Not met")'
    month, shared = result.trigger_month or "Not met", terms.interim.shared
    sheet.fact("First met", month if shared else Formula(earliest, month), MONTH, name="Trigger_month")
    if shared:
        scope = (
            "The trigger is measured over several mechanisms together. The table has this one's part alone."
        )
        sheet.paragraphs("Note", [scope])


def _add_months(
    table: Table,
    terms: Terms,
    rows: Sequence[TriggerMonth],
    ledgers: Sequence[Table],
    whole_year: str,
    places: int,
    name: str = "",
) -> None:
    def of_groups(index: int, key: str, before: str = "") -> str:
        cells = "+".join(ledger.at(key, index) for ledger in ledgers)
        return f"ROUND({before if index else ''}{cells},{places})"

    percent = (terms.interim and terms.interim.percent) or 0
    for index, row in enumerate(rows):
        to_date = of_groups(index, "target", "[target^]+")
        table.add(
            name=name,
            month=row.month,
            target=Formula(
                f"ROUND({whole_year},{places})" if terms.tests_whole_year else to_date, row.target
            ),
            variance=Formula(of_groups(index, "variance", "[variance^]+"), row.variance),
            band=Formula("ROUND([target]*Trigger_percent/100,7)", row.target * percent / 100),
            balance=Formula(of_groups(index, "current_closing"), row.balance),
            amount_met=Formula(AMOUNT_MET, yes_no(row.amount_met)),
            percent_met=Formula(PERCENT_MET, yes_no(row.percent_met)),
            met=Formula(
                'IF(OR([amount_met]="Yes",[percent_met]="Yes"),"Yes","No")',
                yes_no(row.amount_met or row.percent_met),
            ),
        )
