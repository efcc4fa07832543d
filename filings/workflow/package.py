"""The files of a filing: rendered while it is a draft, and read from storage ever after."""

from collections.abc import Callable
from dataclasses import dataclass

from django.conf import settings

from filings.archives import file_name, zipped
from filings.printing.overlay import marked_draft
from filings.refusal import Refusal
from filings.tariff.models import Document
from filings.workflow import rules
from filings.workflow._letter import Letter
from filings.workflow.models import Filing, Review, Status
from filings.workflow.registry import source_of

EVIDENCE = "not-for-upload/evidence.zip"


@dataclass(frozen=True)
class PackageFile:
    name: str
    content: bytes
    document: Document | None = None


def rendered(filing: Filing) -> list[PackageFile]:
    """Clean PDFs, from the filing as it stands."""
    return _rendered(Letter(filing), lambda document: None)


def _rendered(letter: Letter, progress: Callable[[Document], None]) -> list[PackageFile]:
    """What is filed, then the letter, then any exhibits."""
    filing, files, exhibits = letter.filing, [], []
    for document in letter.documents:
        progress(document)
        source = source_of(document)
        files += [
            PackageFile(_name(filing, f"{document} {suffix}"), content, None if suffix else document)
            for suffix, content in source.pdfs(document).items()
        ]
        if exhibit := source._exhibit(document):
            exhibits.append(PackageFile(_name(filing, f"{document} Exhibit"), exhibit))
    return [*files, PackageFile(_name(filing, "Transmittal Letter"), letter.pdf()), *exhibits]


def frozen(review: Review) -> list[PackageFile]:
    """The stored bytes, which must be the ones that were sent for review and decided on."""
    files = list(review.files.select_related("file", "document"))
    digests = {review.digest, *(decision.digest for decision in review.decisions.all())}
    if digests != {review.digest_with((each.name, each.file_id) for each in files)}:
        raise Refusal(f"The files of {review} are not those that were sent for review. Run `rdm verify`.")
    return [PackageFile(each.name, each.file.read(), each.document) for each in files]


def to_show(filing: Filing) -> list[PackageFile]:
    """What people may look at. Only a release, which checks the notice again, lifts the DRAFT mark."""
    review = filing.open_review
    files = frozen(review) if review else rendered(filing)
    if is_released(filing):
        return files
    return [PackageFile(f"DRAFT-{each.name}", marked_draft(each.content), each.document) for each in files]


def is_released(filing: Filing) -> bool:
    return filing.status in (Status.RELEASED, *rules.SUBMITTED)


def released(filing: Filing) -> PackageFile:
    """A zip of the files to upload. The evidence is in a folder of its own."""
    files = {each.name: each.content for each in frozen(_released_review(filing))}
    name = file_name(f"PSC {filing.schedule.number} {filing.title}.zip")
    return PackageFile(name, zipped(files | {EVIDENCE: evidence(filing).content}))


def evidence(filing: Filing) -> PackageFile:
    """The evidence zip, as it was stored at release."""
    name = file_name(f"PSC {filing.schedule.number} {filing.title} evidence.zip")
    return PackageFile(name, _released_review(filing).release.evidence.read())


def _released_review(filing: Filing) -> Review:
    review = filing.open_review
    if review is None or not is_released(filing):
        raise Refusal("The package is available once the filing has been approved and made ready to file.")
    return review


def _name(filing: Filing, what: str) -> str:
    name = settings.RDM_FILE_NAME.format(schedule=filing.schedule.number, document=what.replace("No. ", ""))
    return f"{file_name(name)}.pdf"
