"""From draft to filed: review, decision, release and submission."""

from collections.abc import Callable, Sequence
from datetime import date

from filings.audit.log import change, record, save_valid
from filings.audit.models import StoredFile
from filings.audit.seals import seal
from filings.formats import long_date
from filings.refusal import Refusal, refuse_any
from filings.staff.models import User
from filings.tariff.models import Document
from filings.tariff.signals import register_changed
from filings.workflow import _submissions, approvers, checks, drafting, evidence, package, particulars, rules
from filings.workflow._letter import Letter
from filings.workflow.checks.contents import unaltered
from filings.workflow.models import Decision, Filing, FrozenFile, Release, Review, Submission
from filings.workflow.sealing import seal_filed
from filings.workflow.signals import review_moved


def send_for_review(*, by: User, filing: Filing) -> Review:
    """Freezes the filing with its PDFs."""
    return _send(by, filing, lambda document: None)


def _send(by: User, filing: Filing, progress: Callable[[Document], None]) -> Review:
    seen = rules.SEND.require(filing, by)
    checks.require_clear(seen)
    letter = Letter(seen)
    files = [(each, StoredFile.pack(each.content)) for each in package._rendered(letter, progress)]
    printed = dict(letter.particulars())
    with change(by):
        current = rules.SEND.require(filing, by)
        if current.edition != seen.edition:
            raise Refusal(
                "The filing changed while its PDFs were being made. Look it over and send it again."
            )
        current.contributors.add(by)
        results = checks.require_clear(current)
        reasons = {particulars.REASON + each.finding.message: str(each.reason) for each in results}
        names = {each.name: stored.sha256 for each, stored in files}
        review = Review(
            filing=current,
            number=current.reviews.count() + 1,
            effective=current.effective,
            notice_days=current.notice_days,
            notice_basis=current.notice.basis,
            steps=approvers.steps_for(current),
            particulars=list((particulars.of(current) | printed | reasons).items()),
            sent_by=by,
        )
        review.digest = review.digest_with(names.items())
        review.save()
        frozen = [
            FrozenFile.objects.create(
                review=review, name=each.name, file=stored.keep(), document=each.document
            )
            for each, stored in files
        ]
        details = _about(review, results) | {"files": names, "sealed": seal(review, *frozen)}
        record(by, "filing.sent", current, f"Sent {review} for review.", **details)
        review_moved.send(Filing, filing=current, decision=None)
    return review


def move_and_resend(*, by: User, filing: Filing, effective: date, authority: str = "") -> Review:
    """After a slip. The move stands even if a check then stops the sending."""
    drafting.move_effective_date(by=by, filing=filing, effective=effective, authority=authority)
    try:
        return send_for_review(by=by, filing=filing)
    except Refusal as refusal:
        moved = f"The filing was moved to {long_date(effective)} and recalculated, but not sent for review."
        raise Refusal(moved, *refusal.problems) from refusal


def approve(*, by: User, filing: Filing, digest: str, comment: str = "") -> Decision:
    """`digest` is that of the version which the manager looked at."""
    with change(by):
        current = rules.DECIDE.require(filing, by)
        return _decide(current, by, Decision.Outcome.APPROVED, digest, comment, checks.require_clear(current))


def return_to_analyst(*, by: User, filing: Filing, digest: str, comment: str) -> Decision:
    """The comment stays open on the filing until someone resolves it."""
    with change(by):
        current = rules.DECIDE.require(filing, by)
        if not comment.strip():
            raise Refusal("Say what should change: a return needs a comment.")
        return _decide(current, by, Decision.Outcome.RETURNED, digest, comment)


def release(*, by: User, filing: Filing) -> Release:
    """Lets the clean files out, and stores their evidence. Later downloads need no more checks."""
    seen = rules.RELEASE.require(filing, by)
    results, review = checks.require_clear(seen), _intact_review(seen)
    stored = StoredFile.pack(evidence.assemble(seen, review, results))
    with change(by):
        current = rules.RELEASE.require(filing, by)
        if checks.require_clear(current) != results or current.open_review != review:
            raise Refusal("The filing changed while its package was being made. Look it over and try again.")
        released = Release.objects.create(review=review, evidence=stored.keep(), by=by)
        summary = f"Made {review} ready to file."
        record(by, "filing.released", current, summary, **_about(review, results), sealed=seal(released))
    return released


def record_filed(
    *, by: User, filing: Filing, filed_on: date, submission_id: str, late_reason: str = ""
) -> Submission:
    """A filing that really was made late can be recorded, with a reason, and stays flagged."""
    with change(by):
        return _submit(by, rules.RECORD.require(filing, by), filed_on, submission_id, late_reason)


def _submit(by: User, filing: Filing, filed_on: date, submission_id: str, late_reason: str) -> Submission:
    review = _intact_review(filing)
    refuse_any(each.message for each in unaltered(filing))
    submission = Submission(
        filing=filing, review=review, filed_on=filed_on, submission_id=submission_id, by=by
    )
    submission.late_reason = _submissions.judged(review, filed_on, late_reason)
    save_valid(submission)
    summary = f"Recorded as filed on {long_date(filed_on)}, submission {submission_id}."
    summary = " ".join([summary, *_submissions.already_used(submission_id, filing)])
    if submission.late_reason:
        summary += f" Filed on short notice: {late_reason}"
    for document, pdf in review.files.exclude(document=None).values_list("document", "file"):
        filed = {"state": Document.State.FILED, "filed_on": filed_on, "pdf": pdf}
        filing.documents.filter(pk=document).update(**filed)
    sealed = seal(submission) | seal_filed(filing)
    record(by, "filing.filed", filing, summary, filed_on=filed_on, digest=review.digest, sealed=sealed)
    register_changed.send(Filing, schedule=filing.schedule, by=by)
    return submission


def _decide(
    filing: Filing,
    by: User,
    outcome: Decision.Outcome,
    digest: str,
    comment: str,
    results: Sequence[checks.Checked] = (),
) -> Decision:
    review = _intact_review(filing)
    if digest != review.digest:
        raise Refusal("The filing has changed since you opened it. Look at this version before you decide.")
    absent = approvers.Roster.load().deciders(filing)[by]
    # From the same reading as the permission, so that the database refuses a second decision on the step.
    step = len(review.decisions.all()) + 1
    decision = review.decisions.create(
        step=step, outcome=outcome, digest=digest, comment=comment, by=by, in_place_of=absent
    )
    sealed = seal(decision)
    if outcome == Decision.Outcome.RETURNED:
        review.close()
        sealed |= seal(review, only=["closed_at"]) | seal(filing.comments.create(text=comment, by=by))
    particulars.note_look(by=by, review=review)
    summary = f"{outcome.label} {review}"
    if review.approvals_needed > 1:
        summary += f" at step {step} of {review.approvals_needed}"
    summary += f", standing in for {absent}" if absent else ""
    summary += f": {comment}" if comment else "."
    record(by, f"filing.{outcome}", filing, summary, **_about(review, results), sealed=sealed)
    review_moved.send(Filing, filing=filing, decision=decision)
    return decision


def _about(review: Review, results: Sequence[checks.Checked]) -> dict[str, object]:
    return {
        "version": review.number,
        "digest": review.digest,
        "checks": [each.as_logged() for each in results],
    }


def _intact_review(filing: Filing) -> Review:
    review = filing.open_review
    if review is None:
        raise RuntimeError(f"{filing} is not frozen.")
    package.frozen(review)
    return review
