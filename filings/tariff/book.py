"""The whole schedule as of a date, joined from stored pages."""

from collections.abc import Iterator
from datetime import date

from filings.audit.log import change
from filings.audit.models import StoredFile
from filings.formats import long_date
from filings.printing.book import Part, joined_pdf
from filings.printing.leaf import transcript_pdf
from filings.printing.statement import statement_pdf
from filings.refusal import Refusal
from filings.tariff.models import Document, DocumentQuerySet, Schedule
from filings.tariff.wording import sheet_of

_AT_ONCE = 100


def contents(schedule: Schedule, day: date) -> DocumentQuerySet:
    return schedule.documents.in_book_order().in_force_on(day)


def without_pages(schedule: Schedule, day: date) -> DocumentQuerySet:
    return contents(schedule, day).filter(original=None, pdf=None, typeset=None)


def book_pdf(schedule: Schedule, day: date) -> bytes:
    """Both sides of an unsettled conflict are included, and their bookmarks say so."""
    documents = list(contents(schedule, day).defer("body"))
    if not documents:
        raise Refusal(f"Nothing in {schedule} is in force on {long_date(day)}.")
    return joined_pdf(_parts(documents), f"{schedule.company}, {schedule}, as of {long_date(day)}")


def page_of(document: Document) -> bytes:
    """A filed document's page. One that came as text is typeset the first time, and stored."""
    if document.page_id:
        return StoredFile.objects.get(pk=document.page_id).read()
    if document.kind == Document.Kind.STATEMENT and not document.is_imported:
        content = statement_pdf(document.as_sheet())
    else:
        content = transcript_pdf(sheet_of(document), _stamp(document), list(map(str, document.notes.all())))
    packed = StoredFile.pack(content)
    with change(None):
        # An import may have changed it in the meantime.
        Document.objects.filter(pk=document.pk, edition=document.edition).update(typeset=packed.keep())
    return content


def _stamp(document: Document) -> str:
    parts = {
        "Received": document.received and f"{document.received:%m/%d/%Y}",
        "Status": document.stamp_status,
        "Effective Date": document.stamp_effective and f"{document.stamp_effective:%m/%d/%Y}",
    }
    return " ".join(f"{label}: {value}" for label, value in parts.items() if value)


def _parts(documents: list[Document]) -> Iterator[Part]:
    for start in range(0, len(documents), _AT_ONCE):
        some = documents[start : start + _AT_ONCE]
        files = StoredFile.objects.in_bulk([each.page_id for each in some if each.page_id])
        for each in some:
            section = "Leaves" if each.kind == Document.Kind.REVISION else "Statements"
            title = f"{each} (in conflict)" if getattr(each, "in_conflict", False) else str(each)
            yield Part(section, title, files[each.page_id].read() if each.page_id else page_of(each))
