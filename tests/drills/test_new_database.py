"""An empty database is given its tables at once, and must be what replaying the migrations would make."""

import json

import pytest

REPLAY = """
from django.core.management import call_command
from django.core.management.commands.migrate import Command
call_command(Command(), verbosity=0)
"""
DESCRIBE = """
import json
from django.db import connection

found, look = {}, connection.introspection
with connection.cursor() as cursor:
    for table in look.table_names():
        columns = sorted(map(repr, look.get_table_description(cursor, table)))
        constraints = sorted(map(repr, look.get_constraints(cursor, table).values()))
        found[table] = [columns, constraints, cursor.execute(f'SELECT count(*) FROM "{table}"').fetchone()]
print(json.dumps(found))
"""


@pytest.mark.parametrize("database", ["sqlite", "postgresql"])
def test_it_has_the_columns_constraints_and_rows_that_the_migrations_give(install, database):
    created, replayed = install(database), install(database)
    assert "Created the tables" in created.run("migrate")
    ours = json.loads(created.run("shell", "--no-imports", "--command", DESCRIBE))
    assert ours == json.loads(replayed.run("shell", "--no-imports", "--command", REPLAY + DESCRIBE))
    assert "audit_event" in ours
