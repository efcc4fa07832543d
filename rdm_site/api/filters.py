"""Filters that refuse what they do not understand. A misspelt one would otherwise give everything."""

from typing import Any

import django_filters
from django import forms
from django_filters.rest_framework import DjangoFilterBackend, FilterSet
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema_field
from rest_framework.exceptions import ValidationError

from filings.inputs import DayField, MonthField
from rdm_site.api.fields import LARGEST_ID

PAGING = ("page", "page_size")


def number(field: str | None = None, lookup: str = "exact", **options: Any) -> Any:
    bounds = {"min_value": 0, "max_value": LARGEST_ID}
    return _typed(forms.IntegerField, OpenApiTypes.INT, field, lookup, **bounds, **options)


def day(field: str | None = None, lookup: str = "exact", **options: Any) -> Any:
    return _typed(DayField, OpenApiTypes.DATE, field, lookup, input_formats=["%Y-%m-%d"], **options)


def month(field: str | None = None, lookup: str = "exact", **options: Any) -> Any:
    return _typed(MonthField, OpenApiTypes.STR, field, lookup, help_text="Such as 2026-11.", **options)


def text(field: str | None = None, lookup: str = "exact", **options: Any) -> Any:
    return _typed(forms.CharField, OpenApiTypes.STR, field, lookup, max_length=300, **options)


def choice(values: Any, field: str | None = None, **options: Any) -> Any:
    found = django_filters.ChoiceFilter(field, choices=[(each, each) for each in values], **options)
    return extend_schema_field({"type": "string", "enum": list(values)})(found)


def _typed(form_field: type[forms.Field], kind: OpenApiTypes, *args: Any, **options: Any) -> Any:
    found = django_filters.Filter(*args, **options)
    found.field_class = form_field
    return extend_schema_field(kind)(found)


def by(**filters: Any) -> Any:
    """A view's `filterset_class`."""
    return type("Filters", (FilterSet,), filters)


class Backend(DjangoFilterBackend):  # type: ignore[misc]
    def filter_queryset(self, request: Any, queryset: Any, view: Any) -> Any:
        known = {*PAGING, *view.filterset_class.base_filters}
        if unknown := [name for name in request.query_params if name not in known]:
            raise ValidationError(dict.fromkeys(unknown, "There is no such filter."))
        return super().filter_queryset(request, queryset, view)
