from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from filings.pages import Request
from filings.tariff.models import Company
from filings.workflow.models import Filing, commission_calendar


def home(request: Request) -> HttpResponse:
    calendar = commission_calendar()
    rows = [(filing, filing.file_by(calendar)) for filing in Filing.objects.unfiled().with_status()]
    return render(request, "site/home.html", {"rows": sorted(rows, key=lambda row: row[1])})


def installation(request: HttpRequest) -> dict[str, Any]:
    """A context processor."""
    return {"has_invented_data": Company.objects.filter(is_invented=True).exists}
