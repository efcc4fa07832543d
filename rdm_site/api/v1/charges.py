"""Whatever takes input tables and has runs."""

from typing import Any

from rest_framework import serializers

from calculations.inputs.models import InputRow, Subject
from calculations.intake.columns import Column, Kind
from filings.refusal import Refusal
from rdm_site.api import filters
from rdm_site.api.fields import Day, Figure, Month
from rdm_site.api.resources import Readable, route
from rdm_site.api.shapes import ModelShape, Shape

_TYPES = {"mechanism": "rdm", "gassupply": "gas_supply"}


class ChargeSerializer(ModelShape):
    type = serializers.SerializerMethodField(help_text="Such as `rdm` or `gas_supply`.")

    class Meta:
        model = Subject
        fields = ["id", "schedule", "name", "type"]

    def get_type(self, subject: Subject) -> str:
        return _TYPES.get(subject.kind, subject.kind)


class ColumnSerializer(Shape):
    name = serializers.CharField()
    kind = serializers.ChoiceField([kind.name.lower() for kind in Kind])
    optional = serializers.BooleanField()
    names = serializers.ListField(child=serializers.CharField(), help_text="What a `name` column can hold.")


class TableSerializer(Shape):
    name = serializers.CharField()
    title = serializers.CharField()
    columns = ColumnSerializer(many=True)


class InputQuery(Shape):
    table = serializers.CharField(max_length=30)
    month = Month(required=False)


class OriginSerializer(Shape):
    file = serializers.CharField()
    sha256 = serializers.CharField(help_text="Empty for a figure that was typed in.")
    row = serializers.IntegerField(allow_null=True, help_text="The first, where several were added up.")
    row_count = serializers.IntegerField(source="rows")


class InputSerializer(Shape):
    date = Day(source="month", help_text="For a month, its first day.")
    service_class = serializers.CharField()
    item = serializers.CharField(source="label", help_text="Its component, account or kind, if it has one.")
    value = Figure()
    reason = serializers.CharField()
    origin = OriginSerializer()


class Charges(Readable):
    """Each decoupling mechanism, gas supply charge and cost recovery: what uploads and runs belong to."""

    queryset = Subject.objects.all()
    serializer_class = ChargeSerializer
    filterset_class = filters.by(schedule=filters.number(), name=filters.text(lookup="iexact"))

    @route("get", TableSerializer, many=True)
    def tables(self, subject: Subject) -> list[dict[str, Any]]:
        """The tables that it takes, with their columns and the names that it knows."""
        known = subject.intake.known_names()

        def described(column: Column) -> dict[str, Any]:
            names = known.get(column.name) or column.choices
            kind = column.kind.name.lower()
            return {"name": column.name, "kind": kind, "optional": not column.required, "names": names}

        return [
            {"name": table.name, "title": table.title, "columns": list(map(described, table.columns))}
            for table in subject.intake.tables().values()
        ]

    @route("get", InputSerializer, InputQuery, many=True)
    def inputs(self, subject: Subject, table: str, month: Any = None) -> Any:
        """The uploaded figures of one table that count now."""
        if table not in subject.intake.tables():
            raise Refusal(f"{subject} takes no table named {table}.")
        rows = InputRow.objects.filter(upload__subject=subject, upload__table=table)
        if month:
            rows = rows.filter(month__year=month.year, month__month=month.month)
        return rows.current()[table]
