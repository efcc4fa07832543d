from datetime import date

from django.db import models

from filings.audit.models import StoredFile
from filings.formats import long_date
from filings.notice import newspapers
from filings.tariff.models import case_number
from filings.workflow.models import Filing
from filings.workflow.models.remarks import Signed


def leaves_take_effect(filing: Filing) -> date:
    """The day that newspaper deadlines count from. It follows a suspension."""
    return filing.first_start(filing.leaves)


class CountyNotice(models.Model):
    """The four notices in one county, as booked or as they appeared."""

    filing = models.ForeignKey(Filing, models.PROTECT, related_name="county_notices", editable=False)
    county = models.CharField(max_length=60)
    newspaper = models.CharField(max_length=120)
    first = models.DateField(null=True, blank=True)
    second = models.DateField(null=True, blank=True)
    third = models.DateField(null=True, blank=True)
    fourth = models.DateField(null=True, blank=True)

    class Meta:
        ordering = ["county"]

    def __str__(self) -> str:
        return f"{self.county}, {self.newspaper}: {', '.join(map(str, self.days)) or 'no dates'}"

    @property
    def days(self) -> list[date]:
        return sorted(day for day in (self.first, self.second, self.third, self.fourth) if day)

    @property
    def shortfall(self) -> str:
        return newspapers.shortfall(self.days, leaves_take_effect(self.filing))


class Waiver(Signed):
    filing = models.OneToOneField(Filing, models.PROTECT, related_name="waiver")
    case = models.CharField("case number", max_length=20, validators=[case_number])
    order_date = models.DateField("date of the order")

    def __str__(self) -> str:
        return f"Waived by order in Case {self.case}, dated {long_date(self.order_date)}"


class Proof(Signed):
    """The proof of publication, as it was filed with the Commission."""

    filing = models.OneToOneField(Filing, models.PROTECT, related_name="proof")
    filed_on = models.DateField("date filed")
    name = models.CharField(max_length=200)
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")
    shortfalls = models.TextField(blank=True)
    reason = models.TextField(blank=True)

    def __str__(self) -> str:
        return f"Proof of publication filed on {long_date(self.filed_on)}"
