"""After filing: what the Commission or the company did with it, and filing it again."""

import re
from collections.abc import Sequence
from datetime import date

from filings.audit.log import change, record, refusing_invalid, save_valid
from filings.audit.seals import seal
from filings.formats import listed, long_date
from filings.notice.calendar import today
from filings.refusal import Refusal
from filings.staff.models import User
from filings.tariff._unconfirmed import report
from filings.tariff.models import Document
from filings.tariff.notes import _add_note
from filings.tariff.register import history_of
from filings.tariff.services import new_document, set_rates
from filings.tariff.signals import register_changed
from filings.workflow import rules
from filings.workflow.drafting import _LETTER, DETAILS, open_filing
from filings.workflow.effects import FACTS, copy_rows
from filings.workflow.models import Disposition, Filing
from filings.workflow.registry import source_of

Kind = Disposition.Kind
NOTED = (Kind.SUSPENDED, Kind.POSTPONED, Kind.CANCELLED)
_COPIED = (
    "supersedes",
    "effective",
    "notice_days",
    "notice_basis",
    "source",
    "title",
    "authority",
    "facts",
    "by_period",
    "cycles",
    "body",
    "issued_by",
)


def record_disposition(
    *,
    by: User,
    filing: Filing,
    kind: str,
    day: date,
    reason: str = "",
    supplement: int | None = None,
    case: str = "",
    documents: Sequence[Document] = (),
) -> Disposition:
    """The register follows. A suspension, postponement or cancellation may be of some `documents` only."""
    with change(by):
        current = rules.DISPOSE.require(filing, by)
        everything = list(current.documents.all())
        chosen = [each for each in everything if not documents or each in documents]
        if len(chosen) < len(set(documents)):
            raise Refusal("Choose among this filing's own documents.")
        disposition = Disposition(
            filing=current,
            kind=kind,
            day=day,
            document_ids=[each.pk for each in chosen],
            is_whole=_leaves_nothing(current, kind, chosen),
            supplement=supplement,
            case=case,
            reason=reason.strip(),
            by=by,
        )
        with refusing_invalid():
            disposition.full_clean()
        _refuse_repeat(current, disposition)
        if kind in NOTED:
            _note(disposition, chosen)
        else:
            _settle(current, disposition)
        disposition.save()
        summary = f"{disposition}{'' if chosen == everything else f': {listed(chosen)}'}."
        summary = " ".join(filter(None, [summary, disposition.reason, disposition.warning]))
        sealed = seal(disposition)
        if kind not in NOTED:
            sealed |= seal(*everything, only=["received" if kind == Kind.ACCEPTED else "state"])
        record(by, f"filing.{kind}", current, summary, day=day, sealed=sealed)
        if kind in rules.TAKEN_BACK:
            register_changed.send(Filing, schedule=current.schedule, by=by)
        if kind != Kind.ACCEPTED:
            report(by, current.schedule, chosen, f"{current}: {summary}")
    return disposition


def _leaves_nothing(filing: Filing, kind: str, chosen: list[Document]) -> bool:
    """A filing is cancelled, say, once all its documents are, together or in turn."""
    earlier = {pk for each in filing.dispositions.all() if each.kind == kind for pk in each.document_ids}
    return all(each in chosen or each.pk in earlier for each in filing.documents.all())


def _refuse_repeat(filing: Filing, new: Disposition) -> None:
    for each in filing.dispositions.all():
        same = (each.day, each.supplement, each.document_ids) == (new.day, new.supplement, new.document_ids)
        if each.kind == new.kind and (same or new.kind == Kind.ACCEPTED):
            raise Refusal(f"That is already recorded: {each}.")


def _note(disposition: Disposition, documents: list[Document]) -> None:
    told = {name: getattr(disposition, name) for name in ("by", "kind", "day", "supplement", "case")}
    added = [_add_note(document=each, **told) for each in documents]
    disposition.warning = " ".join(text for _, warnings in added for text in warnings)
    disposition.note_ids = [note.pk for note, _ in added if note]


def _settle(filing: Filing, disposition: Disposition) -> None:
    """Acceptance, rejection and withdrawal are of the whole submission, and have already happened."""
    kind, day, filed_on = disposition.kind, disposition.day, filing.submission.current.filed_on
    if len(disposition.document_ids) < len(filing.documents.all()):
        raise Refusal(f"A filing is {kind} as a whole. Choose all its documents.")
    if not filed_on <= day <= today():
        raise Refusal(f"The date must be from {long_date(filed_on)}, the day of filing, to today.")
    if kind == Kind.ACCEPTED:
        filing.documents.update(received=day)
        if not filing.has_notice_from(day):
            disposition.warning = "Counted from the date received, the notice is short."
        return
    if not disposition.reason:
        raise Refusal(f"Say why it was {kind}.")
    if kind == Kind.WITHDRAWN:
        for each in filing.documents.all():
            term = history_of(filing.schedule, Document.Kind(each.kind), each.series).terms[each.number]
            if term.start < day and not term.never_in_force:
                raise Refusal(f"{each} took effect on {long_date(term.start)}. It can only be cancelled.")
    filing.documents.update(state=kind)


def refile(*, by: User, filing: Filing) -> Filing:
    """A new draft with copies of the documents. Theirs are used up, so the copies take the next numbers."""
    with change(by):
        old = rules.REFILE.require(filing, by)
        if again := old.refiling:
            raise Refusal(f"This has been refiled already, as {again}.")
        new = Filing(schedule=old.schedule, effective=old.effective, refiles=old)
        for name in {*DETAILS, *_LETTER, *FACTS} - {"letter_date"}:
            setattr(new, name, getattr(old, name))
        copies = {each: _copy(each, by) for each in Document.objects.filter(filings=old).order_by("pk")}
        names = {str(each): str(copy) for each, copy in copies.items()}
        numbered = "|".join(rf"{re.escape(name)}\b" for name in names)
        new.title = re.sub(numbered, lambda found: names[found[0]], old.title)[:200]
        open_filing(by=by, filing=new, documents=copies.values(), preparers=old.contributors.all())
        copy_rows([*old.changes.all(), *old.effects.all()], to=new)
        record(by, "filing.refiled", old, f"Refiled as {new}.", filing=new.pk)
    return new


def _copy(document: Document, by: User) -> Document:
    content = {name: getattr(document, name) for name in _COPIED}
    copy = new_document(document.schedule, Document.Kind(document.kind), document.series, **content)
    save_valid(copy)
    set_rates(copy, [row.as_rate() for row in document.rates.all()])
    source_of(document).carry_over(document, to=copy, by=by)
    return copy
