"""The same million rows through the server: sent, previewed and confirmed."""

from collections.abc import Iterator
from functools import partial
from statistics import median

from scripts.benchmarks import bills, utility
from scripts.benchmarks.bench import MILLION, Bench, call, serving
from scripts.benchmarks.report import Line, no_longer
from scripts.benchmarks.timing import timed


def measure(bench: Bench) -> Iterator[Line]:
    original, extract = bench.case_of_bills() / "billed.csv", bench.scratch / "billed.csv"
    extract.write_bytes(original.read_bytes())
    form, ours, theirs = call(bench.usual(), utility.forms)["upload"], [], []
    with serving(bench.copy_of(bench.usual())) as installation:
        analyst = installation.sign_in()
        for _ in range(3):
            with extract.open("a") as file:
                file.write("\n")  # a file that is stored already would not be stored again
            ours.append(timed(partial(bills.upload, analyst, form, extract, rows=MILLION)))
            installation.wait_for_jobs()  # the check for stale runs must not slow the baseline
            theirs.append(timed(partial(bills.bare_sum, original)))
    work = "Uploading and confirming a million rows"
    yield no_longer(work, median(ours), median(theirs), against=bills.BARE_SUM, times=5)
