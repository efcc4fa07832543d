"""What becomes of a filing once the Commission has it."""

from django.db import models
from django.utils import timezone

from filings.audit.models import Permanent, StoredFile
from filings.formats import long_date
from filings.staff.models import User
from filings.tariff.models import Document, case_number
from filings.workflow.models.filing import Filing
from filings.workflow.models.remarks import Signed


class Disposition(Signed):
    """`day` is the date received, rejected or withdrawn; the new start; or the date of cancellation."""

    class Kind(models.TextChoices):
        ACCEPTED = "accepted"
        SUSPENDED = "suspended"
        POSTPONED = "postponed"
        REJECTED = "rejected"
        WITHDRAWN = "withdrawn"
        CANCELLED = "cancelled"

    filing = models.ForeignKey(Filing, models.PROTECT, related_name="dispositions")
    kind = models.CharField(max_length=10, choices=Kind)
    day = models.DateField("date")
    document_ids = models.JSONField()
    note_ids = models.JSONField(default=list, blank=True)  # Those that it put in the register.
    is_whole = models.BooleanField()
    supplement = models.PositiveIntegerField("supplement number", null=True, blank=True)
    case = models.CharField("case number", max_length=20, blank=True, validators=[case_number])
    reason = models.TextField(blank=True)
    warning = models.TextField(blank=True)

    def __str__(self) -> str:
        joint = {
            "accepted": ", received on",
            "suspended": " to",
            "postponed": " to",
            "cancelled": " effective",
        }
        parts = [
            f"{self.get_kind_display()}{joint.get(self.kind, ' on')} {long_date(self.day)}",
            f"Supplement No. {self.supplement}" if self.supplement is not None else "",
            f"Case {self.case}" if self.case else "",
        ]
        return ", ".join(filter(None, parts))


class StampedCopy(Permanent):
    """The Commission's copy of one document, and how it differs from the one that was approved."""

    filing = models.ForeignKey(Filing, models.PROTECT, related_name="stamped_copies")
    document = models.ForeignKey(Document, models.PROTECT, related_name="+")
    name = models.CharField(max_length=200)
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")
    is_stamped = models.BooleanField()
    received = models.DateField(null=True)
    differences = models.JSONField()
    by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")  # None for `rdm import_tariff`.
    at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.name
