"""Copies of rows, kept in the events that made them, so that `rdm verify` can tell if one is altered.

Pass `sealed=seal(row)` to `record`. When a column lawfully changes, seal `only` that one again.
"""

import hashlib
import json
from collections.abc import Callable, Collection
from typing import Any

from django.db.models import Model, QuerySet

from filings.audit.models import subject_type

Seals = dict[str, dict[str, Any]]

LONGEST_COPY = 200
# Rows that nobody can have made without sealing them. Any that has no seal was slipped in.
ALWAYS_SEALED: list[Callable[[], QuerySet[Any]]] = []


def seal(*rows: Model, only: Collection[str] = ()) -> Seals:
    """Reads the rows back, so that the copy is of what the database holds."""
    seals = {}
    for model in {type(row) for row in rows}:
        names = [f.attname for f in model._meta.concrete_fields if not only or f.name in only]
        stored = model._base_manager.filter(pk__in=[row.pk for row in rows if type(row) is model])
        for row in stored:
            seals[f"{subject_type(row)}:{row.pk}"] = {name: copy_of(getattr(row, name)) for name in names}
    return seals


def copy_of(value: object) -> str | None:
    """A value as text, or the SHA-256 of a long one."""
    if value is None:
        return None
    text = json.dumps(value, sort_keys=True) if isinstance(value, list | dict) else str(value)
    return text if len(text) <= LONGEST_COPY else f"sha256:{hashlib.sha256(text.encode()).hexdigest()}"
