from django.apps import AppConfig


class DecouplingConfig(AppConfig):
    name = "calculations.decoupling"

    def ready(self) -> None:
        from calculations.decoupling.duties import rdm_duties
        from calculations.decoupling.method import Decoupling
        from calculations.runs.source import register
        from filings.workflow.registry import DUTIES

        register(Decoupling())
        DUTIES.append(rdm_duties)
