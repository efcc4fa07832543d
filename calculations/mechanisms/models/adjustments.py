from datetime import date
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse

from calculations.engine.rdm.pricing import at_tariff_rates
from calculations.mechanisms.models.mechanism import Mechanism, RateYear
from filings.audit.models import Editable
from filings.fields import NOT_NEGATIVE, PERCENT, DollarsField, ExactField, MonthColumn
from filings.formats import month_name


class TypedAdjustment(Editable):
    """An adjustment that is entered on its page, not uploaded."""

    KINDS = {
        "outage_credit": "Outage credits, added back to revenue",
        "proration": "Proration of a rate change, added to revenue",
        "revenue_correction": "Correction of revenue",
        "target_correction": "Correction of the target",
    }

    mechanism = models.ForeignKey(Mechanism, models.PROTECT, related_name="adjustments")
    month = MonthColumn()
    service_class = models.CharField(max_length=100)
    kind = models.CharField(max_length=20, choices=KINDS)
    amount = DollarsField()
    reason = models.CharField(max_length=500)
    withdrawn = models.BooleanField("withdrawn: it no longer counts", default=False)

    class Meta:
        ordering = ["month", "pk"]
        verbose_name = "adjustment"

    def __str__(self) -> str:
        return f"{self.kind.replace('_', ' ')} for {self.service_class} in {month_name(self.month)}"


class Migration(Editable):
    """A customer who moved between an RDM class and a flexible rate contract or NYPA power."""

    class Direction(models.TextChoices):
        IN = "migration_in", "Into the class"
        OUT = "migration_out", "Out of the class"

    mechanism = models.ForeignKey(Mechanism, models.PROTECT, related_name="migrations")
    customer = models.CharField(max_length=100, help_text="An account or contract reference.")
    service_class = models.CharField(max_length=100)
    direction = models.CharField(max_length=15, choices=Direction)
    first = MonthColumn("first month")
    last = MonthColumn(
        "last month",
        null=True,
        blank=True,
        help_text="Leave empty until new targets allow for this customer.",
    )
    yearly_forecast = DollarsField(
        null=True,
        blank=True,
        validators=NOT_NEGATIVE,
        help_text="For a move in: the year's revenue that was forecast under the contract.",
    )
    withdrawn = models.BooleanField("withdrawn: it no longer counts", default=False)

    class Meta:
        ordering = ["first", "pk"]

    def __str__(self) -> str:
        way = "into" if self.direction == self.Direction.IN else "out of"
        return f"{self.customer}, {way} {self.service_class}"

    def get_absolute_url(self) -> str:
        return reverse("migration", args=[self.pk])

    def clean(self) -> None:
        if self.first and self.last and self.last < self.first:
            raise ValidationError("The last month is before the first.")
        if self.direction and (self.direction == self.Direction.IN) != (self.yearly_forecast is not None):
            raise ValidationError(
                "A move in needs a yearly forecast. A move out is priced month by month instead."
            )


class MigrationSales(Editable):
    """A departed customer's month, and the full tariff rates of the class that they left."""

    migration = models.ForeignKey(Migration, models.PROTECT, related_name="sales")
    month = MonthColumn()
    customer_charge = DollarsField(default=Decimal(0), validators=NOT_NEGATIVE)
    energy = ExactField("energy (kWh or therms)", default=Decimal(0), validators=NOT_NEGATIVE)
    energy_rate = ExactField(default=Decimal(0), validators=NOT_NEGATIVE)
    demand = ExactField("demand (kW)", default=Decimal(0), validators=NOT_NEGATIVE)
    demand_rate = ExactField(default=Decimal(0), validators=NOT_NEGATIVE)

    class Meta:
        ordering = ["month"]
        verbose_name = "migration sales"
        verbose_name_plural = "migration sales"
        constraints = [models.UniqueConstraint(fields=["migration", "month"], name="one_sales_row_per_month")]

    def __str__(self) -> str:
        return f"of {self.migration.customer} in {month_name(self.month)}"

    def clean(self) -> None:
        migration = self.migration
        if migration.direction != Migration.Direction.OUT:
            raise ValidationError("Only a customer who left the class is priced month by month.")
        if self.month and not migration.first <= self.month <= (migration.last or date.max):
            raise ValidationError("That month is outside the migration.")

    @property
    def mechanism(self) -> Mechanism:
        return self.migration.mechanism

    @property
    def amount(self) -> Decimal:
        usage = [(self.energy, self.energy_rate), (self.demand, self.demand_rate)]
        return at_tariff_rates(self.customer_charge, usage)


class ModificationTest(Editable):
    """A rate year in which the modified terms apply, with the inputs of its two tests."""

    rate_year = models.OneToOneField(RateYear, models.PROTECT, related_name="modification_test")
    applies = models.BooleanField("the modified mechanism applies to this rate year", default=True)
    materiality_percent = ExactField(default=Decimal(5), validators=PERCENT)
    excess_earnings = DollarsField("earnings above the allowed return", default=Decimal(0))
    bases = models.JSONField(
        default=dict, blank=True, help_text="By group. Its target revenue, if not given."
    )

    def __str__(self) -> str:
        return f"for {self.rate_year}"

    @property
    def mechanism(self) -> Mechanism:
        return self.rate_year.mechanism
