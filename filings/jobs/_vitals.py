"""When each part of the installation was last heard from, and what it said."""

from collections.abc import Sequence

from django.db import models
from django.dispatch import receiver
from django.utils import timezone

from filings.audit._signals import verified

BACKUP, BEAT, MAIL, VERIFY, WORKER = "backup", "beat", "mail", "verify", "worker"


class Vital(models.Model):
    name = models.CharField(max_length=20, primary_key=True)
    at = models.DateTimeField()
    problem = models.TextField(blank=True)

    def __str__(self) -> str:
        return self.name


def report(name: str, problem: str = "") -> None:
    """One statement and no event, so that it never queues behind a change on PostgreSQL."""
    row = Vital(name=name, at=timezone.now(), problem=problem)
    Vital.objects.bulk_create(
        [row], update_conflicts=True, unique_fields=["name"], update_fields=["at", "problem"]
    )


@receiver(verified)
def report_verification(problems: Sequence[str], **_: object) -> None:
    more = f" And {len(problems) - 1:,} more." if problems[1:] else ""
    report(VERIFY, problems[0] + more if problems else "")
