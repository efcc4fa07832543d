"""Which runs of a list were filed, told in the list's own query."""

from typing import Any

from django.db.models import IntegerField, OuterRef, Q, QuerySet, Subquery
from django.db.models.functions import Coalesce

from calculations.recording.models import RecordedRun
from calculations.runs.models import Basis, Run
from filings.statements.models import PastStatement
from filings.tariff.models import Document


def with_filed(runs: QuerySet[Run], *numbers: QuerySet[Any, Any]) -> QuerySet[Run]:
    """Each has `filed_as`: its statement's number, or None. `numbers` are a method's own records of that."""
    sources = (
        Basis.objects.filter(statement__state=Document.State.FILED).values("statement__number"),
        RecordedRun.objects.filter(past__status=PastStatement.Status.APPROVED).values("past__number"),
        *numbers,
    )
    found = (Subquery(each.filter(run=OuterRef("pk"))[:1]) for each in sources)
    return runs.annotate(filed_as=Coalesce(*found, output_field=IntegerField()))


def latest_runs(runs: QuerySet[Run], *numbers: QuerySet[Any, Any], shown: int = 10) -> QuerySet[Run]:
    """For `runs/_runs.html`. The last run that was filed is there, however many trials came after it."""
    marked = with_filed(runs, *numbers)
    last_filed = marked.filter(~Q(filed_as=None)).values("pk")[:1]
    wanted = Q(pk__in=runs.values("pk")[:shown]) | Q(pk__in=last_filed)
    return marked.filter(wanted).select_related("freshness", "by")
