"""The Commission's stamped copy, against what was approved. Its stamp and foot notes are no difference."""

from collections.abc import Iterator
from dataclasses import asdict
from itertools import groupby
from typing import Any

from django.db.models import Exists, OuterRef

from filings.audit.log import change, record
from filings.audit.models import StoredFile
from filings.audit.seals import seal
from filings.formats import count_of, listed
from filings.reading.files import read_file
from filings.reading.pages import Header, Page
from filings.refusal import Problem, Refusal
from filings.staff.models import User
from filings.tariff.models import Document, Schedule
from filings.workflow import package, rules
from filings.workflow.models import Filing, StampedCopy
from filings.workflow.particulars import word_changes

MOST_BYTES = 50 * 1024 * 1024


def compare_stamped_copy(*, by: User, filing: Filing, name: str, content: bytes) -> list[StampedCopy]:
    """Stores the file, with a comparison for each of the filing's documents that it holds."""
    seen = rules.COMPARE.require(filing, by)
    if len(content) > MOST_BYTES:
        raise Refusal(
            Problem(f"The file is over {MOST_BYTES >> 20} MB. Upload only this filing's pages.", name)
        )
    frozen = package.frozen(seen.submission.review)
    approved = {each.document: read_file(each.content, each.name) for each in frozen if each.document}
    # A redline has its leaf's header, and may come back in the same zip.
    beside = [read_file(each.content, each.name) for each in frozen if not each.document]
    pages, stored = read_file(content, name), StoredFile.pack(content)
    copies = [
        _compared(document, approved[document], theirs, name=name[-200:], file_id=stored.pk)
        for document, matching in _sorted_by_document(pages, approved).items()
        for theirs in _by_file(matching)
        if all(any(_differences(other, theirs)) for other in beside)
    ]
    if not copies:
        cause = pages[0].cause if pages and pages[0].cause else ""
        raise Refusal(Problem(f"It holds none of {listed(approved)}. {cause}".strip(), name))
    with change(by):
        rules.COMPARE.require(filing, by)
        stored.keep()
        # Any that differs comes last, so that one which agrees does not hide it.
        for copy in sorted(copies, key=lambda copy: bool(copy.differences)):
            _store(copy, seen, by)
    return copies


def compare_imported(*, schedule: Schedule, by: User | None, **_: Any) -> None:
    """An imported page takes the place of ours in the book, so it is compared as it arrives."""
    compared = StampedCopy.objects.filter(document=OuterRef("pk"), file=OuterRef("original"))
    ours = schedule.documents.filter(pdf__isnull=False, original__isnull=False)
    for document in ours.exclude(Exists(compared)):
        if document.pdf and document.original and (filing := document.filings.first()):
            name = f"{document}, as imported.pdf"
            approved, theirs = (read_file(file.read(), name) for file in (document.pdf, document.original))
            _store(_compared(document, approved, theirs, name=name, file_id=document.original.pk), filing, by)


def _compared(
    document: Document, ours: list[Page], theirs: list[Page], *, name: str, file_id: str
) -> StampedCopy:
    stamp = theirs[0].stamp
    return StampedCopy(
        document=document,
        name=name,
        file_id=file_id,
        is_stamped=bool(stamp.received or stamp.status),
        received=stamp.received,
        differences=list(_differences(ours, theirs)),
    )


def _store(copy: StampedCopy, filing: Filing, by: User | None) -> None:
    copy.filing, copy.by = filing, by
    copy.save()
    verdict = count_of(len(copy.differences), "difference") if copy.differences else "they agree"
    summary = f"Compared {copy} with the approved {copy.document}: {verdict}."
    record(by, "filing.copy_compared", filing, summary, sealed=seal(copy))


def _by_file(pages: list[Page]) -> Iterator[list[Page]]:
    return (list(together) for _, together in groupby(pages, lambda page: page.file))


def _sorted_by_document(
    pages: list[Page], approved: dict[Document, list[Page]]
) -> dict[Document, list[Page]]:
    """By number where that agrees; a page of the right leaf or type with a wrong number is compared too."""
    found, others = {}, {_identity(each[0].header) for each in approved.values()}
    for document, ours in approved.items():
        header = ours[0].header
        exact = [page for page in pages if _identity(page.header) == _identity(header)]
        near = [
            page
            for page in pages
            if _identity(page.header)[0] == _identity(header)[0] and _identity(page.header) not in others
        ]
        if theirs := exact or near:
            found[document] = theirs
    return found


def _identity(header: Header) -> tuple[str, int | None]:
    if header.is_statement:
        return f"statement {header.statement_type}".casefold(), header.statement_number
    if header.supplement_number is not None:
        return "supplement", header.supplement_number
    return f"leaf {header.leaf}".casefold(), header.revision


def _differences(ours: list[Page], theirs: list[Page]) -> Iterator[dict[str, object]]:
    approved, stamped = _parts(ours), _parts(theirs)
    for label in approved:
        # Extracted text splits and joins words, so space is not compared.
        if "".join(approved[label].split()) != "".join(stamped[label].split()):
            yield {"label": label, "pieces": list(word_changes(approved[label], stamped[label]))}


def _parts(pages: list[Page]) -> dict[str, str]:
    first = pages[0]
    header = {name.replace("_", " ").capitalize(): value for name, value in asdict(first.header).items()}
    return {label: "" if value is None else str(value).upper() for label, value in header.items()} | {
        "Order": first.order.text if first.order else "",
        "Issued by": first.issuer or "",
        "Text": "\n".join(page.body for page in pages),
    }
