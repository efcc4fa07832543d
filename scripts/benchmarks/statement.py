"""A statement's PDF, against WeasyPrint on a bare one-page table."""

from collections.abc import Iterator

from filings.workflow.registry import source_of
from scripts.benchmarks import utility
from scripts.benchmarks.bench import Bench, call
from scripts.benchmarks.report import Line, no_longer
from scripts.benchmarks.timing import medians


def measure(bench: Bench) -> Iterator[Line]:
    ours, theirs = call(bench.usual(), seconds)
    yield no_longer("A statement PDF", ours, theirs, against="WeasyPrint on a bare table", times=2)


def seconds() -> list[float]:
    """The table has the statement's own rates, and no styles."""
    from weasyprint import HTML

    statement = utility.viewed()[0].documents.get()
    rows = [("Service Classification", "Unit", "RDM Adjustment")]
    rows += [(each.label, each.unit, f"{each.rate:f}") for each in statement.rates.all()]
    table = "".join(f"<tr><td>{'</td><td>'.join(row)}</td></tr>" for row in rows)
    return medians(
        lambda: source_of(statement).pdfs(statement),
        lambda: HTML(string=f"<table>{table}</table>").write_pdf(),
        runs=21,
    )
