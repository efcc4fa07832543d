"""What is noted, ruled or worked out about filed documents."""

from django.conf import settings
from django.db import models
from django.utils import timezone

from filings.formats import long_date
from filings.reading.pages import NoteKind
from filings.tariff.models.documents import Document


class Note(models.Model):
    """What a supplement, an order or a later filing did to a document, as noted at its foot."""

    document = models.ForeignKey(Document, models.PROTECT, related_name="notes")
    kind = models.CharField(max_length=12, choices=[(kind.value, kind.value) for kind in NoteKind])
    day = models.DateField()
    supplement = models.PositiveIntegerField(null=True, blank=True)
    case = models.CharField(max_length=20, blank=True)
    text = models.TextField(blank=True)
    imported = models.BooleanField(default=False)
    cancelled_by = models.PositiveIntegerField(null=True, blank=True)  # A number in the document's series.

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        if self.text:
            return self.text
        link = "effective" if self.kind in (NoteKind.CANCELLED, NoteKind.AUTHORIZED) else "to"
        order = f" by order in Case {self.case}" if self.case else ""
        supplement = f" See Supplement No. {self.supplement}." if self.supplement is not None else ""
        return f"{self.kind.capitalize()} {link} {long_date(self.day)}{order}.{supplement}"


class Ruling(models.Model):
    """Staff's decision that a document governs on the days when it conflicts with the numbers in `over`."""

    document = models.ForeignKey(Document, models.PROTECT, related_name="rulings")
    over = models.JSONField()
    reason = models.TextField()
    by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return f"{self.document} governs: {self.reason}"


class Doubt(models.Model):
    """A conflict, or one of `force.Finding`. Derived."""

    document = models.ForeignKey(Document, models.CASCADE, related_name="doubts")
    kind = models.CharField(max_length=12, db_index=True)
    text = models.TextField()

    def __str__(self) -> str:
        return self.text


class Citation(models.Model):
    """A case that a document names. Derived."""

    class Place(models.TextChoices):
        ORDER = "order", "Issued under it"
        NOTE = "note", "Moved or cancelled in it"
        BODY = "body", "Mentions it"

    document = models.ForeignKey(Document, models.CASCADE, related_name="citations")
    case = models.CharField(max_length=20, db_index=True)
    place = models.CharField(max_length=5, choices=Place)

    def __str__(self) -> str:
        return self.case
