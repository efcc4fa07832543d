from datetime import date, datetime
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.urls import reverse
from django.utils import timezone

from filings.audit.models import Editable
from filings.fields import DollarsField
from filings.formats import dollars, long_date
from filings.notice import periods
from filings.notice.calendar import Calendar, today
from filings.notice.major import is_major_change
from filings.staff.models import User
from filings.tariff.models import Document, Schedule, case_number
from filings.workflow.models.review import Decision, Review


class Status(models.TextChoices):
    DRAFT = "draft"
    IN_REVIEW = "in_review", "In review"
    RETURNED = "returned"
    APPROVED = "approved"
    RELEASED = "released"
    FILED = "filed"
    ACCEPTED = "accepted"
    SUSPENDED = "suspended"
    POSTPONED = "postponed"
    REJECTED = "rejected"
    WITHDRAWN = "withdrawn"
    CANCELLED = "cancelled"
    ABANDONED = "abandoned"


class FilingQuerySet(models.QuerySet["Filing"]):
    def unfiled(self) -> "FilingQuerySet":
        return self.filter(submission=None, abandoned_at=None)

    def with_status(self) -> "FilingQuerySet":
        """With all that `status` and `notice_days` read, in a fixed number of queries."""
        return self.select_related("schedule__company", "submission", "prepared_by").prefetch_related(
            models.Prefetch("documents", Document.objects.defer("body").order_by("pk")),
            "dispositions",
            "reviews__decisions",
            "reviews__release",
        )


class Filing(Editable):
    """Documents of one schedule that go to the Commission together. Every edit raises its edition."""

    schedule = models.ForeignKey(Schedule, models.PROTECT, related_name="filings")
    title = models.CharField(max_length=200)
    effective = models.DateField("effective date")
    documents = models.ManyToManyField(Document, related_name="filings", editable=False)
    explanation = models.TextField(blank=True, help_text="Printed in the transmittal letter.")
    letter_date = models.DateField(
        null=True, blank=True, help_text="If empty, the day it is sent for review."
    )
    order_case = models.CharField("case number", max_length=20, blank=True, validators=[case_number])
    order_date = models.DateField("date of the order", null=True, blank=True)
    order_notice_days = models.PositiveSmallIntegerField(
        "days of notice that it allows",
        null=True,
        blank=True,
        validators=[MaxValueValidator(periods.MOST_NOTICE_DAYS)],
        help_text="Leave empty unless the order or special permission changes the notice period.",
    )
    after_hearings = models.BooleanField(
        "the order was made after hearings",
        default=False,
        help_text="Only then may a major change have short notice.",
    )
    rates_unchanged = models.BooleanField("no class's rates change", default=False)
    annual_revenue = DollarsField(
        "annual revenue before the change",
        null=True,
        blank=True,
        validators=[MinValueValidator(0)],
        help_text="Needed when revenue rises by more than $300,000, to tell whether the change is major.",
    )
    refiles = models.ForeignKey("self", models.PROTECT, null=True, editable=False, related_name="refilings")
    prepared_by = models.ForeignKey(User, models.PROTECT, related_name="+", editable=False)
    contributors = models.ManyToManyField(User, related_name="+", editable=False)
    created_at = models.DateTimeField(default=timezone.now, editable=False)
    abandoned_at = models.DateTimeField(null=True, editable=False)

    objects = FilingQuerySet.as_manager()

    class Meta:
        ordering = ["-effective", "-pk"]

    def __str__(self) -> str:
        return self.title

    def get_absolute_url(self) -> str:
        return reverse("filing", args=[self.pk])

    def clean(self) -> None:
        under_order = self.order_case or self.order_date or self.order_notice_days is not None
        if (under_order or self.after_hearings) and not (self.order_case and self.order_date):
            raise ValidationError("An order or special permission needs both its case number and its date.")
        if self.order_date and self.order_date > today():
            raise ValidationError(
                "The date of the order is in the future. Cite only one that has been issued."
            )

    @property
    def order_citation(self) -> str:
        if not self.order_date:
            return ""
        return (
            f"Issued in compliance with Order in Case {self.order_case}, dated {long_date(self.order_date)}."
        )

    @property
    def notice_days(self) -> int:
        """What an order allows; otherwise the longest that any of its documents needs."""
        if self.order_notice_days is not None:
            return self.order_notice_days
        return self.usual_notice_days

    @property
    def usual_notice_days(self) -> int:
        return max((document.notice_days for document in self.documents.all()), default=0)

    @property
    def has_leaves(self) -> bool:
        return any(document.kind == Document.Kind.REVISION for document in self.documents.all())

    @property
    def revenue_change(self) -> Decimal:
        return sum((each.revenue_increase - each.revenue_decrease for each in self.effects.all()), Decimal(0))

    @property
    def is_major(self) -> bool:
        return self.annual_revenue is not None and is_major_change(self.revenue_change, self.annual_revenue)

    def file_by(self, calendar: Calendar) -> date:
        return periods.file_by(self.effective, self.notice_days, calendar)

    @property
    def latest_review(self) -> "Review | None":
        return max(self.reviews.all(), key=lambda review: review.number, default=None)

    @property
    def open_review(self) -> "Review | None":
        review = self.latest_review
        return review if review and review.closed_at is None else None

    @property
    def received(self) -> date | None:
        """The date that the Commission shows, which may be later than the date filed."""
        return next((each.day for each in self.dispositions.all() if each.kind == Status.ACCEPTED), None)

    @property
    def was_received_late(self) -> bool:
        return self.received is not None and not periods.notice_is_met(
            filed=self.received, effective=self.effective, days=self.notice_days
        )

    @property
    def status(self) -> Status:
        return self.status_at(None)

    def status_at(self, moment: datetime | None) -> Status:
        """Derived from what had been recorded by then; by now, if `moment` is None."""

        def happened(at: datetime | None) -> bool:
            return at is not None and (moment is None or at <= moment)

        if hasattr(self, "submission") and happened(self.submission.recorded_at):
            kinds = [each.kind for each in self.dispositions.all() if each.is_whole and happened(each.at)]
            # An acceptance that is recorded afterwards does not lift a suspension.
            kinds.sort(key=lambda kind: kind != Status.ACCEPTED)
            return Status(kinds[-1]) if kinds else Status.FILED
        if happened(self.abandoned_at):
            return Status.ABANDONED
        sent = [review for review in self.reviews.all() if happened(review.sent_at)]
        if not sent:
            return Status.DRAFT
        review = sent[-1]
        outcomes = [decision.outcome for decision in review.decisions.all() if happened(decision.at)]
        if Decision.Outcome.RETURNED in outcomes:
            return Status.RETURNED
        if happened(review.closed_at):
            return Status.DRAFT
        if len(outcomes) < review.approvals_needed:
            return Status.IN_REVIEW
        return (
            Status.RELEASED if hasattr(review, "release") and happened(review.release.at) else Status.APPROVED
        )


class Change(models.Model):
    """One change that a filing makes to the leaves, and why (16 NYCRR 720-2.2)."""

    filing = models.ForeignKey(Filing, models.PROTECT, related_name="changes", editable=False)
    what = models.TextField("change", max_length=2000)
    reason = models.TextField(max_length=2000)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.what} Reason: {self.reason}"


class ClassEffect(models.Model):
    """What a filing does to the bills of one class whose rates change (16 NYCRR 720-2.2)."""

    filing = models.ForeignKey(Filing, models.PROTECT, related_name="effects", editable=False)
    service_class = models.CharField("class", max_length=60)
    bills_increased = models.PositiveIntegerField()
    bills_decreased = models.PositiveIntegerField()
    bills_unaffected = models.PositiveIntegerField()
    revenue_increase = DollarsField("gross revenue increase", validators=[MinValueValidator(0)])
    revenue_decrease = DollarsField("gross revenue decrease", validators=[MinValueValidator(0)])

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return (
            f"Bills increased {self.bills_increased:,}, decreased {self.bills_decreased:,}, "
            f"unaffected {self.bills_unaffected:,}; revenue up {dollars(self.revenue_increase)}, "
            f"down {dollars(self.revenue_decrease)}"
        )
