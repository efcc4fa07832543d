from functools import cached_property

import msgspec
from django.db import models
from django.urls import reverse
from django.utils import timezone

from filings.staff.models import User
from filings.statements.typed import Content
from filings.tariff.models import Document, Schedule


class PastStatement(models.Model):
    """A statement that was filed without this system. It counts once a manager has approved it."""

    class Status(models.TextChoices):
        WAITING = "waiting"
        APPROVED = "approved"
        DECLINED = "declined"
        WITHDRAWN = "withdrawn"

    schedule = models.ForeignKey(Schedule, models.PROTECT, related_name="+")
    number = models.PositiveIntegerField()
    filed_on = models.DateField("date filed", null=True, blank=True)
    evidence = models.CharField(max_length=200)
    stored_content = models.JSONField()
    status = models.CharField(max_length=10, choices=Status, default=Status.WAITING, db_index=True)
    entered_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    entered_at = models.DateTimeField(default=timezone.now)
    decided_by = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    comment = models.TextField(blank=True)
    statement = models.ForeignKey(Document, models.PROTECT, null=True, blank=True, related_name="+")
    # Otherwise the register had the statement already, and this only gave it its rates.
    made_statement = models.BooleanField(default=False)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return f"{self.content.series} Statement No. {self.number}"

    def get_absolute_url(self) -> str:
        return reverse("past_statement", args=[self.pk])

    @cached_property
    def content(self) -> Content:
        return msgspec.convert(self.stored_content, Content)
