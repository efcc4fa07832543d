"""An exhibit as it is printed. It needs no database."""

from collections.abc import Iterator
from math import ceil
from typing import Any

from calculations.workpapers._exhibit.model import SIGNS, Exhibit, Schedule, SignOff, as_text
from filings.printing.pdf import render_pdf

# In points, as the template has them. A fixed layout is quick, and so the widths are worked out here.
_PAGE, _NUMBER, _PADDING = 734, 14, 4
_LABEL = {True: 88, False: 150}  # at least, by whether months run across
_SOURCE = 150
_SIZE = {True: 7, False: 8}


def exhibit_pdf(exhibit: Exhibit, signed: SignOff | None = None) -> bytes:
    schedules = [
        {"title": title, "by_month": each.is_by_month, "blocks": list(_blocks(each)), "sources": sources}
        for title, each, sources in exhibit.numbered()
    ]
    context = {"exhibit": exhibit, "schedules": schedules, "signed": signed or SignOff(), "signs": SIGNS}
    return render_pdf("printing/exhibit.html", context)


def _blocks(schedule: Schedule) -> Iterator[dict[str, Any]]:
    """Columns that do not fit across the page go on beneath."""
    by_month, headings = schedule.is_by_month, schedule.headings
    texts = [[as_text(cell) for cell in line.cells] for line in schedule.lines]
    widths = [
        max(_width(row[column]) for row in texts) * _SIZE[by_month] + _PADDING
        for column in range(len(headings))
    ]
    widths = [ceil(max(each, 36 if by_month else 56)) for each in widths]
    room = _PAGE - _NUMBER - _LABEL[by_month] - (0 if by_month else _SOURCE)
    for count in range(1, len(headings) + 1):
        size = ceil(len(headings) / count)
        spans = [slice(first, first + size) for first in range(0, len(headings), size)]
        if all(sum(widths[span]) <= room for span in spans):
            break
    for span in spans:
        spare = max(room - sum(widths[span]), 0)
        extra = min(spare // (len(widths[span]) + 2), 24)
        yield {
            "label": _LABEL[by_month] + min(spare - extra * len(widths[span]), 60 if by_month else 50),
            "columns": [
                (name, width + extra) for name, width in zip(headings[span], widths[span], strict=True)
            ],
            "rows": [
                (line, [(text, text.endswith(")")) for text in row[span]])
                for line, row in zip(schedule.lines, texts, strict=True)
                if any(row[span])
            ],
        }


def _width(text: str) -> float:
    """In ems of Times, with the room for a closing parenthesis."""
    return sum({",": 0.25, ".": 0.25, "(": 0.34, "%": 1}.get(x, 0.5) for x in text.removesuffix(")")) + 0.34
