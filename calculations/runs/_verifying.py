"""Which runs `rdm verify` recomputes."""

from collections.abc import Iterator

from django.apps import apps
from django.db.models import Q

from calculations.runs._recomputing import recompute
from calculations.runs.methods import METHODS
from calculations.runs.models import Basis, Run
from filings.audit._recomputed import Recomputed
from filings.tariff.models import Document


def recompute_runs_relied_on() -> Iterator[Recomputed]:
    # A submitted statement names its own run's problem, in `RunSource.discrepancies`.
    submitted = Basis.objects.filter(statement__filings__submission__isnull=False)
    named = set(submitted.filter(statement__source__in=METHODS).values_list("run", flat=True))
    filed = Basis.objects.filter(statement__state=Document.State.FILED)
    relied_on = Q(pk__in=submitted.values("run")) | Q(pk__in=filed.values("run")) | _recorded()
    for run in Run.objects.filter(relied_on).select_related("subject__schedule").order_by("pk").iterator():
        found, where = recompute(run), f"{run.subject.schedule}, {run.title}"
        if found.correction:
            yield Recomputed(correction=f"{where}: {found.correction}")
        elif found.problem and run.pk not in named:
            yield Recomputed(problem=f"{where}: {found.problem}")
        else:
            yield Recomputed()


def _recorded() -> Q:
    """Runs that a row of any other app cites, so that no way of recording one can be left out."""
    cited = Q()
    for model in apps.get_models(include_auto_created=True):
        for field in model._meta.local_fields:
            if field.related_model is Run and model._meta.app_label != Run._meta.app_label:
                cited |= Q(pk__in=model._base_manager.values(field.name))
    return cited
