"""The Gas Supply Charge: its terms, a month's worksheet and run, and a bill's proration."""

from datetime import date
from decimal import Decimal
from typing import Any

from rest_framework import serializers

from calculations.engine.gas.cost import Addition, Figures, Purchase
from calculations.supply import services
from calculations.supply.inputs import Inputs, Saving
from calculations.supply.models import GasSupply, SupplyTerms, Worksheet
from calculations.supply.proration import prorate_bill
from filings.jobs.models import Job
from rdm_site.api import filters
from rdm_site.api._retries import once
from rdm_site.api.fields import Day, Dollars, Figure, Id, Month, Username, Word
from rdm_site.api.resources import Readable, Records, endpoint, route
from rdm_site.api.shapes import ModelShape, RecordShape, Shape
from rdm_site.api.v1.jobs import JobSerializer

# Each incentive line, and the field of the terms that holds the customers' share of it.
_LINES = {
    "migration_capacity_release": "migration_percent",
    "non_migration_capacity_release": "release_percent",
    "off_system_sales": "off_system_percent",
    "local_production": "local_percent",
}
_COSTS = {"estimated": False, "actual": True}
_ZERO = Decimal(0)


class GasSupplyChargeSerializer(RecordShape):
    class Meta:
        model = GasSupply
        fields = ["id", "edition", "schedule", "name", "service_classes", "last_month"]
        renamed = {"service_classes": "classes", "last_month": "ended"}


class CalculationSerializer(Shape):
    month = Month()
    costs = Word(
        _COSTS, source="actual", required=False, help_text="`actual` gives the replacement statement."
    )


class BillQuery(Shape):
    previous_reading = Day()
    reading = Day()
    load = Word({"heating": True, "non_heating": False}, source="heating")
    service_class = serializers.CharField(
        required=False, max_length=100, help_text="Needed only where classes have different charges."
    )


class WeightSerializer(Shape):
    statement = serializers.CharField()
    rate = Figure()
    first_day = Day(source="first")
    last_day = Day(source="last")
    days = serializers.IntegerField()
    degree_days = Figure(allow_null=True)
    percent = Figure(help_text="Rounded, for show. The charge uses the days or degree days themselves.")


class ProrationSerializer(Shape):
    first_day = Day(source="first")
    last_day = Day(source="last")
    weighted_by = Word({"degree_days": "degree days", "calendar_days": "calendar days"})
    rate = Figure(source="charge", help_text="The bill's charge, in dollars per therm.")
    weights = WeightSerializer(many=True)


class GasSupplyCharges(Records):
    """Each is also a charge, with the same id. Daily degree days are uploaded to its table `degree_days`."""

    queryset = GasSupply.objects.all()
    serializer_class = GasSupplyChargeSerializer
    filterset_class = filters.by(schedule=filters.number())

    def save(self, record: GasSupply) -> GasSupply:
        return services.save_supply(by=self.by, supply=record)

    @route("post", JobSerializer, CalculationSerializer, status=202)
    def calculate(self, supply: GasSupply, **asked: Any) -> Job:
        """Starts a run from a month's latest worksheet."""
        return once(lambda: services.calculate(by=self.by, supply=supply, **asked))

    @route("get", ProrationSerializer, BillQuery)
    def proration(self, supply: GasSupply, **bill: Any) -> Any:
        """A bill's charge, with its weights, from the filed statements in force over its period."""
        return prorate_bill(supply=supply, **bill)


class GasSupplyTermsSerializer(RecordShape):
    charge = Id(source="supply", queryset=GasSupply.objects.all())

    class Meta:
        model = SupplyTerms
        renamed = {"evidence": "source"} | {f"{line}_percent": name for line, name in _LINES.items()}
        fields = [
            *("id", "edition", "charge", "effective", "authority", *renamed),
            *("factor_of_adjustment", "decimals", "notice_days", "notice_basis"),
            *("replacement_percent", "replacement_days", "replacement_notice_days"),
        ]
        fixed = ["charge"]


class GasSupplyTerms(Records):
    """They govern statements that take effect from their date. An incentive's percent is the customers'."""

    queryset = SupplyTerms.objects.order_by("supply_id", "effective")
    serializer_class = GasSupplyTermsSerializer
    filterset_class = filters.by(charge=filters.number("supply"))

    def save(self, record: SupplyTerms) -> SupplyTerms:
        return services.save_terms(by=self.by, terms=record)


class PurchaseSerializer(Shape):
    supplier = serializers.CharField(max_length=services.LONGEST_NAME)
    item = serializers.CharField(
        source="charge", max_length=services.LONGEST_NAME, help_text="Such as commodity or demand."
    )
    quantity = Figure(places=20)
    rate = Figure(places=20)


class GasFiguresSerializer(Shape):
    delivered_dth = Figure()
    transportation_dth = Figure(default=_ZERO)
    interdepartmental_dth = Figure(default=_ZERO)
    interdepartmental_rate = Figure(default=_ZERO)
    storage_withdrawn_dth = Figure(source="withdrawn_dth", default=_ZERO)
    storage_unit_cost = Figure(source="unit_cost", default=_ZERO)
    curtailment_compensation = Figure(default=_ZERO)


class SavingSerializer(Shape):
    line = Word(_LINES)
    amount = Dollars()
    already_in_cost = serializers.BooleanField(default=False)


class AdditionSerializer(Shape):
    name = serializers.CharField(max_length=services.LONGEST_NAME)
    rate = Figure(help_text="Dollars per therm.")


class GasInputsSerializer(Shape):
    effective = Day()
    determined_on = Day()
    forecast_first_month = Month(source="forecast_from")
    purchases = PurchaseSerializer(many=True)
    figures = GasFiguresSerializer(help_text="Of the twelve forecast months.")
    savings = SavingSerializer(many=True, default=list)
    additions = serializers.ListField(child=AdditionSerializer(), max_length=20, default=list)

    def validate(self, attrs: dict[str, Any]) -> Inputs:
        for key, kind in (("purchases", Purchase), ("savings", Saving), ("additions", Addition)):
            attrs[key] = tuple(kind(**row) for row in attrs[key])
        return Inputs(figures=Figures(**attrs.pop("figures")), **attrs)


class GasWorksheetSerializer(ModelShape):
    costs = Word(_COSTS, source="actual", required=False, help_text="`actual`, for a replacement statement.")
    inputs = GasInputsSerializer()
    after_version = serializers.IntegerField(
        write_only=True, required=False, help_text="Refused unless this is the latest. 0 before the first."
    )
    entered_by = Username(source="by")

    class Meta:
        model = Worksheet
        fields = [
            *("id", "charge", "month", "costs", "version", "after_version", "inputs"),
            *("entered_by", "entered_at"),
        ]
        renamed = {"charge": "supply", "entered_at": "at"}
        read_only_fields = ["version", "entered_at"]


class GasWorksheets(Readable):
    queryset = Worksheet.objects.select_related("by").order_by("-pk")
    serializer_class = GasWorksheetSerializer
    filterset_class = filters.by(
        charge=filters.number("supply"),
        month=filters.month(),
        costs=filters.choice(_COSTS, method=lambda sheets, _, costs: sheets.filter(actual=_COSTS[costs])),
    )

    @endpoint(GasWorksheetSerializer, GasWorksheetSerializer, status=201)
    def create(self, month: date, **given: Any) -> Worksheet:
        """Saves a month's inputs as its next version. If nothing differs, it gives the latest."""
        return services.save_worksheet(by=self.by, month=month, **given)
