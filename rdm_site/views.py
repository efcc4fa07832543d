from typing import Any

from django.http import HttpRequest

from filings.tariff.models import Company


def installation(request: HttpRequest) -> dict[str, Any]:
    """A context processor."""
    return {"has_invented_data": Company.objects.filter(is_invented=True).exists}
