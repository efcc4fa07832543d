"""A copy of what a released filing held, taken before an edit, in case its package was uploaded already."""

import json
from typing import Any

from django.core import serializers

from filings.audit.log import save_valid
from filings.refusal import Refusal
from filings.tariff.models import Document, StatementRate
from filings.workflow.models import Filing
from filings.workflow.registry import source_of


def copy_of(filing: Filing) -> dict[str, Any]:
    documents = list(Document.objects.filter(filings=filing).order_by("pk"))
    rows = [
        Filing.objects.get(pk=filing.pk),
        *documents,
        *StatementRate.objects.filter(statement__in=documents),
        *filing.changes.all(),
        *filing.effects.all(),
        *(row for each in documents for row in source_of(each)._rows_beside(each)),
    ]
    return {
        "documents": [each.pk for each in documents],
        "rows": json.loads(serializers.serialize("json", rows)),
    }


def put_back(filing: Filing, copy: dict[str, Any]) -> None:
    """Inside `change`. A document that was added since leaves the filing, and stays a draft."""
    documents = Document.objects.filter(pk__in=copy["documents"])
    for each in documents:
        if not each.is_unfiled or each.filings.exclude(pk=filing.pk).exists():
            raise Refusal(f"{each} has since gone into another filing. Take it out of that one first.")
    filing.documents.exclude(pk__in=copy["documents"]).update(order_citation="")
    filing.documents.set(documents)
    StatementRate.objects.filter(statement__in=documents).delete()
    filing.changes.all().delete()
    filing.effects.all().delete()
    for stored in serializers.deserialize("python", copy["rows"], ignorenonexistent=True):
        row = stored.object
        if isinstance(row, Filing | Document):
            row._state.adding = False
            row.edition = type(row).objects.get(pk=row.pk).edition + 1
            save_valid(row)  # Its number may have been taken since.
        else:
            row.save()
