from datetime import date
from typing import Any

from django.core.validators import RegexValidator
from django.db import models
from django.urls import reverse

from filings._notice_basis import NoticeBasisColumn
from filings.audit.models import Editable, StoredFile
from filings.fields import ExactField, NamesField
from filings.formats import long_date
from filings.notice._counting import Notice
from filings.notice.calendar import ONE_DAY
from filings.printing._by_period import Cycle
from filings.printing.statement import Header, Rate, StatementSheet
from filings.reading.pages import Status
from filings.tariff.models.schedules import Schedule

case_number = RegexValidator(r"^\d{2}-[A-Z]{1,2}-\d{4}\Z", "A case number looks like 13-M-0061.")
leaf_number = RegexValidator(
    r"^[0-9]+([-.]?[A-Z]|[-.][0-9]+)*\Z", "A leaf number looks like 81, 127.46.3 or 12-A."
)

HIGHEST_NUMBER = 99_999  # Of a revision, statement or supplement.
IMPORTED = "imported"  # The source of a document that is known only from the Commission's copy.


def covering(day: date) -> models.Q:
    return models.Q(starts__lte=day) & (models.Q(ends=None) | models.Q(ends__gt=day))


class DocumentQuerySet(models.QuerySet["Document"]):
    def of_series(self, schedule: Schedule, kind: str, series: str) -> "DocumentQuerySet":
        return self.filter(schedule=schedule, kind=kind, series=series)

    def numbered(self) -> "DocumentQuerySet":
        """Those that hold their number: all but abandoned drafts."""
        return self.exclude(state=Document.State.ABANDONED)

    def filed(self) -> "DocumentQuerySet":
        """Those that stand on the Commission's record."""
        return self.filter(state=Document.State.FILED)

    def drafts(self) -> "DocumentQuerySet":
        return self.filter(state=Document.State.DRAFT)

    def in_book_order(self) -> "DocumentQuerySet":
        """All that was ever filed: leaves, then statements, then supplements."""
        return self.exclude(position="").order_by("position", "number")

    def between(self, first: str, beyond: str) -> "DocumentQuerySet":
        return self.filter(position__gte=first, position__lt=beyond)

    def in_force_on(self, day: date) -> "DocumentQuerySet":
        """Each is marked `in_conflict` where another is in force too, and nobody has said which governs."""
        overlaps = Overlap.objects.filter(covering(day), document=models.OuterRef("pk"))
        standing = self.filter(covering(day), ~models.Exists(overlaps.filter(overruled=True)))
        return standing.annotate(in_conflict=models.Exists(overlaps))


class Document(Editable):
    """A revision of a leaf, a statement or a supplement. It holds its own copy of all that it prints.

    The three share a table because they are numbered, filed, suspended and superseded alike.
    """

    is_sealed_on_saving = False

    class Kind(models.TextChoices):
        REVISION = "revision", "leaf"
        STATEMENT = "statement", "statement"
        SUPPLEMENT = "supplement", "supplement"

    class State(models.TextChoices):
        DRAFT = "draft"
        ABANDONED = "abandoned"
        FILED = "filed"
        # Filed and taken back: these never take effect, and still use up their number.
        REJECTED = "rejected"
        WITHDRAWN = "withdrawn"

    schedule = models.ForeignKey(Schedule, models.PROTECT, related_name="documents")
    kind = models.CharField(max_length=10, choices=Kind)
    series = models.CharField(max_length=30, blank=True, help_text="A leaf's number or a statement's type.")
    number = models.PositiveIntegerField()
    supersedes = models.PositiveIntegerField(null=True, blank=True)
    effective = models.DateField("initial effective date")
    state = models.CharField(max_length=10, choices=State, default=State.DRAFT)
    notice_days = models.PositiveSmallIntegerField(default=30)
    notice_basis = NoticeBasisColumn()
    source = models.CharField(
        max_length=30, blank=True, help_text="The key of its `workflow.registry.Source`."
    )

    company_name = models.CharField(max_length=150)
    issued_by = models.CharField(max_length=250, blank=True)
    order_citation = models.TextField(blank=True)
    title = models.CharField(max_length=200, blank=True)
    authority = models.CharField(max_length=200, blank=True)
    facts = models.JSONField(default=list, blank=True)
    body = models.TextField(blank=True)
    by_period = models.BooleanField("rows are grouped by period and unit", default=False)
    # For each day on which a rate starts or ends, the number and day of the billing cycle that stands for it.
    cycles = models.JSONField(default=dict, blank=True)

    filed_on = models.DateField(null=True, blank=True)
    received = models.DateField("date received", null=True, blank=True, help_text="As ETS shows it.")
    pdf = models.ForeignKey(StoredFile, models.PROTECT, null=True, blank=True, related_name="+")

    # From the Commission's copy. Its page is `original`; where it came as text, `typeset` stands in.
    stamp_status = models.CharField(max_length=10, blank=True, choices=[(s.value, s.title()) for s in Status])
    stamp_effective = models.DateField(null=True, blank=True)
    original = models.ForeignKey(StoredFile, models.PROTECT, null=True, blank=True, related_name="+")
    typeset = models.ForeignKey(StoredFile, models.PROTECT, null=True, blank=True, related_name="+")

    # Worked out by `derived.refresh`, so that no list has to work out every leaf's history.
    derived_as = models.CharField(max_length=10, default=State.DRAFT, blank=True, editable=False)
    position = models.CharField(max_length=120, blank=True, editable=False)
    starts = models.DateField(null=True, editable=False)
    ends = models.DateField(null=True, editable=False)

    objects = DocumentQuerySet.as_manager()

    class Meta:
        indexes = [
            models.Index(fields=["schedule", "position", "number", "starts", "ends"], name="book_order"),
            models.Index(fields=["position", "number", "starts", "ends"], name="search_order"),
            models.Index(fields=["schedule", "state", "derived_as"], name="by_state"),
            models.Index(fields=["series", "schedule", "kind"], name="by_series"),
        ]
        constraints = [
            models.UniqueConstraint(
                fields=["schedule", "kind", "series", "number"],
                condition=~models.Q(state="abandoned"),
                name="a_number_is_used_once",
                violation_error_message="That number is already used in this schedule.",
            )
        ]

    def __str__(self) -> str:
        if self.kind == self.Kind.REVISION:
            return f"Leaf {self.series}, Revision {self.number}"
        return f"{self.series} {self.kind.capitalize()} No. {self.number}".strip()

    def get_absolute_url(self) -> str:
        return reverse("document", args=[self.pk])

    @property
    def notice(self) -> Notice:
        return Notice(self.notice_days, self.notice_basis)

    @property
    def series_name(self) -> str:
        if self.kind == self.Kind.REVISION:
            return f"Leaf {self.series}"
        return f"{self.series} {self.kind.capitalize()}s".strip()

    @property
    def timeline_url(self) -> str:
        if self.kind == self.Kind.SUPPLEMENT:
            return reverse("supplements", args=[self.schedule_id])
        return reverse("timeline", args=[self.schedule_id, self.kind, self.series])

    @property
    def is_imported(self) -> bool:
        return self.source == IMPORTED

    @property
    def is_unfiled(self) -> bool:
        return self.state in (self.State.DRAFT, self.State.ABANDONED)

    @property
    def page_id(self) -> str | None:
        """The stored file that stands for it in the book."""
        return self.original_id or self.pdf_id or self.typeset_id

    @property
    def never_in_force(self) -> bool:
        return self.starts is None or (self.ends is not None and self.ends <= self.starts)

    @property
    def end_unknown(self) -> bool:
        return self.starts is not None and self.ends is None and self.stamp_status == Status.CANCELLED

    @property
    def term(self) -> str:
        """Its first and last days in force."""
        if self.never_in_force or self.starts is None:
            return ""
        if self.ends:
            return f"{long_date(self.starts)} through {long_date(self.ends - ONE_DAY)}"
        return f"{long_date(self.starts)}{', end unknown' if self.end_unknown else ' onward'}"

    @property
    def header(self) -> Header:
        return Header(
            company=self.company_name,
            schedule=self.schedule.number,
            service=self.schedule.service,
            effective=self.effective,
            issued_by=self.issued_by,
            order_citation=self.order_citation,
        )

    @property
    def billing_cycles(self) -> dict[date, Cycle]:
        return {
            date.fromisoformat(day): Cycle(number, date.fromisoformat(read))
            for day, (number, read) in self.cycles.items()
        }

    def as_sheet(self, **layout: Any) -> StatementSheet:
        return StatementSheet(
            header=self.header,
            type=self.series,
            number=self.number,
            title=self.title,
            authority=self.authority,
            rates=tuple(row.as_rate() for row in self.rates.all()),
            facts=tuple((label, value) for label, value in self.facts),
            notes=self.body,
            by_period=self.by_period,
            cycles=self.billing_cycles,
            **layout,
        )


class StatementRate(models.Model):
    """A row of a statement: see `printing.statement.Rate`."""

    statement = models.ForeignKey(Document, models.PROTECT, related_name="rates")
    label = models.CharField(max_length=100)
    classes = NamesField(default=list, blank=True)
    unit = models.CharField(max_length=40)
    rate = ExactField()
    starts = models.DateField()
    ends = models.DateField(null=True, blank=True)
    continuing = models.BooleanField(default=False)
    since = models.DateField(null=True, blank=True)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.label}: {self.rate} per {self.unit}"

    def as_rate(self) -> Rate:
        return Rate(
            self.label,
            tuple(self.classes),
            self.unit,
            self.rate,
            self.starts,
            self.ends,
            self.continuing,
            self.since,
        )


class Overlap(models.Model):
    """Days on which a document shares its place with another, and does not govern. Derived."""

    document = models.ForeignKey(Document, models.CASCADE, related_name="overlaps")
    starts = models.DateField()
    ends = models.DateField(null=True)
    overruled = models.BooleanField()

    def __str__(self) -> str:
        return f"{self.document}, from {long_date(self.starts)}"
