"""Loading figures: a file, or rows of JSON that become one. Both go through the one reader."""

import re
from collections.abc import Iterator, Sequence
from decimal import Decimal
from io import BytesIO
from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import mixins, serializers
from rest_framework.parsers import MultiPartParser

from calculations.inputs import services
from calculations.inputs.models import Subject, Upload
from calculations.inputs.preview import preview_of
from calculations.intake import limits
from calculations.intake.columns import ColumnSet
from filings.csvfiles import write_csv
from filings.pages import download
from filings.refusal import Problem, refuse_any
from rdm_site.api import filters
from rdm_site.api.fields import Figure, Id, Username
from rdm_site.api.resources import ANY_FILE, Resource, endpoint, route
from rdm_site.api.shapes import ModelShape, ReasonSerializer, Shape

_STATUSES: dict[str, dict[str, Any]] = {
    "previewed": {"version": None, "withdrawn_at": None},
    "confirmed": {"version__isnull": False, "withdrawn_at": None},
    "discarded": {"version": None, "withdrawn_at__isnull": False},
    "withdrawn": {"version__isnull": False, "withdrawn_at__isnull": False},
}
# No comma: in a file, one figure with a decimal comma decides how all the others are read.
_PLAIN = re.compile(r"-?[0-9]+(\.[0-9]+)?([eE][-+]?[0-9]+)?")
_UNWRITABLE = re.compile("[\0\ud800-\udfff]")


class _DestinationSerializer(Shape):
    charge = Id(source="subject", queryset=Subject.objects.all())
    table = serializers.CharField(max_length=30, help_text="One of the charge's tables, such as `billed`.")


class FileUploadSerializer(_DestinationSerializer):
    file = serializers.FileField(allow_empty_file=True, help_text="CSV or Excel.")


@extend_schema_field({"type": "object", "additionalProperties": {"type": "string"}})
class RowField(serializers.Field[Any, Any, Any, Any]):
    def to_internal_value(self, data: Any) -> Any:
        if not isinstance(data, dict):
            raise serializers.ValidationError("Give an object, with a key for each of the table's columns.")
        return data


class RowsUploadSerializer(_DestinationSerializer):
    name = serializers.CharField(max_length=200, default="rows.csv", help_text="What the rows are kept as.")
    rows = serializers.ListField(child=RowField(), min_length=1)


class UploadSerializer(ModelShape):
    status = serializers.ChoiceField(list(_STATUSES))
    sha256 = serializers.CharField(source="file_id")
    notes = serializers.ListField(child=serializers.CharField(), help_text="How the file was read.")
    uploaded_by = Username(source="by")

    class Meta:
        model = Upload
        fields = [
            *("id", "charge", "table", "name", "sha256", "status", "version", "row_count", "notes"),
            *("uploaded_by", "uploaded_at", "withdrawn_at"),
        ]
        renamed = {"charge": "subject", "uploaded_at": "at"}


class TotalSerializer(Shape):
    uploaded = Figure(source="new")
    replaced = Figure(source="old", allow_null=True, help_text="Null where it replaces nothing.")
    difference = Figure(allow_null=True)


class SubtotalSerializer(TotalSerializer):
    by = serializers.CharField(help_text="Such as `month`, `class` or `component`.")
    name = serializers.CharField(help_text="As the preview page prints it.")


class PreviewSerializer(Shape):
    total = TotalSerializer(allow_null=True, help_text="Null for rates, whose total means nothing.")
    subtotals = serializers.SerializerMethodField()
    warnings = serializers.ListField(
        child=serializers.CharField(), source="cautions", help_text="What looks like a slip, until confirmed."
    )

    @extend_schema_field(SubtotalSerializer(many=True))
    def get_subtotals(self, preview: Any) -> list[dict[str, Any]]:
        return [
            {"by": heading.lower(), "name": name, **TotalSerializer(subtotal).data}
            for heading, subtotals in preview.breakdowns.items()
            for name, subtotal in subtotals.items()
        ]


class FullUploadSerializer(UploadSerializer):
    preview = serializers.SerializerMethodField()
    latest_version = serializers.SerializerMethodField(help_text="Of its table. 0 before the first.")

    class Meta(UploadSerializer.Meta):
        fields = [*UploadSerializer.Meta.fields, "latest_version", "preview"]

    @extend_schema_field(PreviewSerializer)
    def get_preview(self, upload: Upload) -> Any:
        return PreviewSerializer(preview_of(upload)).data

    def get_latest_version(self, upload: Upload) -> int:
        return services.latest_version(upload)


class ConfirmationSerializer(Shape):
    latest_version = serializers.IntegerField(
        source="after_version", required=False, help_text="From the preview. Refused if there is a later one."
    )


class Uploads(mixins.ListModelMixin, Resource):
    """An upload counts once it is confirmed. It then replaces each month of each class that it covers."""

    queryset = Upload.objects.select_related("by")
    serializer_class = UploadSerializer
    filterset_class = filters.by(
        charge=filters.number("subject"),
        table=filters.text(),
        sha256=filters.text("file"),
        status=filters.choice(
            _STATUSES, method=lambda uploads, _, status: uploads.filter(**_STATUSES[status])
        ),
    )

    @endpoint(FullUploadSerializer)
    def retrieve(self, upload: Upload) -> Upload:
        """One upload, with its totals beside those that it replaces."""
        return upload

    @route(
        "post",
        FullUploadSerializer,
        FileUploadSerializer,
        status=201,
        detail=False,
        parser_classes=[MultiPartParser],
    )
    def from_file(self, file: Any, **destination: Any) -> Upload:
        """Reads a CSV or Excel file, and previews it."""
        return services.preview_upload(by=self.by, file=file.file, name=file.name, **destination)

    @route("post", FullUploadSerializer, RowsUploadSerializer, status=201, detail=False)
    def from_rows(self, subject: Subject, table: str, name: str, rows: list[dict[str, Any]]) -> Upload:
        """Previews rows of JSON.

        They are kept as a CSV file with a row of headings, so the first of them is row 2.
        """
        columns = subject.intake.tables().get(table)
        content = BytesIO(_as_csv(columns, rows, name) if columns else b"")
        return services.preview_upload(by=self.by, subject=subject, table=table, file=content, name=name)

    @route("post", UploadSerializer, ConfirmationSerializer)
    def confirm(self, upload: Upload, **seen: int) -> Upload:
        """Makes its figures count."""
        return services.confirm_upload(by=self.by, upload=upload, **seen)

    @route("post", UploadSerializer, ReasonSerializer)
    def withdraw(self, upload: Upload, reason: str) -> Upload:
        """Discards a preview, or withdraws a confirmed upload so that what it replaced counts again."""
        return services.withdraw_upload(by=self.by, upload=upload, reason=reason)

    @route("get", ANY_FILE)
    def file(self, upload: Upload) -> Any:
        """The file, as it was sent."""
        return download(upload.file.open(), upload.name)


def _as_csv(columns: ColumnSet, rows: Sequence[dict[str, Any]], name: str) -> bytes:
    problems = [
        Problem(cause, name, number) for number, row in enumerate(rows, 2) for cause in _faults(columns, row)
    ]
    refuse_any(problems[: limits.PROBLEMS])
    cells = (["" if row.get(key) is None else str(row[key]) for key in columns.header] for row in rows)
    return write_csv(columns.header, cells)


def _faults(columns: ColumnSet, row: dict[str, Any]) -> Iterator[str]:
    """Only what would not survive being written as CSV. The reader says the rest."""
    for key, value in row.items():
        if key not in columns.header:
            yield f"there is no column named {key[:50]}. The columns are {', '.join(columns.header)}."
        elif isinstance(value, bool) or not isinstance(value, str | int | Decimal | None):
            yield f"{key} must be a string or a number."
        elif _UNWRITABLE.search(str(value)):
            yield f"{key} has a character that is not text."
    for column in columns.figures:
        if not _PLAIN.fullmatch(str(row.get(column.name))):
            yield f'{column.name} must be a plain decimal number, such as "-1234.50".'
