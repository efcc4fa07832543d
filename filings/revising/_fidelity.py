"""A draft against the imported page that its text came from."""

from collections.abc import Iterator
from functools import lru_cache

from django.urls import reverse

from filings.audit.models import StoredFile
from filings.reading._comparison import Difference, differences, summary
from filings.tariff import wording
from filings.tariff.models import Document
from filings.workflow.registry import Finding, Severity

_RULE = "A draft keeps the page that it revises"
_MOST_FINDINGS = 5


def original_of(draft: Document) -> Document | None:
    """The imported revision that it supersedes, directly or through other drafts."""
    later, earlier = draft, wording.predecessor(draft)
    while earlier and earlier.is_unfiled and earlier.number < later.number:
        later, earlier = earlier, wording.predecessor(earlier)
    return earlier if earlier and earlier.is_imported else None


def _file(name: str | None) -> bytes | None:
    return StoredFile.objects.get(pk=name).read() if name else None


@lru_cache(maxsize=1024)
def _faults_of_conversion(body: str, original: str | None) -> list[Difference]:
    return differences(body, _file(original), wording._converted(body, original))


@lru_cache(maxsize=1024)
def _faults_left(body: str, original: str | None, drafted: str) -> list[Difference]:
    faults = _faults_of_conversion(body, original)
    left = {each.key for each in differences(body, _file(original), drafted)} if faults else set()
    return [fault for fault in faults if fault.key in left]


def departures(draft: Document) -> list[str]:
    """What the conversion got wrong, or could not know, and the draft has not put right.

    The analyst's own changes are the redline's to show.
    """
    page = original_of(draft) if draft.kind == Document.Kind.REVISION else None
    return summary(_faults_left(page.body, page.original_id, draft.body)) if page else []


def unlike_the_page(draft: Document) -> Iterator[Finding]:
    messages = departures(draft)
    if len(messages) > _MOST_FINDINGS:
        messages[_MOST_FINDINGS - 1 :] = [f"It differs in {len(messages) - _MOST_FINDINGS + 1} more places."]
    for message in messages:
        fix, link = "Compare the two side by side.", reverse("draft_beside_page", args=[draft.pk])
        message = f"{draft} may not match the page that it revises. {message}"
        yield Finding("leaf.unlike_page", Severity.WARNING, message, _RULE, fix, link)
