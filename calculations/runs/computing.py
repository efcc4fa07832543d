"""From what was asked to a stored run."""

from collections.abc import Callable
from dataclasses import asdict, dataclass
from typing import Any
from uuid import UUID

import msgspec

from calculations.inputs.models import Subject
from calculations.runs._reviewing import REVIEWS
from calculations.runs.methods import METHODS, Asked, Outline
from calculations.runs.models import Freshness, Run
from filings.audit.log import record
from filings.audit.models import StoredFile
from filings.audit.seals import seal
from filings.refusal import refuse_any
from filings.staff.models import User


@dataclass(frozen=True)
class Computed:
    """A run that is not stored yet, so that the work need not hold the write lock."""

    run: Run
    stamp: UUID

    def store(self) -> Run:
        run = self.run
        run.case_file.keep()
        run.result_file.keep()
        run.save()
        Freshness.objects.create(run=run, stamp=self.stamp)
        hashes = {"case": run.case_file_id, "result": run.result_file_id}
        record(
            run.by, "run.finished", run.subject.specific, f"{run}.", run=run.pk, sealed=seal(run), **hashes
        )
        return run


def compute(
    subject_id: int,
    method_key: str,
    asked: Asked,
    *,
    by: User,
    progress: Callable[[int, str], None] | None = None,
) -> Computed:
    return _work_out(subject_id, method_key, asked, progress).as_run(by)


@dataclass(frozen=True)
class _Worked:
    """A calculation as plain data, which one worker can hand to another."""

    subject: int
    stamp: UUID
    method: str
    version: int
    asked: dict[str, Any]
    fingerprints: dict[str, str]
    case: bytes
    result: bytes
    outline: Outline

    def as_run(self, by: User) -> Computed:
        run = Run(
            subject_id=self.subject,
            method_key=self.method,
            method_version=self.version,
            asked=self.asked,
            fingerprints=self.fingerprints,
            case_file=StoredFile.pack(self.case),
            result_file=StoredFile.pack(self.result),
            by=by,
            **asdict(self.outline),
        )
        return Computed(run, self.stamp)


def _work_out(
    subject_id: int, method_key: str, asked: Asked, progress: Callable[[int, str], None] | None = None
) -> _Worked:
    report = progress or (lambda percent, step: None)
    # The stamp is read first: if the inputs change while they are being read, the run is checked again.
    subject, method = Subject.objects.get(pk=subject_id), METHODS[method_key]
    report(15, "Gathering the terms and inputs")
    case = method.case_builder(subject.specific)(asked)
    report(50, "Calculating")
    result = method.compute(case)
    if review := REVIEWS.get(method_key):
        refuse_any(review.impossible(case, result))
    report(85, "Storing the result")
    return _Worked(
        subject=subject.pk,
        stamp=subject.stamp,
        method=method_key,
        version=method.version,
        asked=dict(asked),
        fingerprints=method.fingerprints(case),
        case=msgspec.json.encode(case),
        result=msgspec.json.encode(result),
        outline=method.outline(case, result),
    )
