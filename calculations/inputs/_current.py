"""A subject's current rows, without reading again the uploads that have been read before."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from typing import Any

from calculations.engine.entries import Entry
from calculations.inputs.models import InputRow, Upload, _by_table
from filings.audit._remembering import lasting

_Upload = tuple[Any, ...]
_Cells = dict[tuple[str, date, str], tuple[int, list[Entry]]]


class _Shelf:
    def __init__(self) -> None:
        self.last: tuple[dict[_Upload, _Cells], dict[str, list[Entry]]] = {}, {}


def current_rows(subject: int) -> dict[str, list[Entry]]:
    """What `InputRow.objects.current` gives for all its uploads. An upload's rows never change."""
    uploads = Upload.objects.standing().filter(subject=subject).order_by("version", "pk")
    standing = list(uploads.values_list("table", "version", "pk", "at", "name", "file"))
    shelf = lasting((_Shelf, subject), _Shelf)
    known, tables = shelf.last
    if list(known) != standing:
        known = known | _read([each for each in standing if each not in known])
        known = {each: known[each] for each in standing}
        tables = _by_table({cell: rows for cells in known.values() for cell, rows in cells.items()})
        shelf.last = known, tables
    return defaultdict(list, {name: list(rows) for name, rows in tables.items()})


def _read(uploads: Sequence[_Upload]) -> dict[_Upload, _Cells]:
    found: dict[_Upload, _Cells] = defaultdict(dict)
    for table, version, entry in InputRow.objects.filter(upload__in=[x[2] for x in uploads]).entries():
        cell = table, entry.month, entry.service_class
        found[table, version].setdefault(cell, (version, []))[1].append(entry)
    return {each: found[each[:2]] for each in uploads}
