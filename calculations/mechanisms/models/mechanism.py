from collections.abc import Iterable
from datetime import date

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.urls import reverse

from calculations.engine.months import last_day, months_through
from calculations.engine.rdm._declared import LONGEST_RATE_YEAR
from calculations.inputs.models import Subject
from filings.audit.models import Editable
from filings.fields import MonthColumn
from filings.formats import month_name


class Mechanism(Subject):
    intake_class = "calculations.mechanisms.intake.MechanismIntake"

    ended = MonthColumn(
        "last month with targets",
        null=True,
        blank=True,
        help_text="Only once the mechanism has ended. Its ledger then runs on until the balance is gone.",
    )
    billing_day = models.PositiveSmallIntegerField(
        "day on which last month's billing is due",
        default=15,
        validators=[MinValueValidator(1), MaxValueValidator(28)],
    )
    deferral_account = models.CharField(max_length=60, default="RDM deferral")
    revenue_account = models.CharField(max_length=60, default="RDM accrued revenue")
    interest_account = models.CharField(max_length=60, default="RDM carrying charges")

    def get_absolute_url(self) -> str:
        return reverse("mechanism", args=[self.pk])

    def page_for(self, month: date) -> str:
        year = self.rate_years.filter(first__lte=month).last() or self.rate_years.first()
        return (year or self).get_absolute_url()

    def dependents(self) -> Iterable[Subject]:
        return Mechanism.objects.filter(terms__measured_with=self).distinct()


class RateYear(Editable):
    mechanism = models.ForeignKey(Mechanism, models.PROTECT, related_name="rate_years")
    first = MonthColumn("first month")
    last = MonthColumn("last month")
    effective = models.DateField("annual statement takes effect")
    plan_year = models.PositiveSmallIntegerField(
        "year of the rate plan",
        default=1,
        validators=[MinValueValidator(1)],
        help_text="Chooses the interim trigger's dollar amount.",
    )

    class Meta:
        ordering = ["first"]

    def __str__(self) -> str:
        return f"{month_name(self.first)} to {month_name(self.last)}"

    def get_absolute_url(self) -> str:
        return reverse("rate_year", args=[self.pk])

    def clean(self) -> None:
        if not (self.first and self.last and self.effective):
            return
        if not 1 <= len(self.months) <= LONGEST_RATE_YEAR:
            raise ValidationError(f"A rate year runs forward, for 1 to {LONGEST_RATE_YEAR} months.")
        if self.effective.replace(day=1) <= self.last:
            raise ValidationError("The annual statement takes effect after the rate year has ended.")
        others = self.mechanism.rate_years.exclude(pk=self.pk)
        if other := others.filter(first__lte=self.last, last__gte=self.first).first():
            raise ValidationError(f"This overlaps the rate year {other}.")

    @property
    def months(self) -> tuple[date, ...]:
        return months_through(self.first, self.last)

    def group_names(self) -> list[str]:
        """Under the terms in force at the year's end."""
        terms = (
            self.mechanism.terms.standing().filter(modified=False, effective__lte=last_day(self.last)).last()
        )
        return [group.name for group in terms.groups.all()] if terms else []
