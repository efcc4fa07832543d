from django.apps import AppConfig


class RateCaseConfig(AppConfig):
    name = "calculations._rate_case"
    label = "rate_case"

    def ready(self) -> None:
        from calculations._rate_case.checks import findings
        from calculations._rate_case.models import CaseFiling
        from filings.audit.seals import ALWAYS_SEALED
        from filings.workflow.registry import CHECKS

        CHECKS.append(findings)
        ALWAYS_SEALED.append(CaseFiling.objects.all)
