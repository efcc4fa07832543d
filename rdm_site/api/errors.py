"""The one shape of every error."""

from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

from django.conf import settings
from django.core.exceptions import RequestDataTooBig, SuspiciousOperation
from rest_framework import exceptions, views
from rest_framework.response import Response
from rest_framework.settings import api_settings

from calculations.intake.limits import MEGABYTE
from filings.refusal import Problem, Refusal

CODES = {
    400: "invalid",
    401: "not_authenticated",
    403: "forbidden",
    404: "not_found",
    405: "method_not_allowed",
    413: "too_large",
    415: "unsupported_media_type",
    422: "refused",
    500: "fault",
    503: "unavailable",
}
_MOST_PROBLEMS = 200


def described(problem: Problem, field: str = "") -> dict[str, Any]:
    return asdict(problem) | {"file": problem.file or None, "field": field or None}


def error_body(status: int, *problems: Problem) -> dict[str, Any]:
    return {"code": CODES[status], "problems": list(map(described, problems))}


def answer(error: Exception, context: dict[str, Any]) -> Response | None:
    """Django REST framework's exception handler."""
    if isinstance(error, Refusal):
        return Response(error_body(422, *error.problems), 422)
    if isinstance(error, RequestDataTooBig):
        limit = settings.DATA_UPLOAD_MAX_MEMORY_SIZE // MEGABYTE
        return Response(error_body(413, Problem(f"The body is over {limit} MB. Upload a file instead.")), 413)
    if isinstance(error, SuspiciousOperation):
        error = exceptions.ParseError(str(error))
    if response := views.exception_handler(error, context):
        detail = response.data if isinstance(error, exceptions.ValidationError) else response.data["detail"]
        response.data = error_body(response.status_code) | {"problems": list(_flat(detail))[:_MOST_PROBLEMS]}
    return response


def _flat(detail: Any, field: str = "") -> Iterator[dict[str, Any]]:
    """A field inside others is named as `rates.0.unit`."""
    if not isinstance(detail, dict | list):
        yield described(Problem(str(detail)), field)
        return
    for key, inner in detail.items() if isinstance(detail, dict) else enumerate(detail):
        is_own = key == api_settings.NON_FIELD_ERRORS_KEY or (
            isinstance(detail, list) and isinstance(inner, str)
        )
        yield from _flat(inner, field if is_own else f"{field}.{key}".removeprefix("."))
