from importlib import import_module

from django.apps import AppConfig
from django.db.models.signals import post_migrate

from calculations.runs._upgrades import forget_freshness


class RunsConfig(AppConfig):
    name = "calculations.runs"

    def ready(self) -> None:
        import_module("calculations.runs.receivers")
        import_module("calculations.runs.sealing").register()
        post_migrate.connect(forget_freshness, sender=self)
