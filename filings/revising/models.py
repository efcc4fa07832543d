from django.db import models

from filings.formats import long_date
from filings.reading.pages import NoteKind
from filings.staff.models import User
from filings.tariff.models import Document, Note


class Act(models.Model):
    """What a supplement does to one document. It has its note for as long as the supplement stands filed."""

    supplement = models.ForeignKey(Document, models.PROTECT, related_name="acts")
    target = models.ForeignKey(Document, models.PROTECT, related_name="+")
    kind = models.CharField(max_length=12)
    day = models.DateField()
    case = models.CharField(max_length=20, blank=True)
    note = models.ForeignKey(Note, models.PROTECT, null=True, related_name="+")

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        link = "effective" if self.kind == NoteKind.CANCELLED else "to"
        return f"{self.target}: {self.kind} {link} {long_date(self.day)}"


class Author(models.Model):
    """Someone who wrote a draft before it was in a filing, and so may not approve that filing."""

    document = models.ForeignKey(Document, models.PROTECT, related_name="authors")
    user = models.ForeignKey(User, models.PROTECT, related_name="+")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["document", "user"], name="an_author_is_named_once")]

    def __str__(self) -> str:
        return str(self.user)
