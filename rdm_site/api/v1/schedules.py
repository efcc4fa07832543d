"""Companies and their schedules, and a schedule's register as of a date."""

from datetime import date
from typing import Any

from django.http import Http404
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from calculations._together import services as together
from filings.jobs.models import Job
from filings.notice.calendar import today
from filings.pages import download
from filings.statements.in_effect import as_csv, rates_in_effect
from filings.tariff import book, register, services
from filings.tariff._rates_in_force import PageRates, page_rates, rates_workbook
from filings.tariff._unconfirmed import unconfirmed
from filings.tariff.models import Company, Document, Schedule
from filings.tariff.timeline import Timeline, timeline_of
from rdm_site.api import filters
from rdm_site.api.fields import Day
from rdm_site.api.resources import CSV, PDF, Records, route
from rdm_site.api.shapes import RecordShape, Shape
from rdm_site.api.v1._page_rates import PageRatesSerializer
from rdm_site.api.v1._together import DueChargeSerializer, EffectiveQuery, TogetherSerializer
from rdm_site.api.v1.documents import DocumentSerializer, with_filings
from rdm_site.api.v1.jobs import JobSerializer
from rdm_site.api.v1.rates import RatesInEffectQuery, RatesInEffectSerializer
from rdm_site.api.v1.runs import XLSX


@extend_schema_field({"type": "string", "maxLength": 254, "example": "rates@example.com"})
class _OptionalEmail(serializers.EmailField):
    """With an example, since the reference's “Try it out” would make up one that is refused."""


class CompanySerializer(RecordShape):
    contact_email = _OptionalEmail(required=False, allow_blank=True, max_length=254)
    logo_sha256 = serializers.CharField(
        source="logo_id", read_only=True, allow_null=True, help_text="A logo is given on the company's page."
    )

    class Meta:
        model = Company
        fields = [
            *("id", "edition", "name", "officer_name", "officer_title", "place", "address", "logo_sha256"),
            *("signer_name", "signer_title", "contact_name", "contact_title", "contact_phone"),
            *("contact_email", "copy_list"),
        ]


class Companies(Records):
    queryset = Company.objects.all()
    serializer_class = CompanySerializer
    filterset_class = filters.by(name=filters.text(lookup="icontains"))
    roles = services.SET_UP_ROLES

    def save(self, record: Company) -> Company:
        return services.save_company(by=self.by, company=record)


class ScheduleSerializer(RecordShape):
    class Meta:
        model = Schedule
        fields = ["id", "edition", "company", "psc_number", "service"]
        renamed = {"psc_number": "number"}


class AsOfQuery(Shape):
    on = Day(required=False, help_text="Today in New York, if not given.")

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        return {"on": today()} | attrs  # not the field's default, which the schema would publish


class PeriodQuery(AsOfQuery):
    since = Day(help_text="What was in force on this day is compared with `on`.")

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        attrs = super().validate(attrs)
        if attrs["on"] < attrs["since"]:
            raise serializers.ValidationError({"since": "Give the earlier of the two dates."})
        return attrs


class SeriesQuery(Shape):
    leaf = serializers.CharField(required=False, max_length=30, help_text="Such as 81.1.")
    statement_type = serializers.CharField(required=False, max_length=30, help_text="Such as RDM.")

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if len(attrs) != 1:
            raise serializers.ValidationError("Give either a leaf or a statement type.")
        [(key, series)] = attrs.items()
        kind = Document.Kind.REVISION if key == "leaf" else Document.Kind.STATEMENT
        return {"kind": kind, "series": series.upper()}


class InForceSerializer(DocumentSerializer):
    in_conflict = serializers.BooleanField(help_text="Another is in force too, and staff have not ruled.")

    class Meta(DocumentSerializer.Meta):
        fields = [*DocumentSerializer.Meta.fields, "in_conflict"]


class ConflictSerializer(Shape):
    numbers = serializers.ListField(child=serializers.IntegerField(), source="conflict.numbers")
    began_on = Day(source="conflict.start")
    ended_on = Day(source="conflict.end", allow_null=True)
    governs = serializers.IntegerField(source="conflict.governs", allow_null=True)
    message = serializers.CharField(source="text")


class HistoryEntrySerializer(Shape):
    document = DocumentSerializer()
    doubts = serializers.SerializerMethodField()

    def get_doubts(self, row: Any) -> list[str]:
        return [each.text for each in row.findings]


class HistorySerializer(Shape):
    entries = HistoryEntrySerializer(many=True, source="rows", help_text="Newest first.")
    conflicts = ConflictSerializer(many=True, source="disputes")
    missing_numbers = serializers.ListField(
        child=serializers.IntegerField(), source="missing", help_text="Known only from a foot note."
    )


class RegisterChangeSerializer(Shape):
    before = DocumentSerializer(many=True)
    after = DocumentSerializer(many=True)
    between = DocumentSerializer(many=True, help_text="In force on neither day, but on some day between.")


class Schedules(Records):
    queryset = Schedule.objects.select_related("company")
    serializer_class = ScheduleSerializer
    filterset_class = filters.by(
        company=filters.number(), psc_number=filters.text("number"), service=filters.text(lookup="iexact")
    )
    roles = services.SET_UP_ROLES

    def save(self, record: Schedule) -> Schedule:
        return services.save_schedule(by=self.by, schedule=record)

    @route("get", RatesInEffectSerializer, RatesInEffectQuery)
    def rates_in_effect(self, schedule: Schedule, **asked: Any) -> Any:
        """The rates to bill on a day or over a range, per class, from filed statements alone."""
        return vars(rates_in_effect(schedule=schedule, **asked)) | {"unconfirmed": unconfirmed(schedule.pk)}

    @route("get", CSV, RatesInEffectQuery, url_path="rates-in-effect/csv")
    def rates_in_effect_csv(self, schedule: Schedule, **asked: Any) -> Any:
        """The rates in effect, as CSV."""
        found = rates_in_effect(schedule=schedule, **asked)
        return download(as_csv(found, schedule), f"{schedule} rates.csv")

    @route("get", DueChargeSerializer, EffectiveQuery, many=True)
    def charges_due(self, schedule: Schedule, effective: date) -> Any:
        """The charges whose regular statement takes effect on that date."""
        return list(together.charges_due(effective, schedule))

    @route("post", JobSerializer, TogetherSerializer, status=202)
    def draft_together(self, schedule: Schedule, effective: date, charges: list[int]) -> Job:
        """Starts a job that calculates these charges, and drafts their statements into one filing."""
        return together.start_together(by=self.by, schedule=schedule, effective=effective, subjects=charges)

    @route("get", InForceSerializer, AsOfQuery, many=True)
    def in_force(self, schedule: Schedule, on: date) -> Any:
        """The leaves and statements in force on a day, in book order."""
        return book.contents(schedule, on).defer("body").prefetch_related("filings")

    @route("get", PageRatesSerializer, AsOfQuery, many=True)
    def rates_in_force(self, schedule: Schedule, on: date) -> Any:
        """Each leaf and statement in force on a day, in book order, with the rates that it gives for it."""

        def expand(documents: list[Document]) -> list[PageRates]:
            return [page_rates(each, on) for each in documents]

        return self.paged(book.contents(schedule, on).prefetch_related("rates"), PageRatesSerializer, expand)

    @route("get", XLSX, AsOfQuery, url_path="rates-in-force/xlsx")
    def rates_in_force_xlsx(self, schedule: Schedule, on: date) -> Any:
        """The rates in force, as an Excel workbook."""
        return download(rates_workbook(schedule, on), f"{schedule} rates on {on}.xlsx")

    @route("get", HistorySerializer, SeriesQuery)
    def history(self, schedule: Schedule, kind: str, series: str) -> Timeline:
        """Every revision of a leaf, or every statement of a type."""
        found = register.with_history(Document.objects.of_series(schedule, kind, series).numbered())
        if not found:
            raise Http404(f"{schedule} has no {Document.Kind(kind).label} {series}.")
        return timeline_of(with_filings(found))

    @route("get", RegisterChangeSerializer, PeriodQuery, many=True)
    def changes(self, schedule: Schedule, since: date, on: date) -> Any:
        """Each leaf and statement type that changed between two days."""

        def expand(positions: list[str]) -> list[register.Change]:
            found = register.changes(schedule, positions, since, on)
            with_filings([each for c in found for each in (*c.before, *c.after, *c.between)])
            return found

        return self.paged(register.changed_positions(schedule, since, on), RegisterChangeSerializer, expand)

    @route("get", PDF, AsOfQuery)
    def book(self, schedule: Schedule, on: date) -> Any:
        """The whole schedule as of a day, as one PDF."""
        return download(book.book_pdf(schedule, on), f"{schedule} as of {on}.pdf")
