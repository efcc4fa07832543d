from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date
from functools import cached_property
from typing import Any, ClassVar, Self, TypeVar
from uuid import uuid4

from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.module_loading import import_string

from calculations.engine.entries import Entry, Origin
from calculations.inputs import _stated  # noqa: F401 - Django finds an app's models here
from calculations.intake.columns import ColumnSet
from calculations.intake.names import Names
from filings.audit.models import Editable, Permanent, StoredFile
from filings.fields import ExactField
from filings.refusal import Problem
from filings.staff.models import User
from filings.tariff.models import Schedule

_S = TypeVar("_S", bound="Subject")


class Intake:
    """The tables that a subject takes, and what it has to say about a file of one."""

    _reads_last_statement = False  # from a sheet of a workbook
    # By table, rows that are being previewed beside the one in hand, and that its tie-outs take as loaded.
    _pending: Sequence[tuple[str, Sequence[Entry]]] = ()

    def __init__(self, subject: Any) -> None:
        self.subject = subject

    def tables(self) -> Mapping[str, ColumnSet]:
        return {}

    def known_names(self) -> Mapping[str, Sequence[str]]:
        """By column."""
        return {}

    def expectations(self) -> Names:
        """What the reader needs beside the names, such as the unit of each class."""
        return Names()

    def problems_in(self, table: str, entries: Sequence[Entry]) -> Iterable[Problem]:
        return ()

    def cautions_on(self, table: str, entries: Sequence[Entry]) -> Iterable[str]:
        """What looks like a slip, for the preview."""
        return ()

    def template_rows(self, table: str) -> Iterable[Sequence[object]]:
        return ()


class _NotRemoved(models.Manager[_S]):
    def get_queryset(self) -> models.QuerySet[_S]:
        return super().get_queryset().filter(removed_at=None)


class Subject(Editable):
    """Something that rates are worked out for, such as a mechanism. Each kind is a subclass."""

    intake_class = "calculations.inputs.models.Intake"

    schedule = models.ForeignKey(Schedule, models.PROTECT, related_name="+")
    name = models.CharField(max_length=100)
    kind = models.CharField(max_length=40, editable=False)
    # Renewed whenever anything that its calculations read has changed.
    stamp = models.UUIDField(default=uuid4, editable=False)
    # Set up by mistake. The row stays, since its terms and files are permanent.
    removed_at = models.DateTimeField(null=True, blank=True, editable=False)

    objects: ClassVar[_NotRemoved[Self]] = _NotRemoved()

    class Meta:
        ordering = ["schedule", "name"]
        constraints = [
            models.UniqueConstraint(
                fields=["schedule", "name"],
                condition=models.Q(removed_at=None),
                name="one_subject_per_name",
                violation_error_message="This schedule already has one of that name.",
            )
        ]

    def __str__(self) -> str:
        return self.name

    def save(self, **kwargs: Any) -> None:
        self.kind = self.kind or str(self._meta.model_name)
        super().save(**kwargs)

    def get_absolute_url(self) -> str:
        return self.specific.get_absolute_url()

    @property
    def specific(self) -> "Subject":
        subject: Subject = getattr(self, self.kind) if type(self) is Subject else self
        return subject

    @cached_property
    def intake(self) -> Intake:
        intake: Intake = import_string(self.specific.intake_class)(self.specific)
        return intake

    def page_for(self, month: date) -> str:
        """Where to go after loading that month."""
        return self.get_absolute_url()

    def dependents(self) -> Iterable["Subject"]:
        """Others whose calculations read this one's figures."""
        return ()


class Alias(models.Model):
    """Staff's own name for one of our columns, classes or components."""

    subject = models.ForeignKey(Subject, models.PROTECT, related_name="aliases")
    table = models.CharField(
        max_length=30, blank=True, help_text="Set for a heading; a name holds in every table."
    )
    column = models.CharField(max_length=30)
    theirs = models.CharField(max_length=200)
    ours = models.CharField(max_length=200)
    # The upload that it was given for, whose withdrawal forgets it: a wrong name is a reason to withdraw.
    upload = models.ForeignKey(
        "Upload", models.PROTECT, null=True, blank=True, editable=False, related_name="+"
    )

    class Meta:
        ordering = ["column", "theirs"]
        verbose_name_plural = "aliases"
        constraints = [
            models.UniqueConstraint(
                fields=["subject", "table", "column", "theirs"], name="one_meaning_per_name"
            )
        ]

    def __str__(self) -> str:
        return f"“{self.theirs}” as {self.ours}"


class UploadQuerySet(models.QuerySet["Upload"]):
    def standing(self) -> "UploadQuerySet":
        return self.filter(version__isnull=False, withdrawn_at=None)


class Upload(models.Model):
    """A file that was read without error. Its rows count once it is confirmed, which gives it a version."""

    subject = models.ForeignKey(Subject, models.PROTECT, related_name="uploads")
    table = models.CharField(max_length=30)
    name = models.CharField(max_length=255)
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")
    row_count = models.PositiveIntegerField()
    notes = models.JSONField(default=list)
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField(default=timezone.now)
    version = models.PositiveIntegerField(null=True)
    withdrawn_at = models.DateTimeField(null=True)

    objects = UploadQuerySet.as_manager()

    class Meta:
        ordering = ["-pk"]
        constraints = [
            models.UniqueConstraint(fields=["subject", "table", "version"], name="one_upload_per_version")
        ]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("upload", args=[self.pk])

    @property
    def columns(self) -> ColumnSet:
        return self.subject.intake.tables()[self.table]

    @property
    def status(self) -> str:
        if self.withdrawn_at:
            return "withdrawn" if self.version else "discarded"
        return "confirmed" if self.version else "previewed"


class InputRowQuerySet(models.QuerySet["InputRow"]):
    def entries(self) -> Iterator[tuple[str, int, Entry]]:
        """Each row's table and version, with the row as the engine takes it."""
        figures = ("month", "service_class", "label", "value", "reason")
        origin = ("upload__name", "row", "rows", "upload__file_id")
        for table, version, *row in self.values_list("upload__table", "upload__version", *figures, *origin):
            month, name, label, value, reason, *place = row
            yield table, version or 0, Entry(month, name, label, value, reason, Origin(*place))

    def current(self) -> dict[str, list[Entry]]:
        """By table, in month order. For each month and class, the latest version that covers it.

        Different files of one name are cited with their table and version.
        """
        latest: dict[tuple[str, date, str], tuple[int, list[Entry]]] = {}
        standing = self.filter(upload__version__isnull=False, upload__withdrawn_at=None)
        for table, version, entry in standing.order_by("-upload__version", "pk").entries():
            newest, entries = latest.setdefault((table, entry.month, entry.service_class), (version, []))
            if version == newest:
                entries.append(entry)
        return _by_table(latest)


def _by_table(latest: dict[tuple[str, date, str], tuple[int, list[Entry]]]) -> dict[str, list[Entry]]:
    tables: dict[str, list[Entry]] = defaultdict(list)
    files = {(rows[0].origin.file, rows[0].origin.sha256) for _, rows in latest.values()}
    namesakes = Counter(name for name, _ in files)
    for key in sorted(latest):
        version, rows = latest[key]
        if namesakes[name := rows[0].origin.file] > 1:
            cited = f"{name} [{key[0].replace('_', ' ')}, version {version}]"
            rows = [replace(each, origin=replace(each.origin, file=cited)) for each in rows]
        tables[key[0]] += rows
    return tables


class InputRow(Permanent):
    """An `Entry`. Rows of a file with one key are added up; the stored file keeps the detail."""

    upload = models.ForeignKey(Upload, models.PROTECT, related_name="rows")
    month = models.DateField()
    service_class = models.TextField(blank=True)
    label = models.TextField(blank=True)
    value = ExactField()
    reason = models.TextField(blank=True)
    row = models.PositiveIntegerField(null=True)
    rows = models.PositiveIntegerField(default=1)

    objects = InputRowQuerySet.as_manager()

    class Meta:
        ordering = ["pk"]
        indexes = [models.Index(fields=["upload", "month"])]

    def __str__(self) -> str:
        return f"{self.upload}, row {self.row}"
