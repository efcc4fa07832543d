from importlib import import_module

from django.apps import AppConfig


class TogetherConfig(AppConfig):
    name = "calculations._together"
    label = "together"

    def ready(self) -> None:
        import_module("calculations._together.services")  # for its tasks
