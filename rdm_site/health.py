"""Checks for load balancers and monitors. They are open, so they name the part that fails and no more."""

import logging
from collections.abc import Callable

from celery import current_app
from django.contrib.auth.decorators import login_not_required
from django.db import Error as DatabaseError
from django.http import HttpRequest, JsonResponse
from django.urls import path
from django.views.decorators.cache import never_cache
from kombu.exceptions import OperationalError as BrokerError
from redis import RedisError

from filings.jobs.models import Job

logger = logging.getLogger(__name__)

Check = Callable[[], str]


def database() -> str:
    Job.objects.exists()
    return "ok"


def broker() -> str:
    with current_app.connection_for_write() as connection:
        connection.ensure_connection(max_retries=0)
    return "ok"


def jobs() -> str:
    return "overdue" if Job.objects.overdue().exists() else "ok"


def _outcome(check: Check) -> str:
    try:
        return check()
    except (DatabaseError, BrokerError, RedisError) as error:
        logger.warning("The %s check failed: %s", check.__name__, error)
        return "unavailable"


@login_not_required
@never_cache
def health(request: HttpRequest, checks: list[Check]) -> JsonResponse:
    outcomes = {check.__name__: _outcome(check) for check in checks}
    if all(outcome == "ok" for outcome in outcomes.values()):
        return JsonResponse({"status": "ok", **outcomes})
    return JsonResponse({"status": "unavailable", **outcomes}, status=503)


urlpatterns = [
    path("live/", health, {"checks": []}, name="health_live"),
    # Pages work, and new jobs wait safely, without the broker.
    path("", health, {"checks": [database]}, name="health"),
    path("ready/", health, {"checks": [database, broker, jobs]}, name="health_ready"),
]
