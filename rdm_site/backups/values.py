"""Column values, in a form that means the same to SQLite and to PostgreSQL.

They are taken below the model fields, as stored, so no field's own conversion can round or reshape them.
"""

from base64 import b64decode, b64encode
from collections.abc import Callable
from datetime import UTC, datetime, timedelta
from typing import Any
from uuid import UUID

from django.db import connection
from django.db.models import Field, ForeignKey


def to_json(value: object) -> object:
    """For what JSON has no type of its own."""
    if isinstance(value, bytes | memoryview):
        return b64encode(value).decode()
    if isinstance(value, datetime):
        return value.replace(tzinfo=value.tzinfo or UTC).isoformat()  # SQLite keeps UTC, unmarked
    if isinstance(value, timedelta):
        return value // timedelta(microseconds=1)
    return str(value)  # dates, times, decimals and UUIDs


def from_json(field: "Field[Any, Any]") -> Callable[[Any], Any]:
    while isinstance(field, ForeignKey):
        field = field.target_field
    readers: dict[str, Callable[[Any], object]] = {
        "BinaryField": b64decode,
        "BooleanField": bool,
        "DateTimeField": lambda text: connection.ops.adapt_datetimefield_value(datetime.fromisoformat(text)),
        "DurationField": lambda count: field.get_db_prep_value(timedelta(microseconds=count), connection),
        "UUIDField": lambda text: field.get_db_prep_value(UUID(text), connection),
    }
    read = readers.get(field.get_internal_type())
    return lambda value: read(value) if read and value is not None else value
