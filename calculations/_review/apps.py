from django.apps import AppConfig


class ReviewConfig(AppConfig):
    name = "calculations._review"
    label = "review"

    def ready(self) -> None:
        from calculations._review.impact import impact_of
        from calculations._review.typed import TypedFacts, typed_findings
        from filings.statements._entries import FACTS
        from filings.workflow._impact import IMPACTS
        from filings.workflow.registry import CHECKS

        FACTS.append(TypedFacts())
        CHECKS.append(typed_findings)
        IMPACTS.append(impact_of)
