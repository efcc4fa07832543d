"""Honest mistakes in approving and recording a filing. Each is undone with a reason, which the log keeps."""

from datetime import date

from django.dispatch import Signal

from filings.audit.log import change, record, save_valid
from filings.audit.models import Event
from filings.audit.seals import seal
from filings.formats import long_date
from filings.refusal import Refusal, refuse_any
from filings.staff.models import User
from filings.tariff.signals import register_changed
from filings.workflow import _contents, _submissions, aftermath, rules, transitions
from filings.workflow.models import Filing, Review
from filings.workflow.models._corrections import SubmissionCorrection
from filings.workflow.signals import review_moved

# Sent with `filing`, `event` and a `title`, inside the change.
undone = Signal()


def withdraw_approval(*, by: User, filing: Filing, reason: str) -> Filing:
    """The filing is a draft again, with the reason as an open comment. Every step is then taken afresh."""
    with change(by):
        current = rules._WITHDRAW_APPROVAL.require(filing, by)
        reason, review = _required(reason), transitions._intact_review(current)
        review.close()
        comment = current.comments.create(text=f"Approval withdrawn: {reason}", by=by)
        sealed = seal(review, only=["closed_at"]) | seal(comment)
        summary = f"Withdrew the approval of {review}: {reason}"
        event = record(by, "filing.approval_withdrawn", current, summary, sealed=sealed)
        review_moved.send(Filing, filing=current, decision=None)
        undone.send(Filing, filing=current, event=event, title="Approval withdrawn")
    return current


def correct_submission(
    *, by: User, filing: Filing, filed_on: date, submission_id: str, reason: str, late_reason: str = ""
) -> Filing:
    """The notice is judged again, from the new date."""
    with change(by):
        current = rules.CORRECT.require(filing, by)
        original, was = current.submission, current.submission.current
        if (filed_on, submission_id) == (was.filed_on, was.submission_id):
            raise Refusal("That is what is recorded already. Change the date filed or the submission id.")
        refuse_any(
            f"It cannot have been filed after this: {each}."
            for each in current.dispositions.all()
            if each.kind not in aftermath.NOTED and each.day < filed_on
        )
        correction = SubmissionCorrection(
            original=original,
            filed_on=filed_on,
            submission_id=submission_id,
            late_reason=_submissions.judged(original.review, filed_on, late_reason or was.late_reason),
            reason=_required(reason),
            by=by,
        )
        save_valid(correction)
        current.documents.update(filed_on=filed_on)
        sentences = [
            f"Corrected submission {was.submission_id} of {long_date(was.filed_on)} "
            f"to {submission_id} of {long_date(filed_on)}: {correction.reason}",
            *_submissions.already_used(submission_id, current),
        ]
        if correction.late_reason:
            sentences.append(f"Filed on short notice: {correction.late_reason}")
        elif was.late_reason:
            sentences.append("By that date, the notice was not short.")
        sealed = seal(correction) | seal(*current.documents.all(), only=["filed_on"])
        event = record(by, "filing.submission_corrected", current, " ".join(sentences), sealed=sealed)
        register_changed.send(Filing, schedule=current.schedule, by=by)
        undone.send(Filing, filing=current, event=event, title="Submission corrected")
    return current


def void_releases(filing: Filing) -> list[Review]:
    return [each for each in filing.reviews.all() if each.closed_at and hasattr(each, "release")]


def record_uploaded(
    *,
    by: User,
    filing: Filing,
    version: int,
    filed_on: date,
    submission_id: str,
    reason: str,
    late_reason: str = "",
) -> Filing:
    """For a package that was uploaded before the filing was edited: undoes the edits and records it filed."""
    with change(by):
        current = rules._RECORD_UPLOADED.require(filing, by)
        review = next((each for each in void_releases(current) if each.number == version), None)
        if review is None:
            raise Refusal(f"Version {version} was never made ready to file and then voided.")
        summary = f"Went back to {review}, whose package had been uploaded: {_required(reason)}"
        # An earlier release kept no copy. Recording then checks that the filing says what the package does.
        if voided := Event.objects.about(current).filter(details__released_version=version).last():
            _contents.put_back(current, voided.details["contents"])
        elif current.abandoned_at:
            raise Refusal("No copy was kept of what this filing held. Import the Commission's copy instead.")
        later = list(current.reviews.filter(closed_at=None))
        for each in later:
            each.close()
        Review.objects.filter(pk=review.pk).update(closed_at=None)
        sealed = seal(review, *later, only=["closed_at"])
        event = record(by, "filing.version_restored", current, summary, sealed=sealed)
        facts = {"filed_on": filed_on, "submission_id": submission_id, "late_reason": late_reason}
        transitions._submit(by, Filing.objects.with_status().get(pk=filing.pk), **facts)  # type: ignore[arg-type]
        review_moved.send(Filing, filing=current, decision=None)
        undone.send(Filing, filing=current, event=event, title="An earlier version was filed")
    return Filing.objects.with_status().get(pk=filing.pk)


def _required(reason: str) -> str:
    if not reason.strip():
        raise Refusal("Say what the mistake was.")
    return reason.strip()
