from django.apps import AppConfig


class RecoveriesConfig(AppConfig):
    name = "calculations.recoveries"

    def ready(self) -> None:
        from calculations.recoveries._duties import duties_after_filing
        from calculations.recoveries._models import RunDecision
        from calculations.recoveries._review import RecoveryReview
        from calculations.recoveries._surcharges.registration import register_surcharges
        from calculations.recoveries.duties import recovery_duties
        from calculations.recoveries.method import CostRecovery
        from calculations.recoveries.services import _own_types
        from calculations.recoveries.statement import STATEMENT_TYPES
        from calculations.runs._reviewing import REVIEWS
        from calculations.runs.source import register
        from filings.audit.seals import ALWAYS_SEALED
        from filings.workflow._steps import KIND_OF_TYPE, KINDS_OF_OWN_TYPES
        from filings.workflow.registry import DUTIES

        register_surcharges()
        register(CostRecovery())
        REVIEWS[CostRecovery.key] = RecoveryReview()
        KIND_OF_TYPE.update(dict.fromkeys(STATEMENT_TYPES.values(), CostRecovery.label))
        KINDS_OF_OWN_TYPES.append(_own_types)
        DUTIES.extend([recovery_duties, duties_after_filing])
        ALWAYS_SEALED.append(RunDecision.objects.all)
