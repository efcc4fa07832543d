"""Logs that a machine can read: one JSON object a line."""

import json
import logging
import re
import time
from collections.abc import Callable
from datetime import UTC, datetime

from django.http import HttpRequest, HttpResponseBase

logger = logging.getLogger(__name__)

# Named, since libraries attach whole requests and task arguments to their records.
_EXTRAS = ("method", "path", "status", "milliseconds", "user", "address", "job", "attempt")
_FEED = re.compile(r"(?<=/calendar/feed/)[\w-]+")


class _WithoutTokens(logging.Filter):
    """A calendar's address is its password, and Django quotes the path of any request that fails."""

    def filter(self, record: logging.LogRecord) -> bool:
        if _FEED.search(message := record.getMessage()):
            record.msg, record.args = _FEED.sub("<token>", message), ()
        if isinstance(path := getattr(record, "path", None), str):
            record.path = _FEED.sub("<token>", path)
        return True


class JsonFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        entry = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname,
            "logger": record.name,
            "message": record.getMessage(),
            **{name: getattr(record, name) for name in _EXTRAS if hasattr(record, name)},
        }
        if record.exc_info:
            entry["exception"] = self.formatException(record.exc_info)
        return json.dumps(entry, default=str)


class RequestLogMiddleware:
    def __init__(self, get_response: Callable[[HttpRequest], HttpResponseBase]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponseBase:
        started = time.monotonic()
        response = self.get_response(request)
        if logger.isEnabledFor(logging.INFO) and not request.path.startswith("/health/"):
            # Secrets travel in queries and in a route's token, so neither is written.
            match = request.resolver_match
            entry = {
                "method": request.method,
                "path": f"/{match.route}" if match and "token" in match.kwargs else request.path,
                "status": response.status_code,
                "milliseconds": round((time.monotonic() - started) * 1000),
                "user": getattr(getattr(request, "user", None), "username", ""),
                "address": request.META.get("REMOTE_ADDR"),
            }
            logger.info("%(method)s %(path)r %(status)s", entry, extra=entry)
        return response
