"""The database's generation: a token that triggers replace at every write to the department's records.

The database does this itself, so that no change, in any process or by any tool, can forget to. The token is
random, so that one which was rolled back never returns. As with the guards, the triggers are put up after
every migration.
"""

from typing import Any

from django.apps import apps
from django.db import DEFAULT_DB_ALIAS, connection, connections, transaction

# These change as people browse and workers report. Nothing that is remembered may depend on them.
_UNWATCHED = {"jobs_job", "jobs_vital", "workflow_look", "desk_notification"}
_RENEW = {
    "postgresql": "UPDATE audit_generation SET token = gen_random_uuid()",
    "sqlite": "UPDATE audit_generation SET token = hex(randomblob(16))",
}
# A row that is updated thousands of times in one transaction grows slow, so later writes renew a setting.
_POSTGRESQL_FUNCTION = f"""
    CREATE OR REPLACE FUNCTION renew_generation() RETURNS trigger LANGUAGE plpgsql AS $$
    BEGIN
        IF coalesce(current_setting('rdm.generation', true), '') = '' THEN {_RENEW["postgresql"]}; END IF;
        PERFORM set_config('rdm.generation', gen_random_uuid()::text, true);
        RETURN NULL;
    END $$
"""
_READ = {
    "postgresql": "SELECT concat(token, current_setting('rdm.generation', true)) FROM audit_generation",
    "sqlite": "SELECT token FROM audit_generation",
}
_CREATE = {"postgresql": "CREATE OR REPLACE TRIGGER", "sqlite": "CREATE TRIGGER IF NOT EXISTS"}
_STANDING = {
    "postgresql": "SELECT tgname FROM pg_trigger",
    "sqlite": "SELECT name FROM sqlite_master WHERE type = 'trigger'",
}


def generation() -> str:
    """Inside a transaction, it also moves with that transaction's own writes."""
    with connection.cursor() as cursor:
        cursor.execute(_READ[connection.vendor])
        token: str = cursor.fetchone()[0]
    return token


def watched_tables() -> set[str]:
    ours = (each for each in apps.get_app_configs() if each.name.startswith(("filings.", "calculations.")))
    models = (model for each in ours for model in each.get_models(include_auto_created=True))
    return {model._meta.db_table for model in models} - _UNWATCHED


def install(using: str = DEFAULT_DB_ALIAS, **_: Any) -> None:
    database = connections[using]
    with database.cursor() as cursor:
        tables = database.introspection.table_names(cursor)
        cursor.execute("CREATE TABLE IF NOT EXISTS audit_generation (id integer PRIMARY KEY, token text)")
        if database.vendor == "postgresql":
            cursor.execute(_POSTGRESQL_FUNCTION)
        cursor.execute(_STANDING[database.vendor])
        standing = {name for (name,) in cursor.fetchall()}
        missing = [
            f"{_CREATE[database.vendor]} {name} {trigger}"
            for table in sorted(watched_tables().intersection(tables))
            for name, trigger in _triggers(table, database.vendor).items()
            if name not in standing
        ]
        with transaction.atomic(using):
            for statement in missing:
                cursor.execute(statement)
            # Rows may have been written while a trigger was down.
            cursor.execute("INSERT INTO audit_generation (id) VALUES (1) ON CONFLICT DO NOTHING")
            cursor.execute(_RENEW[database.vendor])


def _triggers(table: str, vendor: str) -> dict[str, str]:
    if vendor == "postgresql":
        # Before the statement, so that every writer locks the token first and no two can deadlock on it.
        when = f"BEFORE INSERT OR UPDATE OR DELETE OR TRUNCATE ON {table} FOR EACH STATEMENT"
        return {f"{table}_renews": f"{when} EXECUTE FUNCTION renew_generation()"}
    return {
        f"{table}_renews_{verb}": f"AFTER {verb} ON {table} BEGIN {_RENEW[vendor]}; END"
        for verb in ("insert", "update", "delete")
    }
