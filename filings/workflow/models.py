import hashlib
from collections.abc import Iterable
from datetime import date, datetime

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, RegexValidator
from django.db import models
from django.urls import reverse
from django.utils import timezone

from filings.audit.models import Editable, Permanent, StoredFile
from filings.formats import long_date
from filings.notice import periods
from filings.notice.calendar import Calendar
from filings.staff.models import User
from filings.tariff.models import Document, Schedule, case_number


class ClosedDay(Editable):
    """A day on which the Commission is closed, besides weekends and public holidays."""

    day = models.DateField(unique=True)
    reason = models.CharField(max_length=200)

    class Meta:
        ordering = ["-day"]

    def __str__(self) -> str:
        return long_date(self.day)


def commission_calendar() -> Calendar:
    return Calendar(frozenset(ClosedDay.objects.values_list("day", flat=True)))


class Status(models.TextChoices):
    DRAFT = "draft"
    IN_REVIEW = "in_review", "In review"
    RETURNED = "returned"
    APPROVED = "approved"
    RELEASED = "released"
    FILED = "filed"
    ABANDONED = "abandoned"


class FilingQuerySet(models.QuerySet["Filing"]):
    def unfiled(self) -> "FilingQuerySet":
        return self.filter(submission=None, abandoned_at=None)

    def with_status(self) -> "FilingQuerySet":
        """With all that `status` and `notice_days` read, in a fixed number of queries."""
        return self.select_related("schedule__company", "submission", "prepared_by").prefetch_related(
            models.Prefetch("documents", Document.objects.defer("body").order_by("pk")),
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
        if under_order and not (self.order_case and self.order_date):
            raise ValidationError("An order or special permission needs both its case number and its date.")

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
        return max((document.notice_days for document in self.documents.all()), default=0)

    def file_by(self, calendar: Calendar) -> date:
        return periods.file_by(self.effective, self.notice_days, calendar)

    @property
    def latest_review(self) -> "Review | None":
        return max(self.reviews.all(), key=lambda review: review.number, default=None)

    @property
    def status(self) -> Status:
        return self.status_at(None)

    def status_at(self, moment: datetime | None) -> Status:
        """Derived from what had been recorded by then; by now, if `moment` is None."""

        def happened(at: datetime | None) -> bool:
            return at is not None and (moment is None or at <= moment)

        if hasattr(self, "submission") and happened(self.submission.recorded_at):
            return Status.FILED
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


def digest_of(files: Iterable[tuple[str, str]]) -> str:
    """One SHA-256 for a set of (name, SHA-256) pairs: that of their sorted `sha256sum` listing."""
    return hashlib.sha256("".join(f"{sha}  {name}\n" for name, sha in sorted(files)).encode()).hexdigest()


class Review(models.Model):
    """A filing as it was frozen for approval. A return or any edit closes it, and voids its approvals."""

    filing = models.ForeignKey(Filing, models.PROTECT, related_name="reviews")
    number = models.PositiveSmallIntegerField()
    digest = models.CharField(max_length=64)
    effective = models.DateField()
    notice_days = models.PositiveSmallIntegerField()
    approvals_needed = models.PositiveSmallIntegerField(default=1)
    sent_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    sent_at = models.DateTimeField(default=timezone.now)
    closed_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["number"]
        constraints = [
            models.UniqueConstraint(fields=["filing", "number"], name="reviews_are_numbered"),
            models.UniqueConstraint(
                fields=["filing"], condition=models.Q(closed_at=None), name="one_open_review"
            ),
        ]

    def __str__(self) -> str:
        return f"version {self.number}"


class FrozenFile(Permanent):
    review = models.ForeignKey(Review, models.PROTECT, related_name="files")
    name = models.CharField(max_length=200)
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")
    # Set on the clean copy of a document; the letter and redlines have none.
    document = models.ForeignKey(Document, models.PROTECT, null=True, related_name="+")

    class Meta:
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(fields=["review", "name"], name="one_file_per_name")]

    def __str__(self) -> str:
        return self.name


class Decision(Permanent):
    class Outcome(models.TextChoices):
        APPROVED = "approved"
        RETURNED = "returned"

    review = models.ForeignKey(Review, models.PROTECT, related_name="decisions")
    step = models.PositiveSmallIntegerField()
    outcome = models.CharField(max_length=10, choices=Outcome)
    digest = models.CharField(max_length=64)
    comment = models.TextField(blank=True)
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["step"]
        constraints = [models.UniqueConstraint(fields=["review", "step"], name="one_decision_per_step")]

    def __str__(self) -> str:
        return f"{self.get_outcome_display()} by {self.by}"


class Release(Permanent):
    """The first time that the clean files of an approved review were let out."""

    review = models.OneToOneField(Review, models.PROTECT, related_name="release")
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return f"Released by {self.by}"


class Submission(Permanent):
    """The upload to the Commission's Electronic Tariff System."""

    filing = models.OneToOneField(Filing, models.PROTECT, related_name="submission")
    review = models.OneToOneField(Review, models.PROTECT, related_name="+")
    filed_on = models.DateField("date filed")
    submission_id = models.CharField(
        "submission id",
        max_length=20,
        validators=[RegexValidator(r"^[0-9]+\Z", "The Commission's submission id is all digits.")],
    )
    late_reason = models.TextField("reason, if filed on short notice", blank=True)
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    recorded_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return f"Submission {self.submission_id}"

    @property
    def is_late(self) -> bool:
        review = self.review
        return not periods.notice_is_met(
            filed=self.filed_on, effective=review.effective, days=review.notice_days
        )
