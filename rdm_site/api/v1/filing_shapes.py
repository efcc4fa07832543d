"""A filing, as it is read."""

from datetime import date
from functools import cached_property
from typing import Any

from rest_framework import serializers

from filings.notice._counting import BASES
from filings.notice.calendar import Calendar
from filings.workflow._submissions import already_used
from filings.workflow.models import (
    Change,
    ClassEffect,
    Decision,
    Disposition,
    Filing,
    FrozenFile,
    Review,
    Status,
    Submission,
    commission_calendar,
)
from filings.workflow.registry import Severity
from rdm_site.api.fields import Id, Username
from rdm_site.api.shapes import ModelShape, RecordShape, Shape

ORDER = {"order_case_number": "order_case", "order_after_hearings": "after_hearings"}
DETAILS = [
    *("title", "explanation", "letter_date", "letter_opening", "letter_closing", "letter_copies"),
    *("order_case_number", "order_date", "order_notice_days", "order_notice_basis", "order_after_hearings"),
]


class FileByMixin(Shape):
    file_by = serializers.SerializerMethodField(help_text="The last business day that gives lawful notice.")

    @cached_property
    def calendar(self) -> Calendar:
        return commission_calendar()

    def get_file_by(self, instance: Any) -> date | None:
        day: date | None = instance.file_by(self.calendar)
        return day


class FindingSerializer(Shape):
    key = serializers.CharField(help_text="Names this finding in these words.")
    code = serializers.CharField()
    severity = serializers.ChoiceField([each.value for each in Severity])
    message = serializers.CharField()
    rule = serializers.CharField()
    fix = serializers.CharField()
    link = serializers.CharField(help_text="The path of the page on which it is mended, if it has one.")


class CheckSerializer(Shape):
    finding = FindingSerializer()
    reason = serializers.CharField(allow_null=True, help_text="The filing is stopped while this is null.")


class DecisionSerializer(ModelShape):
    by = Username()
    in_place_of = Username(allow_null=True)

    class Meta:
        model = Decision
        fields = ["step", "outcome", "comment", "by", "in_place_of", "at"]


class FrozenFileSerializer(ModelShape):
    sha256 = serializers.CharField(source="file_id", help_text="Of the clean file.")

    class Meta:
        model = FrozenFile
        fields = ["name", "sha256", "document"]


class ReviewSerializer(ModelShape):
    sent_by = Username()
    approvals_needed = serializers.IntegerField()
    decisions = DecisionSerializer(many=True)
    files = FrozenFileSerializer(many=True)
    particulars = serializers.SerializerMethodField(help_text="All that the manager relies on, by label.")
    released_at = serializers.DateTimeField(source="release.at", allow_null=True)

    class Meta:
        model = Review
        fields = [
            *("version", "digest", "sent_by", "sent_at", "closed_at", "approvals_needed", "decisions"),
            *("files", "particulars", "released_at"),
        ]
        renamed = {"version": "number"}

    def get_particulars(self, review: Review) -> dict[str, str]:
        return dict(review.particulars)


class SubmissionSerializer(ModelShape):
    is_late = serializers.BooleanField(read_only=True)

    class Meta:
        model = Submission
        fields = ["filed_on", "submission_id", "late_reason", "is_late"]
        extra_kwargs = {"late_reason": {"max_length": 2000}}


class OutcomeSerializer(ModelShape):
    documents = serializers.ListField(child=serializers.IntegerField(), source="document_ids")

    class Meta:
        model = Disposition
        fields = ["kind", "date", "documents", "supplement_number", "case_number", "reason", "warning"]
        renamed = {"date": "day", "supplement_number": "supplement", "case_number": "case"}


class ChangeSerializer(ModelShape):
    class Meta:
        model = Change
        fields = ["change", "reason"]
        renamed = {"change": "what"}


class ClassEffectSerializer(ModelShape):
    class Meta:
        model = ClassEffect
        fields = [
            *("service_class", "bills_increased", "bills_decreased", "bills_unaffected"),
            *("revenue_increase", "revenue_decrease"),
        ]


class FilingSerializer(FileByMixin, ModelShape):
    status = serializers.ChoiceField(Status.values)
    notice_days = serializers.IntegerField()
    notice_basis = serializers.ChoiceField(list(BASES.items()), source="notice.basis")
    prepared_by = Username()

    class Meta:
        model = Filing
        fields = [
            *("id", "edition", "schedule", "title", "status", "effective", "notice_days", "notice_basis"),
            *("file_by", "documents", "prepared_by", "created_at"),
        ]


class FullFilingSerializer(FilingSerializer):
    changes = ChangeSerializer(many=True)
    effects = ClassEffectSerializer(many=True)
    review = ReviewSerializer(source="open_review", allow_null=True, help_text="The version that is frozen.")
    submission = SubmissionSerializer(source="submission.current", allow_null=True)
    submission_warnings = serializers.SerializerMethodField("_warnings", help_text="Other uses of its id.")
    outcomes = OutcomeSerializer(many=True, source="dispositions")
    flags = serializers.ListField(
        child=serializers.CharField(), help_text="What went wrong with it once filed."
    )
    refiles = Id(read_only=True, allow_null=True)

    class Meta(FilingSerializer.Meta):
        fields = [
            *dict.fromkeys([*FilingSerializer.Meta.fields, *DETAILS]),
            *("rates_unchanged", "annual_revenue", "changes", "effects"),
            *("review", "submission", "submission_warnings", "outcomes", "flags", "refiles"),
        ]
        renamed = ORDER

    def _warnings(self, filing: Filing) -> list[str]:
        if not hasattr(filing, "submission"):
            return []
        return list(already_used(filing.submission.current.submission_id, filing))

    def to_representation(self, instance: Filing) -> Any:
        """Read afresh, since a service may have left related rows cached as they were."""
        return super().to_representation(Filing.objects.with_flags().get(pk=instance.pk))


class FilingDetailsSerializer(RecordShape):
    class Meta:
        model = Filing
        fields = ["edition", *DETAILS]
        renamed = ORDER
