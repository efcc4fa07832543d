from django.apps import AppConfig
from django.db.models.signals import post_migrate


class AuditConfig(AppConfig):
    name = "filings.audit"

    def ready(self) -> None:
        from filings.audit import _generation
        from filings.audit._anchor import forget_if_empty
        from filings.audit.guards import raise_guards

        post_migrate.connect(raise_guards, sender=self)
        post_migrate.connect(_generation.install, sender=self)
        post_migrate.connect(forget_if_empty, sender=self)
