"""What staff state for the tie-outs: thresholds, and figures from the order and the general ledger."""

from decimal import Decimal

from django.db import models

from filings.audit.models import Editable

TYPICAL_USAGE, ORDER, OPENING = "typical_usage", "order:", "opening:"  # the last two are followed by a name


class TieOutFigures(Editable):
    """None of them changes a rate."""

    subject = models.ForeignKey("inputs.Subject", models.PROTECT, related_name="tie_out_figures")
    first = models.DateField(null=True, blank=True)  # of a rate year or period; none for the thresholds
    figures = models.JSONField(default=dict, blank=True)  # as text, by name

    class Meta:
        verbose_name = "tie-out figures"
        verbose_name_plural = "tie-out figures"
        constraints = [
            models.UniqueConstraint(fields=["subject", "first"], name="one_set_of_figures_a_year"),
            models.UniqueConstraint(
                fields=["subject"],
                condition=models.Q(first=None),
                name="one_set_of_thresholds",
                violation_error_message="Someone else has just set these. Reload the page.",
            ),
        ]

    def __str__(self) -> str:
        return f"for the year from {self.first:%B %Y}" if self.first else "and thresholds"

    def named(self, prefix: str = "") -> dict[str, Decimal]:
        return {
            key.removeprefix(prefix): Decimal(x) for key, x in self.figures.items() if key.startswith(prefix)
        }
