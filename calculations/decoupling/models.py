from decimal import Decimal

from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse
from django.utils import timezone

from calculations.decoupling import _models  # noqa: F401 - Django finds an app's models here
from calculations.mechanisms.models import Duty, Mechanism, RateYear
from calculations.runs.models import Run
from filings.fields import MonthColumn
from filings.formats import long_date, month_name
from filings.staff.models import User
from filings.statements.models import PastStatement
from filings.tariff.models import Document, case_number


class Proposal(models.Model):
    """Figures that were typed in, not calculated. They count once a manager has approved them."""

    class Status(models.TextChoices):
        WAITING = "waiting", "Awaiting approval"
        APPROVED = "approved"
        DECLINED = "declined"
        WITHDRAWN = "withdrawn"

    mechanism = models.ForeignKey(Mechanism, models.PROTECT, related_name="proposals")
    rate_year = models.ForeignKey(RateYear, models.PROTECT, null=True, blank=True, related_name="proposals")
    figures = models.JSONField(help_text="By group, as text.")
    evidence = models.CharField("where the figures come from", max_length=300)
    status = models.CharField(max_length=10, choices=Status, default=Status.WAITING)
    proposed_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    proposed_at = models.DateTimeField(default=timezone.now)
    decided_by = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    comment = models.TextField(blank=True)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return str(self.specific)

    def get_absolute_url(self) -> str:
        return reverse("proposal", args=[self.pk])

    @property
    def specific(self) -> "OpeningEntry | RecordedStatement":
        return self.openingentry if hasattr(self, "openingentry") else self.recordedstatement

    @property
    def amounts(self) -> dict[str, Decimal]:
        return {group: Decimal(value) for group, value in self.figures.items()}


class OpeningEntry(Proposal):
    class Kind(models.TextChoices):
        BALANCES = "balances", "Opening balances, in place of those carried forward"
        ADDITION = "addition", "An amount to add to them, such as a disposition that the Commission ordered"

    kind = models.CharField("what is entered", max_length=10, choices=Kind, default=Kind.BALANCES)
    # By class, what the year before closed with when these were entered. Later restatements add to them.
    carried = models.JSONField(null=True, blank=True, editable=False)

    class Meta:
        verbose_name_plural = "opening entries"

    def __str__(self) -> str:
        what = "Opening balances" if self.kind == self.Kind.BALANCES else "Addition to the opening balances"
        return f"{what} of {self.rate_year}"

    def clean(self) -> None:
        if self.rate_year is None:
            raise ValidationError("An opening entry belongs to a rate year.")


class RecordedStatement(Proposal):
    """The RDM's own facts about a statement already filed, or an order. Its status follows its `entry`."""

    entry = models.OneToOneField(PastStatement, models.PROTECT, null=True, editable=False, related_name="+")
    kind = models.CharField(
        max_length=10, choices={"annual": "Annual", "interim": "Interim"}, default="annual"
    )
    number = models.PositiveIntegerField(
        "statement number",
        null=True,
        blank=True,
        help_text="With a number, it is entered in the register too.",
    )
    effective = models.DateField("effective date")
    last_month = MonthColumn("last month billed")
    filed_on = models.DateField(
        "date filed", null=True, blank=True, help_text="Needed if it has yet to take effect."
    )
    submission_id = models.CharField(
        max_length=20, blank=True, help_text="This, or an order, is needed if it has yet to take effect."
    )
    order_case = models.CharField(
        "case number",
        max_length=20,
        blank=True,
        validators=[case_number],
        help_text="If the Commission ordered it.",
    )
    run = models.ForeignKey(Run, models.PROTECT, null=True, blank=True, related_name="+")
    statement = models.ForeignKey(Document, models.PROTECT, null=True, blank=True, related_name="+")

    def __str__(self) -> str:
        if self.number is None:
            return f"The {self.kind} rates of {long_date(self.effective)}"
        return f"RDM Statement No. {self.number}"

    def clean(self) -> None:
        if self.effective and self.last_month and self.last_month < self.effective.replace(day=1):
            raise ValidationError("The last month billed is before the effective date.")


class Watch(models.Model):
    """The latest test of a rate year's interim trigger."""

    rate_year = models.OneToOneField(RateYear, models.PROTECT, primary_key=True, related_name="watch")
    through = models.DateField(null=True)
    problem = models.TextField(blank=True)

    def __str__(self) -> str:
        return self.problem or (
            f"Tested through {month_name(self.through)}" if self.through else "Not tested"
        )


class Trigger(models.Model):
    """One measure of the interim trigger, met in a month, and what came of it."""

    rate_year = models.ForeignKey(RateYear, models.PROTECT, related_name="triggers")
    measure = models.CharField(max_length=10, choices={"amount": "amount", "percent": "percent"})
    month = models.DateField()
    duty = models.CharField(max_length=10, choices=Duty)
    detail = models.TextField()
    is_open = models.BooleanField(
        default=True, help_text="Until an interim is filed or the year is complete."
    )
    will_file = models.BooleanField(null=True)
    decided_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    reason = models.TextField(blank=True)

    class Meta:
        ordering = ["month", "measure"]
        constraints = [
            models.UniqueConstraint(fields=["rate_year", "measure", "month"], name="a_trigger_is_met_once")
        ]

    def __str__(self) -> str:
        return f"The interim trigger's {self.measure} was reached in {month_name(self.month)}"

    @property
    def must_file(self) -> bool:
        return self.is_open and (self.duty == Duty.OBLIGES or bool(self.will_file))

    @property
    def awaits_decision(self) -> bool:
        return self.is_open and self.duty != Duty.OBLIGES and self.will_file is None
