"""All that a manager relies on, as labelled text: frozen with each version, and compared between them."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from difflib import SequenceMatcher

from filings._units import rate_per
from filings.formats import dollars, listed, long_date
from filings.notice._counting import BUSINESS
from filings.staff.models import User
from filings.tariff.models import Document
from filings.workflow.models import Filing, Look, Review

REASON = "Reason for the warning: "
_IN_LETTER = "In the letter: "
CONTEXT_WORDS = 8


def of(filing: Filing) -> dict[str, str]:
    """The filing's content. A review adds the reasons for its warnings, and what else its letter says."""
    lines = list(_of_filing(filing))
    for document in Document.objects.filter(filings=filing).prefetch_related("rates").order_by("pk"):
        # Without its number, so that a renumbered document is still compared with itself.
        is_leaf = document.kind == Document.Kind.REVISION
        name = document.series_name if is_leaf else f"{document.series} {document.kind}".strip()
        lines += [(f"{name}: {label}", text) for label, text in _of_document(document)]
    found: dict[str, str] = {}
    for label, text in lines:
        if text:
            found[label] = f"{found[label]}\n{text}" if label in found else text
    return found


def _of_filing(filing: Filing) -> Iterator[tuple[str, str]]:
    yield "Title", filing.title
    yield "Effective date", long_date(filing.effective)
    yield "Days of notice", str(filing.notice if filing.notice.basis == BUSINESS else filing.notice_days)
    yield "Order", filing.order_citation + (" Made after hearings." if filing.after_hearings else "")
    yield "Date of the letter", long_date(filing.letter_date) if filing.letter_date else ""
    yield "Letter's opening", filing.letter_opening
    yield "Explanation", filing.explanation
    yield "Letter's closing", filing.letter_closing
    yield "Copy list", "" if filing.letter_copies is None else filing.letter_copies or "Nobody"
    yield from (("Changes and reasons", str(change)) for change in filing.changes.all())
    yield from ((f"Effect on {effect.service_class}", str(effect)) for effect in filing.effects.all())
    yield "Effect on rates", "None" if filing.rates_unchanged else ""
    yield "Annual revenue", "" if filing.annual_revenue is None else dollars(filing.annual_revenue)


def _of_document(document: Document) -> Iterator[tuple[str, str]]:
    supersedes = "" if document.supersedes is None else f", superseding {document.supersedes}"
    yield "number", f"{document.number}{supersedes}"
    yield "title", document.title
    yield "authority", document.authority
    yield "issued by", document.issued_by
    yield from ((label, value) for label, value in document.facts)
    for row in document.rates.all():
        span = f"from {long_date(row.starts)}" + (f" through {long_date(row.ends)}" if row.ends else "")
        span += f", first billed on {long_date(row.since)}" if row.since and document.by_period else ""
        classes = f" ({listed(row.classes)})" if row.classes and row.classes != [row.label] else ""
        yield row.label + classes, f"{rate_per(row.rate, row.unit)} {span}"
    yield "layout", "By period and unit" if document.by_period else ""
    yield from (("billing cycles", f"{long_date(day)}: {x}") for day, x in document.billing_cycles.items())
    yield "text", document.body


@dataclass(frozen=True)
class Difference:
    label: str
    pieces: list[tuple[str, str]]  # "same", "removed" or "added", and the words


def differences(before: Review, after: Review) -> list[Difference]:
    old, new = dict(before.particulars), dict(after.particulars)
    return [
        Difference(label, list(word_changes(old.get(label, ""), new.get(label, ""))))
        for label in new | old
        if old.get(label) != new.get(label)
    ]


def word_changes(before: str, after: str) -> Iterator[tuple[str, str]]:
    """Long stretches that did not change are cut to their ends."""
    old, new = (re.findall(r"\S+", text) for text in (before, after))
    for tag, i, j, k, m in SequenceMatcher(None, old, new, autojunk=False).get_opcodes():
        if tag == "equal":
            same = old[i:j]
            if len(same) > 2 * CONTEXT_WORDS + 1:
                same = [*same[:CONTEXT_WORDS], "…", *same[-CONTEXT_WORDS:]]
            yield "same", " ".join(same)
        else:
            changed = (("removed", old[i:j]), ("added", new[k:m]))
            yield from ((kind, " ".join(words)) for kind, words in changed if words)


def note_look(*, by: User, review: Review) -> None:
    """A bookmark, and so no event."""
    Look.objects.get_or_create(review=review, by=by)


def last_looked_at(review: Review, user: User) -> Review | None:
    """The latest earlier version that this person opened or decided on."""
    return Review.objects.filter(filing=review.filing_id, number__lt=review.number, looks__by=user).last()
