from django.conf import settings
from django.db import models
from django.utils import timezone

from filings.audit.models import Permanent


class PastApproval(Permanent):
    """One step of the approval of a statement already filed."""

    past = models.ForeignKey("statements.PastStatement", models.PROTECT, related_name="approvals")
    step = models.PositiveSmallIntegerField()
    by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    in_place_of = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["step"]
        constraints = [models.UniqueConstraint(fields=["past", "step"], name="one_past_approval_per_step")]

    def __str__(self) -> str:
        return f"Approved by {self.by}" + (
            f", standing in for {self.in_place_of}" if self.in_place_of else ""
        )
