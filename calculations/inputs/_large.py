"""A large file is stored first and read in a job, so that no page waits for it."""

from collections.abc import Sequence
from typing import Any, BinaryIO, cast

import msgspec
from django.urls import reverse

from calculations.inputs import mapping, services
from calculations.inputs.models import Alias, Subject
from calculations.intake.limits import MEGABYTE
from filings.audit.log import change, record
from filings.audit.models import StoredFile
from filings.jobs.claims import Claim
from filings.jobs.models import Job
from filings.jobs.queue import enqueue, job_task
from filings.refusal import Refusal
from filings.staff.models import Role, User

LARGE = 100 * MEGABYTE  # a smaller one is read in seconds, and a job would only add to them
_ALIAS = ("table", "column", "theirs", "ours")


def start_reading(
    *, by: User, subject: Subject, table: str, stored: StoredFile, name: str, aliases: Sequence[Alias]
) -> Job:
    with change(by, Role.ANALYST):
        asked: dict[str, Any] = {
            "subject": subject.pk,
            "table": table,
            "sha256": stored.keep().pk,
            "name": name,
        }
        names = [{key: getattr(each, key) for key in _ALIAS} for each in aliases]
        job = enqueue(read_large_file, by=by, title=f"Reading {name}", aliases=names, **asked)
        # If it is refused, the form asks its questions of the stored file.
        job.back_url = reverse("choose_file", args=[subject.pk, table], query={"job": job.pk})
        job.save(update_fields=["back_url"])
        record(by, "upload.received", job, f"Began reading {name} for {subject}.", sha256=stored.pk)
    return job


def refused_job(subject: Subject, table: str, pk: str) -> Job | None:
    jobs = Job.objects.filter(task=read_large_file.name, status=Job.Status.FAILED)
    own = jobs.filter(arguments__subject=subject.pk, arguments__table=table)
    return own.filter(pk=pk).first() if pk.isdecimal() and len(pk) < 10 else None


@job_task
def read_large_file(claim: Claim) -> None:
    asked: dict[str, Any] = claim.job.arguments
    by, subject = cast(User, claim.job.started_by), Subject.objects.get(pk=asked["subject"]).specific
    aliases = [Alias(subject=subject, **each) for each in asked["aliases"]]
    stored = StoredFile.objects.get(pk=asked["sha256"])
    claim.progress(0, "Unpacking the file")
    with stored.open() as file:
        claim.progress(1, "Reading its rows")
        claim._gauge = lambda: 99 if file.closed else min(99, 100 * file.tell() // max(stored.size, 1))
        try:
            table = services._read(subject, asked["table"], cast(BinaryIO, file), asked["name"], aliases)
        except Refusal as refusal:
            questions = msgspec.to_builtins(mapping.questions(subject, refusal, aliases))
            Job.objects.filter(pk=claim.job.pk).update(arguments=asked | {"questions": questions})
            raise
    with claim.finishing():
        upload = services.store_upload(
            by=by, subject=subject, file=services.ReadFile(asked["name"], table, stored)
        )
        for alias in aliases:
            alias.upload = upload
        services.remember_aliases(by=by, subject=subject, aliases=aliases)
        claim.result_url = upload.get_absolute_url()
