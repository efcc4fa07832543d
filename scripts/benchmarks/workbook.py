"""`rdm reconcile` on a workbook of bills, against python-calamine reading and summing it."""

import json
import sys
from collections.abc import Iterator
from functools import partial

from scripts.benchmarks.bench import WORKBOOK_ROWS, Bench
from scripts.benchmarks.report import Line, no_longer
from scripts.benchmarks.timing import medians, require, run
from tests.commands import RDM

_BARE_SUM = """
import sys
from python_calamine import CalamineWorkbook

rows = CalamineWorkbook.from_path(sys.argv[1]).get_sheet_by_index(0).iter_rows()
next(rows)
print(sum(row[4] for row in rows))
"""


def measure(bench: Bench) -> Iterator[Line]:
    command = (*RDM, "reconcile", "--json")
    case = bench.workbook()
    by_bill, by_month = (json.loads(run(*command, each))["groups"] for each in (case, bench.case()))
    require(by_bill == by_month, "the workbook does not give the result of its monthly totals.")
    bare_sum = partial(run, sys.executable, "-c", _BARE_SUM, case / "billed.xlsx")
    ours, theirs = medians(partial(run, *command, case), bare_sum, runs=5)
    work = f"`rdm reconcile`, a workbook of {WORKBOOK_ROWS:,} rows"
    yield no_longer(work, ours, theirs, against="python-calamine and a bare sum", times=2)
