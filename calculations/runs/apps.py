from importlib import import_module

from django.apps import AppConfig


class RunsConfig(AppConfig):
    name = "calculations.runs"

    def ready(self) -> None:
        import_module("calculations.runs.receivers")
        import_module("calculations.runs.sealing").register()
