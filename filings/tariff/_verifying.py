"""What the register works out and stores, held against the rows that it is worked out from."""

import re
from collections.abc import Iterator
from itertools import groupby

import pypdfium2

from filings.audit.models import StoredFile
from filings.pdfium import LOCK
from filings.refusal import Refusal
from filings.tariff.models import Document, Overlap, Schedule
from filings.tariff.register import history_from, with_history

_FIGURE = re.compile(r"\d[\d,]*\.\d+")


def days_in_force() -> Iterator[str]:
    for schedule in Schedule.objects.all():
        overlaps = set(
            Overlap.objects.filter(document__schedule=schedule).values_list(
                "document", "starts", "ends", "overruled"
            )
        )
        documents = with_history(schedule.documents.order_by("kind", "series"))
        for _, own in groupby(documents, key=lambda each: (each.kind, each.series)):
            series = list(own)
            acting = [x for x in series if not x.is_unfiled and x.kind != Document.Kind.SUPPLEMENT]
            history, by_number = history_from(acting), {each.number: each.pk for each in acting}
            for each in series:
                term = history.terms.get(each.number) if each in acting else None
                if (each.starts, each.ends) != ((term.start, term.end) if term else (None, None)):
                    yield f"The days in force of {schedule}, {each}, are not what its dates give."
            due = {
                (by_number[number], x.start, x.end, x.governs is not None)
                for x in history.conflicts
                for number in x.numbers
                if number != x.governs
            }
            ours = {each.pk for each in series}
            if due != {each for each in overlaps if each[0] in ours}:
                yield f"The conflicts of {schedule}, {series[0].series_name}, are not what its dates give."


def typeset_pages() -> Iterator[str]:
    """A page that was typeset from a document's text has no seal, so it is read."""
    shown = Document.objects.filter(original=None, pdf=None).exclude(typeset=None)
    for each in shown.select_related("schedule").prefetch_related("rates"):
        text = _text_of(each.typeset_id or "")
        figures = _FIGURE.findall(" ".join([each.body, *(f"{row.rate:f}" for row in each.rates.all())]))
        squeezed = re.sub(r"[\s,]", "", text)
        is_named = re.search(rf"(?i)(revision|no\.?|number)\W*{each.number}\b", text) and each.series in text
        if not is_named or any(x.replace(",", "") not in squeezed for x in figures):
            yield f"The stored page of {each.schedule}, {each}, is not that document's."


def _text_of(sha256: str) -> str:
    try:
        content = StoredFile.objects.get(pk=sha256).read()
        with LOCK, pypdfium2.PdfDocument(content) as document:
            return " ".join(" ".join(page.get_textpage().get_text_range() for page in document).split())
    except (StoredFile.DoesNotExist, Refusal, pypdfium2.PdfiumError):
        return ""
