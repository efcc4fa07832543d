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
    _on_each_table(_RAISE, using)


def lower_guards(using: str = DEFAULT_DB_ALIAS, **_: Any) -> None:
    _on_each_table(_LOWER, using)


def _on_each_table(statements: dict[str, list[str]], using: str) -> None:
    connection = connections[using]
    permanent = {model._meta.db_table for model in apps.get_models() if issubclass(model, Permanent)}
    with connection.cursor() as cursor:
        for table in sorted(permanent.intersection(connection.introspection.table_names(cursor))):
            for statement in statements[connection.vendor]:
                cursor.execute(statement.format(table=table))
