"""Preparing a filing. Every edit goes through `editing`, which is what voids an approval."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from datetime import date

from django.utils import timezone

from filings.audit.log import STALE_FORM, change, record, save_record, save_valid
from filings.audit.seals import seal
from filings.formats import long_date
from filings.refusal import Refusal
from filings.staff.models import Role, User
from filings.tariff.models import Document
from filings.workflow import rules
from filings.workflow.models import Filing, Status
from filings.workflow.registry import source_of

DETAILS = (
    "title",
    "explanation",
    "letter_date",
    "order_case",
    "order_date",
    "order_notice_days",
    "after_hearings",
)


def open_filing(
    *, by: User, filing: Filing, documents: Iterable[Document], preparers: Iterable[User] = ()
) -> Filing:
    """Saves a new filing. `preparers` worked on its figures, and so may not approve it either."""
    with change(by, Role.ANALYST):
        filing.prepared_by = by
        save_valid(filing)
        filing.contributors.add(by, *preparers)
        record(by, "filing.drafted", filing, f"Drafted {filing}, effective {long_date(filing.effective)}.")
        for document in documents:
            _attach(filing, document, by)
    return filing


@contextmanager
def editing(filing: Filing, *, by: User) -> Iterator[Filing]:
    """A change to a filing or to anything in it. Gives the filing as it stands, and saves it afterwards."""
    with change(by):
        current = rules.EDIT.require(filing, by)
        status = current.status
        yield current
        current.edition += 1
        save_valid(current)
        current.contributors.add(by)
        if review := current.reviews.filter(closed_at=None).first():
            review.close()
            action, summary = (
                ("filing.review_withdrawn", "The change took the filing out of review.")
                if status == Status.IN_REVIEW
                else ("filing.approval_voided", "The change voided the approval.")
            )
            record(by, action, current, summary, sealed=seal(review, only=["closed_at"]))


def edit_details(*, by: User, filing: Filing) -> Filing:
    """Saves the `DETAILS` of `filing`. Saving them as they were is no edit."""
    with change(by):
        stored = rules.EDIT.require(filing, by)
        if stored.edition != filing.edition:
            raise Refusal(STALE_FORM)
        if all(getattr(stored, name) == getattr(filing, name) for name in DETAILS):
            return stored
        with editing(filing, by=by) as current:
            for name in DETAILS:
                setattr(current, name, getattr(filing, name))
            save_record(by, current)
            current.documents.update(order_citation=current.order_citation)
    return current


def edit_document(*, by: User, filing: Filing, document: Document) -> Filing:
    """Saves changes to one of the filing's documents."""
    with editing(filing, by=by) as current:
        if not current.documents.filter(pk=document.pk).exists():
            raise Refusal(f"{document} is not part of this filing.")
        save_record(by, document, about=current)
    return current


def add_document(*, by: User, filing: Filing, document: Document) -> Filing:
    with editing(filing, by=by) as current:
        _attach(current, document, by)
    return current


def remove_document(*, by: User, filing: Filing, document: Document) -> Filing:
    """It stays a draft, and keeps its number."""
    with editing(filing, by=by) as current:
        if not current.documents.filter(pk=document.pk).update(order_citation=""):
            raise Refusal(f"{document} is not part of this filing.")
        current.documents.remove(document)
        record(by, "filing.document_removed", current, f"Took out {document}.", document=document.pk)
    return current


def move_effective_date(*, by: User, filing: Filing, effective: date, authority: str = "") -> Filing:
    """Recalculates each document from today's inputs. With the date unchanged, that is all it does."""
    with editing(filing, by=by) as current:
        before, current.effective = current.effective, effective
        for document in Document.objects.filter(filings=current):
            fixed = source_of(document).fixed_effective(document)
            if fixed and effective not in (fixed, before) and not authority.strip():
                raise Refusal(
                    f"The tariff makes {document} effective on {long_date(fixed)}. "
                    "Record the authority for another date."
                )
            _redraft(current, document, by)
        if effective == before:
            record(by, "filing.recalculated", current, "Recalculated from the current inputs.")
        else:
            summary = f"Moved the effective date from {long_date(before)} to {long_date(effective)}."
            summary += f" Authority: {authority}" if authority else ""
            record(by, "filing.moved", current, summary, before=before, after=effective, authority=authority)
    return current


def abandon(*, by: User, filing: Filing, reason: str) -> Filing:
    """The filing and its history stay. Its documents give their numbers back."""
    with editing(filing, by=by) as current:
        if not reason.strip():
            raise Refusal("Say why the filing is abandoned.")
        current.abandoned_at = timezone.now()
        current.documents.update(state=Document.State.ABANDONED)
        record(by, "filing.abandoned", current, f"Abandoned: {reason}")
    return current


def _attach(filing: Filing, document: Document, by: User) -> None:
    if document.schedule_id != filing.schedule_id:
        raise Refusal(f"{document} belongs to another schedule.")
    if not Document.objects.filter(pk=document.pk, state=Document.State.DRAFT, filings=None).exists():
        raise Refusal(f"{document} is already in a filing, or is no longer a draft.")
    filing.documents.add(document)
    document.order_citation = filing.order_citation
    document.save(update_fields=["order_citation"])
    if document.effective != filing.effective:
        _redraft(filing, document, by)
    record(by, "filing.document_added", filing, f"Added {document}.", document=document.pk)


def _redraft(filing: Filing, document: Document, by: User) -> None:
    source_of(document).redraft(document, by=by, effective=filing.effective)
    document.effective = filing.effective
    document.edition += 1
    save_valid(document)
