"""What every serializer is built on. None of them saves anything: the services do."""

from collections.abc import Mapping
from typing import Any

from django.db import models
from rest_framework import serializers

from filings.fields import DollarsField, ExactField, MonthColumn, NamesField
from rdm_site.api import fields
from rdm_site.api.errors import CODES

# SQLite would take more, and then its backup could not be restored on PostgreSQL.
_LARGEST = {models.PositiveSmallIntegerField: 2**15 - 1, models.PositiveIntegerField: 2**31 - 1}


class Shape(serializers.Serializer[Any]):
    def to_internal_value(self, data: Any) -> Any:
        """A misspelt key is refused, or its figure would be lost. One that is only read is passed over."""
        unknown = [key for key in data if key not in self.fields] if isinstance(data, Mapping) else []
        errors: dict[str, Any] = {key: ["There is no such key."] for key in unknown}
        try:
            values = super().to_internal_value(data)
        except serializers.ValidationError as error:
            raise serializers.ValidationError(errors | serializers.as_serializer_error(error)) from None
        if errors:
            raise serializers.ValidationError(errors)
        return values


class ModelShape(Shape, serializers.ModelSerializer[Any]):
    """`Meta.renamed` maps a key to the model's name for it."""

    serializer_related_field = fields.Id
    serializer_field_mapping = {
        **serializers.ModelSerializer.serializer_field_mapping,
        models.DateField: fields.Day,
        MonthColumn: fields.Month,
        ExactField: fields.Figure,
        DollarsField: fields.Dollars,
        NamesField: fields.Names,
    }

    def get_extra_kwargs(self) -> dict[str, Any]:
        extra = super().get_extra_kwargs()
        for key, source in getattr(self.Meta, "renamed", {}).items():
            extra.setdefault(key, {})["source"] = source
        return extra

    def build_standard_field(self, field_name: str, model_field: Any) -> Any:
        field_class, options = super().build_standard_field(field_name, model_field)
        if isinstance(model_field, NamesField):
            for name in ("encoder", "decoder", "help_text"):  # its help is about typing commas
                options.pop(name, None)
        if "max_value" in options and type(model_field) in _LARGEST:
            options["max_value"] = min(options["max_value"], _LARGEST[type(model_field)])
        # What must be unique is for the service to say, under its lock.
        options["validators"] = [
            each for each in options.get("validators", []) if not getattr(each, "requires_context", False)
        ]
        return field_class, options

    def get_uniqueness_extra_kwargs(self, field_names: Any, declared_fields: Any, extra_kwargs: Any) -> Any:
        return extra_kwargs, {}

    def get_validators(self) -> list[Any]:
        return []


class RecordShape(ModelShape):
    """For an `Editable`. `Meta.fixed` names the keys that are given once and never change."""

    edition = serializers.IntegerField(
        required=False, help_text="Send back the one that you read. A change to an older edition is refused."
    )

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if self.instance is None:
            return attrs | {"edition": 0}
        errors = {} if "edition" in attrs else {"edition": "Give the edition that you read."}
        for key in getattr(self.Meta, "fixed", ()):
            name = str(self.fields[key].source)
            if name in attrs and attrs[name] != getattr(self.instance, name):
                errors[key] = "This cannot be changed."
        if errors:
            raise serializers.ValidationError(errors)
        return attrs


class ReasonSerializer(Shape):
    reason = serializers.CharField(max_length=2000)


class ProblemSerializer(Shape):
    cause = serializers.CharField()
    field = serializers.CharField(allow_null=True, help_text="The key or argument, such as `rates.0.unit`.")
    file = serializers.CharField(allow_null=True)
    row = serializers.IntegerField(allow_null=True, help_text="As a spreadsheet numbers it.")


class ErrorSerializer(Shape):
    code = serializers.ChoiceField(list(CODES.values()))
    problems = ProblemSerializer(many=True)
