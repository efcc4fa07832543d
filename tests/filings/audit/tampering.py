from django.db import connection

from filings.audit.guards import lower_guards, raise_guards


def tamper(sql, *, cover_up=True):
    """As someone with the database's password could."""
    connection.check_constraints()  # PostgreSQL drops no trigger from a table with checks pending
    lower_guards()
    with connection.cursor() as cursor:
        cursor.execute(sql)
    if cover_up:
        connection.check_constraints()
        raise_guards()
