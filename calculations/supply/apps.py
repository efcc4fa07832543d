from django.apps import AppConfig


class SupplyConfig(AppConfig):
    name = "calculations.supply"

    def ready(self) -> None:
        from calculations.runs.source import register
        from calculations.supply.duties import supply_duties
        from calculations.supply.method import SupplyCharge
        from calculations.supply.preparing import RECONCILIATION_TYPE
        from calculations.supply.statement import STATEMENT_TYPE
        from filings.statements.in_effect import BILLED_WITHIN
        from filings.workflow.registry import DUTIES

        register(SupplyCharge())
        DUTIES.append(supply_duties)
        BILLED_WITHIN[RECONCILIATION_TYPE] = STATEMENT_TYPE
