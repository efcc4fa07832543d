from datetime import timedelta

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone

from filings.jobs import _vitals  # noqa: F401 - Django finds an app's models here

LONGEST_WAIT = timedelta(minutes=5)


class JobQuerySet(models.QuerySet["Job"]):
    def claimable(self) -> "JobQuerySet":
        """Waiting, or held by a worker that has stopped reporting."""
        silent_since = timezone.now() - timedelta(seconds=settings.RDM_JOB_LEASE_SECONDS)
        abandoned = models.Q(status=Job.Status.RUNNING, heartbeat_at__lt=silent_since)
        return self.filter(models.Q(status=Job.Status.QUEUED) | abandoned)

    def overdue(self) -> "JobQuerySet":
        """Should have been taken up by now: the workers are stopped, or too few."""
        return self.claimable().filter(queued_at__lt=timezone.now() - LONGEST_WAIT)


class Job(models.Model):
    """The row is the record of the work. The broker's message is only a nudge, and may be lost or doubled."""

    class Status(models.TextChoices):
        QUEUED = "queued"
        RUNNING = "running"
        DONE = "done"
        FAILED = "failed"

    task = models.CharField(max_length=200)
    title = models.TextField()
    arguments = models.JSONField(default=dict)
    started_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    status = models.CharField(max_length=10, choices=Status, default=Status.QUEUED, db_index=True)
    attempt = models.PositiveSmallIntegerField(default=0)
    percent = models.PositiveSmallIntegerField(default=0)
    step = models.TextField(default="Waiting for a worker")
    problems = models.JSONField(default=list)
    back_url = models.TextField(default="/")
    result_url = models.TextField(blank=True)
    queued_at = models.DateTimeField(default=timezone.now)
    heartbeat_at = models.DateTimeField(null=True)
    finished_at = models.DateTimeField(null=True)

    objects = JobQuerySet.as_manager()

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.title

    def get_absolute_url(self) -> str:
        return reverse("job", args=[self.pk])

    @property
    def is_finished(self) -> bool:
        return self.finished_at is not None
