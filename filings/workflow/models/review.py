"""A frozen version of a filing, and what was done with it."""

import hashlib
import json
from collections.abc import Iterable
from typing import TYPE_CHECKING

from django.core.validators import RegexValidator
from django.db import models
from django.utils import timezone

from filings._notice_basis import NoticeBasisColumn
from filings.audit.models import Permanent, StoredFile
from filings.notice._counting import Notice
from filings.staff.models import User
from filings.tariff.models import Document
from filings.workflow.models._calendar import calendar_for

if TYPE_CHECKING:
    from filings.workflow.models._corrections import SubmissionCorrection

PARTICULARS = "particulars.json"


def digest_of(files: Iterable[tuple[str, str]]) -> str:
    """One SHA-256 for a set of (name, SHA-256) pairs: that of their sorted `sha256sum` listing."""
    return hashlib.sha256("".join(f"{sha}  {name}\n" for name, sha in sorted(files)).encode()).hexdigest()


class Review(models.Model):
    """A filing as it was frozen for approval. A return or any edit closes it, and voids its approvals."""

    filing = models.ForeignKey("workflow.Filing", models.PROTECT, related_name="reviews")
    number = models.PositiveSmallIntegerField()
    digest = models.CharField(max_length=64)
    effective = models.DateField()
    notice_days = models.PositiveSmallIntegerField()
    notice_basis = NoticeBasisColumn()
    # [name, approver's id or None] for each approval, as they stood when it was sent.
    steps = models.JSONField(default=list)
    # [label, text] for all that the manager relies on, printed or not. The digest covers it.
    particulars = models.JSONField(default=list)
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

    def close(self) -> None:
        self.closed_at = timezone.now()
        self.save(update_fields=["closed_at"])

    @property
    def approvals_needed(self) -> int:
        return len(self.steps)

    @property
    def particulars_file(self) -> bytes:
        return json.dumps(self.particulars, indent=1).encode()

    def digest_with(self, files: Iterable[tuple[str, str]]) -> str:
        return digest_of([*files, (PARTICULARS, hashlib.sha256(self.particulars_file).hexdigest())])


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
    in_place_of = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["step"]
        constraints = [models.UniqueConstraint(fields=["review", "step"], name="one_decision_per_step")]

    def __str__(self) -> str:
        standing_in = f", standing in for {self.in_place_of}" if self.in_place_of else ""
        return f"{self.get_outcome_display()} by {self.by}{standing_in}"


class Release(Permanent):
    """The first time that the clean files of an approved review were let out."""

    review = models.OneToOneField(Review, models.PROTECT, related_name="release")
    evidence = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return f"Made ready to file by {self.by}"


class Submission(Permanent):
    """The upload to the Commission's Electronic Tariff System."""

    filing = models.OneToOneField("workflow.Filing", models.PROTECT, related_name="submission")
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
    def current(self) -> "Submission | SubmissionCorrection":
        """Read the date, id and lateness from this. The row itself stays as it was first recorded."""
        corrections = list(self.corrections.all())
        return corrections[-1] if corrections else self

    @property
    def is_late(self) -> bool:
        review = self.review
        notice = Notice(review.notice_days, review.notice_basis)
        return not notice.is_met(self.filed_on, review.effective, calendar_for(notice))
