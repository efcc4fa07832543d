"""From draft to filed: review, decision, release and submission."""

from datetime import date

from django.utils import timezone

from filings.audit.log import change, record, save_valid
from filings.audit.models import StoredFile
from filings.formats import long_date
from filings.notice.calendar import today
from filings.refusal import Refusal
from filings.staff.models import User
from filings.tariff.models import Document
from filings.tariff.signals import register_changed
from filings.workflow import checks, package, rules
from filings.workflow.models import Decision, Filing, FrozenFile, Release, Review, Submission, digest_of


def send_for_review(*, by: User, filing: Filing) -> Review:
    """Freezes the filing with its PDFs."""
    seen = rules.SEND.require(filing, by)
    checks.require_clear(seen)
    files = [(each, StoredFile.pack(each.content)) for each in package.rendered(seen)]
    with change(by):
        current = rules.SEND.require(filing, by)
        if current.edition != seen.edition:
            raise Refusal(
                "The filing changed while its PDFs were being made. Look it over and send it again."
            )
        checks.require_clear(current)
        names = {each.name: stored.sha256 for each, stored in files}
        review = current.reviews.create(
            number=current.reviews.count() + 1,
            digest=digest_of(names.items()),
            effective=current.effective,
            notice_days=current.notice_days,
            sent_by=by,
        )
        for each, stored in files:
            FrozenFile.objects.create(
                review=review, name=each.name, file=stored.keep(), document=each.document
            )
        current.contributors.add(by)
        record(by, "filing.sent", current, f"Sent {review} for review.", digest=review.digest, files=names)
    return review


def approve(*, by: User, filing: Filing, digest: str, comment: str = "") -> Decision:
    """`digest` is that of the version which the manager looked at."""
    with change(by):
        current = rules.DECIDE.require(filing, by)
        checks.require_clear(current)
        return _decide(current, by, Decision.Outcome.APPROVED, digest, comment)


def return_to_analyst(*, by: User, filing: Filing, digest: str, comment: str) -> Decision:
    with change(by):
        current = rules.DECIDE.require(filing, by)
        if not comment.strip():
            raise Refusal("Say what should change: a return needs a comment.")
        decision = _decide(current, by, Decision.Outcome.RETURNED, digest, comment)
        current.reviews.filter(closed_at=None).update(closed_at=timezone.now())
    return decision


def release(*, by: User, filing: Filing) -> Release:
    """Lets the clean files out. Later downloads need no more checks."""
    with change(by):
        current = rules.RELEASE.require(filing, by)
        checks.require_clear(current)
        review = _intact_review(current)
        record(by, "filing.released", current, f"Released the package of {review}.", digest=review.digest)
        return Release.objects.create(review=review, by=by)


def record_filed(
    *, by: User, filing: Filing, filed_on: date, submission_id: str, late_reason: str = ""
) -> Submission:
    """A filing that really was made late can be recorded, with a reason, and stays flagged."""
    with change(by):
        current = rules.RECORD.require(filing, by)
        review = _intact_review(current)
        released_on = timezone.localdate(review.release.at)
        if not released_on <= filed_on <= today():
            raise Refusal(
                f"The date filed must be from {long_date(released_on)}, the day of release, to today."
            )
        submission = Submission(
            filing=current, review=review, filed_on=filed_on, submission_id=submission_id, by=by
        )
        summary = f"Recorded as filed on {long_date(filed_on)}, submission {submission_id}."
        if submission.is_late:
            if not late_reason.strip():
                raise Refusal(f"Filed on {long_date(filed_on)}, it had short notice. Give the reason.")
            submission.late_reason = late_reason
            summary += f" Filed on short notice: {late_reason}"
        save_valid(submission)
        for document, pdf in review.files.exclude(document=None).values_list("document", "file"):
            filed = {"state": Document.State.FILED, "filed_on": filed_on, "pdf": pdf}
            current.documents.filter(pk=document).update(**filed)
        record(by, "filing.filed", current, summary, filed_on=filed_on, digest=review.digest)
        register_changed.send(Filing, schedule=current.schedule, by=by)
    return submission


def _decide(filing: Filing, by: User, outcome: Decision.Outcome, digest: str, comment: str) -> Decision:
    review = _intact_review(filing)
    if digest != review.digest:
        raise Refusal("The filing has changed since you opened it. Look at this version before you decide.")
    summary = f"{outcome.label} {review}" + (f": {comment}" if comment else ".")
    record(by, f"filing.{outcome}", filing, summary, digest=digest)
    step = review.decisions.count() + 1
    return review.decisions.create(step=step, outcome=outcome, digest=digest, comment=comment, by=by)


def _intact_review(filing: Filing) -> Review:
    review = filing.reviews.get(closed_at=None)
    package.frozen(review)
    return review
