from django.db import connection

from filings.audit.guards import lower_guards


def tamper(sql):
    """As someone with the database's password could."""
    connection.check_constraints()  # PostgreSQL drops no trigger from a table with checks pending
    lower_guards()
    with connection.cursor() as cursor:
        cursor.execute(sql)
