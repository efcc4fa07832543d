"""The annual gas cost, MFC and POR reconciliations."""

from typing import Any

from rest_framework import serializers

from calculations.engine.cost_recovery import Purpose
from calculations.recoveries import services
from calculations.recoveries.models import Period, Recovery
from filings.jobs.models import Job
from filings.refusal import Refusal
from rdm_site.api import filters
from rdm_site.api._retries import once
from rdm_site.api.fields import Dollars, Figure, Id, Names
from rdm_site.api.resources import Records, route
from rdm_site.api.shapes import RecordShape, Shape
from rdm_site.api.v1.jobs import JobSerializer


class CostReconciliationSerializer(RecordShape):
    class Meta:
        model = Recovery
        renamed = {"reconciles": "charge", "first_day": "begins", "has_ended": "ended"}
        fields = ["id", "edition", "schedule", "name", "statement_type", "components", *renamed]
        fixed = ["schedule", "reconciles"]


class CostReconciliations(Records):
    """Each is also a charge, with the same id, to which its tables are uploaded."""

    queryset = Recovery.objects.all()
    serializer_class = CostReconciliationSerializer
    filterset_class = filters.by(schedule=filters.number())

    def save(self, record: Recovery) -> Recovery:
        return services.save_recovery(by=self.by, recovery=record)


class CustomerGroupSerializer(Shape):
    name = serializers.CharField(max_length=60)
    service_classes = Names()

    def to_representation(self, instance: Any) -> Any:
        return {"name": instance[0], "service_classes": instance[1]}

    def validate(self, attrs: dict[str, Any]) -> Any:
        return [attrs["name"], attrs["service_classes"]]


class CostPeriodSerializer(RecordShape):
    charge = Id(source="recovery", queryset=Recovery.objects.all())
    groups = serializers.ListField(child=CustomerGroupSerializer(), required=False, max_length=50)

    class Meta:
        model = Period
        renamed = {
            "first_month": "first",
            "last_month": "last",
            "last_day": "until",
            "service_classes": "classes",
            "interest_compounded": "compound",
            "interest_tax_percent": "tax_percent",
        }
        fields = [
            *("id", "edition", "charge", "effective", "authority", "notice_days", "notice_basis", *renamed),
            *("groups", "sets_unit_charges", "unit", "decimals", "opening_balance", "earns_interest"),
            *("interest_balance", "discount_percent", "discount_authority", "discount_decimals"),
        ]
        fixed = ["charge"]


class CostCalculationSerializer(Shape):
    true_up = serializers.BooleanField(default=False, help_text="For a POR charge: its discount rate.")


class CostRecoveryResultSerializer(Shape):
    owed = Dollars()
    recovered = Dollars()
    interest = Dollars()
    balance = Dollars()
    amount = Dollars(help_text="The balance, less what earlier rates have yet to collect.")
    quantity = Figure()
    rate = Figure()
    next_discount_percent = Figure(allow_null=True)


class CostPeriods(Records):
    """The months of one reconciliation, with its terms."""

    queryset = Period.objects.order_by("recovery_id", "first")
    serializer_class = CostPeriodSerializer
    filterset_class = filters.by(charge=filters.number("recovery"))

    def save(self, record: Period) -> Period:
        return services.save_period(by=self.by, period=record)

    @route("post", JobSerializer, CostCalculationSerializer, status=202)
    def calculate(self, period: Period, true_up: bool) -> Job:
        """Starts a run."""
        if true_up and not period.recovery.is_por:
            raise Refusal("Only a POR charge has a true-up of its own.")
        purpose = Purpose.POR_TRUE_UP if true_up else None
        return once(lambda: services.calculate(by=self.by, period=period, purpose=purpose))
