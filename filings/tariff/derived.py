"""Terms, conflicts, doubts and cases, stored as the register changes so that lists only read them."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Any

from django.db.models import F

from filings.formats import listed, long_date
from filings.notice.calendar import ONE_DAY
from filings.reading.values import case_numbers
from filings.staff.models import User
from filings.tariff import force
from filings.tariff.models import Citation, Document, Doubt, Overlap, Schedule
from filings.tariff.register import history_from, position_of, with_history
from filings.tariff.signals import register_changed

CONFLICT = "conflict"
_AT_ONCE = 500


def announce(documents: Iterable[Document], by: User | None) -> None:
    """Call it inside the change that alters filed documents, their notes or their rulings."""
    documents = list(documents)
    Document.objects.filter(pk__in=[each.pk for each in documents]).update(derived_as="")
    for schedule in Schedule.objects.filter(pk__in={each.schedule_id for each in documents}):
        register_changed.send(Document, schedule=schedule, by=by)


def refresh(*, schedule: Schedule, **_: Any) -> None:
    """Works out each series in which a document has been announced, or has changed its state."""
    stale = schedule.documents.exclude(derived_as=F("state")).values_list("pk", flat=True)
    while batch := list(stale[:_AT_ONCE]):
        changed = Document.objects.filter(pk__in=batch)
        documents = list(changed.prefetch_related("notes"))
        Citation.objects.filter(document__in=batch).delete()
        Citation.objects.bulk_create(
            citation for each in documents if not each.is_unfiled for citation in _citations(each)
        )
        for kind in {each.kind for each in documents}:
            names = {each.series for each in documents if each.kind == kind}
            _derive(with_history(schedule.documents.filter(kind=kind, series__in=names)))
        changed.update(derived_as=F("state"))


def conflict_text(conflict: force.Conflict) -> str:
    until = f"through {long_date(conflict.end - ONE_DAY)}" if conflict.end else "onward"
    return f"Nos. {listed(conflict.numbers)} are in force together from {long_date(conflict.start)} {until}."


def _derive(documents: list[Document]) -> None:
    by_series: dict[str, dict[int, Document]] = defaultdict(dict)
    for document in documents:
        if document.is_unfiled:
            _place(document, None)
        else:
            by_series[document.series][document.number] = document
    overlaps: list[Overlap] = []
    doubts: list[Doubt] = []
    for series in by_series.values():
        # A supplement acts on other pages, and is never in force itself.
        history = history_from(each for each in series.values() if each.kind != Document.Kind.SUPPLEMENT)
        for number, document in series.items():
            _place(document, history.terms.get(number))
        doubts += [Doubt(document=series[f.number], kind=f.kind, text=f.text) for f in history.findings]
        for conflict in history.conflicts:
            settled = conflict.governs is not None
            overlaps += [
                Overlap(document=series[number], starts=conflict.start, ends=conflict.end, overruled=settled)
                for number in conflict.numbers
                if number != conflict.governs
            ]
            if not settled:
                latest = series[conflict.numbers[-1]]
                doubts.append(Doubt(document=latest, kind=CONFLICT, text=conflict_text(conflict)))
    Overlap.objects.filter(document__in=documents).delete()
    Overlap.objects.bulk_create(overlaps)
    Doubt.objects.filter(document__in=documents).delete()
    Doubt.objects.bulk_create(doubts)


def _place(document: Document, term: force.Term | None) -> None:
    place = {
        "position": "" if document.is_unfiled else position_of(document.kind, document.series),
        "starts": term and term.start,
        "ends": term and term.end,
    }
    if any(getattr(document, name) != value for name, value in place.items()):
        Document.objects.filter(pk=document.pk).update(**place)


def _citations(document: Document) -> Iterator[Citation]:
    texts = {
        Citation.Place.BODY: document.body,
        Citation.Place.NOTE: " ".join(f"{note.text} {note.case}" for note in document.notes.all()),
        Citation.Place.ORDER: document.order_citation,
    }
    places = {case: place for place, text in texts.items() for case in case_numbers(text)}
    return (Citation(document=document, case=case, place=place) for case, place in places.items())
