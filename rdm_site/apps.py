from importlib import import_module

from django.apps import AppConfig, apps
from django.conf import settings
from django.db.backends.base.base import BaseDatabaseWrapper
from django.db.backends.signals import connection_created


def _tune(connection: BaseDatabaseWrapper, **_: object) -> None:
    """Until small tables are analyzed, PostgreSQL spends a third of a second compiling each wide join."""
    if connection.vendor == "postgresql":
        connection.connection.execute(f"SET jit = off; SET lock_timeout = '{settings.RDM_LOCK_SECONDS}s'")


class SiteConfig(AppConfig):
    name = "rdm_site"

    def ready(self) -> None:
        from filings.audit.seals import ALWAYS_SEALED
        from filings.audit.verification import VERIFIERS
        from rdm_site.people._verifying import unrecorded_links

        # Here and not in the package's __init__, so that standalone commands do not pay for Celery.
        import_module("rdm_site.celery")
        import_module("rdm_site.people.events")
        connection_created.connect(_tune)
        ALWAYS_SEALED.append(apps.get_model("api", "Token")._base_manager.all)
        VERIFIERS.append(unrecorded_links)
