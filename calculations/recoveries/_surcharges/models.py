from collections.abc import Iterable, Iterator
from datetime import date
from decimal import ROUND_DOWN, Decimal
from functools import cached_property

import msgspec
from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.urls import reverse

from calculations.engine._surcharge.declared import MOST_MONTHS
from calculations.engine.months import add_months, month_of
from calculations.inputs.models import Subject
from calculations.mechanisms._columns import add_columns
from calculations.recoveries._surcharges.declared import TERMS, GroupRow, PartRow
from filings.audit.models import Editable
from filings.fields import PERCENT, DollarsField, ExactField, MonthColumn
from filings.formats import dollars, figure, long_date, month_name
from filings.notice._counting import Notice
from filings.tariff.models import Company

_WITHDRAWN = "withdrawn: it no longer counts"


class Surcharge(Subject):
    """One charge, with its own ledger. A total of other statements has none."""

    intake_class = "calculations.recoveries._surcharges.intake.SurchargeIntake"

    type = models.CharField("statement type", max_length=30, help_text="Its short code, such as SBC.")
    printed_with = models.ForeignKey(
        "self",
        models.PROTECT,
        null=True,
        blank=True,
        related_name="components",
        help_text="The charge whose statement prints this one as a line, with their total.",
    )
    is_total = models.BooleanField("it is a total of other statements", default=False)
    first_effective = models.DateField("first rate calculated here takes effect")
    first_months = models.PositiveSmallIntegerField(
        "months that the first rate runs",
        null=True,
        blank=True,
        validators=[MinValueValidator(1), MaxValueValidator(MOST_MONTHS)],
        help_text="Only where it is not the months between statements.",
    )
    begins = MonthColumn(
        "ledger begins in",
        help_text="The month of the first cost or collection. Opening balances stand at its start.",
    )
    ended = MonthColumn("last month billed", null=True, blank=True, help_text="Only for a charge that ends.")
    forecast_of = models.ForeignKey(
        "self",
        models.PROTECT,
        null=True,
        blank=True,
        related_name="borrowers",
        verbose_name="uses the sales forecast of",
        help_text="So that one upload serves several charges.",
    )
    deferral_account = models.CharField(max_length=60, default="Surcharge deferral")
    revenue_account = models.CharField(max_length=60, default="Surcharge costs and revenue")
    interest_account = models.CharField(max_length=60, default="Surcharge carrying charges")

    def get_absolute_url(self) -> str:
        return reverse("surcharge", args=[self.pk])

    def dependents(self) -> Iterable[Subject]:
        borrowers = list(self.borrowers.all())
        leads = {each.printed_with_id for each in (self, *borrowers)}
        others = Surcharge.objects.filter(schedule=self.schedule_id).exclude(pk=self.pk)
        return {*borrowers, *others.filter(models.Q(pk__in=leads - {None}) | models.Q(is_total=True))}

    @property
    def lead(self) -> "Surcharge":
        """The charge that has the statement and its runs."""
        return self.printed_with or self

    @cached_property
    def dated_terms(self) -> list["SurchargeTerms"]:
        return list(self.terms.all())

    def terms_on(self, day: date) -> "SurchargeTerms":
        """The first terms reach back to the ledger's beginning."""
        first, *later = self.dated_terms
        return next((each for each in reversed(later) if each.effective <= day), first)

    @cached_property
    def printed(self) -> list["Surcharge"]:
        """Of a lead: every charge on its statement."""
        return [self, *sorted(self.components.all(), key=lambda each: each.pk)]

    @property
    def statement_ends(self) -> date | None:
        """Of a lead: the last month billed, once every charge on its statement has one."""
        ends = [each.ended or date.max for each in self.printed]
        return None if date.max in ends else max(ends)

    def is_billed_from(self, effective: date) -> bool:
        return month_of(self.first_effective) <= month_of(effective) <= (self.ended or date.max)

    def clean(self) -> None:
        if self.begins and self.first_effective and self.first_effective < self.begins:
            raise ValidationError("The ledger begins no later than the month of the first rate.")
        if self.ended and self.first_effective and self.ended < month_of(self.first_effective):
            raise ValidationError("The last month billed is before the first rate.")


class SurchargeTerms(Editable):
    """What the tariff provides, for statements that take effect from a date."""

    surcharge = models.ForeignKey(Surcharge, models.PROTECT, related_name="terms")
    effective = models.DateField("for statements that take effect from")
    interest_series = models.CharField(
        "earns interest at",
        max_length=100,
        blank=True,
        help_text="The name of one of the company's interest series. Empty for no interest.",
    )
    parts = models.JSONField(default=list, blank=True)
    groups = models.JSONField(default=list, blank=True)

    # Every other column comes from a declaration. These are the ones that code reads by name.
    title: str
    authority: str
    notice_days: int
    notice_basis: str
    repeats_months: int
    lag_months: int
    date_is_fixed: bool
    runs_on: bool
    statement_notes: str
    cap: Decimal | None
    cap_steps_after: int | None
    gathers: list[str] | None

    class Meta:
        ordering = ["effective"]
        verbose_name = "surcharge terms"
        verbose_name_plural = "surcharge terms"

    def __str__(self) -> str:
        return f"from {long_date(self.effective)}"

    def get_absolute_url(self) -> str:
        return reverse("surcharge_terms", args=[self.pk])

    @property
    def notice(self) -> Notice:
        return Notice(self.notice_days, self.notice_basis)

    @property
    def part_rows(self) -> tuple[PartRow, ...]:
        return msgspec.convert(self.parts, tuple[PartRow, ...])

    @property
    def group_rows(self) -> tuple[GroupRow, ...]:
        return msgspec.convert(self.groups, tuple[GroupRow, ...])


add_columns(SurchargeTerms, TERMS)


class ApprovedSum(Editable):
    """Dollars that an order allows, which reach the ledger in equal monthly instalments."""

    surcharge = models.ForeignKey(Surcharge, models.PROTECT, related_name="sums")
    part = models.CharField(max_length=100)
    amount = DollarsField(help_text="New dollars only. Negative if it is owed to customers.")
    first = MonthColumn("first month of recovery")
    months = models.PositiveSmallIntegerField(
        "months that it is spread over", validators=[MinValueValidator(1), MaxValueValidator(600)]
    )
    authority = models.CharField(max_length=200, help_text="The order or workpaper that gives the sum.")
    withdrawn = models.BooleanField(_WITHDRAWN, default=False)

    class Meta:
        ordering = ["first", "pk"]

    def __str__(self) -> str:
        return f"{dollars(self.amount)} of {self.part}, from {month_name(self.first)}"

    @property
    def last(self) -> date:
        return add_months(self.first, self.months - 1)

    def instalments(self) -> Iterator[tuple[date, Decimal]]:
        """The last takes the odd cents."""
        each = (self.amount / self.months).quantize(Decimal("0.01"), ROUND_DOWN)
        for step in range(self.months - 1):
            yield add_months(self.first, step), each
        yield self.last, self.amount - each * (self.months - 1)

    def outstanding_from(self, month: date) -> Decimal:
        return sum((amount for due, amount in self.instalments() if due >= month), Decimal("0.00"))


class Dated(Editable):
    """A version of something of the company's that any charge may use, under its name."""

    company = models.ForeignKey(Company, models.PROTECT, related_name="+")
    name = models.CharField(max_length=100)
    effective = models.DateField("in force from")
    source = models.CharField(max_length=200, help_text="The order, study or notice that gives it.")
    withdrawn = models.BooleanField(_WITHDRAWN, default=False)

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return f"{self.name}, from {long_date(self.effective)}"


class Allocator(Dated):
    shares = models.JSONField("percents")  # as text, by class

    class Meta:
        ordering = ["name", "effective", "pk"]

    def get_absolute_url(self) -> str:
        return reverse("allocators", args=[self.company_id])

    @property
    def percents(self) -> dict[str, Decimal]:
        return {name: Decimal(percent) for name, percent in self.shares.items()}


class InterestRate(Dated):
    percent = ExactField("percent a year", validators=PERCENT, help_text="Such as 3.25.")

    class Meta:
        ordering = ["name", "effective", "pk"]

    def __str__(self) -> str:
        return f"{self.name}, {figure(self.percent, 2)}% from {long_date(self.effective)}"

    def get_absolute_url(self) -> str:
        return reverse("allocators", args=[self.company_id], fragment="interest")
