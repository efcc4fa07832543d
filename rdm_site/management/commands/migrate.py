from typing import Any

from django.core.management.commands import migrate
from django.db import connection

from rdm_site.backups import schema

_NARROWING = ("app_label", "check_unapplied", "fake", "fake_initial", "plan", "prune")


class Command(migrate.Command):
    help = "Create the database, or bring it up to date after an upgrade."

    def handle(self, *args: Any, **options: Any) -> None:
        if not any(options[name] for name in _NARROWING) and not connection.introspection.table_names():
            schema.build(schema._every_migration())
            if options["verbosity"]:
                self.stdout.write("Created the tables.")
        super().handle(*args, **options)
