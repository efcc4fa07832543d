"""What is wrong with the installation, for the health check and for the administrators' banner."""

import shutil
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta

from django.conf import settings
from django.db.models import Value
from django.utils import formats, timezone

from calculations.intake.limits import MEGABYTE
from filings.audit.models import Event
from filings.jobs._vitals import BACKUP, BEAT, MAIL, VERIFY, WORKER, Vital

PARTS = ("beat", "worker", "disk", "mail", "backup", "verify")
LEAST_FREE = 100 * MEGABYTE
SERVING_SINCE: list[datetime] = []  # from when a worker is expected: a server adds its start
_BEGUN = "begun"
_MAIL_MATTERS_FOR = timedelta(days=3)


@dataclass(frozen=True)
class Ailment:
    part: str
    state: str  # a word that anyone may see
    words: str


def ailments() -> Iterator[Ailment]:
    serving_since = min(SERVING_SINCE, default=None)
    now, heard = timezone.now(), _heard()
    silence = timedelta(seconds=3 * settings.RDM_JOB_LEASE_SECONDS)
    for name, called in ((BEAT, "Celery beat"), (WORKER, "Every worker")) if serving_since else ():
        last_heard = heard[name].at if name in heard else None
        if now - max(filter(None, (serving_since, last_heard))) > silence:
            yield Ailment(name, "silent", f"{called} is silent, so jobs, reminders or mail are waiting.")
            break  # without beat, the workers are sent nothing to answer
    if words := full_disk():
        yield Ailment("disk", "full", words)
    if (mail := heard.get(MAIL)) and mail.problem and now - mail.at < _MAIL_MATTERS_FOR:
        yield Ailment(MAIL, "refused", mail.problem)
    if days := settings.RDM_BACKUP_DAYS:
        last = heard[BACKUP].at if BACKUP in heard else None
        since = last or (heard[_BEGUN].at if _BEGUN in heard else now)
        if now - since > timedelta(days=days):
            when = f"The last backup was on {_shown(last)}." if last else "No backup has been made."
            yield Ailment(BACKUP, "old", f"{when} Run rdm backup, every day.")
    if (checked := heard.get(VERIFY)) and checked.problem:
        yield Ailment(VERIFY, "failed", f"rdm verify failed on {_shown(checked.at)}. {checked.problem}")


def _heard() -> dict[str, Vital]:
    """With the log's first event, in the one query that every page of an administrator pays for."""
    begun = Event.objects.filter(number=1).order_by().values_list(Value(_BEGUN), "at", Value(""))
    rows = Vital.objects.values_list("name", "at", "problem").union(begun)
    return {name: Vital(name=name, at=at, problem=problem) for name, at, problem in rows}


def full_disk() -> str:
    for folder in dict.fromkeys((str(settings.RDM_DATA_DIR), tempfile.gettempdir())):
        if (free := shutil.disk_usage(folder).free) < LEAST_FREE:
            return f"The disk of {folder} is full: {free // MEGABYTE} MB is left."
    return ""


def _shown(at: datetime) -> str:
    return formats.date_format(timezone.localtime(at))
