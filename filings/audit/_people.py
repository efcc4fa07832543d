"""People, held against the events that added and changed them."""

from collections.abc import Iterator
from typing import Any

from django.contrib.auth import get_user_model

from filings.audit.models import Event
from filings.formats import count_of, listed


def people_as_logged() -> Iterator[str]:
    people = list(get_user_model().objects.order_by("pk"))
    if people and not Event.objects.exists():
        yield f"The log is empty, though {count_of(len(people), 'person has', 'people have')} been added."
    logged: dict[str, dict[str, Any]] = {}
    for event in Event.objects.filter(action__in=["user.added", "user.changed"]):
        if event.action == "user.added":
            logged[event.subject_id] = _as_added(event)
            continue
        known = logged.setdefault(pk := event.subject_id, {})
        # A change records the whole person, and so would otherwise cover an alteration made before it.
        if moved := [x for x, value in event.details["before"].items() if known.get(x, value) != value]:
            yield f"The {listed(moved)} of person {pk} had been altered before event {event.number}."
        known |= event.details["after"]
    for person in people:
        if (known := logged.get(str(person.pk), {})) == {}:
            if _all_are_logged(people[0].pk):
                yield f"No event records the person {person.username}."
        elif moved := [name for name, value in known.items() if getattr(person, name) != value]:
            yield f"The {listed(moved)} of {person.username} is not what the log records."
    for pk in sorted(logged.keys() - {str(each.pk) for each in people}):
        yield f"Person {pk}, whom the log records, is missing."


def _all_are_logged(lowest: int) -> bool:
    """A program may have added an installation's people directly. Then the first has no event either.

    The log is asked too, since a row that is slipped in can be given the lowest number.
    """
    added = Event.objects.filter(action="user.added").values_list("subject_id", "actor_id")
    # Only the first administrator adds themselves.
    return any(pk in ("1", str(lowest), str(actor)) for pk, actor in added)


def _as_added(event: Event) -> dict[str, Any]:
    """Format 1 recorded only the roles, and none for someone added at the console with every role."""
    if "after" in event.details:
        return dict(event.details["after"])
    roles = {"roles": event.details["roles"]} if "roles" in event.details else {}
    return {"is_superuser": not roles, **roles}
