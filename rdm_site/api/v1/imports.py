"""Importing the Commission's files into the register."""

from typing import Any

from django.db.models import Count, Q
from rest_framework import serializers
from rest_framework.parsers import MultiPartParser

from filings.importing import services
from filings.importing.models import Batch, Copy
from filings.jobs.models import Job
from filings.tariff.models import Company
from rdm_site.api.encoding import ExactParser
from rdm_site.api.fields import Id, Username
from rdm_site.api.resources import Readable, endpoint, route
from rdm_site.api.shapes import ModelShape, Shape
from rdm_site.api.v1.jobs import JobSerializer


class NewImportSerializer(Shape):
    files = serializers.ListField(
        child=serializers.FileField(allow_empty_file=True),
        min_length=1,
        help_text="PDFs, text files or zips.",
    )
    company = Id(queryset=Company.objects.all(), required=False, help_text="For pages that name none.")


class ImportSerializer(ModelShape):
    started_by = Username(allow_null=True)
    page_count = serializers.IntegerField()
    held_count = serializers.IntegerField(help_text="Pages that staff must key in or leave out.")
    stored_count = serializers.IntegerField(help_text="Pages that are in the register.")

    class Meta:
        model = Batch
        fields = [
            "id",
            "started_by",
            "started_at",
            "job",
            "is_read",
            "page_count",
            "held_count",
            "stored_count",
        ]


class ImportedPageQuery(Shape):
    outcome = serializers.ChoiceField(Copy.Outcome.values, required=False)


class ImportedPageSerializer(ModelShape):
    file = serializers.CharField(source="page.file")
    page_number = serializers.IntegerField(source="page.number")
    name = serializers.CharField(source="title", help_text="Empty if it could not be read.")
    cause = serializers.CharField(source="page.cause", allow_null=True, help_text="Why it could not be read.")
    warnings = serializers.ListField(child=serializers.CharField(), source="page.warnings")

    class Meta:
        model = Copy
        fields = ["id", "file", "page_number", "name", "outcome", "cause", "remark", "warnings", "document"]


class Imports(Readable):
    queryset = (
        Batch.objects.select_related("started_by")
        .annotate(
            page_count=Count("copies"),
            held_count=Count("copies", Q(copies__outcome=Copy.Outcome.HELD)),
            stored_count=Count("copies__document"),
        )
        .order_by("-pk")
    )
    serializer_class = ImportSerializer
    parser_classes = [MultiPartParser]

    @endpoint(ImportSerializer, NewImportSerializer, status=202)
    def create(self, files: list[Any], company: Company | None = None) -> Any:
        """Starts a job that reads the files. Nothing enters the register until it is confirmed."""
        named = ((each.name, each) for each in files)
        batch = services.start_import(by=self.by, files=named, company=str(company or ""))
        return self.get_queryset().get(pk=batch.pk)

    @route("get", ImportedPageSerializer, ImportedPageQuery, many=True)
    def pages(self, batch: Batch, **asked: str) -> Any:
        """What was read, and what confirming does with each page."""
        return batch.copies.filter(**asked)

    @route("post", JobSerializer, status=202, parser_classes=[ExactParser])
    def confirm(self, batch: Batch) -> Job:
        """Starts a job that adds every page that is ready to the register."""
        return services.confirm_import(by=self.by, batch=batch)
