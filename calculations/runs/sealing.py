"""What calculations read and give. `rdm verify` names any such row that no event records."""

from django.apps import apps

from calculations.runs._verifying import recompute_runs_relied_on
from filings.audit._recomputed import RECOMPUTERS
from filings.audit.seals import ALWAYS_SEALED

_MODELS = {
    "inputs": "Upload TieOutFigures",
    "mechanisms": "Terms TermsGroup Terms_measured_with RateYear TypedAdjustment Migration MigrationSales "
    "ModificationTest",
    "decoupling": "OpeningEntry RecordedStatement",
    "supply": "SupplyTerms Worksheet",
    "recoveries": "Period",
    "runs": "Run JournalExport",
}


def register() -> None:
    RECOMPUTERS.append(recompute_runs_relied_on)
    for app, names in _MODELS.items():
        ALWAYS_SEALED.extend(apps.get_model(app, name)._base_manager.all for name in names.split())
