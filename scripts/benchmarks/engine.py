"""One rate year in the engine, against LibreOffice opening and recalculating its workpaper."""

from collections.abc import Iterator
from functools import partial

from calculations.cases.folder import read_case
from calculations.engine.rdm.reconcile import reconcile
from calculations.workpapers.rdm import workpaper
from scripts.benchmarks.bench import Bench
from scripts.benchmarks.report import Line, faster
from scripts.benchmarks.timing import medians, require, run
from tests.calculations.workpapers import spreadsheets


def measure(bench: Bench) -> Iterator[Line]:
    case, folder = read_case(bench.case()), bench.scratch
    content = workpaper(case, reconcile(case))
    # This also makes a profile, and saves 0.xlsx without values, so that they have to be worked out.
    worked_out = spreadsheets.recalculated({"": spreadsheets.formulas(content)}, folder)[""]
    require(not spreadsheets.differences(content, worked_out), "LibreOffice and the engine disagree.")
    office = ("soffice", f"-env:UserInstallation={(folder / 'profile').as_uri()}", "--headless")
    recalculate = partial(run, *office, "--convert-to", "csv", "--outdir", folder / "out", folder / "0.xlsx")
    ours, theirs = medians(partial(reconcile, case), recalculate, runs=5)
    version = " ".join(run(*office, "--version").split()[:2])
    yield faster("One rate year in the engine", ours, theirs, against=version, times=100)
