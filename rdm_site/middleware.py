from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.deprecation import MiddlewareMixin

from filings.refusal import Refusal


class RefusalMiddleware(MiddlewareMixin):
    """A refusal that no form took up gets a page of its own."""

    def process_exception(self, request: HttpRequest, exception: Exception) -> HttpResponse | None:
        if isinstance(exception, Refusal):
            return render(request, "site/refused.html", {"problems": exception.problems}, status=409)
        return None
