"""Which confirmations and withdrawals of files decided the rows that a run read."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import fields, is_dataclass
from datetime import date

from calculations.engine.entries import Entry, Origin
from calculations.inputs.models import InputRow, Upload
from calculations.intake._ledger_tables import LEDGER_TABLES
from calculations.runs.models import Run
from filings.audit._remembering import lasting
from filings.audit.models import Event


def uploads_behind(run: Run, events: Sequence[Event]) -> dict[int, Upload]:
    """By event number. A file that later ones have wholly replaced is behind nothing."""
    uploads = Upload.objects.select_related("by").in_bulk([each.details["upload"] for each in events])
    latest = {each.details["upload"]: each for each in events}
    key = _reaching, run.case_file_id, run.through, *(each.hash for each in events)
    return {latest[pk].number: uploads[pk] for pk in lasting(key, lambda: _reaching(run, uploads, latest))}


def _reaching(run: Run, uploads: Mapping[int, Upload], latest: Mapping[int, Event]) -> set[int]:
    parts = list(_parts(run.case))
    files = {each.sha256 for each in parts if isinstance(each, Origin)}
    # Earlier months reach a run through its opening balance, where no entry names their file.
    through = run.through if run.method._reads_earlier_files else date.min
    horizon = max([through, *(each.month for each in parts if isinstance(each, Entry))])
    rows = InputRow.objects.filter(upload__in=list(uploads)).order_by("-upload__version")
    replaced, behind = set(), set()
    for pk, month, name in rows.values_list("upload", "month", "service_class").distinct():
        upload = uploads[pk]
        if (key := (upload.subject_id, upload.table, month, name)) in replaced:
            continue
        if latest[pk].action == "upload.withdrawn":
            reaches = month <= horizon
        else:
            replaced.add(key)
            is_total = upload.table in LEDGER_TABLES  # which no case holds
            reaches = month <= (run.through if is_total else through) or upload.file_id in files
        if reaches:
            behind.add(pk)
    return behind


def _parts(whole: object) -> Iterator[object]:
    """Every dataclass within it."""
    if isinstance(whole, list | tuple):
        for each in whole:
            yield from _parts(each)
    elif isinstance(whole, dict):
        yield from _parts(list(whole.values()))
    elif is_dataclass(whole):
        yield whole
        yield from _parts([getattr(whole, each.name) for each in fields(whole)])
