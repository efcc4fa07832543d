"""Declared terms as columns, and stored terms to and from the engine's."""

from collections import defaultdict
from collections.abc import Iterable
from decimal import Decimal
from typing import Any

import msgspec
from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models

from calculations.engine._term import Term
from calculations.engine.rdm._declared import unit_as_written
from calculations.engine.rdm.case import DerivedRate
from filings.fields import ExactField, NamesField


def add_columns(model: type[models.Model], declared: Iterable[Term]) -> None:
    for term in declared:
        model.add_to_class(term.name, column(term))


def column(term: Term) -> "models.Field[Any, Any]":
    options: dict[str, Any] = {"verbose_name": term.label, "help_text": term.help}
    if term.default is None:
        options |= {"null": not term.required, "blank": not term.required}
    else:
        options |= {
            "default": list if term.default == () else term.default,
            "blank": term.default in ("", ()),
        }
    limits: list[Any] = [MinValueValidator(term.least)]
    if term.most is not None:
        limits.append(MaxValueValidator(term.most))
    match term.kind:
        case "choice" if isinstance(term.default, int):
            return models.PositiveSmallIntegerField(choices=term.choices, **options)
        case "choice":
            return models.CharField(max_length=20, choices=term.choices, **options)
        case "flag":
            return models.BooleanField(**options)
        case "whole":
            return models.PositiveSmallIntegerField(validators=limits, **options)
        case "number":
            return ExactField(validators=limits, **options)
        case "names":
            return NamesField(**options)
        case "amounts" | "rows":
            return models.JSONField(**options)
        case "prose":
            return models.TextField(**options)
        case _:
            return models.CharField(max_length=term.most, **options)


def for_engine(declared: Iterable[Term], stored: models.Model) -> dict[str, dict[str, Any]]:
    """By part of the engine's terms, its fields."""
    parts: dict[str, dict[str, Any]] = defaultdict(dict)
    for term in (each for each in declared if each.key):
        value = getattr(stored, term.name)
        if term.kind == "rows":
            value = derived_rates(value)
        elif term.kind == "names":
            value = tuple(value or ())
        elif term.kind == "unit":
            value = unit_as_written(value)
        elif term.kind == "number" and value is not None:
            value = Decimal(value)
        elif term.kind == "choice":
            value = str(value)
        part, name = term.place
        parts[part][name] = value
    return parts


def from_engine(declared: Iterable[Term], values: object) -> dict[str, Any]:
    found = {term.name: term.value_in(values) for term in declared if term.key}
    return {
        name: msgspec.json.decode(msgspec.json.encode(value)) if isinstance(value, tuple) else value
        for name, value in found.items()
    }


def derived_rates(rows: object) -> tuple[DerivedRate, ...]:
    try:
        rates = msgspec.convert(rows, tuple[DerivedRate, ...])
    except msgspec.ValidationError as error:
        raise ValidationError(f"These are not derived rates: {error}.") from error
    return tuple(DerivedRate(x.name, x.classes, unit_as_written(x.unit), x.decimals, x.factor) for x in rates)
