"""Everything that staff must do: for filings, and whatever others have registered."""

from collections.abc import Iterator
from datetime import date, timedelta

from django.db.models import Q

from filings.formats import long_date
from filings.notice.calendar import Calendar
from filings.staff.models import Role, User
from filings.tariff._unconfirmed import RateChange, unconfirmed
from filings.workflow.approvers import Roster, _sign_off_url
from filings.workflow.checks import _objection_to_uploading
from filings.workflow.models import Filing, Status, commission_calendar
from filings.workflow.registry import DUTIES, Duty

FOLLOWED_UP_FOR = timedelta(days=30)
_NEXT = {
    Status.DRAFT: "Send it for review.",
    Status.RETURNED: "Returned: answer the comment and send it again.",
    Status.IN_REVIEW: "Waiting for a manager.",
    Status.APPROVED: "Make it ready to file, then upload the package.",
    Status.RELEASED: "Upload it, and record it as filed.",
}


def all_duties(today: date) -> list[Duty]:
    """Soonest first, then those with no date."""
    found = [
        duty for source in (_before_filing, _after_filing, _confirmations, *DUTIES) for duty in source(today)
    ]
    return sorted(found, key=lambda duty: (duty.due or date.max, duty.title))


def review_duty(filing: Filing, roster: Roster, calendar: Calendar) -> Iterator[Duty]:
    review = filing.open_review
    if review and filing.status == Status.IN_REVIEW:
        step = len(review.decisions.all()) + 1
        progress = f", step {step} of {review.approvals_needed}" if review.approvals_needed > 1 else ""
        deciders = roster.deciders(filing)
        if not deciders and (url := _sign_off_url(filing, roster)):
            yield Duty(
                f"review.{review.pk}.{step}.inputs",
                f"Sign off the inputs behind {filing}",
                url,
                Role.ANALYST,
                filing.file_by(calendar),
                "Its manager supplied some of them, and cannot decide until someone else has checked those.",
                people=frozenset(user.pk for user in filing.contributors.all()),
                announce=True,
            )
        yield Duty(
            f"review.{review.pk}.{step}",
            f"Review {filing}",
            filing.get_absolute_url(),
            Role.MANAGER,
            filing.file_by(calendar),
            f"{filing.schedule}, {review}{progress}. Prepared by {filing.prepared_by}.",
            people=frozenset(user.pk for user in deciders),
            announce=True,
        )


def _confirmation(change: RateChange, staff: list[User]) -> Duty:
    """It falls to an analyst only where the change was made by the one manager."""
    able = [user for user in staff if not change.objection_to_confirming(user)]
    return Duty(
        f"unconfirmed.{change.event.number}",
        "Confirm a change that was made without a filing",
        change.get_absolute_url(),
        Role.MANAGER,
        detail=f"{change} Recorded by {change.event.actor_name}.",
        people=frozenset(user.pk for user in [each for each in able if each.is_manager] or able),
        announce=True,
    )


def _confirmations(today: date) -> list[Duty]:
    changes = unconfirmed()
    staff = list(User.objects.filter(is_active=True)) if changes else []
    return [_confirmation(each, staff) for each in changes]


def _before_filing(today: date) -> Iterator[Duty]:
    calendar, roster = commission_calendar(), Roster.load()
    for filing in Filing.objects.unfiled().with_status().prefetch_related("contributors"):
        due, step = filing.file_by(calendar), _NEXT[filing.status]
        if due < today and filing.status != Status.RELEASED:
            step = "Move the effective date."
        elif filing.status == Status.RELEASED:
            step = _objection_to_uploading(filing) or step
        elif filing.status == Status.IN_REVIEW and not roster.deciders(filing):
            step = "Nobody may decide on it today: it needs another manager, or a stand-in."
            if _sign_off_url(filing, roster):
                step = "Its inputs must be signed off before a manager can decide."
        yield Duty(
            f"filing.{filing.pk}",
            f"File {filing}",
            filing.get_absolute_url(),
            Role.ANALYST,
            due,
            f"{filing.schedule}, effective {long_date(filing.effective)}. {step}",
        )
        yield from review_duty(filing, roster, calendar)


def _after_filing(today: date) -> Iterator[Duty]:
    since = today - FOLLOWED_UP_FOR
    recent = Filing.objects.filter(
        Q(documents__filed_on__gte=since, submission__isnull=False)
        | Q(dispositions__kind=Status.REJECTED, dispositions__day__gte=since)
    )
    for filing in recent.distinct().with_status().prefetch_related("refilings"):
        url = filing.get_absolute_url()
        if filing.status == Status.FILED:
            detail = f"Filed on {long_date(filing.submission.current.filed_on)}."
            yield Duty(
                f"filing.answer.{filing.pk}",
                f"Record the Commission's answer to {filing}",
                url,
                Role.ANALYST,
                detail=detail,
            )
        elif filing.status == Status.REJECTED and not filing.refilings.all():
            yield Duty(
                f"filing.refile.{filing.pk}",
                f"Refile {filing}",
                url,
                Role.ANALYST,
                detail="It was rejected.",
                announce=True,
            )
