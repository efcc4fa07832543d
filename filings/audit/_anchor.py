"""The log's head, kept in a file beside the key, where someone with only the database cannot reach it."""

import hashlib
import logging
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from tempfile import NamedTemporaryFile
from typing import Any

from django.conf import settings
from django.contrib.auth import get_user_model
from django.db import DatabaseError, connection

from filings.audit.models import Event

logger = logging.getLogger(__name__)


def anchor_file() -> Path:
    """One for each database that shares the folder."""
    database = connection.settings_dict
    place = (
        Path(database["NAME"]).name
        if connection.vendor == "sqlite"
        else f"{database['HOST']}/{database['NAME']}"
    )
    return Path(settings.RDM_DATA_DIR, f"audit-head-{hashlib.sha256(place.encode()).hexdigest()[:8]}")


def anchored() -> str:
    with suppress(FileNotFoundError):
        return anchor_file().read_text(errors="replace").strip()
    return ""


def anchor() -> None:
    """After a change commits. A head that has left the log stays in the file, as the evidence of that."""
    try:
        kept, head = anchored(), Event.objects.values_list("hash", flat=True).last()
        if head and head != kept and (not kept or _is_in_the_log(kept)):
            with NamedTemporaryFile("w", dir=settings.RDM_DATA_DIR, prefix=".head.", delete=False) as file:
                file.write(f"{head}\n")
            Path(file.name).replace(anchor_file())
    except (OSError, DatabaseError) as error:
        logger.warning("The log's head could not be kept outside the database: %s", error)


def forget_if_empty(**_: Any) -> None:
    """A new installation, or one about to be restored, may be in the folder of an earlier one."""
    with suppress(DatabaseError, OSError):
        tables = connection.introspection.table_names()
        models = (Event, get_user_model())
        if not any(each._meta.db_table in tables and each._base_manager.exists() for each in models):
            anchor_file().unlink(missing_ok=True)


def lost(kept: str) -> Iterator[str]:
    if kept and not _is_in_the_log(kept):
        yield (
            f"No event has the hash {kept}, which {anchor_file()} holds: the log has been cut short or "
            "rewritten, or replaced by an older copy. Once that is explained, move the file away."
        )


def _is_in_the_log(head: str) -> bool:
    """Most often the next event names it, and only that column has an index."""
    following = Event.objects.filter(previous_hash=head).values_list("number", flat=True).first()
    return Event.objects.filter(hash=head, **{"number": following - 1} if following else {}).exists()
