from django.apps import AppConfig
from django.db.models.signals import post_migrate


class TariffConfig(AppConfig):
    name = "filings.tariff"

    def ready(self) -> None:
        from filings.tariff import derived, fulltext, sealing
        from filings.tariff.signals import register_changed

        register_changed.connect(derived.refresh)
        post_migrate.connect(fulltext.install, sender=self)
        sealing.register()
