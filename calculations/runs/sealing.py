"""What calculations read and give. `rdm verify` names any such row that no event records."""

from collections import Counter
from collections.abc import Iterator

from django.apps import apps

from calculations.inputs.models import Alias
from calculations.runs._verifying import recompute_runs_relied_on
from filings.audit._recomputed import RECOMPUTERS
from filings.audit.models import Event
from filings.audit.seals import ALWAYS_SEALED
from filings.audit.verification import VERIFIERS

_MODELS = {
    "inputs": "Upload TieOutFigures",
    "mechanisms": "Terms TermsGroup Terms_measured_with RateYear TypedAdjustment Migration MigrationSales "
    "ModificationTest",
    "decoupling": "OpeningEntry RecordedStatement",
    "supply": "SupplyTerms Worksheet",
    "recoveries": "Period",
    "runs": "Run JournalExport",
}


def _unrecorded_names() -> Iterator[str]:
    """A remembered name decides which class a file's figures go to."""
    events = Event.objects.filter(action__in=["alias.added", "alias.removed"])
    said = Counter(events.values_list("subject_id", "summary"))
    for alias in Alias.objects.select_related("subject"):
        subject = str(alias.subject_id)
        if said[subject, f"Will read {alias}."] <= said[subject, f"Will no longer read {alias}."]:
            yield f"No event records that {alias.subject} reads {alias}."


def register() -> None:
    VERIFIERS.append(_unrecorded_names)
    RECOMPUTERS.append(recompute_runs_relied_on)
    for app, names in _MODELS.items():
        ALWAYS_SEALED.extend(apps.get_model(app, name)._base_manager.all for name in names.split())
