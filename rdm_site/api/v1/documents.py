"""Leaves, statements and supplements: finding, reading and comparing them."""

from datetime import date
from typing import Any

from django.db.models import QuerySet, prefetch_related_objects
from drf_spectacular.utils import extend_schema_field
from rest_framework import mixins, serializers

from filings.printing.redline import has_changes
from filings.refusal import Refusal
from filings.revising.drafts import _other_drafts
from filings.tariff import fulltext, wording
from filings.tariff._rates_in_force import history_of_rate
from filings.tariff._unconfirmed import unconfirmed_of
from filings.tariff.forms import CaseField
from filings.tariff.models import Document, Note, Schedule
from filings.tariff.search import Standing, search
from filings.tariff.views import documents as pages
from rdm_site.api import filters
from rdm_site.api.fields import Day, Id
from rdm_site.api.resources import PDF, Resource, endpoint, route
from rdm_site.api.shapes import ModelShape, Shape
from rdm_site.api.v1._page_rates import RateHistoryQuery, RateStepSerializer
from rdm_site.api.v1._sign_offs import RateChangeSerializer
from rdm_site.api.v1.rates import RateSerializer, _CycleSerializer


def with_filings(documents: list[Document]) -> list[Document]:
    prefetch_related_objects(documents, "filings")
    return documents


class DocumentSerializer(ModelShape):
    name = serializers.CharField(source="__str__")
    leaf = serializers.SerializerMethodField()
    statement_type = serializers.SerializerMethodField()
    in_force_from = serializers.SerializerMethodField(help_text="Null if it is never in force.")
    ended_on = serializers.SerializerMethodField(help_text="The first day on which it is no longer in force.")
    end_unknown = serializers.BooleanField(help_text="It is stamped Cancelled, and nothing says when.")
    filing = serializers.SerializerMethodField()

    class Meta:
        model = Document
        fields = [
            *("id", "edition", "name", "schedule", "kind", "leaf", "statement_type", "number", "supersedes"),
            *("state", "title", "initial_effective", "in_force_from", "ended_on", "end_unknown"),
            *("notice_days", "notice_basis", "filed_on", "received_on", "filing"),
        ]
        renamed = {"initial_effective": "effective", "received_on": "received"}

    def get_leaf(self, document: Document) -> str | None:
        return document.series if document.kind == Document.Kind.REVISION else None

    def get_statement_type(self, document: Document) -> str | None:
        return document.series if document.kind == Document.Kind.STATEMENT else None

    def get_in_force_from(self, document: Document) -> date | None:
        return None if document.never_in_force else document.starts

    def get_ended_on(self, document: Document) -> date | None:
        return None if document.never_in_force else document.ends

    def get_filing(self, document: Document) -> int | None:
        return next((each.pk for each in document.filings.all()), None)


class FootNoteSerializer(ModelShape):
    text = serializers.CharField(source="__str__")

    class Meta:
        model = Note
        fields = ["kind", "date", "supplement_number", "case_number", "text"]
        renamed = {"date": "day", "supplement_number": "supplement", "case_number": "case"}


class FullDocumentSerializer(DocumentSerializer):
    rates = RateSerializer(many=True)
    foot_notes = FootNoteSerializer(many=True, source="notes")
    unconfirmed = serializers.SerializerMethodField("_unconfirmed", help_text="Changes without a filing.")
    billing_cycles = serializers.SerializerMethodField()
    other_drafts = serializers.SerializerMethodField("_other_drafts", help_text="Of a draft's leaf, by id.")

    class Meta(DocumentSerializer.Meta):
        fields = [
            *DocumentSerializer.Meta.fields,
            *("company_name", "issued_by", "order_citation", "authority", "text", "rates", "foot_notes"),
            *("unconfirmed", "by_period", "billing_cycles", "other_drafts"),
        ]
        renamed = DocumentSerializer.Meta.renamed | {"text": "body"}

    @extend_schema_field(RateChangeSerializer(many=True))
    def _unconfirmed(self, document: Document) -> Any:
        return RateChangeSerializer(unconfirmed_of(document), many=True).data

    def _other_drafts(self, document: Document) -> list[int]:
        return [each.pk for each in _other_drafts(document)]

    @extend_schema_field(_CycleSerializer(many=True))
    def get_billing_cycles(self, document: Document) -> Any:
        cycles = [vars(cycle) | {"stands_for": day} for day, cycle in document.billing_cycles.items()]
        return _CycleSerializer(cycles, many=True).data


class SearchQuery(Shape):
    words = serializers.CharField(
        required=False, max_length=300, help_text="Put a phrase in quotation marks."
    )
    schedule = Id(queryset=Schedule.objects.all(), required=False)
    on = Day(required=False, help_text="By itself, it asks for what was in force on that day.")
    case_number = serializers.CharField(source="case", required=False, max_length=30)
    standing = serializers.ChoiceField(Standing.values, source="status", required=False)

    def validate_case_number(self, text: str) -> str:
        return CaseField().to_python(text)


class HitSerializer(Shape):
    document = DocumentSerializer()
    excerpt = serializers.CharField()


class RedlineQuery(Shape):
    against = Id(
        queryset=Document.objects.all(), required=False, help_text="What it supersedes, if not given."
    )


class RedlineSpanSerializer(Shape):
    text = serializers.CharField()
    change = serializers.SerializerMethodField()

    @extend_schema_field(serializers.ChoiceField(["inserted", "deleted", "unchanged"]))
    def get_change(self, span: Any) -> str:
        return {"ins": "inserted", "del": "deleted"}.get(span.mark, "unchanged")


class RedlineLineSerializer(Shape):
    cells = serializers.ListField(
        child=RedlineSpanSerializer(many=True), help_text="A paragraph has one, and a table's row several."
    )


class RedlineSerializer(Shape):
    against = serializers.IntegerField()
    differs = serializers.BooleanField()
    lines = RedlineLineSerializer(many=True)


def _of_kind(kind: str) -> Any:
    def narrow(documents: QuerySet[Document], _: str, series: str) -> QuerySet[Document]:
        return documents.filter(kind=kind, series=series.upper())

    return filters.text(method=narrow)


class Documents(mixins.ListModelMixin, Resource):
    queryset = (
        Document.objects.defer("body")
        .prefetch_related("filings")
        .order_by("schedule_id", "position", "number", "pk")
    )
    serializer_class = DocumentSerializer
    filterset_class = filters.by(
        schedule=filters.number(),
        kind=filters.choice(Document.Kind.values),
        leaf=_of_kind(Document.Kind.REVISION),
        statement_type=_of_kind(Document.Kind.STATEMENT),
        number=filters.number(),
        state=filters.choice(Document.State.values),
        filing=filters.number("filings"),
        initial_effective_from=filters.day("effective", "gte"),
        initial_effective_through=filters.day("effective", "lte"),
    )

    @endpoint(FullDocumentSerializer)
    def retrieve(self, document: Document) -> Document:
        """One document, with its text, rates and foot notes."""
        return document

    @route("get", HitSerializer, SearchQuery, many=True, detail=False)
    def search(self, **asked: Any) -> Any:
        """Searches the register by words, date, case and standing."""

        def expand(ids: list[int]) -> list[dict[str, Any]]:
            found = self.get_queryset().in_bulk(ids)
            excerpts = fulltext.excerpts(ids, fulltext.phrases_in(asked.get("words", "")))
            return [
                {"document": found[pk], "excerpt": "".join(span.text for span in excerpts.get(pk, ()))}
                for pk in ids
            ]

        return self.paged(search(**asked).values_list("pk", flat=True), HitSerializer, expand)

    @route("get", PDF)
    def pdf(self, document: Document) -> Any:
        """Its page, marked DRAFT unless it has been filed."""
        return pages.pdf(self.page_request, document.pk)

    @route("get", RateStepSerializer, RateHistoryQuery, many=True)
    def rate_history(self, document: Document, rate_number: int) -> Any:
        """One of its rates, through every revision that has been or will be in force."""
        return history_of_rate(document, rate_number)

    @route("get", RedlineSerializer, RedlineQuery)
    def redline(self, document: Document, against: Document | None = None) -> dict[str, Any]:
        """Its text, with what was inserted and deleted since another."""
        earlier = against or _predecessor(document)
        lines = wording.redline(earlier, document)
        return {"against": earlier.pk, "differs": has_changes(lines), "lines": lines}

    @route("get", PDF, RedlineQuery, url_path="redline/pdf")
    def redline_pdf(self, document: Document, against: Document | None = None) -> Any:
        """The redline, as a PDF."""
        return pages.redline_file(self.page_request, (against or _predecessor(document)).pk, document.pk)


def _predecessor(document: Document) -> Document:
    if earlier := wording.predecessor(document):
        return earlier
    raise Refusal(f"The register has nothing that {document} supersedes. Name a document in `against`.")
