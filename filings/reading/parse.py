"""One page's text, read into its parts; and later pages joined to the statement that they continue."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import astuple, replace
from datetime import date

from filings.formats import listed, long_date
from filings.reading.header import _gathered, take_header, unstacked
from filings.reading.notes import salvage_notes, take_notes
from filings.reading.pages import Header, Note, NoteKind, Order, Page, Stamp
from filings.reading.sheet import Sheet, loose
from filings.reading.stamps import take_stamp
from filings.reading.values import DATE, case_numbers, first_date

MOST_PAGE_CHARACTERS = 100_000
NO_TEXT = "The page has no text layer: it is blank, or a scan."

_GROUNDS = "|".join(map(loose, ("in compliance", "in accordance", "pursuant", "under authority")))
_ORDER = re.compile(
    rf"(?im)(?:stamps? ?: ?)?(?P<text>(?-i:[IF])(?:{loose('ssued')}|iled) ?(?:{_GROUNDS})[^\0\n]*?"
    # It runs on where a line stops in mid-phrase, or the next opens with a case or a date.
    r"(?:(?:\b(?:in|and|of|with|dated|issued|cases?|no\.|order)|[,&-])\n[^\0\n]*?"
    r"|(?<!\.)\n(?=cases? |dated |issued \w+ \d|and |in case|\d\d-[a-z]-|(?:\d\d?, )?\d{4}\.?$)"
    r"[^\0\n]*?){0,3})"
    r"(?=$|\0| (?:superseding|revision ?:|leaf ?(?::|no)|initial effective)|(?<=\d{4}\.) (?-i:[A-Z]{4}))"
)
_AUTHORITY = re.compile(r"(?i)stamp|order|case|notice|permission|opinion")
# An empty label, and the marks that the Commission's first system left in a leaf's text.
_LEFTOVERS = re.compile(
    r"(?i)(?<![^\0\n])(?:[ .]?stamps? ?:|\.\.DID:\s?\d+|\.\.TXT:"
    # The date of issue, and a stamp's date that the page's edge cut short.
    rf"| ?(?:date of issued?|issued? date|date issued|issued) ?: ?{DATE}"
    r"| ?effective date: ?[\d/]{0,9}(?=\n|\Z))"
)
# The edge of a page may cut the first letters off a stamp or a note.
_OPENERS = ("Received", "Effective", "Cancelled", "Suspended")
_CLIPPED = re.compile(
    r"(?m)^([ \t]*)((?:e?c)?eived(?=: ?\d)|f{0,2}ective(?= date (?:postponed|advanced) to)"
    r"|a?n?celled(?= (?:by|effective) )|u?s?pended(?= to \d))"
)
_END_OF_ADDRESS = re.compile(
    r", (?:New York|N\.?Y\.?|PA|NJ|CT|MA|VT)(?:,? \d{5}(?:-\d{4})?)?(?= (?![^,]{0,25},).{30})"
)
_ISSUER = re.compile(
    rf"(?im)(?-i:I){loose('ssued by')} ?:?\s?(?!the |order )(?P<name>(?-i:[A-Z])[^\0\n]{{2,160}})"
    r"(?:\n\(name of officer[^\n]*)?"
)
_LATER_PAGE = re.compile(r"(?i)\bpage (?:[2-9]|\d\d) of \d")
_PAGES_IN_ALL = re.compile(r"(?i)\bpage 1 of (\d{1,3})\b")
_ADDENDUM = re.compile(r"(?i)addendum (?:type|no|number)\b")
_SECOND_HEADER = re.compile(r"(?i)initial effective date ?:")


def read_page(text: str, file: str, number: int) -> Page:
    if len(text) > MOST_PAGE_CHARACTERS:
        cause = f"The page has over {MOST_PAGE_CHARACTERS:,} characters. Separate pages with form feeds."
        return Page(file, number, cause=cause)
    text, gathered = _gathered(_CLIPPED.sub(_unclipped, text))
    sheet = Sheet(unstacked(text))
    sheet.warnings += gathered
    if not sheet.text:
        return Page(file, number, cause=NO_TEXT)
    cases = case_numbers(sheet.text)
    # Notes and orders cite leaves and dates of their own, so they come off before the header is sought.
    notes = take_notes(sheet)
    stamp = take_stamp(sheet)
    notes += tuple(salvage_notes(sheet, stamp.effective))
    order = _take_order(sheet)
    header = take_header(sheet)
    issuer = _take_issuer(sheet)
    for leftover in _LEFTOVERS.finditer(sheet.text):
        sheet.take(*leftover.span())
    notes = tuple(_as_move(note, header.initial_effective) for note in notes)
    page = Page(file, number, 1, header, stamp, notes, order, cases, issuer, sheet.body())
    return replace(page, warnings=(*dict.fromkeys(sheet.warnings), *_doubts(page)), cause=_cause(page))


def _unclipped(found: re.Match[str]) -> str:
    return found[1] + next(word for word in _OPENERS if word.endswith(found[2]))


def _as_move(note: Note, due: date | None) -> Note:
    """An order that makes a page effective on another day than the one filed has moved it."""
    if note.kind is not NoteKind.AUTHORIZED or due is None or note.day == due:
        return note
    return replace(note, kind=NoteKind.ADVANCED if note.day < due else NoteKind.POSTPONED)


def _take_order(sheet: Sheet) -> Order | None:
    found = next((m for m in _ORDER.finditer(sheet.text) if _AUTHORITY.search(m[0])), None)
    if not found:
        return None
    sheet.take(*found.span())
    text = " ".join(found["text"].split())
    return Order(text, case_numbers(text), first_date(text))


def _take_issuer(sheet: Sheet) -> str | None:
    """The footer comes first or last in extracted text, so the nearest to either end is the one."""
    size = len(sheet.text)
    lines = (m for m in _ISSUER.finditer(sheet.text) if sheet.opens_line(m.start()) or "," in m["name"])
    found = min(lines, key=lambda m: min(m.start(), size - m.end()), default=None)
    if not found:
        return None
    start, end = found.span("name")
    # Where the page came out as one line, the body runs on after the address.
    if (address := _END_OF_ADDRESS.search(sheet.text, start, end + 40)) and address.end() < end:
        sheet.take(found.start(), address.end())
        return found["name"][: address.end() - start]
    sheet.take(*found.span())
    return found["name"].strip()


def _cause(page: Page) -> str | None:
    if page.header == Header():
        stamp_only = page.stamp != Stamp() and not page.body
        return (
            "Only the stamp has a text layer: the page is a scan." if stamp_only else "No header was found."
        )
    missing = page.header.missing
    if missing and _ADDENDUM.search(page.body[:200]):
        return "The page is an addendum. Key it in as a statement, or leave it out."
    return f"The header's {listed(missing)} cannot be read." if missing else None


def _doubts(page: Page) -> Iterator[str]:
    header, stamped = page.header, page.stamp.effective
    revision, earlier = header.revision, header.superseding_revision
    if revision and earlier is None:
        yield f"Revision {revision} does not say which revision it supersedes."
    if revision is not None and earlier is not None and earlier >= revision:
        yield f"Revision {revision} says that it supersedes revision {earlier}, which is not earlier."
    dates = {header.initial_effective, *(note.day for note in page.notes)}
    if stamped and header.initial_effective and stamped not in dates:
        given = long_date(header.initial_effective)
        yield f"The stamp says effective {long_date(stamped)}, but the header says {given}."
    if _SECOND_HEADER.search(page.body):
        yield "The body seems to hold another header. In a text file, separate pages with form feeds."


def join_continuations(pages: Iterable[Page]) -> list[Page]:
    """A statement or supplement takes in its later pages. A leaf is always one page."""
    joined: list[Page] = []
    for page in pages:
        if joined and _continues(joined[-1], page):
            joined[-1] = _joined(joined[-1], page)
        elif joined and not page.cause and page.header == joined[-1].header:
            warning = f"Page {joined[-1].number} has the same header."
            joined.append(replace(page, warnings=(*page.warnings, warning)))
        else:
            joined.append(page)
    return joined


def _continues(first: Page, page: Page) -> bool:
    if first.cause or first.header.leaf or not page.body or first.number + first.length != page.number:
        return False
    ours, theirs = astuple(first.header), astuple(replace(page.header, company=None, service=None))
    if any(value not in (None, own) for own, value in zip(ours, theirs, strict=True)):
        return False
    if page.stamp not in (Stamp(), first.stamp):
        return False
    # With no number of its own, a page needs some other sign that it belongs.
    numbered = page.header.statement_number is not None or page.header.supplement_number is not None
    signed_off = page.issuer is not None and first.issuer is None
    in_all = _PAGES_IN_ALL.search(first.body)
    counted = bool(_LATER_PAGE.search(page.body) or (in_all and first.length < int(in_all[1])))
    return numbered or signed_off or counted or page.stamp != Stamp()


def _joined(first: Page, page: Page) -> Page:
    unheaded = (
        [f"Page {page.number} has no full header, and was read as a continuation."] if page.cause else []
    )
    return replace(
        first,
        length=first.length + 1,
        notes=tuple(dict.fromkeys(first.notes + page.notes)),
        order=first.order or page.order,
        cases=tuple(dict.fromkeys(first.cases + page.cases)),
        issuer=first.issuer or page.issuer,
        recognized=first.recognized or page.recognized,
        rates=first.rates + page.rates,
        body=f"{first.body}\n\n{page.body}",
        warnings=tuple(dict.fromkeys((*first.warnings, *page.warnings, *unheaded))),
    )
