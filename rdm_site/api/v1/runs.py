"""Finished calculations."""

from typing import Any

from django.http import Http404
from drf_spectacular.utils import extend_schema_field
from rest_framework import mixins, serializers

from calculations.runs import _signing, services
from calculations.runs import views as pages
from calculations.runs._behind import inputs_behind
from calculations.runs._reviewing import report_of
from calculations.runs._shown import shown
from calculations.runs.freshness import why_stale
from calculations.runs.methods import METHODS
from calculations.runs.models import Run
from filings.refusal import Refusal
from filings.workflow.models import Filing
from rdm_site.api import filters
from rdm_site.api.fields import Figure, Month, Names, Username
from rdm_site.api.resources import ZIP, Resource, endpoint, route
from rdm_site.api.shapes import ModelShape, Shape
from rdm_site.api.v1._sign_offs import RunInputSerializer, SignOffSerializer
from rdm_site.api.v1.filing_shapes import FileByMixin, FindingSerializer, FullFilingSerializer
from rdm_site.api.v1.results import ExplanationSerializer, LedgerSerializer, ResultSerializer

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


class RunSerializer(FileByMixin, ModelShape):
    method = serializers.CharField(source="method_key", help_text="Such as `rdm` or `gsc`.")
    rate_year = serializers.IntegerField(source="asked.rate_year", allow_null=True)
    through_month = Month(source="through")
    is_what_if = serializers.BooleanField()
    started_by = Username(source="by")

    class Meta:
        model = Run
        fields = [
            *("id", "charge", "method", "kind", "title", "rate_year", "through_month", "is_what_if"),
            *("effective", "notice_days", "notice_basis", "file_by", "started_by", "finished_at"),
        ]
        renamed = {"charge": "subject", "finished_at": "at"}


class FullRunSerializer(RunSerializer):
    stale_because = serializers.SerializerMethodField(help_text="Null while its inputs are the current ones.")
    findings = serializers.SerializerMethodField()
    objections_to_drafting = serializers.SerializerMethodField()
    filings = serializers.SerializerMethodField()

    class Meta(RunSerializer.Meta):
        fields = [
            *RunSerializer.Meta.fields,
            "stale_because",
            "findings",
            "objections_to_drafting",
            "filings",
        ]

    def get_stale_because(self, run: Run) -> str | None:
        return why_stale(run) or None

    @extend_schema_field(FindingSerializer(many=True))
    def get_findings(self, run: Run) -> Any:
        return FindingSerializer(run.method.findings(run, None), many=True).data

    def get_objections_to_drafting(self, run: Run) -> list[str]:
        return services.objections_to_drafting(run)

    def get_filings(self, run: Run) -> list[int]:
        return list(Filing.objects.filter(documents__basis__run=run).values_list("pk", flat=True))


class TieOutSerializer(Shape):
    code = serializers.CharField(source="rule.code")
    title = serializers.CharField(source="rule.title")
    table = serializers.CharField(source="cell.table")
    cell = serializers.CharField()
    figure = Figure()
    against = Figure()
    held = serializers.BooleanField()


class NotRunSerializer(Shape):
    title = serializers.CharField()
    why = serializers.CharField()
    names = Names(help_text="The classes or groups, where it is not all.")


class ExplanationQuery(Shape):
    figure = serializers.CharField(
        max_length=300,
        help_text="For an RDM, a group's place from 0 and a key of its result, as in `0/rate`; or with a "
        "month of its ledger, as in `0/2026-11/interest`. For a GSC, a key of its result, such as `charge`.",
    )


class Runs(mixins.ListModelMixin, Resource):
    queryset = Run.objects.select_related("by")
    serializer_class = RunSerializer
    filterset_class = filters.by(
        charge=filters.number("subject"),
        rate_year=filters.number("asked__rate_year"),
        method=filters.choice(METHODS, "method_key"),
        kind=filters.text(),
        through_month=filters.month("through"),
    )

    @endpoint(FullRunSerializer)
    def retrieve(self, run: Run) -> Run:
        """One run, with whether it is stale and whether it can be drafted."""
        return run

    @route("get", ResultSerializer)
    def result(self, run: Run) -> dict[str, Any]:
        """Its figures."""
        rates = () if run.notice_days is None else run.method.sheet(run).rates
        return {"rates": [each for each in rates if not each.continuing], run.method_key: run.result}

    @route("get", LedgerSerializer, many=True)
    def ledger(self, run: Run) -> Any:
        """Each group's months, for a run of an RDM."""
        if run.method_key != "rdm":
            raise Refusal("Only a run of a decoupling mechanism has a ledger by group.")
        return run.result.groups

    @route("get", ExplanationSerializer, ExplanationQuery)
    def explanation(self, run: Run, figure: str) -> Any:
        """Where a figure comes from. Its parts lead on to input rows and tariff clauses."""
        try:
            return run.method.explain(run.case, run.result, figure)
        except LookupError:
            raise Http404(f"Run {run.pk} has no figure {figure}.") from None

    @route("get", RunInputSerializer, many=True)
    def inputs(self, run: Run) -> Any:
        """What people supplied, changed or withdrew behind it, oldest first, and who signed each off."""
        return shown(inputs_behind(run))

    @route("post", FullRunSerializer, SignOffSerializer, roles=_signing.ROLES)
    def sign_off(self, run: Run, **given: Any) -> Run:
        """Signs off other people's inputs, so that their authors may approve what rests on them."""
        _signing.sign_off(by=self.by, run=run, **given)
        return run

    @route("get", TieOutSerializer, many=True)
    def tie_outs(self, run: Run) -> Any:
        """Each figure that was held against another. The warnings that come of them are its `findings`."""
        return report_of(run).tie_outs

    @route("get", NotRunSerializer, many=True)
    def tie_outs_not_run(self, run: Run) -> Any:
        """The tie-outs that could not run, and why."""
        return report_of(run).not_run

    @route("get", XLSX)
    def workpaper(self, run: Run) -> Any:
        """An Excel workbook with live formulas."""
        return pages.workpaper(self.page_request, run.pk)

    @route("get", ZIP)
    def case_folder(self, run: Run) -> Any:
        """Its whole input, from which the command line gives the same result."""
        return pages.case_folder(self.page_request, run.pk)

    @route("post", FullFilingSerializer, status=201)
    def draft_statement(self, run: Run) -> Filing:
        """Drafts the next-numbered statement from it, in a filing of its own."""
        return services.draft_statement(by=self.by, run=run)
