from importlib import import_module

from django.apps import AppConfig


class SiteConfig(AppConfig):
    name = "rdm_site"

    def ready(self) -> None:
        # Here and not in the package's __init__, so that standalone commands do not pay for Celery.
        import_module("rdm_site.celery")
        import_module("rdm_site.people.events")
