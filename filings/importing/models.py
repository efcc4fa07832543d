from functools import cached_property

import msgspec
from django.db import models
from django.urls import reverse
from django.utils import timezone

from filings.audit.models import Editable, StoredFile
from filings.jobs.models import Job
from filings.reading.pages import Header, Page
from filings.staff.models import User
from filings.tariff.models import Document


class Batch(models.Model):
    """Files that were uploaded together."""

    company = models.CharField(max_length=150, blank=True, help_text="For pages that name none.")
    started_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    started_at = models.DateTimeField(default=timezone.now)
    job = models.ForeignKey(Job, models.PROTECT, null=True, related_name="+")  # The latest.
    is_read = models.BooleanField(default=False)

    class Meta:
        ordering = ["-pk"]
        verbose_name = "import"

    def __str__(self) -> str:
        return f"Import {self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("import", args=[self.pk])

    @property
    def is_busy(self) -> bool:
        return self.job is not None and not self.job.is_finished


class Upload(models.Model):
    batch = models.ForeignKey(Batch, models.PROTECT, related_name="uploads")
    name = models.TextField()
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.name


class Copy(Editable):
    """A leaf, statement or supplement as one download shows it, or a page that could not be read."""

    class Outcome(models.TextChoices):
        """What confirming would do; once the copy has its document, what it did."""

        NEW = "new"
        UPDATE = "update", "Updates the register"
        KNOWN = "known", "Already in the register"
        HELD = "held", "Needs attention"
        LEFT_OUT = "left_out", "Left out"

    batch = models.ForeignKey(Batch, models.PROTECT, related_name="copies")
    upload = models.ForeignKey(Upload, models.PROTECT, related_name="+")
    sequence = models.PositiveIntegerField()
    # Of what was read, wherever the page stood: the same page in another upload has the same one.
    fingerprint = models.CharField(max_length=64, db_index=True)
    values = models.JSONField()  # A `Page`, with any corrections.
    corrected_at = models.DateTimeField(null=True)
    has_warnings = models.BooleanField(default=False)
    original = models.ForeignKey(StoredFile, models.PROTECT, null=True, related_name="+")
    outcome = models.CharField(max_length=10, choices=Outcome, default=Outcome.NEW)
    remark = models.TextField(blank=True)
    document = models.ForeignKey(Document, models.PROTECT, null=True, related_name="copies")
    # The draft, in a filing, whose number it has.
    blocked_by = models.ForeignKey(Document, models.PROTECT, null=True, related_name="+")

    class Meta:
        ordering = ["upload_id", "sequence"]
        constraints = [models.UniqueConstraint(fields=["upload", "sequence"], name="a_page_is_read_once")]

    def __str__(self) -> str:
        return f"{self.page.file}, page {self.page.number}"

    def get_absolute_url(self) -> str:
        return reverse("correct_copy", args=[self.pk])

    @cached_property
    def page(self) -> Page:
        return msgspec.convert(self.values, Page)

    def set_page(self, page: Page) -> None:
        self.values, self.page = msgspec.to_builtins(page), page
        self.has_warnings = bool(page.warnings)

    @property
    def is_corrected(self) -> bool:
        return self.corrected_at is not None

    @property
    def title(self) -> str:
        if self.page.cause:
            return ""
        kind, series, number = identity(self.page.header)
        return str(Document(kind=kind, series=series, number=number))


def identity(header: Header) -> tuple[Document.Kind, str, int]:
    """The kind, series and number of a header that lacks nothing."""
    if header.is_statement:
        return Document.Kind.STATEMENT, (header.statement_type or "").upper(), header.statement_number or 0
    if header.supplement_number is not None:
        return Document.Kind.SUPPLEMENT, "", header.supplement_number
    return Document.Kind.REVISION, (header.leaf or "").upper(), header.revision or 0
