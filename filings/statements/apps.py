from django.apps import AppConfig


class StatementsConfig(AppConfig):
    name = "filings.statements"

    def ready(self) -> None:
        from filings.statements import past, typed
        from filings.workflow.registry import DUTIES, SOURCES

        SOURCES[typed.SOURCE] = typed.TypedSource()
        DUTIES.append(past.duties)
