from django.apps import AppConfig


class DecouplingConfig(AppConfig):
    name = "calculations.decoupling"

    def ready(self) -> None:
        from calculations._journal.entries import JOURNALS
        from calculations.decoupling import (
            _components,
            _conforming,
            _models,
            _reach,
            _recording,
            _removing,
            _restated,
        )
        from calculations.decoupling._journal import DecouplingJournal
        from calculations.decoupling._review import DecouplingReview, rates_of_every_class
        from calculations.decoupling.duties import rdm_duties
        from calculations.decoupling.method import Decoupling
        from calculations.decoupling.sheet import LABEL, STATEMENT_TYPE
        from calculations.mechanisms._rivals import FILED_RATES
        from calculations.runs._reviewing import REVIEWS
        from calculations.runs._shown import VALUES
        from calculations.runs.source import register
        from filings.audit.seals import ALWAYS_SEALED
        from filings.audit.verification import VERIFIERS
        from filings.statements._entries import FACTS
        from filings.statements._record import KEEPERS
        from filings.workflow._steps import KIND_OF_TYPE
        from filings.workflow.registry import DUTIES, SOURCES

        register(Decoupling())
        JOURNALS["mechanism"] = DecouplingJournal
        REVIEWS[Decoupling.key] = DecouplingReview()
        DUTIES.extend([rdm_duties, _conforming.duties, _restated.duties])
        KEEPERS[STATEMENT_TYPE] = _components.components
        KIND_OF_TYPE[STATEMENT_TYPE] = LABEL
        SOURCES[_components.CONFORMING] = _conforming.ConformingSource()
        VALUES["mechanisms.terms"] = _reach.values_of_terms
        FILED_RATES.append(rates_of_every_class)
        FACTS.append(_recording.DecouplingFacts())
        VERIFIERS.extend([_recording.disagreements, _removing.unrecorded_removals])
        sealed = (_models.ClassDates, _models.Reinstatement)
        ALWAYS_SEALED.extend(model._base_manager.all for model in sealed)
