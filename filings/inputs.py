"""Form fields that take values as a rates analyst types them."""

import re
from datetime import date
from decimal import Decimal
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.db import models
from django.forms.renderers import TemplatesSetting

_GROUPED = re.compile(r"-?[1-9]\d{0,2}(,\d{3})+(\.\d*)?")


def plausible_date(day: date) -> None:
    if not 1900 <= day.year <= 2200:
        raise ValidationError("Give a year from 1900 to 2200.")


class DayField(forms.DateField):
    widget = forms.DateInput({"type": "date"}, "%Y-%m-%d")
    default_validators = [plausible_date]


class MonthField(forms.DateField):
    widget = forms.DateInput({"type": "month", "placeholder": "2014-09"}, "%Y-%m")
    input_formats = ["%Y-%m", "%m/%Y", "%B %Y", "%b %Y"]
    default_error_messages = {"invalid": "Write the month as 2014-09 or September 2014."}
    default_validators = [plausible_date]


class FigureField(forms.DecimalField):
    """Takes 1234.5, $1,234.50 and (1,234.50)."""

    widget = forms.TextInput({"inputmode": "decimal", "class": "num"})

    def __init__(self, *, decimal_places: int = 10, **kwargs: Any) -> None:
        super().__init__(max_digits=13 + decimal_places, decimal_places=decimal_places, **kwargs)

    def to_python(self, value: Any) -> Any:
        if isinstance(value, str):
            value = re.sub(r"^\((.*)\)$", r"-\1", value.replace("$", "").strip())
            if _GROUPED.fullmatch(value):
                value = value.replace(",", "")
        return super().to_python(value)

    def prepare_value(self, value: Any) -> Any:
        return f"{value:f}" if isinstance(value, Decimal) else value


class LinesField(forms.CharField):
    """A list, typed one to a line or with commas between."""

    def prepare_value(self, value: Any) -> Any:
        return ", ".join(value) if isinstance(value, list | tuple) else value

    def clean(self, value: Any) -> Any:
        names = [name.strip() for name in re.split(r"[,;\n]", super().clean(value) or "")]
        return list(dict.fromkeys(filter(None, names)))

    def has_changed(self, initial: Any, data: Any) -> bool:
        return super().has_changed(self.prepare_value(initial), data)


def field_for(field: "models.Field[Any, Any]", **kwargs: Any) -> forms.Field | None:
    """A ModelForm's `formfield_callback`: date pickers, and text areas of a modest height."""
    if type(field) is models.DateField:
        kwargs.setdefault("form_class", DayField)
    if isinstance(field, models.TextField):
        kwargs.setdefault("widget", forms.Textarea({"rows": 4}))
    return field.formfield(**kwargs)


class ReasonForm(forms.Form):
    reason = forms.CharField(widget=forms.Textarea({"rows": 3}), max_length=2000)


class Renderer(TemplatesSetting):
    form_template_name = "forms/form.html"
    field_template_name = "forms/field.html"
