from datetime import date
from decimal import Decimal
from functools import cached_property

import msgspec
from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.urls import reverse
from django.utils import timezone

from calculations.cases.gas import MOST_DECIMALS
from calculations.engine.months import iso_month
from calculations.inputs.models import Subject
from calculations.intake.gas_tables import DEGREE_DAYS
from calculations.supply.inputs import Inputs
from filings._notice_basis import NoticeBasisColumn
from filings.audit.models import Editable, Permanent, StoredFile
from filings.fields import PERCENT, ExactField, MonthColumn, NamesField
from filings.formats import long_date, month_name
from filings.notice._counting import Notice
from filings.notice.periods import MOST_NOTICE_DAYS
from filings.staff.models import User

_DAYS = [MaxValueValidator(MOST_NOTICE_DAYS)]
CITY_GATE = (
    "Leaf 69 has no such factor, so it is 1 unless an order sets one. It allows for lost gas only where "
    "quantities are measured at the city gate. With quantities from customers' meters, it would count "
    "the loss twice."
)


class GasSupply(Subject):
    """A schedule's Gas Supply Charge."""

    intake_class = "calculations.supply.proration.SupplyIntake"

    classes = NamesField(
        "classes that pay it", help_text="As the billing system names them, with commas between."
    )
    ended = MonthColumn("last month", null=True, blank=True, help_text="Only if the charge has ended.")

    class Meta:
        verbose_name = "gas supply charge"

    def get_absolute_url(self) -> str:
        return reverse("supply", args=[self.pk])

    def page_for(self, month: date) -> str:
        latest = self.uploads.standing().first()
        is_for_bills = latest is None or latest.table == DEGREE_DAYS.name
        return reverse("proration" if is_for_bills else "factor_refund", args=[self.pk])

    def worksheet_url(self, month: date, actual: bool = False) -> str:
        return reverse("actual_costs" if actual else "worksheet", args=[self.pk, iso_month(month)])


class SupplyTerms(Editable):
    """They govern statements that take effect from their date, until later terms do."""

    supply = models.ForeignKey(GasSupply, models.PROTECT, related_name="terms", editable=False)
    effective = models.DateField("in force from")
    authority = models.CharField(
        "leaf", max_length=200, default="Leaf 69", help_text="Printed on the statement."
    )
    source = models.CharField(max_length=300, help_text="The revision or order that these figures come from.")
    factor_of_adjustment = ExactField(
        default=Decimal(1),
        validators=[MinValueValidator(Decimal("0.5")), MaxValueValidator(Decimal(2))],
        help_text=CITY_GATE,
    )
    decimals = models.PositiveSmallIntegerField(default=6, validators=[MaxValueValidator(MOST_DECIMALS)])
    notice_days = models.PositiveSmallIntegerField("days of notice", default=3, validators=_DAYS)
    notice_basis = NoticeBasisColumn()
    migration_percent = ExactField("migration capacity release", default=Decimal(100), validators=PERCENT)
    release_percent = ExactField("non-migration capacity release", default=Decimal(85), validators=PERCENT)
    off_system_percent = ExactField(
        "off-system sales net of gas costs", default=Decimal(85), validators=PERCENT
    )
    local_percent = ExactField("local production", default=Decimal(80), validators=PERCENT)
    replacement_percent = ExactField(
        "average cost moves more than (%)", default=Decimal(5), validators=PERCENT
    )
    replacement_days = models.PositiveSmallIntegerField(
        "takes effect within (days)", default=5, validators=_DAYS
    )
    replacement_notice_days = models.PositiveSmallIntegerField(
        "days of notice for a replacement", default=1, validators=_DAYS
    )

    class Meta:
        ordering = ["effective"]
        verbose_name = "gas supply terms"
        constraints = [models.UniqueConstraint(fields=["supply", "effective"], name="one_gas_terms_a_day")]

    def __str__(self) -> str:
        return f"from {long_date(self.effective)}"

    def get_absolute_url(self) -> str:
        return self.supply.get_absolute_url()

    @property
    def notice(self) -> Notice:
        return Notice(self.notice_days, self.notice_basis)

    def clean(self) -> None:
        if self.effective and self.supply.terms.filter(effective=self.effective).exclude(pk=self.pk).exists():
            raise ValidationError("There are already terms from that date. Correct those instead.")


class Worksheet(Permanent):
    """One version of a month's estimates, or of the actual costs for its replacement."""

    supply = models.ForeignKey(GasSupply, models.PROTECT, related_name="worksheets")
    month = MonthColumn()
    actual = models.BooleanField()
    version = models.PositiveIntegerField()
    stored_inputs = models.JSONField()
    file = models.ForeignKey(StoredFile, models.PROTECT, null=True, blank=True, related_name="+")
    file_name = models.CharField(max_length=255, blank=True)
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["month", "actual", "version"]
        constraints = [
            models.UniqueConstraint(
                fields=["supply", "month", "actual", "version"], name="worksheets_are_numbered"
            )
        ]

    def __str__(self) -> str:
        kind = "actual costs" if self.actual else "estimates"
        return f"{month_name(self.month)} {kind}, version {self.version}"

    def get_absolute_url(self) -> str:
        return self.supply.worksheet_url(self.month, self.actual)

    @cached_property
    def inputs(self) -> Inputs:
        return msgspec.convert(self.stored_inputs, Inputs)
