from django.db import models
from django.utils import timezone

from filings.audit.models import Permanent
from filings.fields import ExactField
from filings.staff.models import User


class RunDecisionQuerySet(models.QuerySet["RunDecision"]):
    def approvals(self) -> "RunDecisionQuerySet":
        """Those that stand, oldest first."""
        approved = self.filter(outcome=RunDecision.Outcome.APPROVED)
        standing = approved.exclude(run__decisions__outcome=RunDecision.Outcome.WITHDRAWN)
        return standing.select_related("run__case_file", "run__result_file", "by")


class RunDecision(Permanent):
    """What someone decided about a run's figure, where no filing's review decides it."""

    class Outcome(models.TextChoices):
        APPROVED = "approved"
        WITHDRAWN = "withdrawn"
        LEFT_TO_FLOW = "left_to_flow"  # it was billed wrongly, and a later reconciliation is to mend that

    run = models.ForeignKey("runs.Run", models.PROTECT, related_name="decisions")
    outcome = models.CharField(max_length=12, choices=Outcome)
    right_rate = ExactField(null=True, blank=True)  # as it stood when the filed one was left to flow
    # The rest of what was left to flow, by name. The choice comes up again when any of it changes.
    figures = models.JSONField(null=True, blank=True)
    comment = models.TextField(blank=True, max_length=2000)
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField(default=timezone.now)

    objects = RunDecisionQuerySet.as_manager()

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.run}, {self.Outcome(self.outcome).label.lower()}"
