from importlib import import_module

from django.apps import AppConfig
from django.db.backends.base.base import BaseDatabaseWrapper
from django.db.backends.signals import connection_created


def _without_jit(connection: BaseDatabaseWrapper, **_: object) -> None:
    """Until small tables are analyzed, PostgreSQL spends a third of a second compiling each wide join."""
    if connection.vendor == "postgresql":
        connection.connection.execute("SET jit = off")


class SiteConfig(AppConfig):
    name = "rdm_site"

    def ready(self) -> None:
        # Here and not in the package's __init__, so that standalone commands do not pay for Celery.
        import_module("rdm_site.celery")
        import_module("rdm_site.people.events")
        connection_created.connect(_without_jit)
