"""How anything is changed: permission, the change and its event, in one transaction."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, Protocol, TypeVar, cast

from django.conf import settings
from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.core.serializers.json import DjangoJSONEncoder
from django.db import connection, transaction
from django.db.models import Model
from django.utils import timezone
from django.utils.text import capfirst

from filings.audit._anchor import anchor
from filings.audit.models import Editable, Event, subject_type
from filings.audit.seals import seal
from filings.formats import listed
from filings.refusal import Refusal

E = TypeVar("E", bound=Editable)

FIRST_HASH = "0" * 64
STALE_FORM = "Someone else changed this after you opened it. Copy what you typed, reload and try again."
_WRITE_LOCK = 0x52444D


class _Actor(Protocol):
    """All that the log needs of a person. `staff` records its own changes here, and so comes after."""

    pk: Any

    def require(self, *roles: Any) -> None: ...


@contextmanager
def change(by: _Actor | None, *roles: str) -> Iterator[None]:
    """A transaction for someone with one of `roles`. `by` is None for tasks and commands.

    Changes take turns, on PostgreSQL as on SQLite: the event chain needs one writer at a time anyway. So
    what is read inside is current, and no service needs a lock of its own. Parse and render beforehand.
    """
    if by is not None and roles:
        by.require(*roles)
    with transaction.atomic():
        take_write_lock()
        yield


def take_write_lock() -> None:
    # SQLite took its lock when the immediate transaction began.
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            # A process that is paused or cut off while it holds the lock would stop everyone else.
            cursor.execute(
                "SELECT set_config('idle_in_transaction_session_timeout', %s, true), "
                "pg_advisory_xact_lock(%s)",
                [f"{settings.RDM_IDLE_SECONDS}s", _WRITE_LOCK],
            )


def record(by: _Actor | None, action: str, subject: Model, summary: str, /, **details: Any) -> Event:
    """Appends an event, inside `change`. `action` is a business name such as `filing.approved`."""
    if not connection.in_atomic_block:
        raise RuntimeError("An event is recorded in the transaction that makes its change.")
    number, previous = Event.objects.values_list("number", "hash").last() or (0, FIRST_HASH)
    event = Event(
        number=number + 1,
        at=timezone.now(),
        actor=cast(Any, by),
        actor_name=str(by) if by else "System",
        action=action,
        subject_type=subject_type(subject),
        subject_id=str(subject.pk),
        summary=summary,
        details=json.loads(json.dumps(details, cls=DjangoJSONEncoder)),
        previous_hash=previous,
    )
    event.hash = event.computed_hash()
    event.save()
    if not any(waiting is anchor for _, waiting, _ in connection.run_on_commit):
        transaction.on_commit(anchor)
    return event


@contextmanager
def refusing_invalid() -> Iterator[None]:
    """Turns Django's validation errors into a refusal."""
    try:
        yield
    except ValidationError as error:
        by_field = error.message_dict if hasattr(error, "error_dict") else {NON_FIELD_ERRORS: error.messages}
        raise Refusal(
            *(
                message if name == NON_FIELD_ERRORS else f"{capfirst(name.replace('_', ' '))}: {message}"
                for name, messages in by_field.items()
                for message in messages
            )
        ) from error


def save_valid(instance: Model) -> None:
    with refusing_invalid():
        instance.full_clean()
    instance.save()


def save_record(by: _Actor | None, instance: E, *, about: Model | None = None) -> E:
    """Validates and saves inside `change`, refuses a stale edition, and logs old and new values."""
    stored = type(instance)._default_manager.filter(pk=instance.pk).first() if instance.pk else None
    if stored and stored.edition != instance.edition:
        raise Refusal(STALE_FORM)
    fields = [field for field in instance._meta.fields if field.editable and not field.primary_key]
    changed = [
        f for f in fields if not stored or f.value_from_object(stored) != f.value_from_object(instance)
    ]
    if not changed:
        return instance
    instance.edition += 1
    try:
        save_valid(instance)
    except Refusal:
        instance.edition -= 1
        raise
    noun = str(instance._meta.verbose_name)
    action = noun.replace(" ", "_")
    after = {field.name: field.value_from_object(instance) for field in changed}
    details: dict[str, Any] = {"after": after}
    if instance.is_sealed_on_saving:
        details["sealed"] = seal(instance, only=after)
    if stored:
        details["before"] = {field.name: field.value_from_object(stored) for field in changed}
        summary = f"Changed {noun} {instance}: {listed(field.verbose_name for field in changed)}."
        record(by, f"{action}.changed", about or instance, summary, **details)
    else:
        record(by, f"{action}.added", about or instance, f"Added {noun} {instance}.", **details)
    return instance
