from django.db import models
from django.utils import timezone

from filings.audit.models import Permanent
from filings.staff.models import User
from filings.workflow.models.review import Submission


class SubmissionCorrection(Permanent):
    """A submission's facts as they should have been recorded. The latest stands."""

    original = models.ForeignKey(Submission, models.PROTECT, related_name="corrections")
    filed_on = models.DateField("date filed")
    submission_id = models.CharField(
        "submission id", max_length=20, validators=Submission._meta.get_field("submission_id").validators[:1]
    )
    late_reason = models.TextField(blank=True)
    reason = models.TextField()
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"Correction of {self.original}"

    @property
    def is_late(self) -> bool:
        return Submission(review=self.original.review, filed_on=self.filed_on).is_late
