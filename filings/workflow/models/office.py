"""How the office runs: closed days, who approves what, and who stands in for whom."""

from datetime import date

from django.core.exceptions import ValidationError
from django.db import models

from filings.audit.models import Editable
from filings.formats import long_date
from filings.notice.calendar import Calendar
from filings.staff.models import Role, User


class ClosedDay(Editable):
    """A day on which the Commission is closed, besides weekends and public holidays."""

    day = models.DateField(unique=True)
    reason = models.CharField(max_length=200)

    class Meta:
        ordering = ["-day"]

    def __str__(self) -> str:
        return long_date(self.day)


def commission_calendar() -> Calendar:
    return Calendar(frozenset(ClosedDay.objects.values_list("day", flat=True)))


class ApprovalStep(models.Model):
    """One of the approvals, in order, that a kind of filing needs. A kind is a `registry.Source.label`."""

    kind = models.CharField(max_length=100)
    name = models.CharField("step", max_length=60)
    approver = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.name} ({self.approver or 'any manager'})"


class StandInQuerySet(models.QuerySet["StandIn"]):
    def on(self, day: date) -> "StandInQuerySet":
        return self.filter(starts__lte=day, ends__gte=day, revoked=False)


class StandIn(Editable):
    """Someone who may decide in an absent manager's place."""

    absent = models.ForeignKey(User, models.PROTECT, related_name="+", verbose_name="absent manager")
    deputy = models.ForeignKey(User, models.PROTECT, related_name="+", verbose_name="stand-in")
    starts = models.DateField("first day")
    ends = models.DateField("last day")
    revoked = models.BooleanField(default=False)

    objects = StandInQuerySet.as_manager()

    class Meta:
        ordering = ["starts", "pk"]
        verbose_name = "stand-in"

    def __str__(self) -> str:
        return f"{self.deputy} for {self.absent}, {long_date(self.starts)} to {long_date(self.ends)}"

    @property
    def is_qualified(self) -> bool:
        return self.absent.is_manager and self.deputy.has_role(Role.MANAGER, Role.ANALYST)

    def clean(self) -> None:
        if self.starts and self.ends and self.ends < self.starts:
            raise ValidationError("The last day comes before the first.")
        if self.absent_id and self.absent_id == self.deputy_id:
            raise ValidationError("A manager cannot be their own stand-in.")
