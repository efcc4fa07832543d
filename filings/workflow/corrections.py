"""Removing what was recorded by mistake after filing. The history keeps it, with the reason."""

from filings.audit.log import change, record
from filings.audit.seals import Seals, remove, seal
from filings.refusal import Refusal
from filings.staff.models import User
from filings.tariff._unconfirmed import report
from filings.tariff.models import Document, Note
from filings.tariff.notes import _remove_note
from filings.tariff.signals import register_changed
from filings.workflow import rules
from filings.workflow.models import Disposition, Filing
from filings.workflow.models.remarks import Signed


def remove_disposition(*, by: User, disposition: Disposition, reason: str) -> Filing:
    """The register follows. Only the latest can go, since each was judged by those before it."""
    with change(by):
        filing = rules.CORRECT.require(disposition.filing, by)
        standing = list(filing.dispositions.all())
        if disposition in standing[:-1]:
            raise Refusal(f"Remove the later outcome first: {standing[-1]}.")
        if again := filing.refiling:
            raise Refusal(f"It has been refiled as {again}. That must be abandoned first.")
        sealed = _restore_documents(filing, disposition)
        remove_mistake(by, "filing.outcome_removed", filing, disposition, reason, sealed)
        for note in Note.objects.filter(pk__in=disposition.note_ids):
            _remove_note(by, note, reason)
        if disposition.kind in rules.TAKEN_BACK:
            register_changed.send(Filing, schedule=filing.schedule, by=by)
        if disposition.kind != Disposition.Kind.ACCEPTED:
            summary = f"{filing}: “{disposition}” was removed as a mistake: {reason.strip()}"
            report(by, filing.schedule, filing.documents.filter(pk__in=disposition.document_ids), summary)
    return filing


def remove_mistake(
    by: User, action: str, filing: Filing, mistake: Signed, reason: str, sealed: Seals | None = None
) -> None:
    """Inside `change`. `sealed` is of whatever changed with it."""
    if not reason.strip():
        raise Refusal("Say what the mistake was.")
    stored = type(mistake)._default_manager.filter(pk=mistake.pk)
    was = stored.values().first()
    if was is None:
        raise Refusal("That has already been removed.")
    summary = f"Removed “{mistake}” as a mistake: {reason.strip()}"
    record(by, action, filing, summary, before=was, sealed=remove(stored) | (sealed or {}))


def _restore_documents(filing: Filing, disposition: Disposition) -> Seals:
    if disposition.kind == Disposition.Kind.ACCEPTED:
        # An import may since have brought the Commission's own date, which stays.
        filing.documents.filter(received=disposition.day).update(received=None)
        return seal(*filing.documents.all(), only=["received"])
    if disposition.kind in rules.TAKEN_BACK:
        filing.documents.update(state=Document.State.FILED)
        return seal(*filing.documents.all(), only=["state"])
    return {}
