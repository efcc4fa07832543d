"""Changes to what is in force that no filing made. Each takes effect at once, and awaits a second person.

A change and its confirmation are events about the schedule. What was recorded before there were such
events has none, and so holds nothing up.
"""

from collections.abc import Iterable
from dataclasses import dataclass

from django.dispatch import Signal
from django.urls import reverse

from filings.audit.log import change, record
from filings.audit.models import Event
from filings.refusal import Refusal
from filings.staff.models import Role, User
from filings.tariff.models import Document, Schedule

ROLES = (Role.ANALYST, Role.MANAGER)
CHANGED, CONFIRMED = "rates.changed_without_filing", "rates.change_confirmed"
# Sent with `change`, inside the transaction that makes it.
changed_without_filing = Signal()


@dataclass(frozen=True)
class RateChange:
    event: Event
    confirmation: Event | None = None

    def __str__(self) -> str:
        return self.event.summary

    def get_absolute_url(self) -> str:
        return reverse("rate_change", args=[self.event.number])

    @property
    def schedule_id(self) -> int:
        return int(self.event.subject_id)

    @property
    def documents(self) -> list[int]:
        return list(self.event.details["documents"])

    def objection_to_confirming(self, user: User) -> str | None:
        if not user.has_role(*ROLES):
            return "This needs the analyst or manager role."
        if self.confirmation:
            return f"{self.confirmation.actor_name} has confirmed this already."
        if self.event.actor_id == user.pk:
            return "You made this change, so someone else must confirm it."
        return None


def report(by: User, schedule: Schedule, documents: Iterable[Document], summary: str) -> None:
    """Inside the `change` that does it. An ordered rate may have no document."""
    summary = summary if summary.endswith((".", "?", "!")) else f"{summary}."
    event = record(by, CHANGED, schedule, summary, documents=[each.pk for each in documents])
    changed_without_filing.send(Schedule, change=RateChange(event))


def rate_changes(schedule_id: int | None = None) -> list[RateChange]:
    """Oldest first, confirmed or not."""
    events = Event.objects.filter(action__in=[CHANGED, CONFIRMED]).select_related("actor")
    found = list(events if schedule_id is None else events.filter(subject_id=str(schedule_id)))
    confirmations = {each.details["change"]: each for each in found if each.action == CONFIRMED}
    return [RateChange(each, confirmations.get(each.number)) for each in found if each.action == CHANGED]


def rate_change(event: Event) -> RateChange:
    return RateChange(event, Event.objects.filter(action=CONFIRMED, details__change=event.number).first())


def unconfirmed(schedule_id: int | None = None) -> list[RateChange]:
    return [each for each in rate_changes(schedule_id) if not each.confirmation]


def unconfirmed_of(document: Document) -> list[RateChange]:
    return [each for each in unconfirmed(document.schedule_id) if document.pk in each.documents]


def confirm(*, by: User, event: Event, authority: str) -> RateChange:
    with change(by, *ROLES):
        found, authority = rate_change(event), authority.strip()
        if objection := found.objection_to_confirming(by):
            raise Refusal(objection)
        if not authority:
            raise Refusal("Give its authority: the order, supplement or letter that you checked it against.")
        schedule = Schedule.objects.get(pk=found.schedule_id)
        summary = f"Confirmed “{found}” Authority: {authority}"
        confirmation = record(by, CONFIRMED, schedule, summary, change=event.number, authority=authority)
    return RateChange(event, confirmation)
