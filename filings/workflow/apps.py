from django.apps import AppConfig


class WorkflowConfig(AppConfig):
    name = "filings.workflow"

    def ready(self) -> None:
        from filings.tariff.signals import register_changed
        from filings.workflow import sealing, stamped

        sealing.register()
        register_changed.connect(stamped.compare_imported)
