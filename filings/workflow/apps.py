from django.apps import AppConfig


class WorkflowConfig(AppConfig):
    name = "filings.workflow"

    def ready(self) -> None:
        from filings.workflow import sealing

        sealing.register()
