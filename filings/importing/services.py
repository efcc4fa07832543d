"""Starting, correcting and confirming an import. `by` is None for the command."""

from collections.abc import Iterable
from dataclasses import replace
from typing import IO

from celery import Task
from django.utils import timezone

from filings.audit.log import STALE_FORM, change, record
from filings.audit.models import StoredFile
from filings.formats import count_of, listed
from filings.importing import storing, tasks
from filings.importing.models import Batch, Copy, Upload
from filings.importing.schedules import Directory, spellings_in
from filings.jobs.models import Job
from filings.jobs.queue import enqueue
from filings.reading.pages import Page
from filings.reading.sources import MEGABYTE, MOST_BYTES
from filings.refusal import Problem, Refusal
from filings.staff.models import Role, User

# SQLite and PostgreSQL both keep a value to under 1,000 MB, and a PDF hardly packs.
MOST_UPLOAD_BYTES = min(MOST_BYTES, 900 * MEGABYTE)


def start_import(
    *, by: User | None, files: Iterable[tuple[str, bytes | IO[bytes]]], company: str = ""
) -> Batch:
    """Keeps the files and queues their reading. Nothing enters the register until it is confirmed."""
    if by:
        by.require(Role.ANALYST)
    kept = [(name.encode(errors="replace").decode(), _keep(name, content)) for name, content in files]
    if not kept:
        raise Refusal("Choose at least one file.")
    return _start(by, kept, company, f"Uploaded {count_of(len(kept), 'file')}.")


def _read_again(*, by: User, batch: Batch) -> Batch:
    """A new import of the same files, for when the reader has improved or Tesseract has been installed."""
    by.require(Role.ANALYST)
    kept = list(batch.uploads.values_list("name", "file_id"))
    return _start(by, kept, batch.company, f"Began to read the files of {batch} again.")


def _start(by: User | None, kept: list[tuple[str, str]], company: str, summary: str) -> Batch:
    with change(by):
        batch = Batch.objects.create(started_by=by, company=company[:150])
        Upload.objects.bulk_create(Upload(batch=batch, name=name, file_id=sha) for name, sha in kept)
        record(by, "import.started", batch, summary, files=kept)
        _queue(batch, tasks.read_batch, by, f"Reading {count_of(len(kept), 'file')}")
    return batch


def correct_copy(*, by: User, copy: Copy, page: Page) -> Copy:
    """Replaces what was read with what staff keyed in; in the register too, if the copy is there already."""
    if missing := page.header.missing:
        raise Refusal(f"Give the {listed(missing)}.")
    spellings = spellings_in(copy.batch.copies.exclude(outcome=Copy.Outcome.LEFT_OUT).iterator())
    with change(by, Role.ANALYST):
        current = _current(copy)
        before = current.values
        current.set_page(replace(page, cause=None, warnings=()))
        current.corrected_at = timezone.now()
        directory = Directory(spellings, current.batch.company)
        if current.document_id:
            storing.restate(current, directory, by)
        else:
            storing.foresee([current], directory)
        summary = f"Keyed in {current} as {current.title}."
        record(by, "import.corrected", current.batch, summary, before=before, after=current.values)
        return _save(current)


def leave_out(*, by: User, copy: Copy) -> Copy:
    """For a cover sheet or the like. It is kept, and correcting it brings it back."""
    with change(by, Role.ANALYST):
        current = _current(copy)
        if current.document_id:
            raise Refusal("This page is already in the register.")
        current.outcome, current.corrected_at = Copy.Outcome.LEFT_OUT, timezone.now()
        record(by, "import.left_out", current.batch, f"Left out {current}.")
        return _save(current)


def confirm_import(*, by: User | None, batch: Batch) -> Job:
    """Queues the storing of all that is ready. It can be done again, as held pages are keyed in."""
    with change(by, Role.ANALYST):
        current = Batch.objects.select_related("job").get(pk=batch.pk)
        if current.job and current.is_busy and current.is_read:
            return current.job
        if not current.is_read:
            raise Refusal("The files have not all been read.")
        record(by, "import.confirmed", current, f"Confirmed {current}.")
        return _queue(current, tasks.store_batch, by, "Adding to the register")


def _keep(name: str, content: bytes | IO[bytes]) -> str:
    """One at a time, so that thousands of files need neither the memory nor the write lock all at once."""
    packed = StoredFile.pack(content)
    if packed.size > MOST_UPLOAD_BYTES:
        raise Refusal(Problem(f"The file is over {MOST_UPLOAD_BYTES // MEGABYTE} MB. Split it.", name))
    with change(None):
        return packed.keep().sha256


def _queue(batch: Batch, task: "Task[[int], None]", by: User | None, title: str) -> Job:
    job = enqueue(task, by=by, title=title, back_url=batch.get_absolute_url(), batch=batch.pk)
    batch.job = job
    batch.save(update_fields=["job"])
    return job


def _current(copy: Copy) -> Copy:
    current = Copy.objects.select_related("batch__job").get(pk=copy.pk)
    if current.batch.is_busy:
        raise Refusal("The import is at work. Try again when it has finished.")
    if current.edition != copy.edition:
        raise Refusal(STALE_FORM)
    return current


def _save(copy: Copy) -> Copy:
    copy.edition += 1
    copy.save()
    return copy
