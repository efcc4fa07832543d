from django.db import models
from django.utils import timezone

from filings.staff.models import User


class Notification(models.Model):
    """One thing said to one person. Each stage of a topic is said once."""

    user = models.ForeignKey(User, models.PROTECT, related_name="notifications")
    topic = models.CharField(max_length=200)
    stage = models.CharField(max_length=30)
    title = models.TextField()
    detail = models.TextField(blank=True)
    url = models.CharField(max_length=300)
    at = models.DateTimeField(default=timezone.now)
    is_read = models.BooleanField(default=False)
    awaits_mail = models.BooleanField(default=False, db_index=True)
    mail_to = models.EmailField(blank=True)  # where that is not the person's present address
    mail_claimed_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["-pk"]
        constraints = [models.UniqueConstraint(fields=["topic", "stage", "user"], name="said_once")]

    def __str__(self) -> str:
        return self.title


class FeedKey(models.Model):
    """Opens one person's calendar feed. Only its SHA-256 is kept, so a copy of the database opens nothing."""

    user = models.OneToOneField(User, models.PROTECT, related_name="feed_key")
    digest = models.CharField(max_length=64, unique=True)
    made_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return f"Calendar feed of {self.user}"
