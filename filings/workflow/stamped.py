"""The Commission's stamped copy, against what was approved. Its stamp and foot notes are no difference."""

from collections.abc import Iterator
from dataclasses import asdict

from filings.audit.log import change, record
from filings.audit.models import StoredFile
from filings.audit.seals import seal
from filings.formats import count_of, listed
from filings.reading.files import read_file
from filings.reading.pages import Header, Page
from filings.refusal import Problem, Refusal
from filings.staff.models import User
from filings.tariff.models import Document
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
    approved = {
        each.document: read_file(each.content, each.name)
        for each in package.frozen(seen.submission.review)
        if each.document
    }
    pages = read_file(content, name)
    found = _sorted_by_document(pages, approved)
    if not found:
        cause = pages[0].cause if pages and pages[0].cause else ""
        raise Refusal(Problem(f"It holds none of {listed(approved)}. {cause}".strip(), name))
    stored = StoredFile.pack(content)
    copies = [
        StampedCopy(
            filing=seen,
            document=document,
            name=name[-200:],
            file_id=stored.pk,
            is_stamped=bool(theirs[0].stamp.received or theirs[0].stamp.status),
            received=theirs[0].stamp.received,
            differences=list(_differences(approved[document], theirs)),
            by=by,
        )
        for document, theirs in found.items()
    ]
    with change(by):
        rules.COMPARE.require(filing, by)
        stored.keep()
        for copy in copies:
            copy.save()
            verdict = count_of(len(copy.differences), "difference") if copy.differences else "they agree"
            summary = f"Compared {copy} with the approved {copy.document}: {verdict}."
            record(by, "filing.copy_compared", seen, summary, sealed=seal(copy))
    return copies


def _sorted_by_document(
    pages: list[Page], approved: dict[Document, list[Page]]
) -> dict[Document, list[Page]]:
    """By number where that agrees; a page of the right leaf or type with a wrong number is compared too."""
    found = {}
    for document, ours in approved.items():
        header = ours[0].header
        others = {_identity(each[0].header) for each in approved.values()}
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
