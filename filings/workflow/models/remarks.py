"""What people say about a filing, and what they have seen of it."""

from django.db import models
from django.utils import timezone

from filings.audit.models import Permanent
from filings.staff.models import User
from filings.workflow.models.filing import Filing
from filings.workflow.models.review import Review


class Signed(models.Model):
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField(default=timezone.now)

    class Meta:
        abstract = True
        ordering = ["pk"]


class Remark(Signed, Permanent):
    class Meta(Signed.Meta):
        abstract = True


class Reason(Remark):
    """Why a filing may go ahead despite a warning. It answers those very words, and lapses if they change."""

    filing = models.ForeignKey(Filing, models.PROTECT, related_name="reasons")
    code = models.CharField(max_length=60)
    message = models.TextField()
    text = models.TextField("reason")

    def __str__(self) -> str:
        return self.text


class Comment(Remark):
    filing = models.ForeignKey(Filing, models.PROTECT, related_name="comments")
    text = models.TextField("comment")

    def __str__(self) -> str:
        return self.text


class Resolution(Remark):
    comment = models.OneToOneField(Comment, models.PROTECT, related_name="resolution")

    def __str__(self) -> str:
        return f"Resolved by {self.by}"


class Look(models.Model):
    """Someone has opened this version, so the next one can show them what changed."""

    review = models.ForeignKey(Review, models.PROTECT, related_name="looks")
    by = models.ForeignKey(User, models.PROTECT, related_name="+")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["review", "by"], name="one_look_each")]

    def __str__(self) -> str:
        return f"{self.by} opened {self.review}"
