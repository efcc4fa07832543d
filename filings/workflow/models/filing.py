from collections.abc import Iterable
from datetime import date, datetime
from decimal import Decimal
from typing import TYPE_CHECKING

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.urls import reverse
from django.utils import timezone

from filings._notice_basis import NoticeBasisColumn
from filings.audit.models import Editable
from filings.fields import DollarsField
from filings.formats import long_date
from filings.notice import periods
from filings.notice._counting import Notice
from filings.notice.calendar import Calendar, today
from filings.notice.major import is_major_change
from filings.staff.models import User
from filings.tariff.models import Document, Schedule, case_number
from filings.workflow._placeholders import only_known
from filings.workflow.models._calendar import calendar_for
from filings.workflow.models.review import Decision, Review

if TYPE_CHECKING:
    from filings.workflow.models.aftermath import StampedCopy


class Status(models.TextChoices):
    DRAFT = "draft"
    IN_REVIEW = "in_review", "In review"
    RETURNED = "returned"
    APPROVED = "approved", "Approved, not filed"
    RELEASED = "released", "Ready to file"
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

    def with_flags(self) -> "FilingQuerySet":
        return self.with_status().prefetch_related("stamped_copies", "submission__corrections")


class Filing(Editable):
    """Documents of one schedule that go to the Commission together. Every edit raises its edition."""

    is_sealed_on_saving = False

    schedule = models.ForeignKey(Schedule, models.PROTECT, related_name="filings")
    title = models.CharField(max_length=200)
    effective = models.DateField("effective date")
    documents = models.ManyToManyField(Document, related_name="filings", editable=False)
    explanation = models.TextField(blank=True, help_text="Printed in the transmittal letter.")
    letter_date = models.DateField(
        null=True, blank=True, help_text="If empty, the day it is sent for review."
    )
    letter_opening = models.TextField(
        "letter's opening",
        max_length=4000,
        blank=True,
        validators=[only_known],
        help_text="If empty, the standard wording.",
    )
    letter_closing = models.TextField(
        "letter's closing",
        max_length=4000,
        blank=True,
        validators=[only_known],
        help_text="If empty, the standard wording.",
    )
    letter_copies = models.TextField(  # noqa: DJ001 - an empty list is not the company's
        "copy list",
        max_length=2000,
        null=True,
        blank=True,
        help_text="One to a line. If null, the company's.",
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
    order_notice_basis = NoticeBasisColumn()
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
    def notices(self) -> list[Notice]:
        """What an order allows; otherwise what each of its documents needs."""
        if self.order_notice_days is not None:
            return [Notice(self.order_notice_days, self.order_notice_basis)]
        return [document.notice for document in self.documents.all()] or [Notice(0)]

    @property
    def notice(self) -> Notice:
        return self._longest(self.notices)

    @property
    def usual_notice(self) -> Notice:
        return self._longest([document.notice for document in self.documents.all()] or [Notice(0)])

    def _longest(self, notices: list[Notice]) -> Notice:
        """Between calendar and business days, that depends on the effective date."""
        if len({each.basis for each in notices}) == 1:
            return max(notices, key=lambda each: each.days)
        calendar = calendar_for(*notices)
        return min(notices, key=lambda each: each.last_day(self.effective, calendar))

    @property
    def notice_days(self) -> int:
        return self.notice.days

    @property
    def usual_notice_days(self) -> int:
        return self.usual_notice.days

    @property
    def is_on_shortened_notice(self) -> bool:
        allowed, usual = self.notice, self.usual_notice
        calendar = calendar_for(allowed, usual)
        return allowed.last_day(self.effective, calendar) > usual.last_day(self.effective, calendar)

    def has_notice_from(self, filed: date) -> bool:
        notice = self.notice
        return notice.is_met(filed, self.effective, calendar_for(notice))

    def earliest_effective(self, filed: date) -> date:
        calendar = calendar_for(*self.notices)
        return max(each.earliest_effective(filed, calendar) for each in self.notices)

    @property
    def leaves(self) -> list[Document]:
        return [each for each in self.documents.all() if each.kind == Document.Kind.REVISION]

    @property
    def has_leaves(self) -> bool:
        return bool(self.leaves)

    @property
    def takes_effect(self) -> date:
        return self.first_start(self.documents.all())

    def first_start(self, documents: Iterable[Document]) -> date:
        """As the register has it, and so after any suspension, whoever recorded that and however."""
        starts = (each.starts for each in documents if each.starts and not each.never_in_force)
        return min(starts, default=self.effective)

    @property
    def revenue_change(self) -> Decimal:
        return sum((each.revenue_increase - each.revenue_decrease for each in self.effects.all()), Decimal(0))

    @property
    def is_major(self) -> bool:
        return self.annual_revenue is not None and is_major_change(self.revenue_change, self.annual_revenue)

    def file_by(self, calendar: Calendar) -> date:
        return self.notice.file_by(self.effective, calendar)

    @property
    def latest_review(self) -> "Review | None":
        return max(self.reviews.all(), key=lambda review: review.number, default=None)

    @property
    def open_review(self) -> "Review | None":
        """The latest, unless an earlier one turned out to have been uploaded."""
        return next((review for review in self.reviews.all() if review.closed_at is None), None)

    @property
    def received(self) -> date | None:
        """The date that the Commission shows, which may be later than the date filed."""
        return next((each.day for each in self.dispositions.all() if each.kind == Status.ACCEPTED), None)

    @property
    def void_release(self) -> "Review | None":
        """The last version whose clean files were let out, and which was then changed."""
        void = [each for each in self.reviews.all() if each.closed_at and hasattr(each, "release")]
        return void[-1] if void else None

    @property
    def refiling(self) -> "Filing | None":
        return self.refilings.filter(abandoned_at=None).first()

    @property
    def telling_copies(self) -> list["StampedCopy"]:
        """The latest for each document. One that agrees and has no stamp may be our own upload."""
        copies = (each for each in self.stamped_copies.all() if each.is_stamped or each.differences)
        return list({each.document_id: each for each in copies}.values())

    @property
    def was_received_late(self) -> bool:
        """By the acceptance, a stamped copy or an import."""
        days = [self.received, *(each.received for each in self.documents.all())]
        days += [each.received for each in self.telling_copies]
        return not all(self.has_notice_from(day) for day in days if day)

    @property
    def flags(self) -> list[str]:
        """What went wrong with a filing that has been made."""
        if not hasattr(self, "submission"):
            return []
        raised = {
            "Short notice": self.submission.current.late_reason or self.was_received_late,
            "Stamped copy differs": any(each.differences for each in self.telling_copies),
        }
        return [flag for flag in raised if raised[flag]]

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
