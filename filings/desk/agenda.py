"""The dates on the calendar, and the private feed of them."""

import hashlib
import secrets
from dataclasses import dataclass
from datetime import date
from typing import Any
from urllib.parse import urlsplit

import icalendar
from django.conf import settings
from django.db.models import Q
from django.utils import timezone

from filings.audit.log import change, record
from filings.desk.duties import all_duties
from filings.desk.models import FeedKey
from filings.notice.calendar import ONE_DAY, today
from filings.staff.models import User
from filings.workflow import rules
from filings.workflow.models import Filing


@dataclass(frozen=True)
class Entry:
    key: str
    day: date
    title: str
    url: str
    detail: str
    is_deadline: bool


def entries(user: User, first: date, last: date) -> list[Entry]:
    """The department's deadlines, this person's own reviews, and effective dates."""
    found = [
        Entry(duty.key, duty.due, duty.title, duty.url, duty.detail, is_deadline=True)
        for duty in all_duties(today())
        if duty.due and (duty.people is None or duty.falls_to(user))
    ]
    filings = Filing.objects.filter(
        Q(effective__range=(first, last)) | Q(documents__starts__range=(first, last))
    )
    found += [
        Entry(
            f"effective.{each.pk}",
            each.takes_effect,
            f"Effective: {each}",
            each.get_absolute_url(),
            f"{each.schedule}. {each.status.label}.",
            is_deadline=False,
        )
        for each in filings.distinct().with_status()
        if each.status in (*rules.UNFILED, *rules.STANDING)
    ]
    return sorted((each for each in found if first <= each.day <= last), key=lambda each: each.day)


def feed(user: User) -> bytes:
    calendar, year = icalendar.Calendar(), today().year
    calendar.add("prodid", "-//rdm-filings//Deadlines//EN")
    calendar.add("version", "2.0")
    calendar.add("x-wr-calname", "Filing deadlines")
    for entry in entries(user, date(year - 1, 1, 1), date(year + 2, 12, 31)):
        event = icalendar.Event()
        # The same uid for the same duty, so that a date that moves is moved and not doubled.
        event.add("uid", f"{entry.key}@{urlsplit(settings.RDM_SITE_URL).hostname}")
        event.add("dtstamp", timezone.now())
        event.add("dtstart", entry.day)
        event.add("dtend", entry.day + ONE_DAY)
        event.add("summary", entry.title)
        event.add("description", entry.detail)
        event.add("url", settings.RDM_SITE_URL + entry.url)
        event.add("transp", "TRANSPARENT")
        calendar.add_component(event)
    content: bytes = calendar.to_ical()
    return content


def open_feed(*, by: User) -> str:
    """Gives the token, which cannot be shown again. Any earlier one stops working.

    It is a way to read, like a password, so an auditor may have one too.
    """
    token = secrets.token_urlsafe(32)
    with change(by):
        FeedKey.objects.filter(user=by).delete()
        FeedKey.objects.create(user=by, digest=_digest(token))
        record(by, "feed.opened", by, "Made a private address for the calendar feed.")
    return token


def revoke_feed(*, by: User) -> None:
    with change(by):
        if key := FeedKey.objects.filter(user=by).first():
            key.delete()
            record(by, "feed.revoked", by, "Revoked the address of the calendar feed.")


def _close_feed(*, user: User, **_: Any) -> None:
    if FeedKey.objects.filter(user=user).delete()[0]:
        record(None, "feed.revoked", user, f"Revoked the address of the calendar feed of {user.username}.")


def holder_of(token: str) -> User | None:
    return User.objects.filter(feed_key__digest=_digest(token), is_active=True).first()


def _digest(token: str) -> str:
    return hashlib.sha256(token.encode()).hexdigest()
