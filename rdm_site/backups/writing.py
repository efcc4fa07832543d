"""Making a backup, while people go on working."""

import hashlib
import json
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import NamedTemporaryFile
from zipfile import ZIP_DEFLATED, ZipFile

import msgspec
from django.db import connection
from django.db.models import BinaryField, Model
from django.utils import timezone

from filings.refusal import Refusal
from rdm_site.backups import manifest
from rdm_site.backups.schema import applied_migrations, columns_of, tables_at
from rdm_site.backups.values import to_json

# Not `atomic`, which on SQLite would take the write lock.
_BEGIN = {"sqlite": "BEGIN DEFERRED", "postgresql": "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY"}


def back_up(path: Path, *, replace: bool = False) -> manifest.Manifest:
    """Takes the database as it is, migrated or not. The file appears whole or not at all."""
    if path.exists() and not (replace and path.is_file()):
        raise Refusal(f"{path} already exists. Choose another name, or replace a file with --replace.")
    if not path.parent.is_dir():
        raise Refusal(f"There is no folder {path.parent}.")
    # A temporary file is readable by its owner alone, as one with password hashes in it should be.
    with NamedTemporaryFile(dir=path.parent, prefix=f".{path.name}.", delete=False) as file:
        try:
            with ZipFile(file, "w", ZIP_DEFLATED, compresslevel=1) as archive, _snapshot():
                contents = _write_all(archive)
            file.flush()
            os.fsync(file.fileno())
            Path(file.name).replace(path)
        finally:
            Path(file.name).unlink(missing_ok=True)
    return contents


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
    contents = manifest.Manifest(manifest.FORMAT, made_at, sorted(migrations), tables)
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
