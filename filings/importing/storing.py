"""What confirming would do with each copy, and doing it."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from filings.audit.log import record
from filings.audit.seals import seal
from filings.formats import long_date
from filings.importing import merging
from filings.importing.models import Copy, identity
from filings.importing.schedules import Directory
from filings.refusal import Refusal
from filings.staff.models import User
from filings.tariff.derived import announce
from filings.tariff.models import IMPORTED, Document, Schedule
from filings.tariff.services import new_document

_LONGEST_SERIES = 30


@dataclass
class _Place:
    """A number in a schedule, with the document that holds it and the copies of it so far."""

    schedule: Schedule
    document: Document | None
    copies: list[Copy] = field(default_factory=list)


def foresee(copies: Iterable[Copy], directory: Directory) -> None:
    """Sets the outcome and remark of each, and saves nothing."""
    places: dict[object, _Place] = {}
    for copy in copies:
        if place := _judge(copy, directory, places):
            place.copies.append(copy)


def store(copies: list[Copy], directory: Directory, by: User | None) -> None:
    """Inside `change`. Each copy is judged afresh, since the register may have changed after the preview."""
    changed = []
    for copy in copies:
        if place := _judge(copy, directory, {}):
            copy.document = place.document
            if copy.outcome != Copy.Outcome.KNOWN:
                copy.document = _write(copy, place, directory, by)
                changed.append(copy.document)
        copy.save(update_fields=["outcome", "remark", "blocked_by", "document"])
    announce(changed, by)


def _retract(copy: Copy, by: User) -> None:
    """Takes a stored copy back, inside `change`. A document that rested on it alone gives up its number."""
    document = Document.objects.get(pk=copy.document_id or 0)
    copy.document = None
    if others := list(document.copies.exclude(pk=copy.pk).exclude(fingerprint=copy.fingerprint)):
        sealed = merging.apply(document, merging.merged(others, ours=not document.is_imported))
    elif not document.is_imported:
        sealed = merging.apply(document, merging.NOTHING)
    elif document.rates.exists():
        raise Refusal(f"Rates have been entered for {document}. Have them withdrawn first.")
    else:
        document.state = Document.State.ABANDONED
        document.save(update_fields=["state"])
        sealed = seal(document, only=["state"])
    # The same page in other imports was misread in the same way.
    document.copies.filter(fingerprint=copy.fingerprint).update(document=None, outcome=Copy.Outcome.LEFT_OUT)
    record(by, "document.copy_retracted", document, f"{copy} turned out not to be {document}.", sealed=sealed)
    announce([document], by)


def restate(copy: Copy, directory: Directory, by: User) -> None:
    """Brings the register into line with a stored copy that has been corrected, inside `change`."""
    place = _place_of(copy, directory, {})
    if place.document is None or place.document.pk != copy.document_id:
        _retract(copy, by)
    store([copy], directory, by)


def _judge(copy: Copy, directory: Directory, places: dict[object, _Place]) -> _Place | None:
    try:
        place = _place_of(copy, directory, places)
    except Refusal as refusal:
        copy.outcome, copy.remark = Copy.Outcome.HELD, str(refusal)
        return None
    document, remarks = place.document, []
    if document is None or document.is_unfiled:
        copy.outcome = Copy.Outcome.UPDATE if place.copies else Copy.Outcome.NEW
        if place.copies and merging.same(merging.merged(place.copies), merging.merged([*place.copies, copy])):
            copy.outcome = Copy.Outcome.KNOWN
        if document:
            remarks.append("A draft has this number, and gives way to take the next.")
    else:
        merger = merging.merged([*place.copies, copy], ours=not document.is_imported)
        copy.outcome = Copy.Outcome.UPDATE if merging.differs(document, merger) else Copy.Outcome.KNOWN
    dates = {merging.effective_of(each.page) for each in place.copies if each.fingerprint != copy.fingerprint}
    if document and not (document.is_unfiled or document.is_imported):
        dates.add(document.effective)
    if others := sorted(day for day in dates if day and day != merging.effective_of(copy.page)):
        remarks.append(
            f"Another page with this number is initially effective {long_date(others[0])}. "
            "If they are different filings, correct the number of one."
        )
    copy.remark = " ".join(remarks)
    return place


def _place_of(copy: Copy, directory: Directory, places: dict[object, _Place]) -> _Place:
    page = copy.page
    if page.cause:
        raise Refusal(page.cause)
    if merging.effective_of(page) is None:
        raise Refusal("The supplement's date cannot be read.")
    kind, series, number = identity(page.header)
    if len(series) > _LONGEST_SERIES:
        raise Refusal(f"The leaf number or statement type is over {_LONGEST_SERIES} characters long.")
    schedule = directory.schedule_of(page.header)
    key = (id(schedule), kind, series, number)
    if key not in places:
        document = None
        if schedule.pk:
            document = (
                Document.objects.of_series(schedule, kind, series).numbered().filter(number=number).first()
            )
        if document and document.is_unfiled and (filing := document.filings.first()):
            copy.blocked_by = document
            # Renumbering would void an approval, and this may be the Commission's copy of that draft.
            raise Refusal(
                f'A draft in the filing "{filing}" has this number. If this is that page, record the filing '
                "as filed; if not, give the draft another number. Then confirm again."
            )
        others = list(document.copies.exclude(pk=copy.pk)) if document else []
        places[key] = _Place(schedule, document, others)
    return places[key]


def _write(copy: Copy, place: _Place, directory: Directory, by: User | None) -> Document:
    schedule, document = directory.saved_schedule_of(copy.page.header, by), place.document
    kind, series, number = identity(copy.page.header)
    if document and document.is_unfiled:
        _renumber(document, by)
        document = None
    if document is None:
        filed = {"state": Document.State.FILED, "source": IMPORTED, "company_name": schedule.company.name}
        document = Document(schedule=schedule, kind=kind, series=series, number=number, **filed)
    action = "document.updated" if document.pk else "document.imported"
    verb = "Updated" if document.pk else "Imported"
    sealed = merging.apply(document, merging.merged([*place.copies, copy], ours=not document.is_imported))
    details = {"copy": copy.pk, "original": copy.original_id, "sealed": sealed}
    record(by, action, document, f"{verb} {document} from {copy}.", **details)
    return document


def _renumber(draft: Document, by: User | None) -> None:
    before = str(draft)
    draft.number = new_document(draft.schedule, Document.Kind(draft.kind), draft.series).number
    draft.edition += 1
    draft.save()
    record(by, "document.renumbered", draft, f"An import brought in {before}, so this draft is now {draft}.")
