"""Model fields that keep numbers exact. SQLite would keep a DecimalField as a float."""

from decimal import Decimal, InvalidOperation
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models

from filings.inputs import FigureField, LinesField, MonthField

PERCENT = [MinValueValidator(Decimal(0)), MaxValueValidator(Decimal(100))]
NOT_NEGATIVE = [MinValueValidator(Decimal(0))]


class ExactField(models.Field[Any, Any]):
    """A Decimal kept as text, trailing zeros and all. Compare and add in Python, not in SQL."""

    empty_strings_allowed = False
    places = 10

    def get_internal_type(self) -> str:
        return "TextField"

    def to_python(self, value: Any) -> Decimal | None:
        if value is None:
            return None
        if isinstance(value, float):
            raise TypeError("Money and rates are never floats.")
        try:
            number = Decimal(value)
        except InvalidOperation:
            number = Decimal("NaN")
        if not number.is_finite():
            raise ValidationError(f"{value} is not a number.")
        return number

    def from_db_value(self, value: Any, *_: Any) -> Decimal | None:
        return None if value is None else Decimal(value)

    def get_prep_value(self, value: Any) -> Any:
        number = self.to_python(value)
        return None if number is None else f"{number:f}"

    def formfield(self, *args: Any, **kwargs: Any) -> forms.Field | None:
        return super().formfield(**{"form_class": FigureField, "decimal_places": self.places, **kwargs})


class DollarsField(ExactField):
    """Dollars, kept as whole cents."""

    places = 2

    def get_internal_type(self) -> str:
        return "BigIntegerField"

    def to_python(self, value: Any) -> Decimal | None:
        number = super().to_python(value)
        if number is not None and number.scaleb(2) != number.scaleb(2).to_integral_value():
            raise ValidationError(f"{number} is not a whole number of cents.")
        if number is not None and abs(number) >= 10**13:
            raise ValidationError(f"{number:,f} is too large to be an amount in dollars.")
        return number

    def from_db_value(self, value: Any, *_: Any) -> Decimal | None:
        return None if value is None else Decimal(value).scaleb(-2)

    def get_prep_value(self, value: Any) -> Any:
        number = self.to_python(value)
        return None if number is None else int(number.scaleb(2))


class MonthColumn(models.DateField[Any, Any]):
    """A month, kept as its first day."""

    def validate(self, value: Any, model_instance: models.Model | None) -> None:
        super().validate(value, model_instance)
        if value and value.day != 1:
            raise ValidationError("A month is given by its first day.")

    def formfield(self, *args: Any, **kwargs: Any) -> forms.Field | None:
        return super().formfield(**{"form_class": MonthField, **kwargs})


class NamesField(models.JSONField):
    """An ordered list of names."""

    def validate(self, value: Any, model_instance: models.Model | None) -> None:
        super().validate(value, model_instance)
        if not isinstance(value, list) or not all(isinstance(name, str) and name for name in value):
            raise ValidationError("Give a list of names.")

    def formfield(self, *args: Any, **kwargs: Any) -> forms.Field | None:
        return models.Field.formfield(self, **{"form_class": LinesField, **kwargs})
