import logging

from django.conf import settings
from django.db import OperationalError
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.template.loader import render_to_string
from django.utils.deprecation import MiddlewareMixin

from calculations.intake.limits import MEGABYTE
from filings.refusal import Problem, Refusal
from rdm_site._ailments import full_disk
from rdm_site.api.errors import error_body

logger = logging.getLogger(__name__)


class RefusalMiddleware(MiddlewareMixin):
    """A refusal that no form took up gets a page of its own."""

    def process_exception(self, request: HttpRequest, exception: Exception) -> HttpResponse | None:
        if isinstance(exception, Refusal):
            return render(request, "site/refused.html", {"problems": exception.problems}, status=409)
        if isinstance(exception, OperationalError):
            logger.error("The database could not be used", exc_info=exception)
            return _unavailable(request)
        return None


def _unavailable(request: HttpRequest) -> HttpResponse:
    """Made without the request, since a page's frame reads the database."""
    cause = "The server's disk is full." if full_disk() else "The database is busy, full or out of reach."
    problem = f"{cause} Nothing was stored. Try again in a minute, and then tell an administrator."
    if request.path.startswith("/api/v"):
        return JsonResponse(error_body(503, Problem(problem)), status=503, headers={"Retry-After": "60"})
    return HttpResponse(render_to_string("site/refused.html", {"problems": [problem]}), status=503)


class UploadLimitMiddleware(MiddlewareMixin):
    """Refuses an oversized request before anything parses it."""

    def process_request(self, request: HttpRequest) -> HttpResponse | None:
        length, limit = str(request.META.get("CONTENT_LENGTH", "")), settings.RDM_MAX_UPLOAD_MB
        megabytes = int(length) // MEGABYTE if length.isdecimal() else 0  # rounding down allows for the form
        if megabytes <= limit:
            return None
        problem = (
            f"This upload is {megabytes:,} MB, and the limit is {limit:,} MB. Nothing was stored. "
            "Send it in parts, or ask an administrator to raise RDM_MAX_UPLOAD_MB."
        )
        if request.get_preferred_type(["application/json", "text/html"]) == "text/html":
            return render(request, "site/refused.html", {"problems": [problem]}, status=413)
        return JsonResponse(error_body(413, Problem(problem)), status=413)
