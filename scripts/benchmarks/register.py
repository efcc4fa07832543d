"""Invented leaves, stored in bulk as an import of their text would store them."""

from collections.abc import Iterator
from datetime import date
from itertools import islice
from random import Random

from django.utils import timezone

from filings.audit.log import change
from filings.audit.models import Event, subject_type
from filings.staff.models import User
from filings.tariff.models import IMPORTED, Citation, Document, Schedule
from filings.tariff.register import position_of

COMMON_WORDS = "customer charge"  # on every leaf
RARE_WORD = "standby"  # on one leaf in fifty

_SUBJECTS = ("The Company", "A customer", "An applicant", "The supplier", "Each account", "A landlord")
_VERBS = ("shall pay", "may contest", "shall be billed", "is excused from", "shall be told of", "may defer")
_OBJECTS = ("the demand charge", "a deposit", "the cost of a meter", "any surcharge", "the minimum bill")
_TIMES = ("each month", "within twenty days", "before service begins", "on written notice", "once a year")
_AT_ONCE = 1000


def add_leaves(schedule: Schedule, numbers: range, *, by: User) -> None:
    revisions = (revision for number in numbers for revision in revisions_of(schedule, number))
    with change(by):
        while some := list(islice(revisions, _AT_ONCE)):
            Document.objects.bulk_create(some)
            Citation.objects.bulk_create(
                Citation(document=each, case=_case(each.effective), place=Citation.Place.ORDER)
                for each in some
            )
            Event.objects.bulk_create(_events(some, by))


def revisions_of(schedule: Schedule, leaf: int) -> Iterator[Document]:
    """Seven, two years apart, and eight of every seventh leaf: 5,000 to 700 leaves."""
    days = [date(2008 + 2 * number, 1 + leaf % 12, 1) for number in range(7 + (leaf % 7 == 0))]
    for number, (starts, ends) in enumerate(zip(days, [*days[1:], None], strict=True)):
        yield Document(
            schedule=schedule,
            kind=Document.Kind.REVISION,
            series=str(leaf),
            number=number,
            supersedes=number - 1 if number else None,
            effective=starts,
            state=Document.State.FILED,
            source=IMPORTED,
            edition=1,
            company_name=schedule.company.name,
            issued_by=schedule.company.issued_by,
            order_citation=f"Issued in compliance with Order in Case {_case(starts)}.",
            body=_body(leaf, Random(f"{schedule.number} {leaf} {number}")),
            derived_as=Document.State.FILED,
            position=position_of(Document.Kind.REVISION, str(leaf)),
            starts=starts,
            ends=ends,
        )


def _case(day: date) -> str:
    return f"{day:%y}-E-90{day:%m}"


def _body(leaf: int, chance: Random) -> str:
    """About 2,000 characters, which is most of a page."""
    parts = (chance.choices(words, k=32) for words in (_SUBJECTS, _VERBS, _OBJECTS, _TIMES))
    service = RARE_WORD if leaf % 50 == 0 else "firm"
    opening = f"The {COMMON_WORDS} for {service} service is {chance.randrange(10, 900)} dollars a month."
    sentences = (f"{' '.join(words)}." for words in zip(*parts, strict=True))
    return "\n".join(["GENERAL INFORMATION", opening, *sentences])


def _events(documents: list[Document], by: User) -> Iterator[Event]:
    event = Event.objects.latest("number")
    for document in documents:
        event = Event(
            number=event.number + 1,
            at=timezone.now(),
            actor=by,
            actor_name=str(by),
            action="document.imported",
            subject_type=subject_type(document),
            subject_id=str(document.pk),
            summary=f"Imported {document}.",
            previous_hash=event.hash,
        )
        event.hash = event.computed_hash()
        yield event
