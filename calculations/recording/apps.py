from django.apps import AppConfig


class RecordingConfig(AppConfig):
    name = "calculations.recording"

    def ready(self) -> None:
        from calculations.recording._facts import RunFacts
        from filings.statements._entries import FACTS

        FACTS.append(RunFacts())
