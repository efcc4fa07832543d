from django.db import models

from calculations.runs.models import Run
from filings.audit.models import Permanent
from filings.statements.models import PastStatement


class RecordedRun(Permanent):
    past = models.OneToOneField(PastStatement, models.PROTECT, primary_key=True, related_name="+")
    run = models.ForeignKey(Run, models.PROTECT, related_name="+")

    def __str__(self) -> str:
        return f"{self.past}, from run {self.run_id}"
