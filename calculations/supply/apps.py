from django.apps import AppConfig


class SupplyConfig(AppConfig):
    name = "calculations.supply"

    def ready(self) -> None:
        from calculations.recoveries._factor_refunds import APPROVED_REFUNDS
        from calculations.runs._reviewing import REVIEWS
        from calculations.runs._shown import VALUES
        from calculations.runs.methods import METHODS
        from calculations.runs.source import register
        from calculations.supply import _after_filing
        from calculations.supply._additions import refunds_as_carried
        from calculations.supply._always_billed import days_charged
        from calculations.supply._reach import values_of_worksheet
        from calculations.supply._refunds.duties import refund_duties
        from calculations.supply._refunds.method import FactorRefund
        from calculations.supply._review import SupplyReview
        from calculations.supply.duties import supply_duties
        from calculations.supply.method import SupplyCharge
        from calculations.supply.preparing import RECONCILIATION_TYPE
        from calculations.supply.statement import STATEMENT_TYPE
        from filings.statements._record import ALWAYS_BILLED, CAUTIONS
        from filings.statements.in_effect import BILLED_WITHIN
        from filings.workflow._steps import KIND_OF_TYPE
        from filings.workflow.registry import DUTIES

        register(SupplyCharge())
        REVIEWS[SupplyCharge.key] = SupplyReview()
        METHODS[FactorRefund.key] = FactorRefund()  # no statement has it as its source
        DUTIES.extend([supply_duties, refund_duties, _after_filing.duties])
        APPROVED_REFUNDS.append(refunds_as_carried)
        CAUTIONS.append(_after_filing.cautions_on_rates)
        VALUES["supply.worksheet"] = values_of_worksheet
        BILLED_WITHIN[RECONCILIATION_TYPE] = STATEMENT_TYPE
        ALWAYS_BILLED[STATEMENT_TYPE] = days_charged
        KIND_OF_TYPE[STATEMENT_TYPE] = SupplyCharge.label
