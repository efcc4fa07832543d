from django.apps import AppConfig


class RevisingConfig(AppConfig):
    name = "filings.revising"

    def ready(self) -> None:
        from filings.revising import drafts, sources, supplements
        from filings.tariff.models import IMPORTED
        from filings.tariff.signals import register_changed
        from filings.workflow.registry import CHECKS, SOURCES

        SOURCES[drafts.LEAF] = sources.LeafSource()
        SOURCES[supplements.SUPPLEMENT] = sources.SupplementSource()
        SOURCES[IMPORTED] = sources.ImportedSource()
        CHECKS.append(sources.numbers_on_record)
        register_changed.connect(supplements.carry_out)
