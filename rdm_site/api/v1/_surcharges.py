"""Surcharges, their terms and sums, and the company's allocators and interest rates."""

from typing import Any

import msgspec
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from calculations.engine._surcharge.declared import GROUP
from calculations.recoveries._surcharges import services
from calculations.recoveries._surcharges.declared import TERMS, PartKind
from calculations.recoveries._surcharges.models import (
    Allocator,
    ApprovedSum,
    InterestRate,
    Surcharge,
    SurchargeTerms,
)
from calculations.recoveries._surcharges.preparing import Preparer
from calculations.recoveries._surcharges.timing import Dates
from filings.jobs.models import Job
from filings.refusal import Refusal
from rdm_site.api import filters
from rdm_site.api._retries import once
from rdm_site.api.fields import ByGroup, Day, Dollars, Figure, Id, Month
from rdm_site.api.resources import Records, route
from rdm_site.api.shapes import ModelShape, RecordShape, Shape
from rdm_site.api.v1.jobs import JobSerializer
from rdm_site.api.v1.terms import GroupSerializer, _keys, _renamed

_PROVISIONS = ["interest_series", "parts", "groups", *_keys(TERMS)]


class SurchargePartSerializer(Shape):
    name = serializers.CharField(max_length=100)
    kind = serializers.ChoiceField([each.value for each in PartKind])
    allocator = serializers.CharField(max_length=100, allow_blank=True, default="")
    group = serializers.CharField(max_length=100, allow_blank=True, default="")


class SurchargeGroupSerializer(GroupSerializer):
    opening_balance = Dollars(required=False, help_text="In a charge's first terms alone.")

    class Meta(GroupSerializer.Meta):
        fields = [*_keys(GROUP), "opening_balance"]
        renamed = _renamed(GROUP)
        extra_kwargs = {"unit": {"required": True}, "decimals": {"required": True}}


class SurchargeProvisionsSerializer(ModelShape):
    parts = serializers.ListField(child=SurchargePartSerializer(), required=False, max_length=200)
    groups = serializers.ListField(child=SurchargeGroupSerializer(), required=False, max_length=200)

    class Meta:
        model = SurchargeTerms
        fields = _PROVISIONS
        renamed = _renamed(TERMS)

    def to_internal_value(self, data: Any) -> Any:
        """JSON keeps a figure exactly only as text."""
        values = super().to_internal_value(data)
        return values | {
            key: msgspec.to_builtins(values[key]) for key in ("parts", "groups") if key in values
        }


class SurchargeTermsSerializer(SurchargeProvisionsSerializer, RecordShape):
    class Meta(SurchargeProvisionsSerializer.Meta):
        fields = ["id", "edition", "charge", "effective", *_PROVISIONS]
        fixed = ["charge"]

    charge = Id(source="surcharge", queryset=Surcharge.objects.all())


class SurchargeSerializer(RecordShape):
    terms = SurchargeProvisionsSerializer(write_only=True, help_text="Its first terms, when it is set up.")

    class Meta:
        model = Surcharge
        renamed = {"statement_type": "type", "first_month": "begins", "last_month": "ended"}
        fields = [
            *("id", "edition", "schedule", "name", *renamed, "printed_with", "is_total", "first_effective"),
            *(
                "first_months",
                "forecast_of",
                "deferral_account",
                "revenue_account",
                "interest_account",
                "terms",
            ),
        ]
        fixed = ["schedule", "statement_type", "printed_with", "is_total"]

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if self.instance and "terms" in attrs:
            raise serializers.ValidationError({"terms": "Change them under surcharge-terms."})
        return super().validate(attrs)


class SurchargeDatesSerializer(Shape):
    effective = Day(required=False, help_text="Leave all out for the next statement that is due.")
    last_month = Month(source="until", required=False, help_text="Of the rate.")
    through_month = Month(source="through", required=False, allow_null=True, help_text="The last trued up.")
    closing = serializers.BooleanField(required=False)


class NextStatementSerializer(Shape):
    dates = SurchargeDatesSerializer(allow_null=True, help_text="Null where none is due.")
    problems = serializers.ListField(child=serializers.CharField(), help_text="What it still lacks.")


class Surcharges(Records):
    """Each is also a charge, with the same id, to which its forecast, costs and collections are uploaded."""

    queryset = Surcharge.objects.all()
    serializer_class = SurchargeSerializer
    filterset_class = filters.by(schedule=filters.number(), statement_type=filters.text("type", "iexact"))

    def create(self, request: Request) -> Response:
        given = self.given(self.serializer_class)
        terms = SurchargeTerms(**given.pop("terms"))
        surcharge = services.set_up(by=self.by, surcharge=Surcharge(**given), terms=terms)
        return Response(self.get_serializer(surcharge).data, 201)

    def save(self, record: Surcharge) -> Surcharge:
        return services.save_surcharge(by=self.by, surcharge=record)

    @route("get", NextStatementSerializer)
    def next_statement(self, surcharge: Surcharge) -> dict[str, Any]:
        """The dates of the statement that is due, and what it lacks."""
        prepare = Preparer(surcharge.lead)
        try:
            if prepare.upcoming:
                prepare(prepare.upcoming.asked)
        except Refusal as refusal:
            return {"dates": prepare.upcoming, "problems": list(map(str, refusal.problems))}
        return {"dates": prepare.upcoming, "problems": []}

    @route("post", JobSerializer, SurchargeDatesSerializer, status=202)
    def calculate(self, surcharge: Surcharge, **given: Any) -> Job:
        """Starts a run of its statement."""
        if surcharge.is_total and "effective" in given:
            given["until"] = given["effective"]
        if given and not {"effective", "until"} <= given.keys():
            raise Refusal("Give both the effective date and the rate's last month, or no dates at all.")
        dates = Dates(**given) if given else None
        return once(lambda: services.calculate(by=self.by, surcharge=surcharge, dates=dates))


class AllSurchargeTerms(Records):
    """They govern statements that take effect from their date."""

    queryset = SurchargeTerms.objects.filter(surcharge__removed_at=None).order_by("surcharge_id", "effective")
    serializer_class = SurchargeTermsSerializer
    filterset_class = filters.by(charge=filters.number("surcharge"))

    def save(self, record: SurchargeTerms) -> SurchargeTerms:
        return services.save_terms(by=self.by, terms=record)


class ApprovedSumSerializer(RecordShape):
    charge = Id(source="surcharge", queryset=Surcharge.objects.all())

    class Meta:
        model = ApprovedSum
        fields = [
            "id",
            "edition",
            "charge",
            "part",
            "amount",
            "first_month",
            "months",
            "authority",
            "withdrawn",
        ]
        renamed = {"first_month": "first"}
        fixed = ["charge"]


class ApprovedSums(Records):
    """Enter new dollars only: earlier sums keep running, and what was not collected stays in the ledger."""

    queryset = ApprovedSum.objects.filter(surcharge__removed_at=None)
    serializer_class = ApprovedSumSerializer
    filterset_class = filters.by(charge=filters.number("surcharge"))

    def save(self, record: ApprovedSum) -> ApprovedSum:
        return services.save_sum(by=self.by, approved=record)


_DATED = ["id", "edition", "company", "name", "effective", "evidence", "withdrawn"]


class AllocatorSerializer(RecordShape):
    percents = ByGroup(source="shares", child=Figure(min_value=0), help_text="By class.")

    class Meta:
        model = Allocator
        fields = [*_DATED, "percents"]
        renamed = {"evidence": "source"}
        fixed = ["company", "name"]


class InterestRateSerializer(RecordShape):
    class Meta(AllocatorSerializer.Meta):
        model = InterestRate  # type: ignore[assignment]
        fields = [*_DATED, "percent"]


class Allocators(Records):
    """Each is one dated version. It serves every surcharge of the company that names it."""

    queryset: Any = Allocator.objects.all()
    serializer_class: Any = AllocatorSerializer
    filterset_class = filters.by(company=filters.number(), name=filters.text(lookup="iexact"))

    def save(self, record: Any) -> Any:
        return services.save_dated(by=self.by, version=record)


class InterestRates(Allocators):
    """Each is one dated rate of a series, such as the cost of capital."""

    queryset = InterestRate.objects.all()
    serializer_class = InterestRateSerializer
