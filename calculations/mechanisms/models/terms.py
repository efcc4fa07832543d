from decimal import Decimal

from django.core.validators import MaxValueValidator
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.dates import MONTHS

from calculations.engine.rdm import case as engine
from calculations.mechanisms.models.mechanism import Mechanism
from filings.audit.models import Permanent
from filings.fields import NOT_NEGATIVE, PERCENT, ExactField, NamesField
from filings.formats import long_date
from filings.notice.periods import MOST_NOTICE_DAYS
from filings.staff.models import User

NOTICE = [MaxValueValidator(MOST_NOTICE_DAYS)]


class Duty(models.TextChoices):
    OBLIGES = "obliges", "Obliges the company to file"
    ALLOWS = "allows", "Allows the company to file"
    DECISION = "decision", "Calls for a manager's decision"


class TermsQuerySet(models.QuerySet["Terms"]):
    def standing(self) -> "TermsQuerySet":
        return self.filter(correction=None).prefetch_related("groups")


class Terms(Permanent):
    """What one leaf revision provides, from a date. A correction is a new row that replaces the old."""

    class Basis(models.TextChoices):
        REVENUE = "revenue", "Revenue"
        PER_CUSTOMER = "revenue_per_customer", "Revenue per customer"

    class Rule(models.TextChoices):
        NONE = "none", "No interim adjustments"
        EITHER = "either", "The percent or the amount"
        AMOUNT = "amount", "The amount, of variance"
        PERCENT = "percent", "The percent, of variance"
        BALANCE = "balance", "A deferral over the amount"

    mechanism = models.ForeignKey(Mechanism, models.PROTECT, related_name="terms")
    replaces = models.OneToOneField("self", models.PROTECT, null=True, blank=True, related_name="correction")
    modified = models.BooleanField(
        default=False, help_text="Terms of a modified mechanism, run beside the original."
    )
    effective = models.DateField("in force from")
    leaf = models.CharField(max_length=100, help_text="Such as 81.1.")
    revision = models.PositiveIntegerField(null=True, blank=True)
    clauses = models.JSONField(default=dict, blank=True)

    basis = models.CharField(max_length=20, choices=Basis, default=Basis.REVENUE)
    customer_count = models.CharField(
        "customers are counted",
        max_length=20,
        choices={"monthly": "Month by month", "annual_average": "As the year's average"},
        default="monthly",
        help_text="For revenue per customer only.",
    )
    counted = NamesField("components counted")
    excluded = NamesField("components excluded", default=list, blank=True)
    targets_repeat = models.BooleanField("targets repeat each year until they are changed", default=False)

    annual_month = models.PositiveSmallIntegerField(
        "takes effect on the first of", choices=MONTHS, default=11
    )
    annual_date_is_fixed = models.BooleanField("the tariff fixes that date", default=True)
    annual_notice_days = models.PositiveSmallIntegerField("days of notice", default=30, validators=NOTICE)
    statement_notes = models.TextField("notes below the rates", blank=True)

    interim_rule = models.CharField("trigger", max_length=10, choices=Rule, default=Rule.NONE)
    interim_percent = ExactField("percent of target", null=True, blank=True, validators=PERCENT)
    interim_amounts = models.JSONField("amounts, by year of the rate plan", default=list, blank=True)
    last_amount_repeats = models.BooleanField("the last amount holds for later years too", default=False)
    amount_duty = models.CharField("reaching the amount", max_length=10, choices=Duty, default=Duty.OBLIGES)
    percent_duty = models.CharField("reaching the percent", max_length=10, choices=Duty, default=Duty.OBLIGES)
    listed_percent_duty = models.CharField(
        "reaching the percent in a year that has an amount",
        max_length=10,
        choices=Duty,
        default=Duty.DECISION,
    )
    interim_notice_days = models.PositiveSmallIntegerField("days of notice", default=10, validators=NOTICE)
    once_a_year = models.BooleanField("at most one in a rate year", default=True)
    measured_with = models.ManyToManyField(
        Mechanism, blank=True, related_name="+", verbose_name="measured together with"
    )

    interest_balance = models.CharField(
        "earned on",
        max_length=10,
        choices={"average": "The month's average balance", "opening": "The month's opening balance"},
        default="average",
    )
    compound = models.BooleanField("compounded monthly", default=True)
    tax_percent = ExactField("net of income tax at (percent)", default=Decimal(0), validators=PERCENT)
    projected = models.BooleanField("projected over the recovery months", default=False)

    surcharge_percent = ExactField(
        "a surcharge or credit over this percent of delivery revenue", default=Decimal(5), validators=PERCENT
    )
    far_percent = ExactField(
        "an input over this percent from last year's", default=Decimal(25), validators=PERCENT
    )

    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField(default=timezone.now)

    objects = TermsQuerySet.as_manager()

    class Meta:
        ordering = ["effective", "pk"]
        verbose_name_plural = "terms"

    def __str__(self) -> str:
        return f"{self.authority}, from {long_date(self.effective)}"

    def get_absolute_url(self) -> str:
        return reverse("terms", args=[self.pk])

    @property
    def authority(self) -> str:
        leaf = f"Leaf {self.leaf}" if self.leaf[:1].isdigit() else self.leaf
        return leaf if self.revision is None else f"{leaf}, Revision {self.revision}"

    @property
    def amounts(self) -> list[Decimal]:
        return [Decimal(amount) for amount in self.interim_amounts]

    def amount_in(self, plan_year: int) -> Decimal | None:
        amounts = self.amounts
        if plan_year <= len(amounts):
            return amounts[plan_year - 1]
        return amounts[-1] if amounts and self.last_amount_repeats else None


class TermsGroup(Permanent):
    terms = models.ForeignKey(Terms, models.PROTECT, related_name="groups")
    name = models.CharField("group", max_length=100, help_text="As the statement prints it")
    classes = NamesField("service classes", help_text="As in your files, with commas between")
    unit = models.CharField(max_length=10, choices=[(unit, unit) for unit in engine.UNITS], default="kWh")
    decimals = models.PositiveSmallIntegerField(default=6, validators=[MaxValueValidator(10)])
    typical_usage = ExactField(
        null=True, blank=True, validators=NOT_NEGATIVE, help_text="A month's; optional"
    )

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.name
