"""Checks for load balancers and monitors. They are open, so they name the part that fails and no more."""

import logging
import sqlite3
from collections.abc import Callable
from contextlib import closing

from celery import current_app
from django.contrib.auth.decorators import login_not_required
from django.db import Error as DatabaseError
from django.db import OperationalError, connection, transaction
from django.http import HttpRequest, JsonResponse
from django.urls import path
from django.views.decorators.cache import never_cache
from kombu.exceptions import OperationalError as BrokerError
from redis import RedisError

from filings.audit.log import take_write_lock
from filings.jobs.models import Job
from rdm_site._ailments import PARTS, ailments

logger = logging.getLogger(__name__)

Check = Callable[[], str]
_PATIENCE = 5  # seconds


def database() -> str:
    Job.objects.exists()
    return "ok"


def broker() -> str:
    with current_app.connection_for_write() as connection:
        connection.ensure_connection(max_retries=0)
    return "ok"


def jobs() -> str:
    return "overdue" if Job.objects.overdue().exists() else "ok"


def _writes() -> str:
    """Whether a change could begin now. One that is stuck stops every sign-in."""
    try:
        if connection.vendor == "postgresql":
            with transaction.atomic(), connection.cursor() as cursor:
                cursor.execute("SELECT set_config('lock_timeout', %s, true)", [f"{_PATIENCE}s"])
                take_write_lock()
        elif not connection.in_atomic_block:
            with closing(sqlite3.connect(connection.settings_dict["NAME"], timeout=_PATIENCE)) as other:
                other.execute("BEGIN IMMEDIATE")
    except (OperationalError, sqlite3.OperationalError):
        return "blocked"
    return "ok"


def _of_the_installation() -> dict[str, str]:
    try:
        return {"writes": _writes()} | dict.fromkeys(PARTS, "ok") | {x.part: x.state for x in ailments()}
    except DatabaseError:
        return {}  # the database's own check says so


def _outcome(check: Check) -> str:
    try:
        return check()
    except (DatabaseError, BrokerError, RedisError) as error:
        logger.warning("The %s check failed: %s", check.__name__, error)
        return "unavailable"


@login_not_required
@never_cache
def health(request: HttpRequest, checks: list[Check], whole: bool = False) -> JsonResponse:
    outcomes = {check.__name__: _outcome(check) for check in checks}
    if whole and outcomes["database"] == "ok":
        outcomes |= _of_the_installation()
    if all(outcome == "ok" for outcome in outcomes.values()):
        return JsonResponse({"status": "ok", **outcomes})
    return JsonResponse({"status": "unavailable", **outcomes}, status=503)


urlpatterns = [
    path("live/", health, {"checks": []}, name="health_live"),
    # Pages work, and new jobs wait safely, without the broker.
    path("", health, {"checks": [database]}, name="health"),
    path("ready/", health, {"checks": [database, broker, jobs], "whole": True}, name="health_ready"),
]
