"""Finding documents by their words, date, case and status."""

from datetime import date

from django.db.models import F, Q, TextChoices

from filings.notice.calendar import today
from filings.tariff import fulltext
from filings.tariff.models import Citation, Document, DocumentQuerySet, Schedule
from filings.tariff.register import position_of


class Standing(TextChoices):
    IN_FORCE = "in_force", "In force"
    PENDING = "pending", "Not yet in force"
    ENDED = "ended", "Superseded or cancelled"
    NEVER = "never", "Never in force"


def standing_of(document: Document, day: date) -> Standing:
    if document.never_in_force or document.starts is None:
        return Standing.NEVER
    if day < document.starts:
        return Standing.PENDING
    return Standing.ENDED if document.ends and document.ends <= day else Standing.IN_FORCE


def search(
    *,
    words: str = "",
    schedule: Schedule | None = None,
    on: date | None = None,
    case: str = "",
    status: str = "",
) -> DocumentQuerySet:
    """In book order. A status is as of `on`, or of today; a date alone means in force on that date."""
    documents = Document.objects.in_book_order()
    if schedule:
        documents = documents.filter(schedule=schedule)
    if case:
        documents = documents.filter(pk__in=Citation.objects.filter(case=case).values("document"))
    if on or status:
        documents = _standing(documents, Standing(status or Standing.IN_FORCE), on or today())
    return fulltext.containing(documents, fulltext.phrases_in(words)) if words else documents


def _standing(documents: DocumentQuerySet, standing: Standing, day: date) -> DocumentQuerySet:
    never = Q(ends__lte=F("starts")) | Q(starts=None)
    if standing == Standing.IN_FORCE:
        return documents.in_force_on(day)
    if standing == Standing.NEVER:
        return documents.filter(never, position__lt=position_of(Document.Kind.SUPPLEMENT, ""))
    return documents.filter(Q(starts__gt=day) if standing == Standing.PENDING else Q(ends__lte=day), ~never)
