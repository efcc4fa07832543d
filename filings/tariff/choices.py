from typing import Any

from django import forms

from filings.tariff.models import Schedule


class PlainSelect(forms.Select):
    template_name = "forms/plain_select.html"


class ScheduleField(forms.ModelChoiceField[Schedule]):
    """A choice of schedule that names the company too."""

    widget = PlainSelect

    def __init__(self, queryset: Any = None, **kwargs: Any) -> None:
        super().__init__(Schedule.objects.select_related("company"), **kwargs)

    def label_from_instance(self, obj: Schedule) -> str:
        return f"{obj}, {obj.company}"
