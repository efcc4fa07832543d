"""Filling an empty installation from a backup."""

import hashlib
import json
import zlib
from pathlib import Path
from typing import cast
from zipfile import BadZipFile, ZipExtFile, ZipFile

import msgspec
from django.core.management.color import no_style
from django.db import DatabaseError, connection
from django.db.models import Model

from filings.audit._anchor import anchor, forget_if_empty
from filings.audit.guards import raise_guards
from filings.audit.log import change
from filings.management.base import prepare_database
from filings.refusal import Refusal
from rdm_site.backups import manifest, schema
from rdm_site.backups.values import from_json

# Filled by `migrate` in every installation.
_BOOKKEEPING = {"auth_permission", "django_content_type"}
_DAMAGE = (BadZipFile, KeyError, EOFError, ValueError, RuntimeError, OSError, zlib.error, msgspec.DecodeError)
_BATCH_BYTES = 1 << 20


def restore(path: Path) -> manifest.Manifest:
    """Loads the rows into the schema that they came from, all or none, and then migrates forward."""
    contents = check(path)
    migrations = schema.known_migrations(contents.migrations)
    with change(None):
        schema.drop(_empty_tables())
    forget_if_empty()
    try:
        schema.build(migrations)
        with ZipFile(path) as archive, change(None):
            _load(archive, contents, _empty_tables())
            if connection.vendor == "postgresql":
                connection.check_constraints()  # it puts no trigger on a table with checks pending
            raise_guards()  # with the rows, so that a kill just after the commit leaves them guarded
    except DatabaseError as error:
        raise Refusal(f"The database would not take {path}, so nothing was restored: {error}") from error
    finally:
        prepare_database()
    anchor()
    return contents


def check(path: Path) -> manifest.Manifest:
    """Reads the whole file, and refuses one that is damaged or that this version cannot load."""
    with path.open("rb") as file:
        try:
            archive = ZipFile(file)
            contents = _manifest_of(archive, path)
            for name, table in contents.tables.items():
                with cast(ZipExtFile, archive.open(manifest.member(name))) as rows:
                    if hashlib.file_digest(rows, "sha256").hexdigest() != table.sha256:
                        raise Refusal(f"{path} has been altered: {name} does not match its checksum.")
        except _DAMAGE as error:
            raise Refusal(f"{path} is not a backup made by rdm backup, or is damaged ({error}).") from error
    tables = schema.tables_at(schema.known_migrations(contents.migrations))
    expected = {name: set(schema.columns_of(model)) for name, model in tables.items()}
    if not expected or expected != {name: set(table.columns) for name, table in contents.tables.items()}:
        raise Refusal(f"{path} does not hold the tables that its migrations make.")
    return contents


def _manifest_of(archive: ZipFile, path: Path) -> manifest.Manifest:
    fields = msgspec.json.decode(archive.read(manifest.NAME), type=dict)
    if fields["format"] != manifest.FORMAT:
        raise Refusal(f"{path} was made by a later version of rdm-filings. Upgrade this one first.")
    return msgspec.convert(fields, manifest.Manifest)


def _empty_tables() -> schema.Tables:
    tables = schema.tables_at(schema.applied_migrations())
    if any(model._base_manager.exists() for name, model in tables.items() if name not in _BOOKKEEPING):
        raise Refusal(
            "This installation is already in use, and a restore never overwrites. "
            "Point RDM_DATA_DIR at a new folder, or DATABASE_URL at a new database."
        )
    return tables


def _load(archive: ZipFile, contents: manifest.Manifest, tables: schema.Tables) -> None:
    with connection.cursor() as cursor:
        # Any order will do: foreign keys are checked at the commit.
        for name, table in contents.tables.items():
            _load_table(archive, name, table, tables[name])
        for statement in connection.ops.sequence_reset_sql(no_style(), list(tables.values())):
            cursor.execute(statement)


def _load_table(archive: ZipFile, name: str, table: manifest.Table, model: type[Model]) -> None:
    quote, fields = connection.ops.quote_name, schema.columns_of(model)
    readers = [from_json(fields[column]) for column in table.columns]
    columns, slots = ", ".join(map(quote, table.columns)), ", ".join(["%s"] * len(readers))
    insert = f"INSERT INTO {quote(name)} ({columns}) VALUES ({slots})"  # noqa: S608
    with archive.open(manifest.member(name)) as member, connection.cursor() as cursor:
        while lines := member.readlines(_BATCH_BYTES):
            rows = [[read(v) for read, v in zip(readers, json.loads(line), strict=True)] for line in lines]
            cursor.executemany(insert, rows)
