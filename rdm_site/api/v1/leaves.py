"""Drafting revisions of leaves."""

from datetime import date
from typing import Any

from rest_framework import serializers

from filings.revising import drafts
from filings.tariff.models import Document, Schedule
from rdm_site.api.fields import LARGEST_NUMBER, Day, Id
from rdm_site.api.resources import Resource, changed, endpoint, route
from rdm_site.api.shapes import RecordShape, Shape
from rdm_site.api.v1.documents import FullDocumentSerializer as Full

_PROPOSED = "If not given, the first of a month for which there is still time."


class RevisionSerializer(Shape):
    base = Id(queryset=Document.objects.all(), help_text="The revision whose text it starts from.")
    initial_effective = Day(source="effective", required=False, help_text=_PROPOSED)


class NewLeafSerializer(Shape):
    schedule = Id(queryset=Schedule.objects.all())
    leaf = serializers.CharField(max_length=30, help_text="81.2 goes between 81.1 and 82.")
    initial_effective = Day(source="effective", required=False, help_text=_PROPOSED)


class DraftLeafSerializer(RecordShape):
    class Meta:
        model = Document
        fields = ["edition", "number", "supersedes", "initial_effective", "issued_by", "text"]
        renamed = {"initial_effective": "effective", "text": "body"}
        extra_kwargs = {
            "number": {"max_value": LARGEST_NUMBER},
            "text": {"trim_whitespace": False},  # spaces at the start are the first line's indent
        }


class DraftLeaves(Resource):
    """A draft is a document, and is read as one. It is filed by opening a filing with it."""

    queryset = Document.objects.filter(kind=Document.Kind.REVISION)

    @route("post", Full, RevisionSerializer, status=201, detail=False)
    def revise(self, base: Document, effective: date | None = None) -> Document:
        """Starts the next revision of a leaf."""
        return drafts.start_revision(by=self.by, base=base, effective=effective)

    @route("post", Full, NewLeafSerializer, status=201, detail=False)
    def insert(self, **given: Any) -> Document:
        """Starts a new leaf, as Revision 0."""
        return drafts.insert_leaf(by=self.by, **given)

    @endpoint(Full, DraftLeafSerializer)
    def partial_update(self, document: Document, **values: Any) -> Document:
        """Edits a draft."""
        return drafts.save_draft(by=self.by, document=changed(document, values))

    @route("post", Full)
    def take_out_of_filing(self, document: Document) -> Any:
        """Takes it out of its filing. It stays a draft."""
        drafts.take_out(by=self.by, document=document)
        return self.get_object()

    @route("post", Full)
    def discard(self, document: Document) -> Any:
        """Gives it up, and frees its number."""
        drafts.discard_draft(by=self.by, document=document)
        return self.get_object()
