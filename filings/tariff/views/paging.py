"""Pages of a list that is never counted, since counting is what would grow with the register."""

from dataclasses import dataclass
from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest


@dataclass(frozen=True)
class Stretch:
    rows: list[Any]
    previous: int | None
    next: int | None


def stretch(request: HttpRequest, rows: QuerySet[Any, Any], size: int = 50) -> Stretch:
    asked = request.GET.get("page", "")[:6]
    number = max(int(asked), 1) if asked.isdecimal() else 1
    found = list(rows[(number - 1) * size : number * size + 1])
    return Stretch(found[:size], number - 1 or None, number + 1 if len(found) > size else None)
