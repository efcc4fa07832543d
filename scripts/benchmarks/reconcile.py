"""`rdm reconcile` on a million bill rows, against the least that could be done with them."""

import json
from collections.abc import Iterator
from functools import partial

from scripts.benchmarks import bills
from scripts.benchmarks.bench import MILLION, Bench
from scripts.benchmarks.report import Line, no_longer
from scripts.benchmarks.timing import medians, peak_megabytes, require, run
from tests.commands import RDM

_MOST_MEGABYTES = 200
_FLAT = 1.1


def measure(bench: Bench) -> Iterator[Line]:
    command, case = (*RDM, "reconcile", "--json"), bench.case_of_bills()
    by_bill, by_month = (json.loads(run(*command, each))["groups"] for each in (case, bench.case()))
    require(by_bill == by_month, "the bills do not give the result of their monthly totals.")
    ours, theirs = medians(partial(run, *command, case), partial(bills.bare_sum, case / "billed.csv"), runs=5)
    yield no_longer("`rdm reconcile`, a million rows", ours, theirs, against=bills.BARE_SUM, times=3)

    one, five = (peak_megabytes(*command, bench.case_of_bills(rows)) for rows in (MILLION, 5 * MILLION))
    yield Line(
        "Its peak memory", f"{one:.0f} MB", target=f"under {_MOST_MEGABYTES} MB", met=one < _MOST_MEGABYTES
    )
    yield Line(
        "Its peak memory at 5 million rows",
        f"{five:.0f} MB",
        f"{one:.0f} MB, a million rows",
        f"{five / one:.2f}x",
        f"flat: at most {_FLAT}x",
        five <= _FLAT * one,
    )
