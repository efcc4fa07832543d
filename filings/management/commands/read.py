import gc
import os
import sys
import threading
from argparse import ArgumentParser
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from dataclasses import replace
from functools import partial
from multiprocessing import get_context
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
_FILES_PER_PROCESS = 10

_Reading = tuple[list[Page], list[Problem]]


class Command(base.Command):
    help = "Read the leaves and statements in PDFs, text files or zips, and store nothing."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("files", nargs="+", metavar="FILE")
        parser.add_argument("--json", action="store_true", help="print only JSON")
        parser.add_argument(
            "--drafts", action="store_true", help="compare an untouched draft of each leaf with its page"
        )

    def handle(self, *, files: list[str], json: bool, drafts: bool = False, **options: Any) -> None:
        readings = _read_all(partial(_read, rates=json, drafts=drafts), files)
        pages = [page for found, _ in readings for page in found]
        if json and pages:
            self.write_json([_as_json(page) for page in pages])
        elif pages:
            self.stdout.write("\n".join(map(_as_lines, pages)))
            if drafts:
                self.stdout.write(_tally(pages))
        refuse_any([problem for _, problems in readings for problem in problems])


def _read_all(read: Callable[[str], _Reading], names: list[str]) -> list[_Reading]:
    """PDFium has no threads, so many files are shared among processes, where those are safe to fork."""
    can_fork = sys.platform == "linux" and threading.active_count() == 1
    workers = min(len(os.sched_getaffinity(0)), len(names) // _FILES_PER_PROCESS) if can_fork else 1
    if workers > 1:
        gc.freeze()  # Or each process would copy all that it inherits, only to collect none of it.
        with suppress(OSError), ProcessPoolExecutor(workers, get_context("fork")) as pool:
            return list(pool.map(read, names, chunksize=_FILES_PER_PROCESS // 2))
    return list(map(read, names))


def _read(name: str, *, rates: bool, drafts: bool) -> _Reading:
    try:
        with Path(name).open("rb") as file:
            data = file.read(MOST_BYTES + 1)
        return list(_with_drafts(data, name, rates) if drafts else read_file(data, name, rates=rates)), []
    except OSError as error:
        return [], [Problem(error.strerror or "The file cannot be opened.", name)]
    except Refusal as refusal:
        return [], list(refusal.problems)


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
