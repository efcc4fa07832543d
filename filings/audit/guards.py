"""Database triggers that refuse to change or delete a `Permanent` row, whoever asks.

They are put up after every migration, not by one: SQLite drops a table's triggers when it alters the table.
"""

from typing import Any

from django.apps import apps
from django.db import DEFAULT_DB_ALIAS, connections

from filings.audit.models import Permanent

_POSTGRESQL_FUNCTION = """
    CREATE OR REPLACE FUNCTION refuse_change() RETURNS trigger LANGUAGE plpgsql AS $$
    BEGIN RAISE integrity_constraint_violation USING MESSAGE = TG_TABLE_NAME || ' is append-only'; END $$
"""
# The type's bits say: before, for each statement, on delete, update and truncate.
_POSTGRESQL_STANDING = """
    SELECT tgrelid::regclass::text FROM pg_trigger JOIN pg_proc ON pg_proc.oid = tgfoid
    WHERE tgtype = 58 AND tgenabled IN ('O', 'A') AND tgqual IS NULL AND tgattr::text = '' AND prosrc = %s
"""
_RAISE = {
    "postgresql": [
        "CREATE OR REPLACE TRIGGER {table}_guard BEFORE UPDATE OR DELETE OR TRUNCATE ON {table} "
        "FOR EACH STATEMENT EXECUTE FUNCTION refuse_change()"
    ],
    "sqlite": [
        f"CREATE TRIGGER IF NOT EXISTS {{table}}_guard_{verb} BEFORE {verb} ON {{table}} "
        "BEGIN SELECT RAISE(ABORT, '{table} is append-only'); END"
        for verb in ("update", "delete")
    ],
}
_LOWER = {
    "postgresql": ["DROP TRIGGER IF EXISTS {table}_guard ON {table}"],
    "sqlite": [f"DROP TRIGGER IF EXISTS {{table}}_guard_{verb}" for verb in ("update", "delete")],
}


def raise_guards(using: str = DEFAULT_DB_ALIAS, **_: Any) -> None:
    if connections[using].vendor == "postgresql":
        with connections[using].cursor() as cursor:
            cursor.execute(_POSTGRESQL_FUNCTION)
    elif _unguarded(using):
        lower_guards(using)  # SQLite cannot replace a trigger
    _on_each_table(_RAISE, using)


def lower_guards(using: str = DEFAULT_DB_ALIAS, **_: Any) -> None:
    _on_each_table(_LOWER, using)


def _on_each_table(statements: dict[str, list[str]], using: str) -> None:
    connection = connections[using]
    with connection.cursor() as cursor:
        for table in _guarded(using):
            for statement in statements[connection.vendor]:
                cursor.execute(statement.format(table=table))


def _guarded(using: str) -> list[str]:
    permanent = {model._meta.db_table for model in apps.get_models() if issubclass(model, Permanent)}
    return sorted(permanent.intersection(connections[using].introspection.table_names()))


def _unguarded(using: str = DEFAULT_DB_ALIAS) -> list[str]:
    """The tables whose guard is gone, switched off, or not the one that we put up."""
    connection = connections[using]
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            found = {sql for (sql,) in cursor.execute("SELECT sql FROM sqlite_master WHERE type = 'trigger'")}
            ours = [each.replace(" IF NOT EXISTS", "") for each in _RAISE["sqlite"]]
            return [x for x in _guarded(using) if not {each.format(table=x) for each in ours} <= found]
        cursor.execute(_POSTGRESQL_STANDING, [_POSTGRESQL_FUNCTION.split("$$")[1]])
        standing = {table for (table,) in cursor.fetchall()}
    return [table for table in _guarded(using) if table not in standing]
