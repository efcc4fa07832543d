from collections.abc import Iterable
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator
from django.db import models
from django.urls import reverse

from calculations.cases.gas import MOST_DECIMALS
from calculations.engine.cost_recovery import Purpose
from calculations.engine.months import add_months, month_of
from calculations.inputs.models import Subject
from calculations.recoveries import _groups
from calculations.recoveries._models import RunDecision  # noqa: F401 (Django finds models here)
from calculations.recoveries._surcharges import models as _surcharge_models  # noqa: F401
from calculations.recoveries.statement import STATEMENT_TYPES
from filings._notice_basis import NoticeBasisColumn
from filings.audit.models import Editable
from filings.fields import PERCENT, DollarsField, ExactField, MonthColumn, NamesField
from filings.formats import long_date, month_name
from filings.notice._counting import Notice
from filings.notice.periods import MOST_NOTICE_DAYS

_LONGEST_MONTHS = 60


class Recovery(Subject):
    """A cost that is reconciled with what a charge recovered. Its uploads serve all its periods."""

    class Charge(models.TextChoices):
        GAS_COST = Purpose.GAS_COST.value, "Annual gas cost"
        MFC = Purpose.MFC.value, "Merchant Function Charge"
        POR = Purpose.POR_CHARGE.value, "POR Administration Charge"

    intake_class = "calculations.recoveries.intake.RecoveryIntake"

    charge = models.CharField("what is reconciled", max_length=12, choices=Charge)
    statement_type = models.CharField(
        max_length=30,
        blank=True,
        default="",
        help_text="Leave empty for the usual one. A second charge of a kind needs its own, such as MFC2.",
    )
    components = NamesField("cost components", help_text="As your files name them, with commas between.")
    begins = models.DateField(
        "reconciled from",
        null=True,
        blank=True,
        help_text="Where the tariff sets a day: no period is earlier.",
    )
    ended = models.BooleanField("no more periods follow", default=False)

    class Meta:
        verbose_name = "reconciliation"

    def get_absolute_url(self) -> str:
        return reverse("recovery", args=[self.pk])

    @property
    def purposes(self) -> tuple[Purpose, ...]:
        """The first sets the statement's rate."""
        return (Purpose(self.charge), *([Purpose.POR_TRUE_UP] if self.is_por else []))

    @property
    def series(self) -> str:
        """The type of its statements, which no other charge of the schedule has."""
        return self.statement_type or STATEMENT_TYPES[self.purposes[0]]

    @property
    def is_billed_in_gsc(self) -> bool:
        """A further gas cost reconciliation is billed by its own statement, and takes no refund."""
        return self.charge == self.Charge.GAS_COST and not self.statement_type

    @property
    def is_por(self) -> bool:
        return self.charge == self.Charge.POR


class Period(Editable):
    """The months of one reconciliation, with the terms that govern it."""

    recovery = models.ForeignKey(Recovery, models.PROTECT, related_name="periods", editable=False)
    first = MonthColumn("first month")
    last = MonthColumn("last month")
    effective = models.DateField("rate takes effect")
    until = models.DateField("last day of the rate")
    authority = models.CharField(
        max_length=200, help_text="The leaf, rule or order that these terms come from."
    )
    notice_days = models.PositiveSmallIntegerField(
        "days of notice", validators=[MaxValueValidator(MOST_NOTICE_DAYS)]
    )
    notice_basis = NoticeBasisColumn()
    classes = NamesField("classes that pay", default=list, blank=True, help_text="Empty for all.")
    groups = models.JSONField(
        "customer groups",
        default=list,
        blank=True,
        help_text="Where each has its own approved amounts and sales. One to a line, as “Demand: SC3, SC7”.",
    )
    sets_unit_charges = models.BooleanField(
        "the statement also sets the unit charges",
        default=False,
        help_text="From the forward requirement: the approved amounts for the rate's own months.",
    )
    unit = models.CharField("rate is per", max_length=20)
    decimals = models.PositiveSmallIntegerField(default=6, validators=[MaxValueValidator(MOST_DECIMALS)])
    opening_balance = DollarsField(
        default=Decimal(0), help_text="Left from earlier periods. Positive if customers owe it."
    )
    earns_interest = models.BooleanField("interest at the deposit rate", default=False)
    interest_balance = models.CharField(
        "on the month's balance",
        max_length=10,
        default="average",
        choices=[("average", "Average"), ("opening", "Opening")],
    )
    compound = models.BooleanField("compounded monthly", default=True)
    tax_percent = ExactField("net of income tax (%)", default=Decimal(0), validators=PERCENT)
    discount_percent = ExactField(
        "discount rate before the true-up (%)", null=True, blank=True, validators=PERCENT
    )
    discount_authority = models.CharField(
        "order that set it",
        max_length=200,
        blank=True,
        default="",
        help_text="Only where it is not the approved result of the last true-up.",
    )
    discount_decimals = models.PositiveSmallIntegerField(
        "decimals of the discount rate", default=2, validators=[MaxValueValidator(MOST_DECIMALS)]
    )

    class Meta:
        ordering = ["first"]

    def __str__(self) -> str:
        return f"{month_name(self.first)} to {month_name(self.last)}"

    def get_absolute_url(self) -> str:
        return self.recovery.get_absolute_url()

    @property
    def notice(self) -> Notice:
        return Notice(self.notice_days, self.notice_basis)

    def carries_from(self, periods: Iterable["Period"]) -> "Period | None":
        """The one before. A POR balance goes into the discount rate instead."""
        earlier = [each for each in periods if each.first < self.first and not self.recovery.is_por]
        return max(earlier, key=lambda each: each.first, default=None)

    def clean(self) -> None:
        if None in (self.first, self.last, self.effective, self.until):
            return
        recovery = self.recovery
        if not self.first <= self.last < add_months(self.first, _LONGEST_MONTHS):
            raise ValidationError(f"A period runs forward, for 1 to {_LONGEST_MONTHS} months.")
        if not self.effective <= self.until < add_months(self.effective, _LONGEST_MONTHS):
            raise ValidationError(f"The rate runs forward, for at most {_LONGEST_MONTHS} months.")
        if recovery.begins and self.first < month_of(recovery.begins):
            raise ValidationError(f"{recovery} is reconciled only from {long_date(recovery.begins)}.")
        if recovery.is_por and self.last != month_of(self.until):
            raise ValidationError("The last month must be the one in which the charge ends.")
        if not recovery.is_por and month_of(self.effective) <= self.last:
            raise ValidationError("The rate takes effect after the months that it reconciles.")
        if (self.groups or self.sets_unit_charges) and recovery.charge != Recovery.Charge.MFC:
            raise ValidationError("Only a Merchant Function Charge has groups, or sets unit charges.")
        if problems := list(_groups.problems_in(_groups.groups_in(self.groups))):
            raise ValidationError(list(dict.fromkeys(problems)))
        if self.groups and self.classes:
            raise ValidationError("The groups say which classes pay. Leave the other list of classes empty.")
        others = recovery.periods.exclude(pk=self.pk)
        if other := others.filter(first__lte=self.last, last__gte=self.first).first():
            raise ValidationError(f"Some of these months are already reconciled in {other}.")
