"""Rechecks all that was relied on, and names what was altered. It changes nothing."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

from django.apps import apps
from django.core.exceptions import ObjectDoesNotExist
from django.db import connection, transaction
from django.db.models import ForeignKey, Manager, Model

from filings.audit._anchor import anchored, lost
from filings.audit._people import people_as_logged
from filings.audit._recomputed import RECOMPUTERS
from filings.audit._resealing import Resealing
from filings.audit.guards import _unguarded
from filings.audit.log import FIRST_HASH
from filings.audit.models import Event, FilePart, StoredFile
from filings.audit.seals import ALWAYS_SEALED, Seals, copy_of
from filings.formats import listed
from filings.refusal import Refusal

# By a row's key and then its column: the last event to seal it, and its copy there.
Copies = dict[str, dict[str, tuple[int, str | None]]]

# Further checks, each of which says what it finds wrong.
VERIFIERS: list[Callable[[], Iterable[str]]] = []


@dataclass(frozen=True)
class Report:
    events: int
    files: int
    head: str
    problems: list[str]
    runs: int = 0  # that were recomputed
    corrections: Sequence[str] = ()


def verify(*, head: str = "") -> Report:
    """`head` is one that was printed earlier and kept elsewhere. The chain must still pass through it."""
    kept = anchored()  # first, since a change may commit and be anchored after the snapshot is taken
    with _one_moment():
        problems = [*_chain(), *lost(kept), *_guards(), *_files(), *_rows(), *people_as_logged()]
        problems += (each for check in VERIFIERS for each in check())
        runs = [each for recomputer in RECOMPUTERS for each in recomputer()]
        problems += (each.problem for each in runs if each.problem)
        corrections = [each.correction for each in runs if each.correction]
        if head not in ("", FIRST_HASH) and not Event.objects.filter(hash=head).exists():
            problems.append(f"No event has the hash {head}: the log has been cut short or rewritten.")
        last = Event.objects.values_list("hash", flat=True).last() or FIRST_HASH
        return Report(
            Event.objects.count(), StoredFile.objects.count(), last, problems, len(runs), corrections
        )


@contextmanager
def _one_moment() -> Iterator[None]:
    """A snapshot that holds no one up, so that work done meanwhile is not taken for an alteration."""
    if connection.in_atomic_block:
        yield
    elif connection.vendor == "postgresql":
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ")
            yield
    else:
        # `atomic` would take SQLite's write lock.
        with connection.cursor() as cursor:
            cursor.execute("BEGIN DEFERRED")
            try:
                yield
            finally:
                cursor.execute("ROLLBACK")


def _chain() -> Iterator[str]:
    expected, previous = 1, FIRST_HASH
    for event in Event.objects.iterator():
        if event.number != expected:
            last = event.number - 1
            yield (
                f"Event {last} is missing."
                if last <= expected
                else f"Events {expected} to {last} are missing."
            )
        elif event.previous_hash != previous:
            yield f"Event {event.number} does not follow from event {expected - 1}: one was rewritten."
        if event.computed_hash() != event.hash:
            yield f"Event {event.number} ({event.action}) has been altered."
        expected, previous = event.number + 1, event.hash


def _guards() -> Iterator[str]:
    if tables := _unguarded():
        yield f"The guards against change are down on {listed(tables)}. rdm migrate puts them up again."


def _files() -> Iterator[str]:
    links = [
        (model, field)
        for model in apps.get_models()
        for field in model._meta.local_fields
        if isinstance(field, ForeignKey) and field.related_model is StoredFile and model is not FilePart
    ]
    for sha256 in StoredFile.objects.order_by("pk").values_list("pk", flat=True):
        try:
            StoredFile.objects.get(pk=sha256).open().close()
        except Refusal:
            users = [
                _named(row)
                for model, field in links
                for row in model._base_manager.filter(**{field.name: sha256})
            ]
            yield f"The stored file {sha256} has been altered. It belongs to {listed(users) or 'nothing'}."
    for model, field in links:
        rows = model._base_manager.filter(**{f"{field.attname}__isnull": False})
        for row in rows.exclude(**{f"{field.attname}__in": StoredFile.objects.values("pk")}):
            yield f"The stored file {getattr(row, field.attname)} of {_named(row)} is missing."


def _rows() -> Iterator[str]:
    sealed: dict[str, Copies] = defaultdict(dict)
    events, resealing = Event.objects.filter(details__has_key="sealed"), Resealing()
    for number, action, details in events.values_list("number", "action", "details").iterator():
        seals: Seals = details["sealed"]
        for key, fields in seals.items():
            label, _, pk = key.partition(":")
            before = {name: copy for name, (_, copy) in sealed[label].get(pk, {}).items()} or None
            yield from (
                f"Event {number} ({action}) {x}." for x in resealing.faults(action, key, before, fields)
            )
            if fields is None:
                sealed[label].pop(pk, None)
            else:
                sealed[label].setdefault(pk, {}).update((name, (number, fields[name])) for name in fields)
        resealing.note(action, seals)
    models = {model._meta.label_lower: model for model in apps.get_models(include_auto_created=True)}
    for label, copies in sealed.items():
        if label in models:
            yield from _readable(models[label], _against_copies(models[label], dict(copies)))
        else:
            yield f"The log holds copies of {label}, and there is no such table."
    for rows in (each() for each in ALWAYS_SEALED):
        known = sealed[rows.model._meta.label_lower]
        unknown = (rows.filter(pk=pk)[0] for pk in rows.values_list("pk", flat=True) if str(pk) not in known)
        yield from _readable(rows.model, (f"No event records {_named(row)}." for row in unknown))


def _readable(model: type[Model], problems: Iterator[str]) -> Iterator[str]:
    try:
        yield from problems
    except (ArithmeticError, ValueError):
        yield f"One of the {model._meta.verbose_name_plural} holds a value that cannot be read."


def _against_copies(model: type[Model], copies: Copies) -> Iterator[str]:
    for row in model._base_manager.in_bulk(list(copies)).values():
        for name, (number, copy) in sorted(copies.pop(str(row.pk)).items()):
            value = getattr(row, name, None)
            if copy_of(value) == copy:
                continue
            if isinstance(value, Manager):
                yield f"The {name} of {_named(row)} are not those that event {number} records."
            else:
                yield f"The {name} of {_named(row)} has been altered: event {number} records {copy}."
    for pk, columns in copies.items():
        number = min(number for number, _ in columns.values())
        yield f"The {model._meta.verbose_name} {pk}, which event {number} records, is missing."


def _named(row: Model) -> str:
    try:
        return f"{row._meta.verbose_name} {row.pk} ({row})"
    except ObjectDoesNotExist:
        return f"{row._meta.verbose_name} {row.pk}"
