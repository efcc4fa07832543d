"""The other revisions of many leaves, fetched at once for work that only reads."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from filings.tariff.force import History
from filings.tariff.models import Document, Schedule
from filings.tariff.register import history_from, history_of

_FETCHED: ContextVar[dict[tuple[int, str], list[Document]]] = ContextVar("revisions")


@contextmanager
def fetched_together(schedule: Schedule, documents: Iterable[Document]) -> Iterator[None]:
    """Checks ask about each leaf's past a dozen times, and a filing may have a hundred leaves."""
    leaves = {each.series for each in documents if each.kind == Document.Kind.REVISION}
    revisions = schedule.documents.numbered().filter(kind=Document.Kind.REVISION, series__in=leaves)
    found = defaultdict(list)
    for each in revisions.prefetch_related("notes", "rulings", "filings").order_by("number"):
        found[schedule.pk, each.series].append(each)
    token = _FETCHED.set(dict(found))
    try:
        yield
    finally:
        _FETCHED.reset(token)


def revisions_of(document: Document) -> list[Document] | None:
    """All that hold a number, if they were fetched together."""
    if document.kind != Document.Kind.REVISION:
        return None
    return _FETCHED.get({}).get((document.schedule_id, document.series))


def history_around(document: Document) -> History:
    if revisions := revisions_of(document):
        return history_from(revisions)
    return history_of(document.schedule, document.kind, document.series)
