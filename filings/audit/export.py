"""The log as CSV, with all that is needed to recompute its hashes."""

import json
from collections.abc import Iterable
from datetime import UTC

from filings.audit.models import Event
from filings.csvfiles import write_csv

_AS_STORED = ("actor_id", "actor_name", "action", "subject_type", "subject_id", "summary")


def events_csv(events: Iterable[Event]) -> bytes:
    rows = (
        [
            event.number,
            event.at.astimezone(UTC).isoformat(timespec="microseconds"),
            *(getattr(event, name) for name in _AS_STORED),
            json.dumps(event.details, sort_keys=True, ensure_ascii=False),
            event.previous_hash,
            event.hash,
        ]
        for event in events
    )
    return write_csv(["number", "at", *_AS_STORED, "details", "previous_hash", "hash"], rows)
