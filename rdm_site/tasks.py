"""What beat does to keep watch."""

from datetime import timedelta
from typing import Any

from celery import shared_task, signals
from django.db import DatabaseError, connection
from django.utils import timezone

from filings.audit.verification import verify
from filings.jobs import _vitals

_VERIFY_EVERY = timedelta(days=1)


@shared_task(name="rdm_site.pulse")
def _pulse() -> None:
    _vitals.report(_vitals.WORKER)


@signals.before_task_publish.connect(sender="rdm_site.pulse")
def _beat_is_alive(**_: Any) -> None:
    """This runs in beat's own process, so that silent workers are told from a silent beat."""
    try:
        _vitals.report(_vitals.BEAT)
    except DatabaseError:
        pass  # which the health check finds for itself
    finally:
        connection.close()


@shared_task(name="rdm_site.verify")
def _verify_when_due() -> None:
    if not _vitals.Vital.objects.filter(name=_vitals.VERIFY, at__gt=timezone.now() - _VERIFY_EVERY).exists():
        _vitals.report_verification(verify().problems)
