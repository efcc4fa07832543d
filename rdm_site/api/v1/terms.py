"""A mechanism's dated terms, and the presets that they can start from."""

from decimal import Decimal
from typing import Any

from rest_framework import serializers

from calculations.engine.rdm.case import Topic
from calculations.mechanisms import services
from calculations.mechanisms.models import Mechanism, Terms, TermsGroup
from calculations.mechanisms.presets import PRESETS
from rdm_site.api import filters
from rdm_site.api.fields import ByName, Dollars, Id, Username
from rdm_site.api.resources import Readable, Resource, endpoint
from rdm_site.api.shapes import ModelShape, Shape


class GroupSerializer(ModelShape):
    class Meta:
        model = TermsGroup
        fields = ["name", "service_classes", "unit", "decimals", "typical_usage"]
        renamed = {"service_classes": "classes"}


class ProvisionsSerializer(ModelShape):
    interim_amounts = serializers.ListField(
        child=Dollars(min_value=Decimal("0.01")),
        max_length=100,
        required=False,
        help_text="By year of the rate plan.",
    )
    clauses = ByName(
        child=serializers.CharField(max_length=20),
        required=False,
        help_text=f"What explanations cite, for any of: {', '.join(Topic)}.",
    )

    class Meta:
        model = Terms
        fields = [
            *("effective", "leaf", "revision", "clauses"),
            *("basis", "customer_count", "counted_components", "excluded_components", "targets_repeat"),
            *("annual_month", "annual_notice_days", "annual_date_is_fixed", "statement_notes"),
            *("interim_rule", "interim_percent", "interim_amounts", "last_amount_repeats"),
            *("amount_duty", "percent_duty", "percent_duty_with_amount"),
            *("interim_notice_days", "interim_once_a_year"),
            *("interest_balance", "interest_tax_percent", "interest_compounded", "interest_projected"),
            *("surcharge_warning_percent", "input_warning_percent"),
        ]
        renamed = {
            "counted_components": "counted",
            "excluded_components": "excluded",
            "percent_duty_with_amount": "listed_percent_duty",
            "interim_once_a_year": "once_a_year",
            "interest_tax_percent": "tax_percent",
            "interest_compounded": "compound",
            "interest_projected": "projected",
            "surcharge_warning_percent": "surcharge_percent",
            "input_warning_percent": "far_percent",
        }

    def validate_interim_amounts(self, amounts: list[Decimal]) -> list[str]:
        return [f"{each:f}" for each in amounts]

    def validate_clauses(self, clauses: dict[str, str]) -> dict[str, str]:
        if not clauses.keys() <= set(Topic):
            raise serializers.ValidationError(f"The topics are {', '.join(Topic)}.")
        return clauses


class PresetSerializer(Shape):
    key = serializers.CharField()
    title = serializers.CharField()
    terms = ProvisionsSerializer()
    groups = GroupSerializer(many=True)


class Presets(Resource):
    filter_backends = []

    @endpoint(PresetSerializer, many=True)
    def list(self) -> Any:
        """Starting points for terms."""
        return [
            {"key": key, "title": each.title, "terms": each.terms(), "groups": each.groups()}
            for key, each in PRESETS.items()
        ]


_NEEDED_WITHOUT_PRESET = ("effective", "leaf", "counted_components", "groups")


class TermsSerializer(ProvisionsSerializer):
    preset = serializers.ChoiceField(
        list(PRESETS),
        write_only=True,
        required=False,
        help_text=f"Fills in what is not given. Without it, give {', '.join(_NEEDED_WITHOUT_PRESET)}.",
    )
    groups = GroupSerializer(many=True, required=False, max_length=200, allow_empty=False)  # type: ignore[call-arg]
    replaces = Id(
        queryset=Terms.objects.all(),
        required=False,
        allow_null=True,
        help_text="The terms that these correct.",
    )
    replaced_by = Id(source="correction", read_only=True, allow_null=True)
    measured_with = Id(queryset=Mechanism.objects.all(), many=True, required=False)
    entered_by = Username(source="by")
    entered_at = serializers.DateTimeField(source="at", read_only=True)

    class Meta(ProvisionsSerializer.Meta):
        fields = [
            *("id", "mechanism", "preset", "modified", "replaces", "replaced_by"),
            *ProvisionsSerializer.Meta.fields,
            *("measured_with", "groups", "entered_by", "entered_at"),
        ]
        extra_kwargs = {key: {"required": False} for key in _NEEDED_WITHOUT_PRESET}

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        missing = [key for key in _NEEDED_WITHOUT_PRESET if self.fields[key].source not in attrs]
        if missing and "preset" not in attrs:
            raise serializers.ValidationError(dict.fromkeys(missing, "Give this, or a preset."))
        return attrs


class AllTerms(Readable):
    """Terms never change. New ones take over from their date, and a correction `replaces` the old."""

    queryset = Terms.objects.select_related("by", "correction").prefetch_related("groups", "measured_with")
    serializer_class = TermsSerializer
    filterset_class = filters.by(mechanism=filters.number())

    @endpoint(TermsSerializer, TermsSerializer, status=201)
    def create(self, preset: str = "", groups: Any = (), measured_with: Any = (), **values: Any) -> Terms:
        """Adds terms from a date, or corrects earlier ones."""
        return services.add_terms(
            by=self.by,
            terms=PRESETS[preset].terms(**values) if preset else Terms(**values),
            groups=[TermsGroup(**each) for each in groups] or PRESETS[preset].groups(),
            measured_with=measured_with,
        )
