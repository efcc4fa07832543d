"""Copies of rows, kept in the events that made them, so that `rdm verify` can tell if one is altered.

Pass `sealed=seal(row)` to `record`. When a column lawfully changes, seal `only` that one again, so that an
alteration to another is not taken for part of the change. Delete sealed rows with `remove`.
"""

import hashlib
import json
from collections.abc import Callable, Collection
from typing import Any

from django.db.models import Manager, Model, QuerySet

from filings.audit.models import subject_type

# By row, a copy of each column; None for a row that was removed.
Seals = dict[str, dict[str, str | None] | None]

LONGEST_COPY = 200
# Rows that nobody can have made without sealing them. Any that has no seal was slipped in.
ALWAYS_SEALED: list[Callable[[], QuerySet[Any]]] = []


def seal(*rows: Model, only: Collection[str] = ()) -> Seals:
    """Reads the rows back, so that the copy is of what the database holds.

    `only` may also name a set of related rows, such as an upload's, which one digest then stands for.
    """
    seals: Seals = {}
    for model in {type(row) for row in rows}:
        columns = {field.name: field.attname for field in model._meta.concrete_fields}
        names = [columns.get(name, name) for name in only or columns]
        for row in model._base_manager.filter(pk__in=[row.pk for row in rows if type(row) is model]):
            seals[_key(row)] = {name: copy_of(getattr(row, name)) for name in names}
    return seals


def remove(rows: QuerySet[Any]) -> Seals:
    """Deletes the rows, and gives the seals that say so."""
    seals: Seals = dict.fromkeys(map(_key, rows))
    if seals:
        rows.delete()
    return seals


def copy_of(value: object) -> str | None:
    """A value as text, or the SHA-256 of a long one or of a set of rows."""
    if value is None:
        return None
    if isinstance(value, Manager):
        return _digest_of_rows(value)
    text = json.dumps(value, sort_keys=True) if isinstance(value, list | dict) else str(value)
    return text if len(text) <= LONGEST_COPY else f"sha256:{hashlib.sha256(text.encode()).hexdigest()}"


def _digest_of_rows(rows: "Manager[Any]") -> str:
    """Empty columns are left out, so that a later release can add one."""
    digest = hashlib.sha256()
    for row in rows.order_by("pk").values().iterator():
        filled = {name: value for name, value in row.items() if value not in (None, "")}
        digest.update(json.dumps(filled, sort_keys=True, default=str).encode())
    return f"sha256:{digest.hexdigest()}"


def _key(row: Model) -> str:
    return f"{subject_type(row)}:{row.pk}"
