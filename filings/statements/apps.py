from django.apps import AppConfig


class StatementsConfig(AppConfig):
    name = "filings.statements"

    def ready(self) -> None:
        from filings.audit.seals import ALWAYS_SEALED
        from filings.statements import _entries, _spans, past, typed
        from filings.statements._approvals import PastApproval
        from filings.workflow._submissions import OTHER_USES
        from filings.workflow.registry import CHECKS, DUTIES, SOURCES

        SOURCES[typed.SOURCE] = typed.TypedSource()
        CHECKS.append(_spans.findings)
        DUTIES.append(past.duties)
        OTHER_USES.append(_entries.with_submission_id)
        ALWAYS_SEALED.append(PastApproval.objects.all)
