"""How each kind of value is written in JSON. Input is held to the limits of the pages' own fields."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from typing import Any

from django.db.models import Model
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from filings.inputs import FigureField, plausible_date
from filings.staff.models import User

LARGEST_ID = 2**63 - 1
LARGEST_NUMBER = 99_999  # of a revision, a statement or a supplement


@extend_schema_field({"type": "string", "format": "decimal", "pattern": r"^-?[0-9]+(\.[0-9]+)?$"})
class Figure(serializers.Field[Decimal, Any, str, Any]):
    """Written as a string. A JSON number is taken too, digit for digit."""

    least_places = 0

    def __init__(
        self, *, places: int = 10, min_value: Any = None, max_value: Any = None, **kwargs: Any
    ) -> None:
        super().__init__(**kwargs)
        self.typed = FigureField(decimal_places=places, min_value=min_value, max_value=max_value)

    def to_internal_value(self, data: Any) -> Decimal:
        if isinstance(data, bool) or not isinstance(data, str | int | Decimal):
            raise serializers.ValidationError('Give a decimal number, such as "1234.50".')
        figure: Decimal = self.typed.clean(data)
        return figure

    def to_representation(self, value: Decimal | str) -> str:
        figure = Decimal(value)
        return f"{figure:.{max(self.least_places, -int(figure.as_tuple().exponent))}f}"


class Dollars(Figure):
    least_places = 2

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(places=2, **kwargs)


class Day(serializers.DateField):
    input_formats = ["%Y-%m-%d"]

    def to_internal_value(self, value: Any) -> date:
        day = super().to_internal_value(value)
        plausible_date(day)
        return day


@extend_schema_field(
    {"type": "string", "pattern": "^(19|2[01])[0-9]{2}-(0[1-9]|1[0-2])$", "example": "2026-11"}
)
class Month(Day):
    input_formats = ["%Y-%m"]

    def to_representation(self, value: date) -> str:
        return value.isoformat()[:7]


class Names(serializers.ListField):
    child = serializers.CharField(max_length=100)

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(max_length=200, **kwargs)

    def to_internal_value(self, data: Any) -> list[str]:
        return list(dict.fromkeys(super().to_internal_value(data)))


class ByName(serializers.DictField):
    def to_internal_value(self, data: Any) -> dict[str, Any]:
        values = super().to_internal_value(data)
        for name in values:
            serializers.CharField(max_length=100).run_validation(name)
        return values


class ByGroup(ByName):
    """A figure for each group. It is stored as text, which JSON keeps exactly."""

    def to_internal_value(self, data: Any) -> dict[str, str]:
        return {name: f"{value:f}" for name, value in super().to_internal_value(data).items()}


class Id(serializers.PrimaryKeyRelatedField[Any]):
    def to_internal_value(self, data: Any) -> Model:
        number = serializers.IntegerField(min_value=1, max_value=LARGEST_ID).run_validation(data)
        found: Model = super().to_internal_value(number)
        return found


@extend_schema_field(str)
class Username(serializers.Field[User, Any, str, Any]):
    def __init__(self, **kwargs: Any) -> None:
        super().__init__(read_only=True, **kwargs)

    def to_representation(self, value: User) -> str:
        return value.username


class Word(serializers.ChoiceField):
    """A choice whose words in JSON are not the values in the code."""

    def __init__(self, meanings: Mapping[str, Any], **kwargs: Any) -> None:
        super().__init__(list(meanings), **kwargs)
        self.meanings = meanings

    def to_internal_value(self, data: Any) -> Any:
        return self.meanings[super().to_internal_value(data)]

    def to_representation(self, value: Any) -> str:
        return next(word for word, meaning in self.meanings.items() if meaning == value)
