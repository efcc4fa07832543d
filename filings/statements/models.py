from functools import cached_property

import msgspec
from django.core.validators import RegexValidator
from django.db import models
from django.urls import reverse
from django.utils import timezone

from filings.formats import long_date
from filings.staff.models import User
from filings.statements._approvals import PastApproval as PastApproval
from filings.statements.typed import Content
from filings.tariff.models import Document, Schedule, case_number

submission_digits = RegexValidator(r"^[0-9]+\Z", "The Commission's submission id is all digits.")


class PastStatement(models.Model):
    """A statement that was filed without this system. It counts once it has been approved."""

    class Status(models.TextChoices):
        WAITING = "waiting"
        APPROVED = "approved"
        DECLINED = "declined"
        WITHDRAWN = "withdrawn"

    schedule = models.ForeignKey(Schedule, models.PROTECT, related_name="+")
    number = models.PositiveIntegerField(null=True, blank=True)  # An order may set rates with no statement.
    filed_on = models.DateField("date filed", null=True, blank=True)
    submission_id = models.CharField(
        "submission id", max_length=20, blank=True, validators=[submission_digits]
    )
    order_case = models.CharField("case number", max_length=20, blank=True, validators=[case_number])
    evidence = models.CharField(max_length=300)
    stored_content = models.JSONField()
    status = models.CharField(max_length=10, choices=Status, default=Status.WAITING, db_index=True)
    entered_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    entered_at = models.DateTimeField(default=timezone.now)
    decided_by = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    comment = models.TextField(blank=True)
    statement = models.ForeignKey(Document, models.PROTECT, null=True, blank=True, related_name="+")
    # [name, approver's id or None] for each approval, as they stood when it was entered.
    steps = models.JSONField(default=list, blank=True)
    # Otherwise the register had the statement already, and this only gave it its rates.
    made_statement = models.BooleanField(default=False)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        if self.number is None:
            return f"{self.content.series} rates of {long_date(self.content.effective)}"
        return f"{self.content.series} Statement No. {self.number}"

    def get_absolute_url(self) -> str:
        return reverse("past_statement", args=[self.pk])

    @cached_property
    def content(self) -> Content:
        return msgspec.convert(self.stored_content, Content)
