"""A 700-leaf book as of a date, against rendering those leaves."""

from collections.abc import Iterator
from datetime import date
from statistics import median
from time import perf_counter

import pypdfium2
from django.test import Client
from django.urls import reverse

from filings.audit.log import change
from filings.audit.models import StoredFile
from filings.printing.leaf import transcript_pdf
from filings.tariff.book import contents
from filings.tariff.models import Document
from filings.tariff.wording import sheet_of
from scripts.benchmarks import utility
from scripts.benchmarks.bench import Bench, call
from scripts.benchmarks.report import Line, faster
from scripts.benchmarks.timing import require, timed

_LEAVES = 700
_DAY = date(2017, 6, 15)


def measure(bench: Bench) -> Iterator[Line]:
    ours, theirs = call(bench.copy_of(bench.usual()), seconds)
    yield faster(f"A {_LEAVES}-leaf book", ours, theirs, against="WeasyPrint on each leaf", times=20)


def seconds() -> tuple[float, float]:
    """The leaves are rendered once, since the book is made of the pages that this stores."""
    schedule = utility.add_schedule(leaves=_LEAVES)
    leaves = list(contents(schedule, _DAY).select_related("schedule"))
    transcript_pdf(sheet_of(leaves[0]), "", [])  # loads WeasyPrint and its fonts
    started = perf_counter()
    pages = [transcript_pdf(sheet_of(leaf), "", []) for leaf in leaves]
    rendering = perf_counter() - started
    with change(None):
        for leaf, page in zip(leaves, pages, strict=True):
            Document.objects.filter(pk=leaf.pk).update(typeset=StoredFile.pack(page).keep())

    client = Client(SERVER_NAME="localhost")
    client.force_login(utility.analyst())

    def download() -> bytes:
        return client.get(reverse("book", args=[schedule.pk]), {"on": _DAY.isoformat()}).getvalue()

    require(len(pypdfium2.PdfDocument(download())) == _LEAVES, "the book lacks a page for each leaf.")
    return median(timed(download) for _ in range(3)), rendering
