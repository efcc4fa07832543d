"""The stamp that the Commission adds at the top of a filed page."""

import re
from difflib import get_close_matches

from filings.reading.pages import Stamp, Status
from filings.reading.sheet import Sheet, loose
from filings.reading.values import DATE, read_date

_RECEIVED = re.compile(rf"(?i){loose('received')} ?[:;]\s?({DATE})(?: stat?u?$)?", re.M)
_STATUSES = "|".join(loose(status.lower()) for status in Status)
_STATUS = re.compile(rf"(?i){loose('status')} ?[:;]\s?({_STATUSES}|[a-z01]+)")
_EFFECTIVE = re.compile(
    rf"(?i)({loose('initial')}\s?)?{loose('effective')} ?({loose('date')})? ?[:;]\s?({DATE})"
)
# Leaves of the 1990s were stamped in their text, and have since been stamped again.
_FIRST_STAMP = re.compile(rf"RECEIVED: ?{DATE}\sSTATUS: ?\w+\sEFFECTIVE: ?{DATE}")
# The stamp's date follows its other parts, with at most a line of the header between.
_STAMP_REACH = 80


def take_stamp(sheet: Sheet) -> Stamp:
    if (first := _FIRST_STAMP.search(sheet.text)) and len(_RECEIVED.findall(sheet.text)) > 1:
        sheet.take(*first.span())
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
    if len(text) > 3 and (clipped := [status for status in Status if status.startswith(text)]):
        return clipped[0]
    close = get_close_matches(text.replace(" ", "").upper(), list(Status), n=1, cutoff=0.75)
    return Status(close[0]) if close else None
