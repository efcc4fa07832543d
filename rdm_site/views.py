from functools import cache
from typing import Any

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.views.decorators.csrf import requires_csrf_token
from django.views.defaults import server_error

from filings.refusal import Problem
from filings.tariff.models import Company
from rdm_site._ailments import ailments
from rdm_site.api.errors import error_body


def installation(request: HttpRequest) -> dict[str, Any]:
    """A context processor."""
    return {
        "has_invented_data": cache(Company.objects.filter(is_invented=True).exists),
        "ailments": lambda: list(ailments()),  # asked for on an administrator's pages alone
    }


@requires_csrf_token
def _server_error(request: HttpRequest) -> HttpResponse:
    """A program is answered in the shape of every other error."""
    if request.path.startswith("/api/v"):
        problem = Problem("A fault stopped this, and nothing was stored. The server's log has the details.")
        return JsonResponse(error_body(500, problem), status=500)
    return server_error(request)
