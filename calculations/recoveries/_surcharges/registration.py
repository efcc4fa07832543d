"""Where surcharges plug into runs, reviews, the journal, billing and the audit."""

from calculations._journal.entries import JOURNALS
from calculations.recoveries._surcharges import models
from calculations.recoveries._surcharges.duties import surcharge_duties
from calculations.recoveries._surcharges.gathering import overlay
from calculations.recoveries._surcharges.journal import SurchargeJournal
from calculations.recoveries._surcharges.method import Surcharging
from calculations.recoveries._surcharges.review import SurchargeReview
from calculations.runs._reviewing import REVIEWS
from calculations.runs.source import register
from filings.audit.seals import ALWAYS_SEALED
from filings.statements.in_effect import _OVERLAYS
from filings.workflow._steps import KINDS_OF_OWN_TYPES
from filings.workflow.registry import DUTIES


def register_surcharges() -> None:
    register(Surcharging())
    REVIEWS[Surcharging.key] = SurchargeReview()
    JOURNALS["surcharge"] = SurchargeJournal
    DUTIES.append(surcharge_duties)
    _OVERLAYS.append(overlay)
    KINDS_OF_OWN_TYPES.append(_kinds)
    sealed = (models.SurchargeTerms, models.ApprovedSum, models.Allocator, models.InterestRate)
    ALWAYS_SEALED.extend(model._base_manager.all for model in sealed)


def _kinds(schedule_id: int) -> dict[str, str]:
    types = models.Surcharge.objects.filter(schedule=schedule_id).values_list("type", flat=True)
    return dict.fromkeys(types, Surcharging.label)
