from django.apps import AppConfig


class RecordingConfig(AppConfig):
    name = "calculations.recording"

    def ready(self) -> None:
        from calculations._review.impact import impact_of
        from calculations._review.typed import TypedFacts, typed_findings
        from calculations.recording._facts import RunFacts
        from filings.statements._entries import FACTS
        from filings.workflow._impact import IMPACTS
        from filings.workflow.registry import CHECKS

        FACTS.extend([RunFacts(), TypedFacts()])
        CHECKS.append(typed_findings)
        IMPACTS.append(impact_of)
