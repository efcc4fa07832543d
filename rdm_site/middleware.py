from django.conf import settings
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.utils.deprecation import MiddlewareMixin

from calculations.intake.limits import MEGABYTE
from filings.refusal import Problem, Refusal
from rdm_site.api.errors import error_body


class RefusalMiddleware(MiddlewareMixin):
    """A refusal that no form took up gets a page of its own."""

    def process_exception(self, request: HttpRequest, exception: Exception) -> HttpResponse | None:
        if isinstance(exception, Refusal):
            return render(request, "site/refused.html", {"problems": exception.problems}, status=409)
        return None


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
