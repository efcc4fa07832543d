"""`rdm reconcile` on a workbook of bills, against python-calamine reading and summing it."""

import csv
import json
import sys
from collections.abc import Iterator
from datetime import date
from functools import partial
from pathlib import Path

import xlsxwriter

from scripts.benchmarks.bench import Bench
from scripts.benchmarks.report import Line, no_longer
from scripts.benchmarks.timing import medians, require, run
from tests.commands import RDM

_ROWS = 300_000
_BARE_SUM = """
import sys
from python_calamine import CalamineWorkbook

rows = CalamineWorkbook.from_path(sys.argv[1]).get_sheet_by_index(0).iter_rows()
next(rows)
print(sum(row[4] for row in rows))
"""


def measure(bench: Bench) -> Iterator[Line]:
    command = (*RDM, "reconcile", "--json")
    case = bench.built(f"workbook-{_ROWS}", _as_workbook, start=bench.case_of_bills(_ROWS))
    by_bill, by_month = (json.loads(run(*command, each))["groups"] for each in (case, bench.case()))
    require(by_bill == by_month, "the workbook does not give the result of its monthly totals.")
    bare_sum = partial(run, sys.executable, "-c", _BARE_SUM, case / "billed.xlsx")
    ours, theirs = medians(partial(run, *command, case), bare_sum, runs=5)
    work = f"`rdm reconcile`, a workbook of {_ROWS:,} rows"
    yield no_longer(work, ours, theirs, against="python-calamine and a bare sum", times=2)


def _as_workbook(case: Path) -> None:
    """As Excel would save it, with dates and numbers as such."""
    text = case / "billed.csv"
    with text.open(newline="") as file, xlsxwriter.Workbook(case / "billed.xlsx") as book:
        sheet, as_month = book.add_worksheet(), book.add_format({"num_format": "mmm-yy"})
        rows = csv.reader(file)
        sheet.write_row(0, 0, next(rows))
        for number, (account, month, name, component, amount) in enumerate(rows, 1):
            sheet.write_number(number, 0, int(account))
            sheet.write_datetime(number, 1, date.fromisoformat(f"{month}-01"), as_month)
            sheet.write_row(number, 2, (name, component, float(amount)))
    text.unlink()
