"""What a run worked out."""

from typing import Any

from rest_framework import serializers

from rdm_site.api.fields import Dollars, Figure, Month, Names
from rdm_site.api.shapes import Shape
from rdm_site.api.v1._recoveries import CostRecoveryResultSerializer
from rdm_site.api.v1.charges import OriginSerializer
from rdm_site.api.v1.rates import RateSerializer

_SHOWN_AS = ["dollars", "rate", "number", "percent"]


class _AccountSerializer(Shape):
    target = Dollars()
    actual = Dollars()
    variance = Dollars(help_text="Target less actual: above zero, customers owe it.")
    collected = Dollars()
    interest = Dollars()
    balance = Dollars(help_text="At the end.")


class _DerivedResultSerializer(Shape):
    name = serializers.CharField()
    service_classes = Names(source="classes")
    unit = serializers.CharField()
    rate = Figure()

    def to_representation(self, instance: Any) -> Any:
        derived, rate = instance
        return super().to_representation(vars(derived) | {"rate": rate})


class GroupResultSerializer(_AccountSerializer):
    name = serializers.CharField(source="group.name")
    service_classes = Names(source="group.classes")
    unit = serializers.CharField(source="group.unit")
    opening_balance = Dollars(source="group.opening_balance")
    amount = Dollars(source="recovery.amount", allow_null=True, help_text="What the rate recovers.")
    quantity = Figure(source="recovery.quantity", allow_null=True)
    rate = Figure(source="recovery.rate", allow_null=True)
    deferred = Dollars(
        source="recovery.deferred", allow_null=True, help_text="What a cap keeps out of the amount."
    )
    derived = _DerivedResultSerializer(many=True)
    trigger_month = Month(
        allow_null=True, help_text="Null unless each group is tested alone, and it met the rule."
    )


class LedgerMonthSerializer(_AccountSerializer):
    month = Month()
    deposit_rate_percent = Figure(source="percent")
    current_balance = Dollars(source="current.closing", help_text="Of this rate year's own variance.")
    prior_balance = Dollars(source="prior.closing", help_text="Of what earlier years left.")


class LedgerSerializer(Shape):
    group = serializers.CharField(source="group.name")
    opening_balance = Dollars(source="group.opening_balance")
    months = LedgerMonthSerializer(many=True, source="ledger")


class ReconciliationSerializer(Shape):
    groups = GroupResultSerializer(many=True)
    recovery_months = serializers.ListField(child=Month(), source="period.recovery")
    trigger_month = Month(allow_null=True)
    notes = serializers.ListField(child=serializers.CharField())
    warnings = serializers.ListField(child=serializers.CharField())


class CostOfGasSerializer(Shape):
    purchases = Dollars()
    storage = Dollars()
    interdepartmental = Dollars()
    incentives = Dollars()
    total_cost = Dollars()
    therms = Figure()
    average_cost = Figure(help_text="Per therm.")
    adjusted_cost = Figure(help_text="After the factor of adjustment.")
    charge = Figure(help_text="After the additions.")


class _SurchargeMonthSerializer(Shape):
    month = Month()
    costs = Dollars()
    collected = Dollars(help_text="Between the period and the new rate, what is expected.")
    interest = Dollars(source="account.interest")
    balance = Dollars(source="account.closing")


class _SurchargeLineSerializer(Shape):
    name = serializers.CharField()
    rate = Figure()


class _SurchargeGroupResultSerializer(Shape):
    name = serializers.CharField()
    balance = Dollars()
    interest = Dollars()
    true_up = Dollars()
    allocated = Dollars()
    deferred = Dollars()
    amount = Dollars()
    quantity = Figure()
    rate = Figure()
    lines = _SurchargeLineSerializer(many=True)
    ledger = _SurchargeMonthSerializer(many=True)
    gap = _SurchargeMonthSerializer(many=True)


class _SurchargeChargeSerializer(Shape):
    groups = _SurchargeGroupResultSerializer(many=True)
    limited_by = serializers.CharField(help_text="`threshold`, `cap` or empty.")


class _SurchargeTotalSerializer(Shape):
    name = serializers.CharField()
    service_classes = serializers.ListField(child=serializers.CharField(), source="classes")
    unit = serializers.CharField()
    lines = _SurchargeLineSerializer(many=True)
    rate = Figure(help_text="The one that is billed.")


class _SurchargeResultSerializer(Shape):
    charges = _SurchargeChargeSerializer(many=True, help_text="In the order in which they were set up.")
    totals = _SurchargeTotalSerializer(many=True)


class ResultSerializer(Shape):
    rates = RateSerializer(many=True, help_text="The new rates. Empty if the run sets none.")
    rdm = ReconciliationSerializer(allow_null=True, help_text="Null unless the run's method is `rdm`.")
    gsc = CostOfGasSerializer(allow_null=True, help_text="Null unless the run's method is `gsc`.")
    recovery = CostRecoveryResultSerializer(
        allow_null=True, help_text="Null unless its method is `recovery`."
    )
    surcharge = _SurchargeResultSerializer(
        allow_null=True, help_text="Null unless its method is `surcharge`."
    )


class ExplanationPartSerializer(Shape):
    name = serializers.CharField(source="label")
    value = Figure()
    shown_as = serializers.ChoiceField(_SHOWN_AS, source="shown")
    subtracted = serializers.BooleanField()
    clause = serializers.CharField()
    figure = serializers.CharField(source="key", help_text="Set if it has an explanation of its own.")
    origin = OriginSerializer(allow_null=True, help_text="Set if it is an input.")


class ExplanationSerializer(Shape):
    figure = serializers.CharField(source="key")
    title = serializers.CharField()
    value = Figure()
    shown_as = serializers.ChoiceField(_SHOWN_AS, source="shown")
    formula = serializers.CharField()
    clause = serializers.CharField()
    assumption = serializers.CharField()
    is_sum = serializers.BooleanField(help_text="The parts add up to the value.")
    parts = ExplanationPartSerializer(many=True)
