"""What a filing of leaves must say about itself."""

from django.core.validators import MinValueValidator
from django.db import models

from filings.fields import DollarsField
from filings.formats import dollars
from filings.workflow.models.filing import Filing


class Change(models.Model):
    """One change that a filing makes to the leaves, and why (16 NYCRR 720-2.2)."""

    filing = models.ForeignKey(Filing, models.PROTECT, related_name="changes", editable=False)
    what = models.TextField("change", max_length=2000)
    reason = models.TextField(max_length=2000)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.what} Reason: {self.reason}"


class ClassEffect(models.Model):
    """What a filing does to the bills of one class whose rates change (16 NYCRR 720-2.2)."""

    filing = models.ForeignKey(Filing, models.PROTECT, related_name="effects", editable=False)
    service_class = models.CharField("class", max_length=60)
    bills_increased = models.PositiveIntegerField()
    bills_decreased = models.PositiveIntegerField()
    bills_unaffected = models.PositiveIntegerField()
    revenue_increase = DollarsField("gross revenue increase", validators=[MinValueValidator(0)])
    revenue_decrease = DollarsField("gross revenue decrease", validators=[MinValueValidator(0)])

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return (
            f"Bills increased {self.bills_increased:,}, decreased {self.bills_decreased:,}, "
            f"unaffected {self.bills_unaffected:,}; revenue up {dollars(self.revenue_increase)}, "
            f"down {dollars(self.revenue_decrease)}"
        )
