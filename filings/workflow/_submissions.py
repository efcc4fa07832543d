"""What is recorded of an upload to the Commission, and how it is held to the calendar."""

from collections.abc import Callable, Iterable, Iterator
from datetime import date

from django.db.models import Q
from django.utils import timezone

from filings.formats import long_date
from filings.notice.calendar import today
from filings.refusal import Refusal
from filings.workflow.models import Review, Submission

# Each gives the records of its own whose submission id ends with the digits given, with that id.
OTHER_USES: list[Callable[[str], Iterable[tuple[object, str]]]] = []


def judged(review: Review, filed_on: date, late_reason: str) -> str:
    """Refuses a date that cannot be. Gives the reason to keep, which is empty if the notice was met."""
    released_on = timezone.localdate(review.release.at)
    if not released_on <= filed_on <= today():
        raise Refusal(
            f"The date filed must be from {long_date(released_on)}, when it was made ready, to today."
        )
    if not Submission(review=review, filed_on=filed_on).is_late:
        return ""
    if not late_reason.strip():
        raise Refusal(f"Filed on {long_date(filed_on)}, it had short notice. Give the reason.")
    return late_reason


def already_used(submission_id: str, own: object) -> Iterator[str]:
    """Only a warning, since one upload may hold several statements."""
    if not (digits := submission_id.lstrip("0")):
        return
    ever = Q(submission_id__endswith=digits) | Q(corrections__submission_id__endswith=digits)
    submissions = Submission.objects.filter(ever).distinct().select_related("filing")
    uses = [(each.filing, each.current.submission_id) for each in submissions.order_by("pk")]
    for other, its_id in (*uses, *(each for find in OTHER_USES for each in find(digits))):
        if other != own and its_id.lstrip("0") == digits:
            yield f"Submission {submission_id} is also recorded for {other}. Check that they went together."
