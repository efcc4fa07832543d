from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from filings.formats import long_date
from filings.management import base
from filings.reading._printed_rate import PrintedRate
from filings.reading.files import read_file
from filings.reading.pages import Page
from filings.reading.sources import MOST_BYTES
from filings.refusal import Problem, Refusal, refuse_any


class Command(base.Command):
    help = "Read the leaves and statements in PDFs, text files or zips, and store nothing."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("files", nargs="+", metavar="FILE")
        parser.add_argument("--json", action="store_true", help="print only JSON")

    def handle(self, *, files: list[str], json: bool, **options: Any) -> None:
        pages: list[Page] = []
        problems: list[Problem] = []
        for name in files:
            try:
                with Path(name).open("rb") as file:
                    pages += read_file(file.read(MOST_BYTES + 1), name, rates=json)
            except OSError as error:
                problems.append(Problem(error.strerror or "The file cannot be opened.", name))
            except Refusal as refusal:
                problems += refusal.problems
        if json and pages:
            self.write_json([_as_json(page) for page in pages])
        elif pages:
            self.stdout.write("\n".join(map(_as_lines, pages)))
        refuse_any(problems)


def _as_json(page: Page) -> dict[str, object]:
    header = page.header
    return {
        "file": page.file,
        "page": page.number,
        "schedule": header.schedule,
        "company": header.company,
        "leaf": header.leaf,
        "revision": header.revision,
        "superseding_revision": header.superseding_revision,
        "statement_type": header.statement_type,
        "statement_number": header.statement_number,
        "supplement_number": header.supplement_number,
        "initial_effective": header.initial_effective,
        "received": page.stamp.received,
        "status": page.stamp.status,
        "stamp_effective": page.stamp.effective,
        "cancelled": page.cancelled,
        "notes": [note.text for note in page.notes],
        "cases": page.cases,
        "issuer": page.issuer,
        "body": page.body or None,
        "rates": [_rate_as_json(rate) for rate in page.rates],
        "warnings": [page.cause, *page.warnings] if page.cause else page.warnings,
    }


def _rate_as_json(rate: PrintedRate) -> dict[str, object]:
    return {
        "label": rate.label,
        "rate": f"{rate.rate:f}",
        "unit": rate.unit,
        "is_total": rate.is_total,
        "section": rate.section or None,
        "row": rate.row or None,
        "column": rate.column or None,
        "printed": rate.printed,
        "place": rate.place and {name: round(value, 1) for name, value in rate.place._asdict().items()},
    }


def _as_lines(page: Page) -> str:
    remarks = [*(note.text for note in page.notes), *(f"Warning: {warning}" for warning in page.warnings)]
    return "\n    ".join([f"{page.file}, page {page.number}: {page.cause or _title(page)}", *remarks])


def _title(page: Page) -> str:
    header = page.header
    if header.is_statement:
        title = f"{header.statement_type} Statement No. {header.statement_number}"
    elif header.leaf:
        title = f"Leaf {header.leaf}, Revision {header.revision}"
    else:
        title = f"Supplement No. {header.supplement_number}"
    effective = (
        f", initially effective {long_date(header.initial_effective)}" if header.initial_effective else ""
    )
    stamped = f", stamped {page.stamp.status.title()}" if page.stamp.status else ""
    return f"PSC No. {header.schedule}, {title}{effective}{stamped}"
