"""The notes that the Commission adds at the foot of a filed page."""

import re
from datetime import date
from functools import lru_cache

from filings.reading.pages import Note, NoteKind
from filings.reading.sheet import LEAD, TAKEN, Sheet, digits, loose
from filings.reading.values import DATE, case_numbers, read_date

_NUMBER = r"\d(?: ?\d){0,3}(?![\d/])"
_CASE = r"(?:\d\d ?-? ?[a-z]{1,2} ?-?\s?\d{4}|\d{5})"
_CASES = rf"{_CASE}(?:(?:,|,? and| &) ?(?:case )?{_CASE})*(?:,? et\.? al)?"
_SUPPLEMENT = rf"(?:{loose('supplement')}|suppl?\.)\s?{LEAD}"
_CANCELLED = f"{loose('cancel')}(?: ?l)? ?e ?d"
_MOVED = f"{loose('suspended')}|{loose('postponed')}|{loose('advanced')}"
_NOTE = re.compile(
    r"(?i)(?=(?-i:[A-Z]))"
    rf"""(?:{_CANCELLED}\s?(?P<by>{loose("by")}[^\0]{{1,70}}?)?{loose("effective")}:?\s?(?P<end>{DATE})"""
    rf"|(?:{loose('effective date')}\s?|{loose('further')}\s?)?(?P<move>{_MOVED})\s?"
    rf"(?:{loose('to')}|{loose('until')})\s?(?P<start>{DATE})"
    rf"|{loose('effective')}\s?(?P<allowed>{DATE})\s?{loose('under authority')}"
    rf"(?:[^\0]{{0,90}}?{_CASES}|[^\0\n]{{0,90}}?{loose('number')}(?: [a-z-]*\d[\w-]*)?))"
    rf"(?:,?\s?{loose('by order')}(?:[^\0]{{0,50}}?{_CASES}|[^\0\n.]{{0,50}}(?=\.)))?"
    rf"(?:[.,]?\s?(?:{loose('see')}|{loose('by')})\s?{_SUPPLEMENT}\s?{_NUMBER})?"
    rf"(?:\.?\s?{loose('the supplement filing date was')}\s?(?P<filed>{DATE}))?\.?"
)
_BY_SUPPLEMENT = re.compile(rf"(?i){_SUPPLEMENT}\s?({_NUMBER})")
_BY_NUMBER = re.compile(
    rf"(?i)({_NUMBER}) ?(?:st|nd|rd|th)? ?r ?e ?v|(?:doc\w*\.?|statement|revision){LEAD}({_NUMBER})"
)
_SENTENCE_GOES_ON = re.compile(r",? [a-z]")
_NOTE_WORDS = re.compile(
    r"(?:^|\0 ?)(?:Cancell?ed (?:by|effective)|Suspended (?:to|until|through|by)"
    r"|(?:Withdrawn|Rejected) (?:by|\d)|Effective date [a-z]+ed to)"
    r"|SUSPENDED (?:by|matter)|VACATED|See Suppl(?:ement|\.)? No|supplement filing date"
    r"|under authority of PSC"
)
_OPENINGS = {
    "Effective date postponed to": NoteKind.POSTPONED,
    "Effective date advanced to": NoteKind.ADVANCED,
    "Suspended to": NoteKind.SUSPENDED,
    "Cancelled by": NoteKind.CANCELLED,
    "Cancelled effective": NoteKind.CANCELLED,
}


def take_notes(sheet: Sheet) -> tuple[Note, ...]:
    notes = []
    for found in _NOTE.finditer(sheet.text):
        dated = found["end"] or found["start"] or found["allowed"]
        if _is_note(sheet, found) and (day := read_date(dated, sheet.warnings)):
            notes.append(_note(found, day))
            sheet.take(*found.span())
    return tuple(dict.fromkeys(notes))


def _is_note(sheet: Sheet, found: re.Match[str]) -> bool:
    """A note cites what caused it, or stands by itself. The same words in a clause are body."""
    if _BY_NUMBER.search(found["by"] or "") or _BY_SUPPLEMENT.search(found[0]):
        return True
    ahead = sheet.text[: found.start()].rpartition("\n")[2]
    # An extractor may run a note on to the footer.
    opens = sheet.opens_line(found.start()) or ahead.lower().startswith("issued by")
    return opens and not _SENTENCE_GOES_ON.match(sheet.text, found.end())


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


def salvage_notes(sheet: Sheet, stamped: date | None) -> list[Note]:
    """Warns of each note that `take_notes` left behind.

    Where one was printed over other text, an extractor shuffles the two together. A move is still read if
    the stamp's date is there among the letters.
    """
    notes = []
    for line in sheet.text.split("\n"):
        shown = line.replace(TAKEN, "").strip()[:120]
        opening = next((words for words in _OPENINGS if _shuffled(words).search(line)), None)
        if opening and opening not in line and (note := _borne_out(line, opening, stamped)):
            notes.append(note)
            sheet.warnings.append(f'"{note.text}" was printed over other text, which is garbled: "{shown}"')
        elif _NOTE_WORDS.search(line) or (opening and line.count("/") > 1):
            sheet.warnings.append(f'This looks like a note, but cannot be read: "{shown}"')
    return notes


def _borne_out(line: str, opening: str, stamped: date | None) -> Note | None:
    if stamped is None or _OPENINGS[opening] is NoteKind.CANCELLED:
        return None
    text = f"{opening} {stamped:%m/%d/%Y}"
    return Note(_OPENINGS[opening], stamped, text) if _shuffled(text).search(line) else None


@lru_cache
def _shuffled(words: str) -> re.Pattern[str]:
    first, *rest = list(words.replace(" ", ""))
    return re.compile(first + "".join(f"[^{letter}]{{0,8}}{letter}" for letter in rest))
