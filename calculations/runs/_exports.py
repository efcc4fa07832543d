from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone

from calculations.inputs.models import Subject
from filings.audit.models import Permanent
from filings.fields import MonthColumn
from filings.formats import month_name


class JournalExport(Permanent):
    """Entries that went to accounting. What the ledger has come to hold since is caught up in a later one."""

    subject = models.ForeignKey(Subject, models.PROTECT, related_name="journal_exports")
    month = MonthColumn()  # in which they are posted
    is_catch_up = models.BooleanField()  # it holds none of that month's own movements
    movements = models.JSONField()
    accounts = models.JSONField()  # deferral, revenue and interest, as they were then named
    by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["subject", "month"],
                condition=models.Q(is_catch_up=False),
                name="a_month_is_exported_once",
            )
        ]

    def __str__(self) -> str:
        return f"{'Catch-up entries' if self.is_catch_up else 'Journal entry'} for {month_name(self.month)}"

    def get_absolute_url(self) -> str:
        return reverse("journal_export", args=[self.pk])
