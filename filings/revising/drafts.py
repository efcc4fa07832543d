"""Draft leaves: starting, editing and discarding them, and putting them into filings."""

from collections.abc import Sequence
from datetime import date, timedelta

from filings.audit.log import STALE_FORM, change, record, refusing_invalid, save_record
from filings.formats import listed
from filings.notice.calendar import today
from filings.refusal import Refusal
from filings.revising.models import Author
from filings.staff.models import Role, User
from filings.tariff.models import HIGHEST_NUMBER, Document, Schedule, leaf_number
from filings.tariff.register import bare_leaf, history_of
from filings.tariff.services import last_filed, new_document
from filings.tariff.wording import markup_of
from filings.workflow import drafting
from filings.workflow.models import Filing

LEAF = "leaf"
EDITED = ("number", "supersedes", "effective", "issued_by", "body")
MOST_CHARACTERS = 50_000
# Thirty days' notice, and a week to prepare and approve.
_LEAD_TIME = timedelta(days=37)


def proposed_effective() -> date:
    """The first of a month for which there is still time."""
    return ((today() + _LEAD_TIME).replace(day=1) + timedelta(days=31)).replace(day=1)


def base_of(schedule: Schedule, leaf: str) -> Document:
    """The revision in force today; failing that, the latest."""
    history = history_of(schedule, Document.Kind.REVISION, leaf)
    in_force = history.in_force_on(today())
    if len(in_force) > 1:
        raise Refusal(f"Revisions {listed(in_force)} are both in force. Open the one to start from.")
    live = [number for number, term in history.terms.items() if not term.never_in_force]
    series = Document.objects.of_series(schedule, Document.Kind.REVISION, leaf).numbered().order_by("number")
    base = (series.filter(number__in=in_force or live) if live else series).last()
    if base is None:
        raise Refusal(f"{schedule} has no Leaf {leaf}.")
    return base


def start_revision(*, by: User, base: Document, effective: date | None = None) -> Document:
    """A draft with the text of `base`. It supersedes `base` too, unless that has ended or never began."""
    by.require(Role.ANALYST)
    if base.kind != Document.Kind.REVISION:
        raise Refusal(f"{base} is not a leaf.")
    body = markup_of(base)
    with change(by):
        history = history_of(base.schedule, base.kind, base.series)
        live = [term for term in history.terms.values() if not term.never_in_force]
        current = [term.number for term in live if term.end is None or today() < term.end]
        if base.state == Document.State.FILED and base.number in current:
            supersedes: int | None = base.number
        else:
            supersedes = max(history.in_force_on(today()) or [term.number for term in live], default=None)
        return _new_leaf(by, base.schedule, base.series, effective, supersedes=supersedes, body=body)


def _other_drafts(draft: Document) -> list[Document]:
    """Of the same leaf. Whoever starts a revision may not know of them."""
    if draft.kind != Document.Kind.REVISION or draft.state != Document.State.DRAFT:
        return []
    series = Document.objects.of_series(draft.schedule, draft.kind, draft.series)
    return list(series.drafts().exclude(pk=draft.pk).defer("body").order_by("number"))


def insert_leaf(*, by: User, schedule: Schedule, leaf: str, effective: date | None = None) -> Document:
    leaf = bare_leaf(leaf)
    with change(by, Role.ANALYST):
        with refusing_invalid():
            leaf_number(leaf)
        if Document.objects.of_series(schedule, Document.Kind.REVISION, leaf).numbered().exists():
            raise Refusal(f"Leaf {leaf} exists. Start a revision of it, or insert Leaf {leaf}.1 after it.")
        return _new_leaf(by, schedule, leaf, effective)


def save_draft(*, by: User, document: Document) -> Document:
    """Saves the `EDITED` fields. `document.edition` is the one that the editor began from."""
    document.body = document.body.replace("\r\n", "\n")
    if len(document.body) > MOST_CHARACTERS:
        raise Refusal(f"The text is over {MOST_CHARACTERS:,} characters, which is many pages. A leaf is one.")
    with change(by, Role.ANALYST):
        stored = _draft(document)
        if stored.edition != document.edition:
            raise Refusal(STALE_FORM)
        if all(getattr(stored, name) == getattr(document, name) for name in EDITED):
            return stored
        if document.number > HIGHEST_NUMBER:
            raise Refusal(f"Give a number up to {HIGHEST_NUMBER:,}.")
        last = last_filed(stored.schedule, stored.kind, stored.series)
        if document.number != stored.number and last is not None and document.number <= last:
            raise Refusal(f"The numbers up to {last} are already used, and a filed number is never reused.")
        for name in EDITED:
            setattr(stored, name, getattr(document, name))
        if stored.supersedes is not None and stored.supersedes >= stored.number:
            raise Refusal("A revision supersedes one with a lower number.")
        if filing := stored.filings.first():
            if stored.effective != filing.effective:
                raise Refusal(f'The filing "{filing}" sets the effective date. Move it there.')
            drafting.edit_document(by=by, filing=filing, document=stored)
        else:
            save_record(by, stored)
        Author.objects.get_or_create(document=stored, user=by)
    return stored


def discard_draft(*, by: User, document: Document) -> None:
    """Its text is kept, and its number is free again."""
    with change(by, Role.ANALYST):
        stored = _draft(document)
        if filing := stored.filings.first():
            raise Refusal(f'Take {stored} out of the filing "{filing}" first.')
        stored.state, stored.edition = Document.State.ABANDONED, stored.edition + 1
        stored.save()
        record(by, "document.discarded", stored, f"Discarded the draft of {stored}.")


def put_in_filing(*, by: User, filing: Filing, documents: Sequence[Document]) -> Filing:
    """Into an open filing, or an unsaved one, which it opens. The drafts take the filing's date."""
    if not documents:
        raise Refusal("Choose at least one draft.")
    with change(by, Role.ANALYST):
        current = [_draft(each) for each in documents]
        authors = User.objects.filter(pk__in=Author.objects.filter(document__in=current).values("user"))
        if not filing.pk:
            return drafting.open_filing(by=by, filing=filing, documents=current, preparers=authors)
        for each in current:
            filing = drafting.add_document(by=by, filing=filing, document=each)
        filing.contributors.add(*authors)
    return filing


def take_out(*, by: User, document: Document) -> Filing:
    with change(by, Role.ANALYST):
        stored = _draft(document)
        filing = stored.filings.first()
        if filing is None:
            raise Refusal(f"{stored} is in no filing.")
        return drafting.remove_document(by=by, filing=filing, document=stored)


def begin(by: User, draft: Document) -> Document:
    """Saves a new draft, inside `change`."""
    if not draft.issued_by:
        # A company that an import created has no officer yet, but its latest page names one.
        latest = draft.schedule.documents.filed().exclude(issued_by="").order_by("-effective")
        draft.issued_by = latest.values_list("issued_by", flat=True).first() or ""
    save_record(by, draft)
    Author.objects.create(document=draft, user=by)
    return draft


def _new_leaf(by: User, schedule: Schedule, leaf: str, effective: date | None, **content: object) -> Document:
    day = effective or proposed_effective()
    return begin(
        by, new_document(schedule, Document.Kind.REVISION, leaf, effective=day, source=LEAF, **content)
    )


def _draft(document: Document) -> Document:
    stored = Document.objects.select_related("schedule").get(pk=document.pk)
    if stored.kind == Document.Kind.STATEMENT:
        raise Refusal(f"{stored} is changed through its filing.")
    if stored.state != Document.State.DRAFT:
        raise Refusal(f"{stored} is no longer a draft: it has been {stored.state}.")
    return stored
