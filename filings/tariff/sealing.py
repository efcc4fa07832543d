"""What `rdm verify` holds the register to."""

from filings.audit.seals import ALWAYS_SEALED, Seals, seal
from filings.audit.verification import VERIFIERS
from filings.tariff._verifying import days_in_force, typeset_pages
from filings.tariff.models import Document, Note, Ruling, StatementRate

_DERIVED = ("edition", "typeset", "derived_as", "position", "starts", "ends")
_COLUMNS = [field.name for field in Document._meta.concrete_fields if field.name not in _DERIVED]
_UNFILED = (Document.State.DRAFT, Document.State.ABANDONED)


def seal_documents(*documents: Document) -> Seals:
    """As they enter the register."""
    return seal(*documents, only=_COLUMNS)


def register() -> None:
    VERIFIERS.extend([days_in_force, typeset_pages])
    ALWAYS_SEALED.extend(
        [
            lambda: Document.objects.exclude(state__in=_UNFILED),
            lambda: StatementRate.objects.exclude(statement__state__in=_UNFILED),
            Note.objects.all,
            Ruling.objects.all,
        ]
    )
