import io
import tracemalloc
from datetime import date
from decimal import Decimal

import pytest

from calculations.engine.entries import Origin
from calculations.intake import delimited, limits
from calculations.intake.columns import Column, ColumnSet, Kind
from calculations.intake.names import Names
from calculations.intake.rdm_tables import TABLES
from calculations.intake.reader import MissingColumns, read_table
from tests.calculations.intake.files import CLEAN, CLEAN_FIGURES, HEADER, figures, read, refusal, values

BILL = "2014-01,SC1,customer_charge,0.10\n"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
def test_text_reads_the_same_in_every_encoding(encoding):
    text = "month,class,kind,amount,reason\n2014-01,SC1,proration,5,Caf\u00e9 \u2013 \u201cstorm\u201d\n"
    (entry,) = read(text.encode(encoding), "adjustments").entries()
    assert entry.reason == "Caf\u00e9 \u2013 \u201cstorm\u201d"


@pytest.mark.parametrize(
    "saved",
    [
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace("\n", "\r\r\n"),
        CLEAN.replace("\n", ",,\n"),
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", " , "),
        CLEAN.replace(",", ";").replace(".", ","),
        "sep=;\n" + CLEAN.replace(",", ";"),
        CLEAN.upper().replace("_", " ").replace("SC", "S.C. No. "),
        "Billed revenue, January 2014\n,,,\n\n" + CLEAN + "\n,,,\nSource: billing, run 7\n\x1a",
        CLEAN.replace("amount\n", "Amount ($)\n,,,$\n-----,-----,-----,-----\n"),
        CLEAN.replace("2014-02", HEADER + "2014-02"),
        "Amount,Account,Component,Service Class,Billing Month\n"
        "1234.50,Total Fitness,customer_charge,SC1,2014-01\n-20.25,A2,energy_charge,SC2,2014-02",
    ],
)
def test_a_file_as_people_save_it_gives_the_clean_result(saved):
    assert figures(saved) == CLEAN_FIGURES


def test_rows_with_one_key_add_up_and_remember_the_first_row_as_a_spreadsheet_numbers_it():
    table = read('"A title\nof two lines"\n\n' + HEADER + BILL * 700 + "\nJan-14,sc 1,Customer Charge,$1\n")
    (entry,) = table.entries()
    assert (entry.value, entry.origin, table.row_count) == (71, Origin("file.csv", 4, 701), 701)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
@pytest.mark.parametrize("end", ["\r\n", "\r", "\n"])
def test_lines_and_characters_survive_being_read_in_pieces(monkeypatch, encoding, end):
    monkeypatch.setattr(delimited, "_BLOCK_BYTES", 1)
    entries = read(CLEAN.replace("SC2", "Caf\u00e9").replace("\n", end).encode(encoding)).entries()
    assert [(each.service_class, each.origin.row) for each in entries] == [("SC1", 2), ("Caf\u00e9", 3)]


def test_adjustments_and_repeated_targets_are_kept_one_by_one():
    rows = "2014-01,SC1,Migration In,10,First\n2014-01,SC1,migration_in,10,Second\n"
    entries = read("month,class,kind,amount,reason\n" + rows, "adjustments").entries()
    assert [(each.label, each.reason) for each in entries] == [
        ("migration_in", x) for x in ("First", "Second")
    ]
    assert values("month,class,target\n2014-01,SC1,5\n2014-01,SC1,6\n", "targets") == [5, 6]


def test_a_new_kind_of_table_needs_only_its_columns():
    kinds = {"supplier": Kind.TEXT, "quantity": Kind.AMOUNT, "rate": Kind.RATE}
    purchases = ColumnSet("purchases", "Purchases", tuple(Column(*each) for each in kinds.items()))
    table = read('Supplier,Quantity,Rate\nA,"1,000",3.5613\nB,500,4\nTotal,1500,3.7\n', purchases)
    assert [tuple(row.values.values()) for row in table.rows] == [
        ("A", 1000, Decimal("3.5613")),
        ("B", 500, 4),
    ]

    weather = ColumnSet("weather", "Degree days", (Column("date", Kind.DAY), Column("hdd", Kind.AMOUNT)))
    rows = read("date,hdd\n1/2/2014,40.5\n1/13/2014,31\n", weather).rows
    assert [row["date"] for row in rows] == [date(2014, 1, 2), date(2014, 1, 13)]


def test_every_bad_cell_is_named_at_once():
    assert refusal(HEADER + "Smarch,SC1,energy_charge,\n" + BILL * 300 + "2014-01,,energy_charge,1O0\n") == (
        'file.csv, row 2: cell A2 (month) is "Smarch", which is not a month, such as 2014-01.\n'
        "file.csv, row 2: cell D2 (amount) is empty.\n"
        "file.csv, row 303: cell B303 (class) is empty.\n"
        'file.csv, row 303: cell D303 (amount) is "1O0", which is not a number.'
    )


def test_a_long_list_of_problems_is_cut_short_and_counted():
    lines = refusal(HEADER + "2014-01,SC1,energy_charge,x\n" * 60).splitlines()
    assert (len(lines), lines[-1]) == (51, "file.csv: and 10 more problems.")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "the file is empty"),
        (b"\n\n", "has no headings"),
        (b"%PDF-1.7", "not text"),
        (b"\x89PNG\r\n\x1a\n\0\0", "not text"),
        (b"\xd0\xcf\x11\xe0", "cannot be read as an Excel workbook"),
        (CLEAN.encode("utf-16")[:-1], "damaged"),
        (CLEAN.encode() + "\u00e9".encode() + b" \xe9", "mixes UTF-8"),
        (b"x" * 2 * limits.LINE_BYTES, "over a megabyte"),
        (HEADER + BILL + '2014-01,"SC1,energy_charge,5\n' + BILL, "row 3: a quotation mark"),
        (HEADER + BILL * 9 + "2014-01,SC1,customer_charge,1,234.50\n", "row 11: the row runs past"),
        ("month,class,component,amount,note\n2014-01,SC1,customer_charge,1,234.50,\n", "runs past"),
        ("month,class,component,amount,\n2014-01,SC1,customer_charge,1,234.50\n", "runs past"),
        (CLEAN + "Jan-14;SC1;customer_charge;5\n", "row 4: cell A4 (month)"),
        (CLEAN + "2014-03,SC1\n", "cell D4 (amount) is empty"),
        (CLEAN.replace("amount", "amount,Amount"), "cells D1 and E1 could each head the amount column"),
        (CLEAN.replace("amount", "Amount ($000)"), 'says "$000", so the figures are in thousands'),
        ("Revenue in thousands\n" + CLEAN, 'row 1: this row says "in thousands"'),
        (CLEAN + "All figures in millions\n", 'row 4: this row says "in millions"'),
    ],
    ids=lambda value: repr(value[-24:]),
)
def test_a_file_that_could_be_misread_is_refused_with_its_cause(content, message):
    assert message in refusal(content)


@pytest.mark.parametrize(
    ("limit", "message"), [("ROWS", "2 rows"), ("KEPT_ROWS", "2 separate"), ("FILE_BYTES", "MB")]
)
def test_a_file_past_a_limit_is_refused(monkeypatch, limit, message):
    monkeypatch.setattr(limits, limit, 2)
    assert message in refusal(CLEAN + "2014-03,SC1,customer_charge,1\n")


def test_missing_columns_come_with_the_headings_and_can_then_be_mapped():
    theirs = "Revenue report\nmonth;Tariff;Item;Net\n2014-01;RES;Basic;1234,50\n"
    with pytest.raises(MissingColumns) as caught:
        read(theirs)
    assert caught.value.missing == ("class", "component", "amount")
    assert caught.value.headers == ("month", "Tariff", "Item", "Net")

    aliases = {
        "column": {"tariff": "class", "Item": "component", "Net": "amount"},
        "class": {"Res": "SC1"},
        "component": {"Basic": "customer_charge"},
    }
    assert figures(theirs, names=Names(aliases=aliases)) == CLEAN_FIGURES[:1]


def test_an_alias_for_one_table_does_not_take_a_heading_from_another():
    names = Names(aliases={"column": {"Amount": "target", "Net": "amount"}})
    assert values("month,class,amount\n2014-01,SC1,5\n", "targets", names) == [5]
    assert values("month,class,net,amount\n2014-01,SC1,4,5\n", "rdm_billed", names) == [5]


def test_what_was_left_out_is_noted():
    assert read(CLEAN.replace("\n", ",x\n") + "End of report\n").notes == (
        'Left out the columns that are not needed: "x".',
        "Left out the rows that hold no figure: 4.",
    )


def test_months_may_run_across_the_columns():
    table = "Targets,Jan-14,Feb-14\nClass,Jan-14,2/1/2014,Mar-14,Total\n"
    table += "SC 1,1,2,,3\nSC 2,10,-,,10\nTotal,11,2,,13"
    assert figures(table, "targets") == [
        ("2014-01", "SC1", "", 1),
        ("2014-02", "SC1", "", 2),
        ("2014-01", "SC2", "", 10),
        ("2014-02", "SC2", "", 0),
    ]
    assert "Left out the months that have no figures: 2014-03." in read(table, "targets").notes


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("class,Jan-14,Feb-14\nSC1,1,2\nSC2,1,\n", "cell C3 (target) is empty"),
        ("class,Jan-14,Fbe-14,Mar-14\nSC1,1,2,3\n", 'cell C1 (month) is "Fbe-14"'),
        ("class,Jan-14,Feb-14,Mra-14\nSC1,1,2,3\n", 'cell D1 (month) is "Mra-14"'),
        ("class,Jan-14,2014-01\nSC1,1,2\n", "cell C1 heads a second column for 2014-01"),
    ],
)
def test_a_fault_in_months_across_is_named(table, message):
    assert message in refusal(table, "targets")


@pytest.mark.slow
def test_memory_does_not_grow_with_rows_that_add_up():
    def peak(rows):
        file = io.BytesIO((HEADER + BILL * rows).encode())
        tracemalloc.start()
        try:
            assert read_table(file, "billed.csv", TABLES["billed"]).rows[0]["amount"] == rows // 10
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    assert peak(140_000) < peak(70_000) * 1.1
