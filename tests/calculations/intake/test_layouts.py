"""The same four figures, laid out as reports and analysts lay them out."""

from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest

from calculations.intake.reader import MissingColumns
from tests.calculations.intake.files import HEADER, NAMES, figures, read, refusal, values, workbook

FOUR = [("2013-12", "SC1", 110), ("2013-12", "SC2", 220), ("2014-01", "SC1", 330), ("2014-01", "SC2", 440)]
LONG = "2013-12,SC1,110\n2013-12,SC2,220\n2014-01,SC1,330\n2014-01,SC2,440\n"
ACROSS = "SC1,110,330\nSC2,220,440\n"
DOWN = "2013-12,110,220\n2014-01,330,440\n"
WHOLE = replace(NAMES, whole={"component": "energy_charge"})
TARGETS = {
    "years over months": ",2013,2014\nClass,Dec,Jan\n" + ACROSS,
    "the label beside the years": "Service class,2013,2014\n,December,January*\n" + ACROSS,
    "totals with no name": "Class,Dec-13,2013,Jan-14,\nSC1,110,110,330,440\nSC2,220,220,440,660",
    "a dash for a unit": "month,class,Sum of target\n,,-\n" + LONG,
    "classes beside their total": "Month,SC1,SC2,Target\n2013-12,110,220,330\n2014-01,330,440,770\n",
    "a blank corner": "Targets\n,Dec-13,Jan-14\n" + ACROSS,
    "a title in the corner": "RDM targets,Dec-13,Jan-14\n" + ACROSS,
    "a blank corner under years": ",2013,2014\n,Dec,Jan\n" + ACROSS,
    "marked months": "Class,Dec-13 (1),Jan-14\u00b2\n" + ACROSS,
    "units under months": "Class,Dec-13,,Jan-14,,Total,\n,kWh,$,kWh,$,kWh,$\nSC1,1,110,3,330,4,440\n"
    "SC2,2,220,4,440,6,660",
    "units over months": ",$,,kWh,\nClass,Dec-13,Jan-14,Dec-13,Jan-14\nSC1,110,330,1,3\nSC2,220,440,2,4\n",
    "units beside months": "Class,Dec-13 kWh,Dec-13 $,Jan-14 kWh,Jan-14 $\nSC1,1,110,3,330\n"
    "SC2,2,220,4,440\n",
    "targets beside actuals": "Class,Dec-13,,,Jan-14,,\n,Actual,Target,Variance,Actual,Target,Variance\n"
    "SC1,1,110,9,3,330,9\nSC2,2,220,9,4,440,9\n",
    "a year to a row": "Class,Year,Jan,Dec\nSC1,2013,,110\n,2014,330,\nSC2,2013,,220\n,2014,440,\n",
    "classes across": "Month,SC 1,SC 2,Total\n2013-12,110,220,330\n2014-01,330,440,770\nTotal,440,660,1100\n",
    "classes across a blank corner": ",SC1,SC2\n" + DOWN,
    "classes over units": "Month,SC1,,SC2,\n,kWh,$,kWh,$\n2013-12,1,110,2,220\n2014-01,3,330,4,440\n",
    "classes across, year apart": "Year,Month,SC1,SC2\n2013,Dec,110,220\n2014,Jan,330,440\n",
    "headings on two rows": "Billing,Service,Revenue\nMonth,Class,Target\n" + LONG,
    "headings split over two rows": "Billing,Service,Target\nMonth,Class,Revenue\n" + LONG,
    "year and month apart": "Month,Class,Year,Target\n12,SC1,2013,110\nDec,SC2,2013,220\n01,SC1,2014,330\n"
    "1,SC2,2014,440",
    "year and month given once": "Year,Month,Class,Target\n2013,12,SC1,110\n,,SC2,220\n2014,1,SC1,330\n"
    ",,SC2,440",
    "the month given once": "month,class,target\n2013-12,SC1,110\n,SC2,220\n,,330\n2014-01,SC1,330\n"
    ",SC2,440\n"
    ",,770\n",
    "the month on its own row": "month,class,target\n2013-12,,\n,SC1,110\n,SC2,220\n2014-01,,\n,SC1,330\n"
    ",SC2,440\n",
    "a date column": "Date,Rate code,Target (USD)\n" + LONG,
    "page headers": "20.12.2026,Targets,1\nmonth,class,target\n"
    + LONG.replace("2014-01,SC1", "\f20.12.2026,Targets,2\nmonth,class,target\n2014-01,SC1")
    + ",,Page 2 of 2\n",
    "footnotes": "month,class,target\n"
    + LONG.replace("110", "110 [a]").replace("SC2,440", "SC2\u00b9,440\u2020")
    + "(1),Includes time of use.\n2.,Per the rate order.\n12/20/2026 10:14\n4 rows selected.\n",
    "guarded cells": "month,class,target\n" + LONG.replace("110", '="110"').replace("SC2", '="SC2"'),
    "fixed widths": "month     class     target\n" + LONG.replace(",", "     "),
    "a ruler": "MONTH   CLASS TARGET\n------- ----- ------\n"
    + LONG.replace(",SC", " SC").replace(",", "      "),
    "a table in bars": "| month | class | target |\n|---|---|---|\n"
    + "".join(f"| {line.replace(',', ' | ')} |\n" for line in LONG.split()),
}


def short(*args, **options):
    return sorted((month, name, value) for month, name, _, value in figures(*args, **options))


@pytest.mark.parametrize("layout", TARGETS)
def test_a_layout_gives_the_same_figures_and_no_warning(layout):
    assert short(TARGETS[layout], "targets") == FOUR
    assert read(TARGETS[layout], "targets").warnings == ()


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        (",2014,\nClass,Dec,Jan\n" + ACROSS, "January after December of the same year"),
        (",FY2014,\nClass,Dec,Jan\n" + ACROSS, "no calendar year"),
        ("Class,Jan-14,Feb-14,March\nSC1,1,2,3\n", 'cell D1 (month) is "March"'),
        ("Class,Jan-14,Feb-14,\nSC1,1,2,4\n", "cell D2 (total) is 4.00"),
        ("month,class,target\n" + LONG + "month,class,kWh\n" + LONG, "row 6: a second table"),
        ("Class,Dec,Jan\n" + ACROSS, "no calendar year"),
        ("Class,FY14 P01,FY14 P02\n" + ACROSS, "fiscal period"),
        ("Fiscal Year,Period,Class,Target\n2014,1,SC1,5\n", "periods of a fiscal year"),
        ("Class,Dec-13,,Jan-14,\n,East,West,East,West\nSC1,1,2,3,4\n", "a second column for 2013-12"),
        ("Month,SC1,SC 1\n" + DOWN, "could each head the SC1 column"),
        ("Month,SC1,SC2\n2013-12,110,\n2014-01,330,440\n", "cell C2 (target) is empty"),
        ("Month,SC1,SC2,Total\n2013-12,110,220,331\n", "its columns add up to 330.00"),
        ("month,class,target\n" + LONG * 2 + ",SC1,5\n", "cell A10 (month) is empty"),
        (
            "Class,Dec-13,Jan-14\n" + ACROSS + "Class,Dec-14,Jan-15\n" + ACROSS,
            "row 4: a second table starts here",
        ),
        (",2013,2014\nClass,Dec,Jan\n" + ACROSS + ",2014,2015\nClass,Dec,Jan\n" + ACROSS, "row 5"),
        ("month   class   target   kWh\n2013-12   SC1   900\n", "does not line up"),
        ("Targets for the year ended August 2014\nclass,target\nSC1,5\n", "no column is headed month"),
        ("Targets, May 2014\nclass,target\nSC1,5\nJune 2014\nSC1,6\n", "another month than the title"),
    ],
)
def test_a_layout_that_could_be_misread_is_refused_with_its_cause(table, cause):
    assert cause in refusal(table, "targets")


def test_a_column_of_figures_beside_the_classes_is_not_dropped():
    assert [name for _, name, _ in short("Month,SC1,Lighting,Days\n2014-01,5,6,31\n", "targets")] == [
        "Lighting",
        "SC1",
    ]


def test_components_may_run_across_with_cells_left_empty():
    table = (
        "Month,Class,kWh,Customer Charge,Energy Charge,Total\n2014-01,SC1,900,5,7,12\n2014-01,SC2,0,6,,6\n"
    )
    assert [row[1:] for row in figures(table)] == [
        ("SC1", "customer_charge", 5),
        ("SC1", "energy_charge", 7),
        ("SC2", "customer_charge", 6),
    ]


def test_labels_given_once_are_carried_down_a_long_extract():
    rows = "".join(
        f"{month},SC1,customer_charge,1\n" + ",,energy_charge,2\n" * 300 + ",SC2,energy_charge,3\n"
        for month in ("2014-01", "2014-02")
    )
    assert values(HEADER + rows) == [1, 600, 3] * 2


def test_revenue_with_no_components_all_counts_and_a_note_says_so():
    for table in ("Class,Dec-13,Jan-14\n" + ACROSS, "Month,Class,Revenue\n" + LONG, "Month,SC1,SC2\n" + DOWN):
        assert sorted(figures(table, names=WHOLE)) == [(m, c, "energy_charge", v) for m, c, v in FOUR]
        assert "not split by kind of charge" in read(table, names=WHOLE).notes[0]


def test_components_under_an_unknown_heading_are_not_taken_for_none():
    with pytest.raises(MissingColumns):
        read("month,class,item,amount\n2014-01,SC1,Basic,5\n2014-01,SC1,Sales tax,1\n", names=WHOLE)
    with pytest.raises(MissingColumns):
        read("month,class,revenue,Customer Charge\n2014-01,SC1,5,1\n", names=WHOLE)
    coded = read("month,class,code,amount\n2014-01,SC1,10,5\n2014-01,SC1,90,1\n", names=WHOLE)
    assert "none is a surcharge" in coded.warnings[0]


def test_deposit_rates_may_be_by_year():
    table = read("Deposit rates\nYear,Rate\n2025,4.15%\n2026,3.55%\n", "interest")
    assert [(each.month, each.value) for each in table.entries()] == [
        (date(2025, 1, 1), Decimal("4.15")),
        (date(2026, 1, 1), Decimal("3.55")),
    ]
    assert "starting on January 1" in table.notes[0]


def rows(text):
    return [line.split(",") for line in text.splitlines()]


def test_a_sheet_for_each_year_or_month_is_read_unless_a_month_is_on_two():
    first, second = (
        rows("month,class,target\n" + LONG)[:3],
        rows("month,class,target\n2014-01,SC1,330\n2014-01,SC2,440"),
    )
    assert short(workbook(**{"RDM 2013": first, "RDM 2014": second}), "targets") == FOUR
    assert "both have December 2013" in refusal(workbook(**{"2013": first, "2014": first}), "targets")
    assert 'on the sheet "2014", cell C2' in refusal(
        workbook(**{"2013": first, "2014": [first[0], [*first[1][:2], "x"]]}), "targets"
    )
    months = {
        "Dec 2013": rows("class,target\nSC1,110\nSC2,220"),
        "Jan 2014": rows("class,target\nSC1,330\nSC2,440"),
    }
    assert short(workbook(**months), "targets") == FOUR


def test_sheets_of_one_shape_are_told_apart_by_their_names_or_titles():
    def sheet(title, figure):
        return rows(f"{title}\nClass,Dec-13,Jan-14\nSC1,{figure},{figure}")

    book = workbook(A=sheet("Revenue targets", 1), B=sheet("Actual revenue", 2), Fcst=sheet("Fall", 3))
    read_as = {table: read(book, table, WHOLE) for table in ("targets", "billed", "forecast")}
    assert [table.entries()[0].value for table in read_as.values()] == [1, 2, 3]
    assert not any(table.warnings for table in read_as.values())
    assert (
        'says "Forecast", but it was read as billed'
        in read(workbook(Forecast=sheet("", 3)), names=WHOLE).warnings[0]
    )


def test_a_further_sheet_is_never_passed_over_in_silence():
    table = rows("month,class,target\n" + LONG)
    assert '"More" has more rows like' in refusal(workbook(Data=table, More=table[1:]), "targets")
    assert '"Late" has the same columns' in read(workbook(Targets=table, Late=table), "targets").warnings[0]
    assert 'hidden sheets: "Old"' in read(workbook(Data=table, Old=table, hidden=["Old"]), "targets").notes[1]
