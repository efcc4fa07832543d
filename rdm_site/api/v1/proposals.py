"""What a manager decides on outside a filing: opening balances, recorded rates and triggers."""

from typing import Any

from rest_framework import serializers

from calculations.decoupling import proposals, triggers
from calculations.decoupling.models import OpeningEntry, Proposal, RecordedStatement, Trigger
from calculations.mechanisms.models import RateYear
from filings.staff.models import Role
from rdm_site.api import filters
from rdm_site.api.fields import LARGEST_NUMBER, ByGroup, Dollars, Figure, Id, Month, Username
from rdm_site.api.resources import Readable, endpoint, route
from rdm_site.api.shapes import ModelShape, ReasonSerializer, Shape

MANAGER = (Role.MANAGER,)
DECIDERS = (Role.MANAGER, Role.ANALYST)  # an analyst may be a stand-in; the service knows
_DECISION = ["status", "entered_by", "entered_at", "decided_by", "comment"]


class ApprovalSerializer(Shape):
    comment = serializers.CharField(max_length=2000, required=False, allow_blank=True)


class DeclineSerializer(Shape):
    comment = serializers.CharField(max_length=2000)


class _ProposalSerializer(ModelShape):
    entered_by = Username(source="proposed_by")
    entered_at = serializers.DateTimeField(source="proposed_at", read_only=True)
    decided_by = Username(allow_null=True)

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        """As on the page, a group that is left out is not taken for zero."""
        groups = attrs["rate_year"].group_names() if attrs.get("rate_year") else []
        if missing := [name for name in groups if name not in attrs["figures"]]:
            raise serializers.ValidationError(
                f"Give a figure for every group, including {', '.join(missing)}."
            )
        return attrs


class OpeningBalancesSerializer(_ProposalSerializer):
    rate_year = Id(queryset=RateYear.objects.all())
    amounts = ByGroup(
        source="figures", child=Dollars(), help_text="By group: the dollars that customers owe."
    )

    class Meta:
        model = OpeningEntry
        fields = ["id", "mechanism", "rate_year", "kind", "amounts", "evidence", *_DECISION]
        read_only_fields = ["mechanism", "status", "comment"]


class RecordedRatesSerializer(_ProposalSerializer):
    rates = ByGroup(
        source="figures", child=Figure(), help_text="By group: its new rate, in dollars per unit."
    )
    document = Id(source="statement", read_only=True, allow_null=True)
    past_statement = Id(source="entry", read_only=True, help_text="Its entry, which has its warnings.")

    class Meta:
        model = RecordedStatement
        fields = [
            *("id", "mechanism", "rate_year", "kind", "statement_number", "effective", "last_month"),
            *("filed_on", "submission_id", "case_number", "rates", "evidence", "document"),
            *("past_statement", *_DECISION),
        ]
        renamed = {"statement_number": "number", "case_number": "order_case"}
        read_only_fields = ["status", "comment"]
        extra_kwargs = {
            "statement_number": {"max_value": LARGEST_NUMBER},
            "rate_year": {"help_text": "The one that it reconciles. Null if before the first kept here."},
        }


def _proposals(shape: Any) -> Any:
    """The views of one kind of proposal."""

    class Proposals(Readable):
        queryset = shape.Meta.model.objects.select_related("proposed_by", "decided_by").order_by("pk")
        serializer_class = shape
        filterset_class = filters.by(
            mechanism=filters.number(),
            rate_year=filters.number(),
            status=filters.choice(Proposal.Status.values),
        )

        @endpoint(shape, shape, status=201)
        def create(self, **values: Any) -> Any:
            """Enters figures, which count once a manager has approved them."""
            values["mechanism"] = values.get("mechanism") or values["rate_year"].mechanism
            return proposals.propose(by=self.by, proposal=shape.Meta.model(**values))

        @route("post", shape, ApprovalSerializer, roles=DECIDERS)
        def approve(self, proposal: Proposal, comment: str = "") -> Proposal:
            """Approves them. It takes a manager who did not enter them."""
            return proposals.decide(by=self.by, proposal=proposal, approve=True, comment=comment)

        @route("post", shape, DeclineSerializer, roles=DECIDERS)
        def decline(self, proposal: Proposal, comment: str) -> Proposal:
            """Declines them."""
            return proposals.decide(by=self.by, proposal=proposal, approve=False, comment=comment)

        @route("post", shape, ReasonSerializer, roles=(Role.ANALYST, Role.MANAGER))
        def withdraw(self, proposal: Proposal, reason: str) -> Proposal:
            """Takes them back. Once they are approved, only a manager can."""
            return proposals.withdraw(by=self.by, proposal=proposal, reason=reason)

    return Proposals


OpeningBalances = _proposals(OpeningBalancesSerializer)
RecordedRates = _proposals(RecordedRatesSerializer)


class TriggerSerializer(ModelShape):
    month = Month()
    must_file = serializers.BooleanField()
    awaits_decision = serializers.BooleanField()
    decided_by = Username(allow_null=True)

    class Meta:
        model = Trigger
        fields = [
            *("id", "rate_year", "measure", "month", "duty", "detail", "is_open"),
            *("must_file", "awaits_decision", "will_file", "decided_by", "reason"),
        ]


class TriggerDecisionSerializer(ReasonSerializer):
    will_file = serializers.BooleanField()


class Triggers(Readable):
    """Each time that a measure of the interim trigger was met. It is tested after every upload."""

    queryset = Trigger.objects.select_related("decided_by").order_by("month", "pk")
    serializer_class = TriggerSerializer
    filterset_class = filters.by(mechanism=filters.number("rate_year__mechanism"), rate_year=filters.number())

    @route("post", TriggerSerializer, TriggerDecisionSerializer, roles=MANAGER)
    def decide(self, trigger: Trigger, **decision: Any) -> Trigger:
        """Records whether an interim adjustment will be filed, where the tariff leaves a choice."""
        return triggers.decide_trigger(by=self.by, trigger=trigger, **decision)
