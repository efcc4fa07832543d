"""The shapes of the rates that leaves and statements print."""

from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from filings.tariff._rates_in_force import PageRates
from rdm_site.api.fields import LARGEST_NUMBER, Day, Figure
from rdm_site.api.shapes import Shape


class PrintedRateSerializer(Shape):
    label = serializers.CharField()  # type: ignore[assignment]
    section = serializers.CharField(source="printed.section")
    rate = Figure(source="printed.rate", help_text="In dollars, even if printed as cents, or in percent.")
    unit = serializers.CharField(source="printed.unit", allow_null=True)
    printed = serializers.CharField(source="printed.printed")
    is_total = serializers.BooleanField(source="printed.is_total")
    in_table = serializers.BooleanField(source="printed.in_table", help_text="False in running text.")


class NumberedRateSerializer(PrintedRateSerializer):
    rate_number = serializers.IntegerField(help_text="For the document's rate-history.")


class PageRatesSerializer(Shape):
    document = serializers.IntegerField(source="document.pk")
    kind = serializers.CharField(source="document.kind")
    series = serializers.CharField(source="document.series", help_text="The leaf, or the statement's type.")
    number = serializers.IntegerField(source="document.number")
    doubts = serializers.ListField(child=serializers.CharField())
    rates = serializers.SerializerMethodField()

    @extend_schema_field(NumberedRateSerializer(many=True))
    def get_rates(self, page: PageRates) -> Any:
        return [{"rate_number": number, **PrintedRateSerializer(rate).data} for number, rate in page.rates]


class RateHistoryQuery(Shape):
    rate_number = serializers.IntegerField(
        min_value=1, max_value=LARGEST_NUMBER, help_text="As the schedule's rates-in-force gives it."
    )


class RateStepSerializer(Shape):
    document = serializers.IntegerField(source="document.pk")
    number = serializers.IntegerField(source="document.number")
    first_day = Day(source="starts")
    last_day = Day(allow_null=True)
    rate = PrintedRateSerializer(allow_null=True, help_text="Null where none has this label.")
