"""Both jobs store as they go, a few pages to a transaction. Run again, each passes over what is done."""

import hashlib
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from time import monotonic

import msgspec
from django.db.models import Q

from filings.audit.log import change, record
from filings.audit.models import StoredFile
from filings.formats import count_of
from filings.importing import storing
from filings.importing.models import Batch, Copy, Upload
from filings.importing.schedules import Directory, spellings_in
from filings.jobs.claims import Claim
from filings.jobs.queue import job_task
from filings.reading.files import originals, read_source, sources_of
from filings.reading.pages import Page
from filings.refusal import Refusal

_AT_ONCE = 50
_SECONDS_BETWEEN_REPORTS = 0.5


@job_task
def read_batch(claim: Claim) -> None:
    batch = Batch.objects.get(pk=claim.job.arguments["batch"])
    uploads = list(batch.uploads.all())
    found = (each for done, upload in enumerate(uploads) for each in _read(upload, done, len(uploads), claim))
    while some := list(islice(found, _AT_ONCE)):
        with change(None):
            for copy, original in some:
                copy.original = original and original.keep()
                _recall_correction(copy)
            Copy.objects.bulk_create([copy for copy, _ in some], ignore_conflicts=True)
    claim.progress(95, "Comparing with the register")
    copies = list(batch.copies.exclude(outcome=Copy.Outcome.LEFT_OUT))
    storing.foresee(copies, Directory(spellings_in(copies), batch.company))
    with claim.finishing():
        for copy in copies:
            if copy.remark or copy.outcome != Copy.Outcome.NEW:
                copy.save(update_fields=["outcome", "remark", "blocked_by"])
        Batch.objects.filter(pk=batch.pk).update(is_read=True)


@job_task
def store_batch(claim: Claim) -> None:
    batch, by = Batch.objects.get(pk=claim.job.arguments["batch"]), claim.job.started_by
    spellings = spellings_in(batch.copies.exclude(outcome=Copy.Outcome.LEFT_OUT).iterator())
    waiting = batch.copies.filter(document=None).exclude(outcome=Copy.Outcome.LEFT_OUT)
    pks = list(waiting.values_list("pk", flat=True))
    for start in range(0, len(pks), _AT_ONCE):
        with change(None):
            claim.progress(100 * start // len(pks), f"Stored {start:,} of {len(pks):,}")
            some = list(waiting.filter(pk__in=pks[start : start + _AT_ONCE]))
            storing.store(some, Directory(spellings, batch.company), by)
    with claim.finishing():
        stored = count_of(batch.copies.exclude(document=None).count(), "page")
        record(by, "import.stored", batch, f"{batch}: {stored} in the register, {waiting.count():,} held.")


def _read(upload: Upload, done: int, uploads: int, claim: Claim) -> Iterator[tuple[Copy, StoredFile | None]]:
    for sequence, (page, pdf) in enumerate(_pages(upload, done, uploads, claim)):
        original = StoredFile.pack(pdf) if pdf else None
        digest = hashlib.sha256(_as_read(page))
        # Scans all read alike, so their pictures tell them apart.
        digest.update((original.sha256 if original else "" if page.body else upload.file_id).encode())
        copy = Copy(
            batch_id=upload.batch_id, upload=upload, sequence=sequence, fingerprint=digest.hexdigest()
        )
        copy.set_page(page)
        yield copy, original


def _as_read(page: Page) -> bytes:
    """What a fingerprint covers. It must stay as it is, or earlier corrections would not be recalled."""
    values = msgspec.to_builtins(replace(page, file="", number=0, warnings=()))
    del values["rates"], values["recognized"]
    return msgspec.json.encode(values)


def _pages(upload: Upload, done: int, uploads: int, claim: Claim) -> Iterator[tuple[Page, bytes | None]]:
    try:
        sources, length = sources_of(StoredFile.objects.get(pk=upload.file_id).read(), upload.name)
    except Refusal as refusal:
        yield Page(upload.name, 1, cause=refusal.problems[0].cause), None
        return
    count, reported = 0, 0.0

    def report() -> None:
        nonlocal count, reported
        count += 1
        if monotonic() - reported > _SECONDS_BETWEEN_REPORTS:
            reported = monotonic()
            step = f"Reading {upload.name}" + (f", page {count:,} of {length:,}" if length > 1 else "")
            claim.progress(int(95 * (done + count / length) / uploads), step)

    for source in sources:
        pages = read_source(source, report)
        yield from zip(pages, originals(source, pages), strict=True)


def _recall_correction(copy: Copy) -> None:
    """A page that staff corrected or left out is not misread again when its file is imported again."""
    # A later release, or Tesseract, may read the same page of a PDF differently.
    alike = Q(fingerprint=copy.fingerprint) | (Q(original=copy.original) if copy.original else Q())
    same = Copy.objects.filter(alike, corrected_at__isnull=False)
    if earlier := same.order_by("corrected_at").last():
        copy.set_page(replace(earlier.page, file=copy.page.file, number=copy.page.number))
        copy.corrected_at, copy.fingerprint = earlier.corrected_at, earlier.fingerprint
        if earlier.outcome == Copy.Outcome.LEFT_OUT:
            copy.outcome = earlier.outcome
