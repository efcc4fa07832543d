"""The tables of this or an earlier version. They come from the migrations, so no list is kept by hand."""

from collections.abc import Collection
from typing import Any

from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder
from django.db.models import Field, Model

from filings.refusal import Refusal

Key = tuple[str, str]
Tables = dict[str, type[Model]]

# Who is signed in, the counts of failed sign-ins and the signs of life do not outlive the installation.
_TRANSIENT = {"django_session", "rdm_site_cacheentry", "jobs_vital"}


def known_migrations(applied: Collection[Key]) -> set[Key]:
    """What `applied` comes to in this version, where some may since have been squashed into one."""
    graph = MigrationLoader(None).graph
    found = {
        key: migration.replaces
        for key, migration in graph.nodes.items()
        if migration and (key in applied or (migration.replaces and set(migration.replaces) <= set(applied)))
    }
    if unknown := set(applied).difference(found, *found.values()):
        raise Refusal(
            f"This version of rdm-filings does not have the migration {'.'.join(min(unknown))}. "
            "Use the version that the data comes from, or a later one."
        )
    return set(found)


def applied_migrations() -> set[Key]:
    return known_migrations(MigrationRecorder(connection).applied_migrations())


def tables_at(migrations: Collection[Key]) -> Tables:
    if not migrations:
        return {}
    models = (
        MigrationLoader(None).project_state(sorted(migrations)).apps.get_models(include_auto_created=True)
    )
    return {
        model._meta.db_table: model
        for model in models
        if model._meta.managed and not model._meta.proxy and model._meta.db_table not in _TRANSIENT
    }


def columns_of(model: type[Model]) -> "dict[str, Field[Any, Any]]":
    """Of the model's own table: an inherited model's other fields are in its parent's."""
    return {str(f.column): f for f in model._meta.local_fields if f.concrete and not f.generated}


def drop(tables: Tables) -> None:
    """Undoes every migration of an empty database at once, whether or not it can be reversed."""
    with connection.cursor() as cursor:
        names = {*tables, *_TRANSIENT, MigrationRecorder.Migration._meta.db_table}
        if connection.vendor == "sqlite":
            # Full-text indexes, which the next `migrate` builds again from the rows that it finds.
            cursor.execute("SELECT name FROM sqlite_master WHERE sql LIKE 'CREATE VIRTUAL TABLE%'")
            names.update(name for (name,) in cursor.fetchall())
        cascade = "CASCADE" if connection.vendor == "postgresql" else ""
        for name in names:
            cursor.execute(f"DROP TABLE IF EXISTS {connection.ops.quote_name(name)} {cascade}")


def _every_migration() -> set[Key]:
    return set(MigrationLoader(None).graph.nodes)


def build(migrations: Collection[Key]) -> None:
    """An empty database's bare tables, as these migrations leave them, all or none.

    Replaying the migrations takes ten times as long, and there are no rows for them to move. What follows a
    `migrate` (guards, indexes, permissions) waits for the rows.
    """
    executor = MigrationExecutor(connection)
    everything = executor.migration_plan(executor.loader.graph.leaf_nodes(), clean_start=True)
    with connection.schema_editor() as editor:
        editor.create_model(executor.recorder.Migration)
        for model in executor.loader.project_state(sorted(migrations)).apps.get_models():
            if model._meta.can_migrate(connection):
                editor.create_model(model)
        for each, _ in everything:
            if (key := (each.app_label, each.name)) in migrations:
                for app, name in each.replaces or [key]:
                    executor.recorder.record_applied(app, name)
