"""What the Commission adds to a filed page: the stamp at the top and the notes at the foot."""

import re
from datetime import date
from difflib import get_close_matches

from filings.reading.pages import Note, NoteKind, Stamp, Status
from filings.reading.sheet import LEAD, Sheet, digits, loose
from filings.reading.values import DATE, case_numbers, read_date

_RECEIVED = re.compile(rf"(?i){loose('received')} ?[:;]\s?({DATE})(?: stat?u?$)?", re.M)
_STATUSES = "|".join(loose(status.lower()) for status in Status)
_STATUS = re.compile(rf"(?i){loose('status')} ?[:;]\s?({_STATUSES}|[a-z01]+)")
_EFFECTIVE = re.compile(
    rf"(?i)({loose('initial')}\s?)?{loose('effective')} ?({loose('date')})? ?[:;]\s?({DATE})"
)
# The stamp's date follows its other parts, with at most a line of the header between.
_STAMP_REACH = 80

_NUMBER = r"\d(?: ?\d){0,3}(?![\d/])"
_CASE = r"\d\d ?- ?[a-z]{1,2} ?-\s?\d{4}|\d{5}"
_CANCELLED = f"{loose('cancel')}(?: ?l)? ?e ?d"
_MOVED = f"{loose('suspended')}|{loose('postponed')}|{loose('advanced')}"
_NOTE = re.compile(
    rf"""(?i)(?:{_CANCELLED}\s?(?P<by>{loose("by")}[^\0]{{1,70}}?)?{loose("effective")}:?\s?(?P<end>{DATE})"""
    rf"|(?:{loose('effective date')}\s?|{loose('further')}\s?)?(?P<move>{_MOVED})\s?"
    rf"(?:{loose('to')}|{loose('until')})\s?(?P<start>{DATE})"
    rf"|{loose('effective')}\s?(?P<allowed>{DATE})\s?{loose('under authority')}[^\0]{{0,90}}?(?:{_CASE}))"
    rf"(?:,?\s?{loose('by order')}[^\0]{{0,50}}?(?:{_CASE}))?"
    rf"(?:[.,]?\s?(?:{loose('see')}|{loose('by')})\s?{loose('supplement')}\s?{LEAD}\s?(?P<supplement>{_NUMBER}))?"
    rf"(?:\.?\s?{loose('the supplement filing date was')}\s?(?P<filed>{DATE}))?\.?"
)
_BY_SUPPLEMENT = re.compile(rf"(?i){loose('supplement')}\s?{LEAD}({_NUMBER})")
_BY_NUMBER = re.compile(
    rf"(?i)({_NUMBER}) ?(?:st|nd|rd|th)? ?r ?e ?v|(?:doc\w*\.?|statement|revision){LEAD}({_NUMBER})"
)
_UNREAD_NOTE = re.compile(
    r"(?m)(?:^|(?<=\0) )((?:Cancell?ed (?:by|effective)|Suspended to"
    r"|Effective date (?:postponed|advanced))[^\0\n]*)"
)


def take_stamp(sheet: Sheet) -> Stamp:
    received = next((m for m in _RECEIVED.finditer(sheet.text) if m[0][0].isupper()), None)
    statuses = [m for m in _STATUS.finditer(sheet.text) if m[0][0].isupper()]
    if received:
        statuses.sort(key=lambda found: _apart(found, received))
    marked = next((m for m in statuses if _status(m[1]) or (received and _apart(m, received) < 3)), None)
    parts = [part for part in (received, marked) if part]
    if not parts:
        return Stamp()

    def distance(found: re.Match[str]) -> int:
        return min(_apart(found, part) for part in parts)

    dates = (m for m in _EFFECTIVE.finditer(sheet.text) if not m[1])
    # A bare "Effective:" also opens many a statement, so it counts only where it touches the stamp.
    near = (m for m in dates if distance(m) <= (_STAMP_REACH if m[2] else 1))
    effective = min(near, key=distance, default=None)
    for part in filter(None, (*parts, effective)):
        sheet.take(*part.span())
    stamp = Stamp(
        received=read_date(received[1], sheet.warnings) if received else None,
        status=_status(marked[1]) if marked else None,
        effective=read_date(effective[3], sheet.warnings) if effective else None,
    )
    named = {"date received": stamp.received, "status": stamp.status, "effective date": stamp.effective}
    sheet.warnings += [f"The stamp's {name} cannot be read." for name, value in named.items() if not value]
    return stamp


def _apart(one: re.Match[str], other: re.Match[str]) -> int:
    return max(one.start() - other.end(), other.start() - one.end())


def _status(text: str) -> Status | None:
    close = get_close_matches(text.replace(" ", "").upper(), list(Status), n=1, cutoff=0.75)
    return Status(close[0]) if close else None


def take_notes(sheet: Sheet) -> tuple[Note, ...]:
    """A note opens a line with a capital, or names its supplement. The same words in a clause are body."""
    notes = []
    for found in _NOTE.finditer(sheet.text):
        cited = found["supplement"] or _BY_NUMBER.search(found["by"] or "") or _BY_SUPPLEMENT.search(found[0])
        if not (found[0][0].isupper() and (cited or sheet.opens_line(found.start()))):
            continue
        if day := read_date(found["end"] or found["start"] or found["allowed"], sheet.warnings):
            notes.append(_note(found, day))
            sheet.take(*found.span())
    unread = _UNREAD_NOTE.findall(sheet.text)
    sheet.warnings += [f'This looks like a note, but cannot be read: "{line[:120]}"' for line in unread]
    return tuple(dict.fromkeys(notes))


def _note(found: re.Match[str], day: date) -> Note:
    if found["end"]:
        kind = NoteKind.CANCELLED
    elif found["move"]:
        kind = {"p": NoteKind.POSTPONED, "a": NoteKind.ADVANCED}.get(
            found["move"][0].lower(), NoteKind.SUSPENDED
        )
    else:
        kind = NoteKind.AUTHORIZED
    text = " ".join(found[0].split())
    supplement, by = _BY_SUPPLEMENT.search(text), _BY_NUMBER.search(found["by"] or "")
    return Note(
        kind=kind,
        day=day,
        text=text,
        supplement=int(digits(supplement[1])) if supplement else None,
        supplement_filed=read_date(found["filed"] or "", []),
        case=next(iter(case_numbers(text)), None),
        cancelled_by=int(digits(by[1] or by[2])) if by else None,
    )
