from datetime import date
from functools import cached_property
from typing import Any

import msgspec
from django.db import models
from django.urls import reverse
from django.utils import timezone

from calculations.inputs.models import Subject
from calculations.runs import _exports  # noqa: F401 - Django finds an app's models here
from calculations.runs.methods import METHODS, Method
from filings._notice_basis import NoticeBasisColumn
from filings.audit._remembering import lasting
from filings.audit.models import Permanent, StoredFile
from filings.notice._counting import Notice
from filings.notice.calendar import Calendar
from filings.staff.models import User
from filings.tariff.models import Document


class Run(Permanent):
    """A finished calculation, with its whole input and output."""

    subject = models.ForeignKey(Subject, models.PROTECT, related_name="runs")
    method_key = models.CharField(max_length=30)
    method_version = models.PositiveSmallIntegerField(default=1)
    asked = models.JSONField()
    pinned = models.JSONField(default=dict)
    title = models.TextField()
    kind = models.CharField(max_length=20)
    through = models.DateField()
    effective = models.DateField(null=True)
    notice_days = models.PositiveSmallIntegerField(null=True)
    notice_basis = NoticeBasisColumn()
    summary = models.JSONField(default=dict)
    fingerprints = models.JSONField()
    case_file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")
    result_file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return f"Run {self.pk}: {self.title}"

    def get_absolute_url(self) -> str:
        return reverse("run", args=[self.pk])

    @property
    def method(self) -> Method[Any, Any]:
        return METHODS[self.method_key]

    @property
    def is_what_if(self) -> bool:
        return "what_if" in self.asked

    def file_by(self, calendar: Calendar) -> date | None:
        if self.effective is None or self.notice_days is None:
            return None
        return Notice(self.notice_days, self.notice_basis).file_by(self.effective, calendar)

    @cached_property
    def case(self) -> Any:
        return lasting(
            ("case", self.method_key, self.case_file_id),
            lambda: msgspec.json.decode(self.case_file.read(), type=self.method.case_type),
        )

    @cached_property
    def result(self) -> Any:
        return lasting(
            ("result", self.method_key, self.result_file_id),
            lambda: msgspec.json.decode(self.result_file.read(), type=self.method.result_type),
        )


class Freshness(models.Model):
    """Whether a run's inputs were still the current ones when its subject had this stamp."""

    run = models.OneToOneField(Run, models.PROTECT, primary_key=True, related_name="freshness")
    stamp = models.UUIDField()
    stale_because = models.TextField(blank=True)

    def __str__(self) -> str:
        return self.stale_because or "Current"


class Basis(models.Model):
    """The run that a statement was drafted from."""

    statement = models.OneToOneField(Document, models.PROTECT, primary_key=True, related_name="basis")
    run = models.ForeignKey(Run, models.PROTECT, related_name="bases")

    def __str__(self) -> str:
        return f"{self.statement}, from run {self.run_id}"
