"""What is recorded of a mechanism beyond its terms, inputs and statements."""

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import models
from django.utils import timezone

from calculations.mechanisms.models import Mechanism, RateYear
from filings.audit.models import Editable, Permanent
from filings.fields import MonthColumn
from filings.formats import month_name


class ClassDates(Editable):
    """When a class opens or closes, and who then takes its balance."""

    mechanism = models.ForeignKey(Mechanism, models.PROTECT, related_name="class_dates")
    service_class = models.CharField(max_length=100)
    first = MonthColumn("first month billed", null=True, blank=True, help_text="For a class that opens.")
    last = MonthColumn("last month billed", null=True, blank=True, help_text="For a class that closes.")
    heir = models.CharField(
        "class that takes its balance", max_length=100, blank=True, help_text="For a class that closes."
    )
    authority = models.CharField(max_length=200, help_text="The order or leaf that provides for it.")
    withdrawn = models.BooleanField("withdrawn: it no longer counts", default=False)

    class Meta:
        ordering = ["pk"]
        verbose_name = "class dates"
        verbose_name_plural = "class dates"

    def __str__(self) -> str:
        opens = [f"opens in {month_name(self.first)}"] if self.first else []
        closes = [f"closes after {month_name(self.last)}, to {self.heir}"] if self.last else []
        return f"{self.service_class} {' and '.join(opens + closes)}"

    def clean(self) -> None:
        if not (self.first or self.last):
            raise ValidationError("Give the month in which the class opens, or the one in which it closes.")
        if self.first and self.last and self.last < self.first:
            raise ValidationError("The last month is before the first.")
        if bool(self.last) != bool(self.heir) or self.heir == self.service_class:
            raise ValidationError("A class that closes, and no other, passes its balance to another class.")


class Reinstatement(Permanent):
    """A manager's authority to apply a modification again, after the materiality test cancelled it."""

    rate_year = models.OneToOneField(RateYear, models.PROTECT, related_name="reinstatement")
    authority = models.CharField(
        max_length=300, help_text="The order or leaf that restores the modification."
    )
    by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return f"The modification applies again from {self.rate_year}: {self.authority}"
