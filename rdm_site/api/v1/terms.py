"""A mechanism's dated terms, and the presets that they can start from."""

from collections.abc import Iterable
from decimal import Decimal
from typing import Any

from rest_framework import serializers

from calculations.engine._term import Term
from calculations.engine.rdm._declared import DERIVED, GROUP, TERMS
from calculations.engine.rdm.case import Topic
from calculations.mechanisms import services
from calculations.mechanisms.models import Mechanism, Terms, TermsGroup
from calculations.mechanisms.presets import PRESETS
from rdm_site.api import filters
from rdm_site.api.fields import ByName, Dollars, Figure, Id, Username
from rdm_site.api.resources import Readable, Resource, endpoint
from rdm_site.api.shapes import ModelShape, Shape


def _keys(declared: Iterable[Term]) -> list[str]:
    return [term.api or term.name for term in declared]


def _renamed(declared: Iterable[Term]) -> dict[str, str]:
    return {term.api: term.name for term in declared if term.api}


class _DerivedRateSerializer(ModelShape):
    """The group's rounded rate times `factor`. Its classes are in the group's ledger, not its forecast."""

    factor = Figure(min_value=0)

    class Meta:
        model = TermsGroup
        fields = _keys(DERIVED)
        renamed = _renamed(DERIVED)
        extra_kwargs = {"unit": {"required": True}, "decimals": {"required": True}}


class GroupSerializer(ModelShape):
    derived = serializers.ListField(child=_DerivedRateSerializer(), required=False, max_length=200)

    class Meta:
        model = TermsGroup
        fields = _keys(GROUP)
        renamed = _renamed(GROUP)

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        """JSON keeps a factor exactly only as text."""
        return attrs | {"derived": [x | {"factor": f"{x['factor']:f}"} for x in attrs.get("derived", ())]}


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
        fields = ["effective", "leaf", "revision", "clauses", *_keys(TERMS)]
        renamed = _renamed(TERMS)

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
        help_text=f"Fills in what is not given. Without it, give {', '.join(_NEEDED_WITHOUT_PRESET)}. "
        "Runs warn of a leaf or a trigger that it fills in for another company than its own.",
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
        company = values["mechanism"].schedule.company
        lent = PRESETS[preset]._lends(company.name, values) if preset and not company.is_invented else []
        return services.add_terms(
            by=self.by,
            terms=PRESETS[preset].terms(**values) if preset else Terms(**values),
            groups=[TermsGroup(**each) for each in groups] or PRESETS[preset].groups(),
            measured_with=measured_with,
            _borrowed=lent,
        )
