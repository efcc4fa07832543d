"""Preparing a filing. Every edit goes through `editing`, which is what voids an approval."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import date

from django.utils import timezone

from filings.audit.log import STALE_FORM, change, record, save_record, save_valid
from filings.audit.models import Editable
from filings.audit.seals import seal
from filings.formats import long_date
from filings.refusal import Refusal, refuse_any
from filings.staff.models import Role, User
from filings.tariff.models import Document
from filings.workflow import _contents, _letter, rules
from filings.workflow.checks.notice import off_fixed_date
from filings.workflow.models import Filing, Reason, Status
from filings.workflow.registry import Finding, source_of
from filings.workflow.signals import review_moved

DETAILS = (
    "title",
    "explanation",
    "letter_date",
    "order_case",
    "order_date",
    "order_notice_days",
    "order_notice_basis",
    "after_hearings",
)
_LETTER = ("letter_opening", "letter_closing", "letter_copies")
# A document's date, notice and state are the workflow's to set.
WORDING = ("number", "supersedes", "title", "authority", "body", "issued_by")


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
        kept = {}
        if status == Status.RELEASED and current.open_review:
            kept = {"released_version": current.open_review.number, "contents": _contents.copy_of(current)}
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
            if status == Status.RELEASED:
                summary += f" The package of {review} had been made ready to file, and must not be uploaded."
            record(by, action, current, summary, sealed=seal(review, only=["closed_at"]), **kept)
            review_moved.send(Filing, filing=current, decision=None)


def edit_details(*, by: User, filing: Filing) -> Filing:
    """Saves the `DETAILS` of `filing`, and its letter's wording. Saving them as they were is no edit."""
    with change(by):
        stored = rules.EDIT.require(filing, by)
        if not _take(DETAILS + _LETTER, filing, onto=stored):
            return stored
        with editing(filing, by=by) as current:
            _take(DETAILS + _LETTER, filing, onto=current)
            save_record(by, current)
            current.documents.update(order_citation=current.order_citation)
    return current


def edit_document(*, by: User, filing: Filing, document: Document) -> Filing:
    """Saves the `WORDING` of one of the filing's documents. Saving it as it was is no edit."""
    with change(by):
        current = rules.EDIT.require(filing, by)
        stored = Document.objects.filter(pk=document.pk, filings=current).first()
        if stored is None:
            raise Refusal(f"{document} is not part of this filing.")
        if _take(WORDING, document, onto=stored):
            with editing(filing, by=by) as current:
                save_record(by, stored, about=current)
    return current


def add_document(*, by: User, filing: Filing, document: Document) -> Filing:
    with editing(filing, by=by) as current:
        _attach(current, document, by)
    return current


def remove_document(*, by: User, filing: Filing, document: Document) -> Filing:
    """It stays a draft, and keeps its number."""
    with editing(filing, by=by) as current:
        # Only its filing knows who worked on a statement, and so who may not approve it.
        if document.kind == Document.Kind.STATEMENT:
            raise Refusal(f"{document} stays with its filing. Abandon that, and draft the statement again.")
        if not current.documents.filter(pk=document.pk).update(order_citation=""):
            raise Refusal(f"{document} is not part of this filing.")
        current.documents.remove(document)
        record(by, "filing.document_removed", current, f"Took out {document}.", document=document.pk)
    return current


def move_effective_date(*, by: User, filing: Filing, effective: date, authority: str = "") -> Filing:
    """Recalculates each document from today's inputs. With the date unchanged, that is all it does."""
    with editing(filing, by=by) as current:
        before, current.effective = current.effective, effective
        departures = list(off_fixed_date(current))
        if effective != before and not authority.strip():
            refuse_any(f"{each.message} {each.fix}" for each in departures)
        documents = list(Document.objects.filter(filings=current).order_by("pk"))
        paragraphs = _letter.standard_paragraphs(documents)
        for document in sorted(documents, key=lambda each: source_of(each)._follows_others(each)):
            _redraft(current, document, by)
        reworded = zip(paragraphs, _letter.standard_paragraphs(documents), strict=True)
        current.explanation = _letter.follow_paragraphs(current.explanation, reworded)
        if effective == before:
            record(by, "filing.recalculated", current, "Recalculated from the current inputs.")
        else:
            summary = f"Moved the effective date from {long_date(before)} to {long_date(effective)}."
            summary += f" Authority: {authority}" if authority else ""
            record(by, "filing.moved", current, summary, before=before, after=effective, authority=authority)
        if authority.strip():
            for each in departures:
                store_reason(current, each, authority.strip(), by)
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


def store_reason(filing: Filing, warning: Finding, text: str, by: User) -> None:
    """Inside `change`."""
    reason = Reason(filing=filing, code=warning.code, message=warning.message, text=text, by=by)
    save_valid(reason)
    summary = f"Gave a reason for the warning “{warning.message}”: {text}"
    record(by, "filing.reason_given", filing, summary, sealed=seal(reason))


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


def _take(names: Sequence[str], edited: Editable, *, onto: Editable) -> bool:
    """Copies those fields, unless the form was stale, and says whether any changed."""
    if onto.edition != edited.edition:
        raise Refusal(STALE_FORM)
    changed = [name for name in names if getattr(onto, name) != getattr(edited, name)]
    for name in changed:
        setattr(onto, name, getattr(edited, name))
    return bool(changed)


def _redraft(filing: Filing, document: Document, by: User) -> None:
    source_of(document).redraft(document, by=by, effective=filing.effective)
    document.effective, document.company_name = filing.effective, filing.schedule.company.name
    document.edition += 1
    save_valid(document)
