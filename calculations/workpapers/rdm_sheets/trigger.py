"""The test for an interim adjustment."""

from collections.abc import Sequence

from calculations.engine.rdm.case import Terms, Topic
from calculations.engine.rdm.result import Result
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
    note = f"{terms.cite(Topic.INTERIM)}. All groups together, from the first month of the rate year."
    sheet = book.sheet("Trigger", "Interim trigger", note)
    table = sheet.table(
        Column("month", "Month", MONTH, 11),
        Column("target", "Cumulative target", width=20),
        Column("variance", "Cumulative variance"),
        Column("band", "Trigger percent of target"),
        Column("balance", "Balance of current accounts", width=18),
        Column("amount_met", "Amount met", TEXT, 10),
        Column("percent_met", "Percent met", TEXT, 10),
        Column("met", "Trigger met", TEXT, 10),
    )

    def of_groups(key: str, before: str = "") -> str:
        cells = "+".join(ledger.at(key, table.count) for ledger in ledgers)
        return f"ROUND({before if table.count else ''}{cells},{places})"

    for row in result.trigger:
        table.add(
            month=row.month,
            target=Formula(of_groups("target", "[target^]+"), row.target),
            variance=Formula(of_groups("variance", "[variance^]+"), row.variance),
            band=Formula(
                "ROUND([target]*Trigger_percent/100,7)", row.target * (terms.interim.percent or 0) / 100
            ),
            balance=Formula(of_groups("current_closing"), row.balance),
            amount_met=Formula(AMOUNT_MET, yes_no(row.amount_met)),
            percent_met=Formula(PERCENT_MET, yes_no(row.percent_met)),
            met=Formula(
                'IF(OR([amount_met]="Yes",[percent_met]="Yes"),"Yes","No")',
                yes_no(row.amount_met or row.percent_met),
            ),
        )
    sheet.section("Result")
    month = result.trigger_month or "Not met"
    first_met = f'IFERROR(INDEX({table.span("month")},MATCH("Yes",{table.span("met")},0)),"Not met")'
    shared = terms.interim.shared
    sheet.fact("First met", month if shared else Formula(first_met, month), MONTH, name="Trigger_month")
    if shared:
        scope = (
            "The trigger is measured over several mechanisms together. The table has this one's part alone."
        )
        sheet.paragraphs("Note", [scope])
