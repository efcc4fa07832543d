"""What `rdm verify` holds the workflow to."""

from collections.abc import Iterator

from filings.audit.seals import ALWAYS_SEALED, Seals, seal
from filings.audit.verification import VERIFIERS
from filings.refusal import Refusal
from filings.tariff.models import Document, StatementRate
from filings.tariff.sealing import seal_documents
from filings.workflow import models
from filings.workflow.models._corrections import SubmissionCorrection
from filings.workflow.registry import source_of

_Content = models.Filing.documents.through


def seal_filed(filing: models.Filing) -> Seals:
    rows = [
        filing,
        *filing.changes.all(),
        *filing.effects.all(),
        *_Content.objects.filter(filing=filing),
        *StatementRate.objects.filter(statement__filings=filing),
    ]
    return seal(*rows) | seal_documents(*filing.documents.all())


def recomputed() -> Iterator[str]:
    for document in Document.objects.filter(filings__submission__isnull=False).order_by("pk"):
        try:
            problems = list(source_of(document).discrepancies(document))
        except Exception as error:  # Altered rows can break a calculation in any way, and must be named.
            problems = [str(error) if isinstance(error, Refusal) else f"It cannot be recomputed: {error!r}."]
        yield from (f"{document.schedule}, {document}: {problem}" for problem in problems)


def register() -> None:
    VERIFIERS.append(recomputed)
    ALWAYS_SEALED.extend(
        [
            models.Review.objects.all,
            models.FrozenFile.objects.all,
            models.Decision.objects.all,
            models.Release.objects.all,
            models.Submission.objects.all,
            SubmissionCorrection.objects.all,
            models.Reason.objects.all,
            models.Comment.objects.all,
            models.Resolution.objects.all,
            models.Disposition.objects.all,
            models.StampedCopy.objects.all,
            lambda: _Content.objects.filter(filing__submission__isnull=False),
            lambda: models.Change.objects.filter(filing__submission__isnull=False),
            lambda: models.ClassEffect.objects.filter(filing__submission__isnull=False),
            models.ApprovalStep.objects.all,
            models.StandIn.objects.all,
            models.ClosedDay.objects.all,
        ]
    )
