"""Making a backup, while people go on working."""

import hashlib
import json
import os
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO
from uuid import uuid4
from zipfile import ZIP_DEFLATED, ZipFile

import msgspec
from django.db import DatabaseError, connection
from django.db.models import BinaryField, Model
from django.utils import timezone

from filings.audit.models import Event
from filings.jobs import _vitals
from filings.refusal import Refusal
from rdm_site.backups import manifest
from rdm_site.backups.schema import applied_migrations, columns_of, tables_at
from rdm_site.backups.values import to_json

# Not `atomic`, which on SQLite would take the write lock.
_BEGIN = {"sqlite": "BEGIN DEFERRED", "postgresql": "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY"}
_ABANDONED_AFTER = 600  # seconds without a write


def back_up(path: Path, *, replace: bool = False) -> manifest.Manifest:
    """Takes the database as it is, migrated or not. The file appears whole or not at all."""
    if path.exists() and not (replace and path.is_file()):
        raise Refusal(f"{path} already exists. Choose another name, or replace a file with --replace.")
    if not path.parent.is_dir():
        raise Refusal(f"There is no folder {path.parent}.")
    with (
        _appearing_whole(path) as file,
        ZipFile(file, "w", ZIP_DEFLATED, compresslevel=1) as archive,
        _snapshot(),
    ):
        contents = _write_all(archive)
    with suppress(DatabaseError):  # a database that is not yet migrated has nowhere to note it
        _vitals.report(_vitals.BACKUP)
    return contents


@contextmanager
def _appearing_whole(path: Path) -> Iterator[IO[bytes]]:
    """Readable by its owner alone, as a file with password hashes in it should be.

    Where the system allows, it has no name until it is whole, so not even a kill leaves part of one.
    """
    partial = path.with_name(f".{path.name}.{uuid4().hex}.partial")
    for earlier in path.parent.glob(".*.partial"):
        if time.time() - earlier.stat().st_mtime > _ABANDONED_AFTER:
            earlier.unlink(missing_ok=True)
    try:
        descriptor = os.open(path.parent, os.O_TMPFILE | os.O_RDWR, 0o600)
    except (AttributeError, OSError):
        descriptor = os.open(partial, os.O_CREAT | os.O_EXCL | os.O_RDWR, 0o600)
    try:
        with os.fdopen(descriptor, "w+b") as file:
            yield file
            file.flush()
            os.fsync(descriptor)
            if not partial.exists():
                # With a folder's descriptor, which an absolute path ignores, Python follows the link.
                os.link(f"/proc/self/fd/{descriptor}", partial, src_dir_fd=descriptor)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


@contextmanager
def _snapshot() -> Iterator[None]:
    with connection.cursor() as cursor:
        cursor.execute(_BEGIN[connection.vendor])
        try:
            yield
        finally:
            cursor.execute("ROLLBACK")


def _write_all(archive: ZipFile) -> manifest.Manifest:
    migrations = applied_migrations()
    if not migrations:
        raise Refusal("There is no installation here to back up. Check RDM_DATA_DIR or DATABASE_URL.")
    made_at = timezone.now()
    tables = {name: _write_table(archive, name, model) for name, model in tables_at(migrations).items()}
    head = Event.objects.values_list("hash", flat=True).last() if Event._meta.db_table in tables else ""
    contents = manifest.Manifest(manifest.FORMAT, made_at, sorted(migrations), tables, head or "")
    archive.writestr(manifest.NAME, msgspec.json.format(msgspec.json.encode(contents)))
    return contents


def _write_table(archive: ZipFile, name: str, model: type[Model]) -> manifest.Table:
    columns, quote = columns_of(model), connection.ops.quote_name
    at_once = 1 if any(isinstance(field, BinaryField) for field in columns.values()) else 500
    digest, count = hashlib.sha256(), 0
    with (
        archive.open(manifest.member(name), "w", force_zip64=True) as out,
        connection.chunked_cursor() as cursor,
    ):
        cursor.execute(f"SELECT {', '.join(map(quote, columns))} FROM {quote(name)}")  # noqa: S608
        while rows := cursor.fetchmany(at_once):
            lines = "".join(json.dumps(row, default=to_json) + "\n" for row in rows).encode()
            out.write(lines)
            digest.update(lines)
            count += len(rows)
    return manifest.Table(list(columns), count, digest.hexdigest())
