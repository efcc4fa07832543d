"""What the product's commands share."""

import json
from argparse import ArgumentTypeError
from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import Any

import django
from django.apps import apps
from django.core.management import call_command
from django.core.management.base import BaseCommand, CommandError

from filings.refusal import Refusal


class Command(BaseCommand):
    """Ends on a refusal or an unusable file with a message and a non-zero exit, never a traceback."""

    requires_system_checks = []

    def execute(self, *args: Any, **options: Any) -> str | None:
        try:
            return super().execute(*args, **options)
        except Refusal as refusal:
            raise CommandError(str(refusal)) from refusal
        except OSError as error:
            raise CommandError(f"{error.filename}: {error.strerror}" if error.filename else error) from error

    def write_json(self, value: object) -> None:
        self.stdout.write(json.dumps(value, indent=2, default=_as_text))


def iso_date(text: str) -> date:
    """An argument type."""
    try:
        day = date.fromisoformat(text)
    except ValueError:
        raise ArgumentTypeError(f"{text!r} is not a date. Write it as 2014-11-01.") from None
    if not 1900 <= day.year <= 2200:
        raise ArgumentTypeError(f"{text!r} is not between 1900 and 2200.")
    return day


def _as_text(value: object) -> str:
    if isinstance(value, Decimal):
        return f"{value:f}"
    if isinstance(value, date):
        return value.isoformat()
    raise TypeError(f"{type(value).__name__} has no JSON form")


def prepare_printing() -> None:
    """A standalone command starts without Django's apps, and templates need them."""
    if not apps.ready:
        django.setup()


def prepare_database() -> None:
    """Creates the database, or brings it up to date. A role that does not own the tables can do neither."""
    if _may_migrate():
        call_command("migrate", interactive=False, verbosity=0)
    elif _pending_migrations():
        raise Refusal("The database needs migrating. Run rdm migrate as the role that owns its tables.")


def _may_migrate() -> bool:
    from django.db import connection  # not at the top, which standalone commands pay for

    if connection.vendor != "postgresql":
        return True
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT pg_has_role(relowner, 'USAGE') FROM pg_class WHERE oid = to_regclass('audit_event')"
        )
        return all(may for (may,) in cursor.fetchall())


def _pending_migrations() -> bool:
    from django.db import connection
    from django.db.migrations.executor import MigrationExecutor

    executor = MigrationExecutor(connection)
    return bool(executor.migration_plan(executor.loader.graph.leaf_nodes()))


def write_files(folder: Path, files: Mapping[str, bytes | None]) -> list[Path]:
    """None stands for a file that this result lacks: one left from an earlier result must not pass for it."""
    folder.mkdir(parents=True, exist_ok=True)
    for name, content in files.items():
        if content is None:
            (folder / name).unlink(missing_ok=True)
        else:
            (folder / name).write_bytes(content)
    return [folder / name for name, content in files.items() if content is not None]
