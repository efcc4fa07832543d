"""CSV that is safe to open in a spreadsheet, and that reads back unchanged."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from decimal import Decimal
from itertools import chain

_GUARD = "'"
_FORMULA = re.compile(r"'*(?!-\d+(?:\.\d+)?\Z)[-=+@\uff0d\uff1d\uff0b\uff20]")  # and their full-width forms


def write_csv(header: Sequence[str], rows: Iterable[Iterable[object]]) -> bytes:
    """Pass figures as Decimal or int. None is an empty cell, and a date is written as 2014-01-31."""
    text = io.StringIO()
    csv.writer(text).writerows(map(_cell, row) for row in chain([header], rows))
    written = text.getvalue()
    # Excel takes a file for UTF-8 only when it starts with the mark.
    return written.encode("ascii" if written.isascii() else "utf-8-sig", errors="replace")


def text_of(cell: str) -> str:
    """A cell's text, without the space around it or the apostrophe that `write_csv` put before it."""
    return cell[1:] if cell.startswith(_GUARD) and _needs_guard(cell[1:]) else cell.strip()


def _cell(value: object) -> str:
    if isinstance(value, Decimal):
        return f"{value:f}"
    text = "" if value is None else str(value)
    return _GUARD + text if _needs_guard(text) else text


def _needs_guard(text: str) -> bool:
    bare = text.lstrip(_GUARD)
    return bare != bare.strip() or bool(_FORMULA.match(text))
