"""A statement's rows, and the rates in effect."""

from typing import Any

from rest_framework import serializers

from filings.notice.calendar import today
from filings.statements._lines import ALL_CLASSES, OTHER_CLASSES
from filings.statements._spans import MOST_CYCLES
from rdm_site.api.fields import Day, Figure, Names
from rdm_site.api.shapes import Shape
from rdm_site.api.v1._sign_offs import RateChangeSerializer

_LAST_DAY = "The last day that is billed. Null while no end is known."


class RateSerializer(Shape):
    line = serializers.CharField(source="label", max_length=100, help_text="As the statement prints it.")
    service_classes = Names(source="classes", help_text="Empty for every class.")
    unit = serializers.CharField(max_length=40)
    rate = Figure(help_text="Dollars per unit, or a percent where the unit is `percent`.")
    first_day = Day(
        source="starts", required=False, help_text="The statement's effective date, if not given."
    )
    last_day = Day(source="ends", allow_null=True, default=None, help_text=_LAST_DAY)
    continuing = serializers.BooleanField(default=False, help_text="Set earlier, and added to the new rate.")
    first_billed = Day(
        source="since",
        read_only=True,
        allow_null=True,
        help_text="Of a continuing rate that began before the statement. Enter it as `first_day`.",
    )


class _CycleSerializer(Shape):
    stands_for = Day(help_text="The calendar day on which a rate starts or ends.")
    number = serializers.IntegerField(min_value=1, max_value=MOST_CYCLES)
    day = Day()


class RatesInEffectQuery(Shape):
    on = Day(required=False, help_text="One day. With no date at all, today in New York.")
    first_day = Day(required=False, help_text="With `last_day`, in place of `on`.")
    last_day = Day(required=False)
    service_class = serializers.CharField(required=False, max_length=100)
    statement_type = serializers.CharField(required=False, max_length=30, help_text="Such as RDM or GSC.")

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        on, first, last = (attrs.pop(key, None) for key in ("on", "first_day", "last_day"))
        if bool(first) != bool(last) or (on and first):
            raise serializers.ValidationError("Give either `on`, or both `first_day` and `last_day`.")
        return attrs | {"first": first or on or today(), "last": last}


class RateComponentSerializer(Shape):
    set_by = serializers.CharField(source="source", help_text="The statement or order.")
    statement_number = serializers.IntegerField(source="number", allow_null=True)
    document = serializers.IntegerField(allow_null=True)
    line = serializers.CharField(source="rate.label")
    rate = Figure(source="rate.rate")


class RateInEffectSerializer(Shape):
    statement_type = serializers.CharField(source="type")
    statement_number = serializers.IntegerField(
        source="number",
        allow_null=True,
        help_text="Of the statement in force. Null for an order that has none.",
    )
    document = serializers.IntegerField(allow_null=True)
    service_class = serializers.CharField(
        help_text=f"`{ALL_CLASSES}` where every class pays it; `{OTHER_CLASSES}` where those with no row do."
    )
    line = serializers.CharField(source="label")
    unit = serializers.CharField()
    rate = Figure(help_text="Dollars per unit: the class's whole total for this type.")
    first_day = Day(source="starts")
    last_day = Day(source="ends", allow_null=True, help_text=_LAST_DAY)
    components = RateComponentSerializer(many=True, help_text="What the total is made of. Do not bill these.")


class UnknownRateSerializer(Shape):
    statement_type = serializers.CharField(source="type")
    cause = serializers.ChoiceField(
        ["no_rates", "conflict", "not_imported", "end_unknown", "not_filed"], source="kind"
    )
    documents = serializers.ListField(child=serializers.IntegerField())
    first_day = Day(source="starts")
    last_day = Day(source="ends", allow_null=True)
    message = serializers.CharField()


class RatesInEffectSerializer(Shape):
    first_day = Day(source="first")
    last_day = Day(source="last")
    rates = RateInEffectSerializer(many=True)
    unknown = UnknownRateSerializer(many=True, help_text="A rate is due on these days, and cannot be given.")
    unconfirmed = RateChangeSerializer(many=True, help_text="These count, and await a second person.")
    service_classes = Names(source="classes", help_text="All that the period's statements name.")
