from django.db import models
from django.utils import timezone

from filings.notice.calendar import today
from filings.staff.models import User


class Token(models.Model):
    """Lets a program act as its owner. Only the SHA-256 is kept, so a copy of the database opens nothing."""

    owner = models.ForeignKey(User, models.PROTECT, related_name="tokens")
    name = models.CharField(max_length=100)
    digest = models.CharField(max_length=64, unique=True)
    made_at = models.DateTimeField(default=timezone.now)
    last_day = models.DateField(null=True, blank=True)
    last_used_on = models.DateField(null=True, blank=True)
    revoked_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return f"the API token “{self.name}” of {self.owner.username}"

    @property
    def has_expired(self) -> bool:
        return self.last_day is not None and self.last_day < today()
