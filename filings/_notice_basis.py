"""Whether days of notice are calendar or business days, as a column and on a form."""

from typing import Any

from django import forms
from django.db import models

from filings.notice._counting import BASES, CALENDAR

_LABEL = "notice is counted in"


class NoticeBasisField(forms.TypedChoiceField):
    def __init__(self) -> None:
        super().__init__(label=_LABEL.capitalize(), choices=BASES, required=False, empty_value=CALENDAR)


class NoticeBasisColumn(models.CharField[str, str]):
    def __init__(self, **options: Any) -> None:
        usual: dict[str, Any] = {
            "verbose_name": _LABEL,
            "max_length": 10,
            "choices": BASES,
            "default": CALENDAR,
        }
        super().__init__(**usual | options)

    def deconstruct(self) -> Any:
        name, _, args, options = super().deconstruct()
        return name, "django.db.models.CharField", args, options

    def formfield(self, *args: Any, **kwargs: Any) -> forms.Field:
        return NoticeBasisField()
