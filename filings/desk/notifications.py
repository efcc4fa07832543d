"""Telling people, once each. A notification always shows in the application; `mail` may send it too."""

from collections.abc import Iterable
from datetime import date, timedelta
from typing import Any

from django.conf import settings
from django.urls import reverse

from filings.audit.log import change, record
from filings.audit.models import Event
from filings.desk.duties import _confirmation, all_duties, review_duty
from filings.desk.models import Notification
from filings.formats import listed, long_date
from filings.notice.calendar import today
from filings.staff.models import User
from filings.tariff._unconfirmed import RateChange
from filings.workflow.approvers import Roster
from filings.workflow.models import Decision, Filing, Status, commission_calendar
from filings.workflow.registry import Duty

NEAR_DAYS = 7
WATCHED_FOR = timedelta(days=365)


def remind() -> None:
    """Says whatever is still unsaid of today's duties. It goes by state, so a missed day loses nothing."""
    day, staff = today(), list(User.objects.filter(is_active=True))
    duties = all_duties(day)
    made = Filing.objects.filter(documents__filed_on__gte=day - WATCHED_FOR).distinct().with_flags()
    flags = [(filing, flag) for filing in made for flag in filing.flags]
    with change(None):
        for duty in duties:
            _log(_tell_of(duty, day, staff))
        for filing, flag in flags:
            _log(_tell_of_flag(filing, flag, staff))


def on_review_moved(*, filing: Filing, decision: Decision | None, **_: Any) -> None:
    """Inside the change, so that the news is stored if and only if the step is."""
    current = Filing.objects.with_status().get(pk=filing.pk)
    staff = list(User.objects.filter(is_active=True))
    overtaken = Notification.objects.filter(topic__startswith="review.", url=current.get_absolute_url())
    overtaken.update(is_read=True, awaits_mail=False)
    for duty in review_duty(current, Roster.load(), commission_calendar()):
        _tell_of(duty, today(), staff)
    if decision:
        waiting = " It now goes to the next step." if current.status == Status.IN_REVIEW else ""
        _tell(
            current.contributors.filter(is_active=True),
            topic=f"decision.{decision.pk}",
            stage="new",
            title=f"{decision.get_outcome_display()}: {current}",
            detail=f"{decision}.{waiting} {decision.comment}".strip(),
            url=current.get_absolute_url(),
        )


def _on_rates_changed(*, change: RateChange, **_: Any) -> None:
    staff = list(User.objects.filter(is_active=True))
    duty = _confirmation(change, staff)
    _tell_of(duty, today(), staff)
    words = {"title": "A change was made without a filing", "detail": duty.detail, "url": duty.url}
    _tell((user for user in staff if user.is_manager), topic=duty.key, stage="new", **words)


def _on_undone(*, filing: Filing, event: Event, title: str, **_: Any) -> None:
    involved = set(filing.contributors.all())
    others = User.objects.filter(is_active=True).exclude(pk=event.actor_id or 0)
    _tell(
        (user for user in others if user.is_manager or user in involved),
        topic=f"undone.{event.number}",
        stage="new",
        title=f"{title}: {filing}",
        detail=f"{event.actor_name}: {event}",
        url=filing.get_absolute_url(),
    )


def _on_account_changed(*, user: User, event: Event, old_email: str = "", **_: Any) -> None:
    """Whoever changes an address first must not thereby keep the news from its owner."""
    before, after = event.details.get("before", {}), event.details.get("after", {})
    moved = [str(User._meta.get_field(x).verbose_name) for x in before if before[x] != after[x]]  # type: ignore[union-attr]
    what = f"{event} What changed: {listed(moved)}." if moved else event
    addresses = list(dict.fromkeys(filter(None, (user.email, old_email)))) or [""]
    for place, address in enumerate(addresses):
        Notification.objects.create(
            user=user,
            topic=f"account.{event.number}",
            stage=str(place),
            title="Your account was changed",
            detail=f"{event.actor_name}: {what} If you did not expect this, tell an auditor.",
            url=reverse("audit_event", args=[event.number]),
            is_read=bool(place) or event.actor_id == user.pk,
            awaits_mail=settings.RDM_SENDS_MAIL and bool(address),
            mail_to=address,
        )


def mark_read(*, by: User, up_to: int) -> None:
    """Any that came after the page was shown stay unread. A bookmark, and so no event."""
    unread = by.notifications.filter(pk__lte=up_to, is_read=False)
    if unread.exists():
        unread.update(is_read=True)


def _tell_of(duty: Duty, day: date, staff: list[User]) -> list[Notification]:
    people = [user for user in staff if duty.falls_to(user)]
    # The date is part of the stage, so a deadline that moves is a new one.
    if duty.due and duty.due < day:
        stage, title = f"missed {duty.due}", f"Missed on {long_date(duty.due)}: {duty.title}"
        if duty.people is None:
            people = [user for user in staff if user in people or user.is_manager]
    elif duty.due and (duty.due - day).days <= NEAR_DAYS:
        stage, title = f"near {duty.due}", f"Due by {long_date(duty.due)}: {duty.title}"
    elif duty.announce:
        stage, title = "new", duty.title
    else:
        return []
    due = f" Due by {long_date(duty.due)}." if duty.due and stage == "new" else ""
    return _tell(people, topic=duty.key, stage=stage, title=title, detail=duty.detail + due, url=duty.url)


def _tell_of_flag(filing: Filing, flag: str, staff: list[User]) -> list[Notification]:
    involved = set(filing.contributors.all())
    return _tell(
        (user for user in staff if user.is_manager or user in involved),
        topic=f"flag.{filing.pk}",
        stage=flag,
        title=f"{flag}: {filing}",
        detail=f"{filing.schedule}, filed on {long_date(filing.submission.current.filed_on)}.",
        url=filing.get_absolute_url(),
    )


def _log(told: list[Notification]) -> None:
    if told:
        summary = f"Told {listed(each.user for each in told)}: {told[0]}."
        record(None, "reminder.sent", told[0], summary, topic=told[0].topic)


def _tell(people: Iterable[User], *, topic: str, stage: str, **words: str) -> list[Notification]:
    told = set(Notification.objects.filter(topic=topic, stage=stage).values_list("user", flat=True))
    return Notification.objects.bulk_create(
        Notification(
            user=user,
            topic=topic,
            stage=stage,
            awaits_mail=settings.RDM_SENDS_MAIL and bool(user.email),
            **words,
        )
        for user in people
        if user.pk not in told
    )
