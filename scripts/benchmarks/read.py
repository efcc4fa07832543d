"""`rdm read` on the Commission's PDFs, against pdfplumber extracting their text."""

import sys
from collections.abc import Iterator
from functools import partial

from scripts.benchmarks.bench import Bench
from scripts.benchmarks.report import Line, faster
from scripts.benchmarks.timing import medians, run
from tests.commands import RDM
from tests.shared import SHARED

_EXTRACT = """
import sys
import pdfplumber

for name in sys.argv[1:]:
    with pdfplumber.open(name) as pdf:
        for page in pdf.pages:
            print(page.extract_text())
"""


def measure(bench: Bench) -> Iterator[Line]:
    files = sorted((SHARED / "commission-files").rglob("*.pdf"))
    if not files:
        yield Line("`rdm read`", "The Commission's PDFs in ../shared/commission-files are absent.")
        return
    commands = (*RDM, "read", "--json"), (sys.executable, "-c", _EXTRACT)
    ours, theirs = medians(*(partial(run, *command, *files) for command in commands), runs=3)
    yield faster(f"`rdm read`, {len(files)} PDFs", ours, theirs, against="pdfplumber", times=8)
