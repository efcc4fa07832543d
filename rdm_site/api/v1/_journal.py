"""Journal entries of an RDM's or a surcharge's deferral."""

from collections.abc import Iterable, Sequence
from datetime import date
from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from calculations._journal import entries
from calculations._journal.entries import HEADER, JOURNALS, Journal, Movement
from calculations.inputs.models import Subject
from calculations.runs._exports import JournalExport
from filings.refusal import Refusal
from rdm_site.api import filters
from rdm_site.api.fields import Day, Dollars, Id, Month, Username
from rdm_site.api.resources import Readable, route
from rdm_site.api.shapes import ModelShape, Shape


class JournalLineSerializer(Shape):
    date = Day()
    account = serializers.CharField()
    group = serializers.CharField()
    description = serializers.CharField()
    debit = Dollars(allow_null=True)
    credit = Dollars(allow_null=True)


def _lines(movements: Iterable[Movement], month: date, accounts: Sequence[str]) -> list[dict[str, object]]:
    return [dict(zip(HEADER, row, strict=True)) for row in entries.entry_rows(movements, month, accounts)]


class JournalEntrySerializer(ModelShape):
    exported_by = Username(source="by")
    lines = serializers.SerializerMethodField()

    class Meta:
        model = JournalExport
        fields = ["id", "charge", "month", "is_catch_up", "exported_by", "exported_at", "lines"]
        renamed = {"charge": "subject", "exported_at": "at"}

    @extend_schema_field(JournalLineSerializer(many=True))
    def get_lines(self, entry: JournalExport) -> Any:
        lines = _lines(entries.movements_of(entry), entry.month, entry.accounts)
        return JournalLineSerializer(lines, many=True).data


class JournalQuery(Shape):
    charge = Id(queryset=Subject.objects.all())


class JournalExportSerializer(JournalQuery):
    through_month = Month(required=False, help_text="Leave it out for the catch-up entries alone.")


class JournalDueSerializer(Shape):
    months = serializers.ListField(child=Month(), help_text="Those that have not been exported.")
    lines = JournalLineSerializer(many=True, help_text="Theirs, and any that catch up an exported month.")
    left_out = serializers.ListField(child=serializers.CharField(), help_text="Why any year has no ledger.")


class JournalExportedSerializer(Shape):
    entries = JournalEntrySerializer(many=True)


def _journal_of(charge: Subject) -> Journal:
    if charge.kind not in JOURNALS:
        raise Refusal(f"{charge} keeps no journal. An RDM or a surcharge does.")
    return entries.journal_of(charge)


class JournalEntries(Readable):
    """Those that have been exported. One never changes: a later entry catches its month up."""

    queryset = JournalExport.objects.select_related("by")
    serializer_class = JournalEntrySerializer
    filterset_class = filters.by(charge=filters.number("subject"), month=filters.month("month"))

    @route("get", JournalDueSerializer, JournalQuery, detail=False)
    def due(self, charge: Subject) -> dict[str, Any]:
        """What accounting has yet to be given. Reading it exports nothing."""
        journal = _journal_of(charge)
        accounts = entries.accounts_of(journal.subject)
        lines = _lines(journal.catch_up, journal.open_month, accounts) if journal.open_month else []
        for month in journal.months_due:
            lines += _lines(journal.entry_for(month, with_catch_up=False), month, accounts)
        return {"months": journal.months_due, "lines": lines, "left_out": journal.left_out}

    @route("post", JournalExportedSerializer, JournalExportSerializer, detail=False, status=201)
    def export(self, charge: Subject, through_month: date | None = None) -> dict[str, Any]:
        """Records what is due as given to accounting, and gives those entries."""
        months = [x for x in _journal_of(charge).months_due if through_month and x <= through_month]
        if through_month and not months:
            raise Refusal("Those months have been exported already, or are not in the ledger.")
        return {"entries": entries.export(by=self.by, subject=charge, months=months)}
