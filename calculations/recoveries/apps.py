from django.apps import AppConfig


class RecoveriesConfig(AppConfig):
    name = "calculations.recoveries"

    def ready(self) -> None:
        from calculations.recoveries.duties import recovery_duties
        from calculations.recoveries.method import CostRecovery
        from calculations.runs.source import register
        from filings.workflow.registry import DUTIES

        register(CostRecovery())
        DUTIES.append(recovery_duties)
