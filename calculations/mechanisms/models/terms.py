from decimal import Decimal

from django.core.validators import MaxValueValidator
from django.db import models
from django.urls import reverse
from django.utils import timezone

from calculations.engine.rdm import case as engine
from calculations.engine.rdm._declared import GROUP, TERMS, choice
from calculations.mechanisms._columns import add_columns, for_engine
from calculations.mechanisms.models.mechanism import Mechanism
from filings.audit.models import Permanent
from filings.formats import long_date
from filings.notice._counting import Notice
from filings.notice.periods import MOST_NOTICE_DAYS
from filings.staff.models import User

NOTICE = [MaxValueValidator(MOST_NOTICE_DAYS)]


class Duty(models.TextChoices):
    OBLIGES = choice("amount_duty", "obliges")
    ALLOWS = choice("amount_duty", "allows")
    DECISION = choice("amount_duty", "decision")


class TermsQuerySet(models.QuerySet["Terms"]):
    def standing(self) -> "TermsQuerySet":
        return self.filter(correction=None).prefetch_related("groups")


class Terms(Permanent):
    """What one leaf revision provides, from a date. A correction is a new row that replaces the old."""

    class Basis(models.TextChoices):
        REVENUE = choice("basis", "revenue")
        PER_CUSTOMER = choice("basis", "revenue_per_customer")

    class Rule(models.TextChoices):
        NONE = choice("interim_rule", "none")
        EITHER = choice("interim_rule", "either")
        AMOUNT = choice("interim_rule", "amount")
        PERCENT = choice("interim_rule", "percent")
        BALANCE = choice("interim_rule", "balance")

    mechanism = models.ForeignKey(Mechanism, models.PROTECT, related_name="terms")
    replaces = models.OneToOneField("self", models.PROTECT, null=True, blank=True, related_name="correction")
    modified = models.BooleanField(
        default=False, help_text="Terms of a modified mechanism, run beside the original."
    )
    effective = models.DateField("in force from")
    leaf = models.CharField(max_length=100, help_text="Such as 81.1.")
    revision = models.PositiveIntegerField(null=True, blank=True)
    clauses = models.JSONField(default=dict, blank=True)

    measured_with = models.ManyToManyField(
        Mechanism, blank=True, related_name="+", verbose_name="measured together with"
    )

    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField(default=timezone.now)

    # Every other column comes from a declaration. These are the ones that code reads by name.
    basis: str
    counted: list[str]
    excluded: list[str]
    targets_repeat: bool
    annual_month: int
    annual_date_is_fixed: bool
    annual_notice_days: int
    annual_notice_basis: str
    statement_notes: str
    year_months: int
    recovery_months: int
    interim_rule: str
    interim_percent: Decimal | None
    interim_amounts: list[str]
    last_amount_repeats: bool
    amount_duty: str
    percent_duty: str
    listed_percent_duty: str
    interim_scope: str
    interim_notice_days: int
    interim_notice_basis: str
    surcharge_percent: Decimal
    far_percent: Decimal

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

    def notice_of(self, kind: str) -> Notice:
        """Of an annual or an interim statement."""
        if kind == "annual":
            return Notice(self.annual_notice_days, self.annual_notice_basis)
        return Notice(self.interim_notice_days, self.interim_notice_basis)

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

    name: str
    classes: list[str]
    unit: str
    decimals: int
    typical_usage: Decimal | None
    excess_to: str

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.name

    @property
    def for_engine(self) -> engine.Group:
        """With no opening balance and no continuing rates."""
        return engine.Group(**for_engine(GROUP, self)[""])

    @property
    def members(self) -> tuple[str, ...]:
        return self.for_engine.members


add_columns(Terms, TERMS)
add_columns(TermsGroup, GROUP)
