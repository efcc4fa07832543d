from datetime import date

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator
from django.db import models
from django.urls import reverse

from filings._notice_basis import NoticeBasisColumn
from filings.audit.models import Editable, Permanent, StoredFile
from filings.jobs.models import Job
from filings.notice.periods import MOST_NOTICE_DAYS
from filings.staff.models import User
from filings.tariff.models import Schedule, case_number
from filings.workflow.models import Filing

MOST_YEARS = 5
ORDER = ("order_case", "order_date", "order_notice_days", "order_notice_basis", "after_hearings")


class RateCase(Editable):
    """An order, the leaves whose rates it sets, and the dates on which its rate years begin."""

    class Layout(models.TextChoices):
        FILINGS = "filings", "A filing for each year, each superseding the one before"
        COLUMNS = "columns", "One filing, with a date column for each year on the leaves"

    schedule = models.ForeignKey(Schedule, models.PROTECT, related_name="rate_cases")
    title = models.CharField(max_length=150)
    order_case = models.CharField("case number", max_length=20, validators=[case_number])
    order_date = models.DateField("date of the order")
    order_notice_days = models.PositiveSmallIntegerField(
        "days of notice that it allows",
        null=True,
        blank=True,
        validators=[MaxValueValidator(MOST_NOTICE_DAYS)],
        help_text="Leave empty unless the order changes the notice period.",
    )
    order_notice_basis = NoticeBasisColumn()
    after_hearings = models.BooleanField("the order was made after hearings", default=False)
    years = models.JSONField("rate years", default=list)
    layout = models.CharField("keep the years as", max_length=10, choices=Layout, default=Layout.FILINGS)
    leaves = models.JSONField(default=list)
    started_by = models.ForeignKey(User, models.PROTECT, related_name="+", editable=False)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.title

    def get_absolute_url(self) -> str:
        return reverse("rate_case", args=[self.pk])

    def clean(self) -> None:
        if self.years != sorted(set(self.years)):
            raise ValidationError("Each rate year must begin after the one before it.")
        if self.order_case and self.order_date:
            Filing(**self.order).clean()

    @property
    def days(self) -> list[date]:
        return [date.fromisoformat(each) for each in self.years]

    @property
    def order(self) -> dict[str, object]:
        return {name: getattr(self, name) for name in ORDER}

    def standing(self) -> list["CaseFiling"]:
        """Its filings that have not been abandoned, from the first year to the last."""
        found = self.filings.filter(filing__abandoned_at=None).order_by("pk")
        return list(found.prefetch_related(models.Prefetch("filing", Filing.objects.with_status())))


class CaseFiling(Permanent):
    """A filing that a workbook made."""

    case = models.ForeignKey(RateCase, models.PROTECT, related_name="filings")
    filing = models.OneToOneField(Filing, models.PROTECT, related_name="of_rate_case")
    workbook = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")
    workbook_name = models.TextField()
    job = models.ForeignKey(Job, models.PROTECT, related_name="+")
    # For each of its rate years by date, and each leaf, the names of the rates that were marked "same".
    kept = models.JSONField()

    def __str__(self) -> str:
        return str(self.filing)

    @property
    def days(self) -> list[date]:
        return sorted(map(date.fromisoformat, self.kept))
