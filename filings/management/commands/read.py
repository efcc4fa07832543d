from argparse import ArgumentParser
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from filings.formats import long_date
from filings.management import base
from filings.reading._comparison import differences, summary
from filings.reading._drafting import converted
from filings.reading._printed_rate import PrintedRate
from filings.reading.files import originals, read_file, read_source, sources_of
from filings.reading.pages import Page
from filings.reading.sources import MOST_BYTES
from filings.refusal import Problem, Refusal, refuse_any

_OF_DRAFT = "In a draft: "


class Command(base.Command):
    help = "Read the leaves and statements in PDFs, text files or zips, and store nothing."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("files", nargs="+", metavar="FILE")
        parser.add_argument("--json", action="store_true", help="print only JSON")
        parser.add_argument(
            "--drafts", action="store_true", help="compare an untouched draft of each leaf with its page"
        )

    def handle(self, *, files: list[str], json: bool, drafts: bool = False, **options: Any) -> None:
        pages: list[Page] = []
        problems: list[Problem] = []
        for name in files:
            try:
                with Path(name).open("rb") as file:
                    data = file.read(MOST_BYTES + 1)
                pages += _with_drafts(data, name, json) if drafts else read_file(data, name, rates=json)
            except OSError as error:
                problems.append(Problem(error.strerror or "The file cannot be opened.", name))
            except Refusal as refusal:
                problems += refusal.problems
        if json and pages:
            self.write_json([_as_json(page) for page in pages])
        elif pages:
            self.stdout.write("\n".join(map(_as_lines, pages)))
            if drafts:
                self.stdout.write(_tally(pages))
        refuse_any(problems)


def _with_drafts(data: bytes, name: str, rates: bool) -> Iterator[Page]:
    for source in sources_of(data, name)[0]:
        pages = read_source(source, rates=rates)
        for page, original in zip(pages, originals(source, pages), strict=True):
            found = (
                differences(page.body, original, converted(page.body, original)) if page.header.leaf else []
            )
            yield replace(page, warnings=(*page.warnings, *(_OF_DRAFT + each for each in summary(found))))


def _tally(pages: list[Page]) -> str:
    leaves = [page for page in pages if page.header.leaf]
    warned = sum(any(each.startswith(_OF_DRAFT) for each in page.warnings) for page in leaves)
    return (
        f"Drafts: {len(leaves):,}. Matching their pages: {len(leaves) - warned:,}. With warnings: {warned:,}."
    )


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
        "recognized": page.recognized,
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
