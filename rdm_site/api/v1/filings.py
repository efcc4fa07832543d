"""A filing's way from draft to the Commission, and what becomes of it."""

from typing import Any

from rest_framework import mixins, serializers

from filings.audit.models import Event
from filings.revising.drafts import put_in_filing
from filings.tariff.models import Document, Schedule
from filings.workflow import (
    _undoing,
    aftermath,
    checks,
    drafting,
    effects,
    package,
    remarks,
    rules,
    transitions,
)
from filings.workflow.models import Change, ClassEffect, Comment, Filing, Status
from filings.workflow.views import reading as pages
from filings.workflow.views.listing import UNFILED, FilingFilter
from rdm_site.api import filters
from rdm_site.api.fields import LARGEST_NUMBER, Day, Dollars, Id, Username
from rdm_site.api.resources import PDF, ZIP, Readable, Resource, changed, endpoint, route
from rdm_site.api.shapes import ModelShape, ReasonSerializer, Shape
from rdm_site.api.v1 import filing_shapes as shapes
from rdm_site.api.v1.desk import EventSerializer
from rdm_site.api.v1.filing_shapes import FullFilingSerializer as Full


class DraftsSerializer(Shape):
    documents = Id(queryset=Document.objects.all(), many=True, help_text="Drafts that are in no filing.")


class NewFilingSerializer(DraftsSerializer):
    schedule = Id(queryset=Schedule.objects.all())
    title = serializers.CharField(max_length=200)
    effective = Day()


class EffectsSerializer(Shape):
    edition = serializers.IntegerField()
    rates_unchanged = serializers.BooleanField(default=False)
    annual_revenue = Dollars(min_value=0, allow_null=True, default=None, help_text="Before the change.")
    changes = shapes.ChangeSerializer(many=True)
    effects = shapes.ClassEffectSerializer(
        many=True, default=list, help_text="For each class that it affects."
    )


class WarningReasonSerializer(ReasonSerializer):
    warning = serializers.CharField(max_length=64, help_text="The key of its finding.")


class MoveSerializer(Shape):
    effective = Day()
    authority = serializers.CharField(
        max_length=500,
        required=False,
        allow_blank=True,
        help_text="Needed to leave a date that the tariff fixes.",
    )


class ApproveSerializer(Shape):
    digest = serializers.CharField(max_length=64, help_text="Of the review that was looked at.")
    comment = serializers.CharField(max_length=4000, required=False, allow_blank=True)


class ReturnSerializer(ApproveSerializer):
    comment = serializers.CharField(max_length=4000)


class NewOutcomeSerializer(shapes.OutcomeSerializer):
    documents = Id(queryset=Document.objects.all(), many=True, required=False, help_text="All, if not given.")  # type: ignore[assignment]

    class Meta(shapes.OutcomeSerializer.Meta):
        read_only_fields = ["warning"]
        extra_kwargs = {
            "date": {"help_text": "Of the act; or for a suspension or postponement, the new effective date."},
            "supplement_number": {"min_value": 1, "max_value": LARGEST_NUMBER},
            "reason": {"max_length": 2000},
        }


class _CorrectedSubmissionSerializer(shapes.SubmissionSerializer):
    reason = serializers.CharField(max_length=2000, help_text="What the mistake was.")

    class Meta(shapes.SubmissionSerializer.Meta):
        ref_name = "CorrectedSubmission"
        fields = [*shapes.SubmissionSerializer.Meta.fields, "reason"]


class _UploadedSerializer(_CorrectedSubmissionSerializer):
    version = serializers.IntegerField(help_text="Of the review whose package was uploaded.")

    class Meta(_CorrectedSubmissionSerializer.Meta):
        ref_name = "UploadedPackage"
        fields = [*_CorrectedSubmissionSerializer.Meta.fields, "version"]


class FilingFileSerializer(Shape):
    index = serializers.IntegerField()
    name = serializers.CharField()


def _as_on_the_page(key: str) -> Any:
    return lambda filings, _, value: filings.filter(
        pk__in=[f.pk for f in FilingFilter({key: value}).matches()]
    )


class Filings(mixins.ListModelMixin, Resource):
    queryset = Filing.objects.with_status()
    serializer_class = shapes.FilingSerializer
    filterset_class = filters.by(
        schedule=filters.number(),
        status=filters.choice([UNFILED, *Status.values], method=_as_on_the_page("status")),
        effective_from=filters.day("effective", "gte"),
        effective_through=filters.day("effective", "lte"),
        search=filters.text(method=_as_on_the_page("q"), help_text="A title, leaf, case or submission id."),
    )

    def check_permissions(self, request: Any) -> None:
        super().check_permissions(request)
        if self.action in ("approve", "return_to_analyst", "withdraw_approval"):
            rules.DECIDE.require_role(self.by)  # a stand-in may be no manager

    @endpoint(Full)
    def retrieve(self, filing: Filing) -> Filing:
        """One filing, with its review, submission and outcomes."""
        return filing

    @endpoint(Full, NewFilingSerializer, status=201)
    def create(self, documents: list[Document], **values: Any) -> Filing:
        """Opens a filing of draft leaves, which take its effective date."""
        return put_in_filing(by=self.by, filing=Filing(**values), documents=documents)

    @endpoint(Full, shapes.FilingDetailsSerializer)
    def partial_update(self, filing: Filing, **values: Any) -> Filing:
        """Edits its details. Like any edit, this voids an approval."""
        return drafting.edit_details(by=self.by, filing=changed(filing, values))

    @route("post", Full, DraftsSerializer)
    def add_drafts(self, filing: Filing, documents: list[Document]) -> Filing:
        """Adds draft leaves."""
        return put_in_filing(by=self.by, filing=filing, documents=documents)

    @route("put", Full, EffectsSerializer, url_path="effects")
    def state_effects(self, filing: Filing, **values: Any) -> Filing:
        """States the changes and their effects, as 16 NYCRR 720-2.2 asks of a filing of leaves."""
        changes = [Change(**row) for row in values.pop("changes")]
        by_class = [ClassEffect(**row) for row in values.pop("effects")]
        return effects.state_effects(
            by=self.by, filing=changed(filing, values), changes=changes, effects=by_class
        )

    @route("get", shapes.CheckSerializer, many=True)
    def checks(self, filing: Filing) -> Any:
        """What the checks find now. Errors must be put right, and each warning needs a reason."""
        return checks.checked(filing) if filing.status in rules.UNFILED else []

    @route("post", Full, WarningReasonSerializer, roles=remarks.ROLES)
    def give_reason(self, filing: Filing, **given: str) -> Filing:
        """Records why it goes ahead despite a warning."""
        return remarks.give_reason(by=self.by, filing=filing, **given)

    @route("post", Full, MoveSerializer)
    def move(self, filing: Filing, **given: Any) -> Filing:
        """Moves the effective date, or keeps it, and recalculates from the current inputs."""
        return drafting.move_effective_date(by=self.by, filing=filing, **given)

    @route("post", Full)
    def send_for_review(self, filing: Filing) -> Filing:
        """Freezes it with its PDFs."""
        return transitions.send_for_review(by=self.by, filing=filing).filing

    @route("post", Full, ApproveSerializer, roles=())
    def approve(self, filing: Filing, **given: str) -> Filing:
        """Approves the version with that digest. Nobody who prepared it can."""
        return transitions.approve(by=self.by, filing=filing, **given).review.filing

    @route("post", Full, ReturnSerializer, roles=(), url_path="return")
    def return_to_analyst(self, filing: Filing, **given: str) -> Filing:
        """Returns the version with that digest to the analyst."""
        return transitions.return_to_analyst(by=self.by, filing=filing, **given).review.filing

    @route("post", Full)
    def release(self, filing: Filing) -> Filing:
        """Checks an approved filing once more, and lets its clean files out."""
        return transitions.release(by=self.by, filing=filing).review.filing

    @route("post", Full, shapes.SubmissionSerializer)
    def record_filed(self, filing: Filing, **given: Any) -> Filing:
        """Records its upload to the Electronic Tariff System."""
        return transitions.record_filed(by=self.by, filing=filing, **given).filing

    @route("post", Full, ReasonSerializer, roles=())
    def withdraw_approval(self, filing: Filing, reason: str) -> Filing:
        """Takes back your own approval, before it is ready to file. The filing is a draft again."""
        return _undoing.withdraw_approval(by=self.by, filing=filing, reason=reason)

    @route("post", Full, _CorrectedSubmissionSerializer)
    def correct_submission(self, filing: Filing, **given: Any) -> Filing:
        """Corrects the date filed or the submission id. The notice is judged again."""
        return _undoing.correct_submission(by=self.by, filing=filing, **given)

    @route("post", Full, _UploadedSerializer)
    def record_uploaded(self, filing: Filing, **given: Any) -> Filing:
        """For a package that was uploaded and then edited: undoes the edits, and records it as filed."""
        return _undoing.record_uploaded(by=self.by, filing=filing, **given)

    @route("post", Full, NewOutcomeSerializer)
    def record_outcome(self, filing: Filing, **given: Any) -> Filing:
        """Records what the Commission or the company did with it. The register follows."""
        return aftermath.record_disposition(by=self.by, filing=filing, **given).filing

    @route("post", Full, status=201)
    def refile(self, filing: Filing) -> Filing:
        """Drafts a rejected or withdrawn filing again, under the next numbers."""
        return aftermath.refile(by=self.by, filing=filing)

    @route("post", Full, ReasonSerializer)
    def abandon(self, filing: Filing, reason: str) -> Filing:
        """Gives it up before it is filed. Its history stays, and its numbers are free again."""
        return drafting.abandon(by=self.by, filing=filing, reason=reason)

    @route("get", FilingFileSerializer, many=True)
    def files(self, filing: Filing) -> Any:
        """The names of its PDFs."""
        return [{"index": index, "name": each.name} for index, each in enumerate(package.to_show(filing))]

    @route("get", PDF, url_path="files/<int:index>")
    def file(self, filing: Filing, index: int) -> Any:
        """One of its PDFs, marked DRAFT until the filing is ready to file."""
        return pages.file(self.page_request, filing.pk, index)

    @route("get", ZIP)
    def package(self, filing: Filing) -> Any:
        """The clean files to upload, once it is ready to file (`released`)."""
        return pages.download_package(self.page_request, filing.pk)

    @route("get", ZIP)
    def evidence(self, filing: Filing) -> Any:
        """The workpapers, checks and approvals, as they were stored when it was made ready to file."""
        return pages.download_evidence(self.page_request, filing.pk)

    @route("get", shapes.ReviewSerializer, many=True)
    def reviews(self, filing: Filing) -> Any:
        """Every version that was sent for review."""
        reviews = filing.reviews.select_related("sent_by", "release")
        return reviews.prefetch_related("files", "decisions__by", "decisions__in_place_of")

    @route("get", EventSerializer, many=True)
    def history(self, filing: Filing) -> Any:
        """Its audit events, oldest first."""
        return Event.objects.about(filing).select_related("actor")


class CommentSerializer(ModelShape):
    by = Username()
    resolved_by = Username(source="resolution.by", allow_null=True)

    class Meta:
        model = Comment
        fields = ["id", "filing", "text", "by", "at", "resolved_by"]
        read_only_fields = ["at"]
        extra_kwargs = {"text": {"max_length": 4000}}


class FilingComments(Readable):
    queryset = Comment.objects.select_related("by", "resolution__by")
    serializer_class = CommentSerializer
    filterset_class = filters.by(filing=filters.number())
    roles = remarks.ROLES

    @endpoint(CommentSerializer, CommentSerializer, status=201)
    def create(self, **given: Any) -> Comment:
        """Comments on a filing."""
        return remarks.add_comment(by=self.by, **given)

    @route("post", CommentSerializer)
    def resolve(self, comment: Comment) -> Comment:
        """Marks it as resolved."""
        return remarks.resolve_comment(by=self.by, comment=comment).comment
