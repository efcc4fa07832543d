"""Statements that are typed in: new ones to file, and those that were filed without this system."""

from datetime import date
from typing import Any

from rest_framework import serializers

from filings.notice._counting import BASES
from filings.notice.periods import MOST_NOTICE_DAYS
from filings.printing._by_period import Cycle
from filings.printing.statement import Rate
from filings.statements import past, typed
from filings.statements._lines import carried_from
from filings.statements._spans import set_spans
from filings.statements.models import PastStatement
from filings.tariff.models import Document, Schedule
from filings.workflow import drafting
from rdm_site.api import filters
from rdm_site.api.fields import LARGEST_NUMBER, Day, Id, Username
from rdm_site.api.resources import Readable, Resource, changed, endpoint, route
from rdm_site.api.shapes import ModelShape, ReasonSerializer, RecordShape, Shape
from rdm_site.api.v1.documents import FullDocumentSerializer as Full
from rdm_site.api.v1.proposals import DECIDERS, ApprovalSerializer, DeclineSerializer
from rdm_site.api.v1.rates import RateSerializer, _CycleSerializer


def _rates(rows: list[dict[str, Any]], effective: date) -> list[Rate]:
    return [
        carried_from(
            Rate(starts=row.pop("starts", effective), classes=tuple(row.pop("classes")), **row), effective
        )
        for row in rows
    ]


def _content(rates: list[dict[str, Any]], **wording: Any) -> typed.Content:
    return typed.Content(rates=_rates(rates, wording["effective"]), **wording)


class _RatesSerializer(Shape):
    rates = serializers.ListField(child=RateSerializer(), max_length=100)


class StatementContentSerializer(_RatesSerializer):
    statement_type = serializers.CharField(source="type", max_length=30, help_text="Such as SBC.")
    title = serializers.CharField(max_length=200)
    initial_effective = Day(source="effective")
    authority = serializers.CharField(max_length=200, required=False, allow_blank=True)
    text = serializers.CharField(
        source="notes",
        max_length=4000,
        required=False,
        allow_blank=True,
        help_text="Printed below the rates.",
    )


class TypedStatementSerializer(Shape):
    schedule = Id(queryset=Schedule.objects.all())
    notice_days = serializers.IntegerField(min_value=0, max_value=MOST_NOTICE_DAYS)
    notice_basis = serializers.ChoiceField(list(BASES.items()), required=False)
    content = StatementContentSerializer()


class TypedRatesSerializer(_RatesSerializer):
    edition = serializers.IntegerField()
    notice_days = serializers.IntegerField(min_value=0, max_value=MOST_NOTICE_DAYS, required=False)
    notice_basis = serializers.ChoiceField(list(BASES.items()), required=False)


class _SpansSerializer(Shape):
    edition = serializers.IntegerField()
    by_period = serializers.BooleanField(default=False, help_text="Group the rows by period and unit.")
    billing_cycles = serializers.ListField(child=_CycleSerializer(), max_length=200, default=list)


class StatementWordingSerializer(RecordShape):
    class Meta:
        model = Document
        fields = ["edition", "number", "title", "authority", "text", "issued_by"]
        renamed = {"text": "body"}
        extra_kwargs = {"number": {"max_value": LARGEST_NUMBER}}


class DraftStatements(Resource):
    """A draft is a document, and is read as one. It is in a filing from the start."""

    queryset = Document.objects.filter(kind=Document.Kind.STATEMENT, filings__isnull=False)

    @endpoint(Full, TypedStatementSerializer, status=201)
    def create(self, content: dict[str, Any], **given: Any) -> Document:
        """Types in the next statement of any type, in a filing of its own."""
        return typed.draft_typed(by=self.by, content=_content(**content), **given).documents.get()

    @endpoint(Full, StatementWordingSerializer)
    def partial_update(self, statement: Document, **values: Any) -> Any:
        """Edits the wording of a statement, whether it was typed in or calculated."""
        drafting.edit_document(
            by=self.by, filing=statement.filings.get(), document=changed(statement, values)
        )
        return self.get_object()

    @route("put", Full, TypedRatesSerializer)
    def rates(self, statement: Document, rates: list[dict[str, Any]], **values: Any) -> Any:
        """Replaces the rates of a statement that was typed in."""
        changed(statement, values)
        rows = _rates(rates, statement.effective)
        typed.change_typed(
            by=self.by,
            statement=statement,
            rates=rows,
            notice_days=statement.notice_days,
            notice_basis=statement.notice_basis,
        )
        return self.get_object()

    @route("put", Full, _SpansSerializer)
    def spans(
        self, statement: Document, edition: int, by_period: bool, billing_cycles: list[dict[str, Any]]
    ) -> Any:
        """Sets a statement's layout, and a billing cycle for each day on which a rate starts or ends."""
        cycles = {each["stands_for"]: Cycle(each["number"], each["day"]) for each in billing_cycles}
        if len(cycles) < len(billing_cycles):
            raise serializers.ValidationError({"billing_cycles": "Give one cycle for each day."})
        statement.edition = edition
        set_spans(by=self.by, statement=statement, by_period=by_period, cycles=cycles)
        return self.get_object()


class PastStatementSerializer(ModelShape):
    content = StatementContentSerializer()
    document = Id(source="statement", read_only=True, allow_null=True)
    entered_by = Username()
    decided_by = Username(allow_null=True)

    class Meta:
        model = PastStatement
        fields = [
            *("id", "schedule", "statement_number", "filed_on", "submission_id", "case_number"),
            *("content", "evidence", "document"),
            *("status", "entered_by", "entered_at", "decided_by", "comment"),
        ]
        renamed = {"statement_number": "number", "case_number": "order_case"}
        read_only_fields = ["status", "entered_at", "comment"]
        extra_kwargs = {"statement_number": {"min_value": 1, "max_value": LARGEST_NUMBER, "required": True}}


class CautionSerializer(Shape):
    message = serializers.CharField()


class PastStatements(Readable):
    """Statements that were filed without this system, or imported without their rates."""

    queryset = PastStatement.objects.select_related("entered_by", "decided_by")
    serializer_class = PastStatementSerializer
    filterset_class = filters.by(
        schedule=filters.number(), status=filters.choice(PastStatement.Status.values)
    )

    @endpoint(PastStatementSerializer, PastStatementSerializer, status=201)
    def create(self, content: dict[str, Any], **given: Any) -> PastStatement:
        """Enters one, which counts once it has passed the approval steps of its type."""
        return past.enter(by=self.by, content=_content(**content), **given)

    @route("get", CautionSerializer, many=True)
    def warnings(self, entered: PastStatement) -> list[dict[str, str]]:
        """What its approver should know, with the warnings of any run behind it."""
        waiting = entered.status == PastStatement.Status.WAITING
        return [{"message": each} for each in past.cautions_on(entered)] if waiting else []

    @route("post", PastStatementSerializer, ApprovalSerializer, roles=DECIDERS)
    def approve(self, entered: PastStatement, comment: str = "") -> PastStatement:
        """Approves its next step. It takes a manager, or a stand-in, who did not work on it."""
        return past.decide(by=self.by, past=entered, approve=True, comment=comment)

    @route("post", PastStatementSerializer, DeclineSerializer, roles=DECIDERS)
    def decline(self, entered: PastStatement, comment: str) -> PastStatement:
        """Declines it."""
        return past.decide(by=self.by, past=entered, approve=False, comment=comment)

    @route("post", PastStatementSerializer, ReasonSerializer, roles=DECIDERS)
    def withdraw(self, entered: PastStatement, reason: str) -> PastStatement:
        """Takes it back. Once it is approved, only a manager can."""
        return past.withdraw(by=self.by, past=entered, reason=reason)
