from django.conf import settings
from django.db import models


class SetUp(models.Model):
    """One person's answers so far. They count for nothing, and go once the mechanism is created."""

    by = models.OneToOneField(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    name = models.CharField(max_length=255)
    content = models.BinaryField()
    recipes = models.JSONField(default=dict)  # by each table's key
    # A `survey.Found`, as text: PostgreSQL would sort its classes out of the workbook's order.
    found = models.JSONField(default=dict)
    answers = models.JSONField(default=dict)  # by step, as they were typed

    def __str__(self) -> str:
        return f"Set-up from {self.name}"
