from importlib import import_module

from django.apps import AppConfig


class ApiConfig(AppConfig):
    name = "rdm_site.api"

    def ready(self) -> None:
        import_module("rdm_site.api.tokens")
