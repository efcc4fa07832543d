"""What `rdm` adds to Django's commands: its own help, the database's name, and a stop before data is lost."""

import sys
from typing import Any

from django.core.management import (
    BaseCommand,
    CommandError,
    ManagementUtility,
    get_commands,
    load_command_class,
)
from django.db import connection
from django.db.models.signals import pre_migrate

DESTROY = "--destroy-data"
_UNLOGGED = {"flush": "deletes every row", "loaddata": "writes rows with no event in the audit log"}
_NO_DATABASE = {"check", "diffsettings", "makemigrations", "spectacular"}


class Console(ManagementUtility):
    def __init__(self, arguments: list[str]) -> None:
        self.may_destroy = DESTROY in arguments
        super().__init__([each for each in arguments if each != DESTROY])

    def main_help_text(self, commands_only: bool = False) -> str:
        if commands_only:
            return super().main_help_text(commands_only)
        apps = {name: str(app) for name, app in sorted(get_commands().items())}
        ours = {
            x: app for x, app in apps.items() if app.split(".")[0] in ("rdm_site", "calculations", "filings")
        }
        lines = {
            name: load_command_class(app, name).help.split(". ")[0].rstrip(".") for name, app in ours.items()
        }
        return "\n".join(
            [
                "Usage: rdm COMMAND [options]. rdm COMMAND --help gives its options.",
                "",
                *(f"  {name:<16} {lines[name]}." for name in sorted(lines)),
                "",
                "Django's own commands run too: rdm help --commands lists them all.",
            ]
        )

    def fetch_command(self, subcommand: str) -> BaseCommand:
        command = super().fetch_command(subcommand)
        if subcommand in _NO_DATABASE or {"help", "--help", "-h"} & set(self.argv[1:]):
            return command
        sys.stderr.write(f"Database: {database_name()}\n")
        if not self.may_destroy:
            if subcommand in _UNLOGGED and _holds_data():
                sys.exit(_refusal(f"rdm {subcommand} {_UNLOGGED[subcommand]}"))
            if subcommand == "migrate":
                pre_migrate.connect(_refuse_going_back)
        return command


def database_name() -> str:
    """Never its password."""
    given = connection.settings_dict
    if connection.vendor == "sqlite":
        return f"SQLite, {given['NAME']}"
    port = f", port {given['PORT']}" if given["PORT"] else ""
    return f"PostgreSQL, {given['NAME']} on {given['HOST'] or 'this machine'}{port}"


def _refuse_going_back(*, plan: Any = (), **_: Any) -> None:
    if any(backwards for _, backwards in plan) and _holds_data():
        raise CommandError(
            _refusal("Undoing a migration drops its tables and columns, with all that they hold")
        )


def _refusal(what: str) -> str:
    return f"{what}, and this installation is in use. If you mean it, make a backup and add {DESTROY}."


def _holds_data() -> bool:
    tables = {"audit_event", "staff_user", "tariff_company"}.intersection(
        connection.introspection.table_names()
    )
    with connection.cursor() as cursor:
        for table in tables:
            cursor.execute(f"SELECT 1 FROM {table} LIMIT 1")  # noqa: S608
            if cursor.fetchone():
                return True
    return False
