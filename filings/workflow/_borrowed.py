"""An approval from an account that one of the preparers has lately had a hand in. It may be their own."""

from collections.abc import Collection, Iterable, Iterator
from datetime import datetime, timedelta

from django.utils import timezone

from filings.audit.models import Event
from filings.formats import long_date
from filings.staff.models import User
from filings.workflow.models import Decision, Review

LATELY = timedelta(days=90)
_DEEDS = {
    "user.added": "added",
    "user.password_set": "reset the password of",
    "user.totp_reset": "reset two-step sign-in for",
    "user.provider_unlinked": "unlinked the company sign-in of",
    "user.changed": "",
}


def doubts_about(approver: User, at: datetime, preparers: Collection[int]) -> Iterator[str]:
    events = Event.objects.filter(action__in=_DEEDS, at__range=(at - LATELY, at)).exclude(actor=None)
    # A preparer may go by way of another administrator's account, so each one reached is followed in turn.
    reached: dict[str, str] = dict.fromkeys(map(str, preparers), "who worked on this")
    for event in events.exclude(actor=approver).order_by("number"):
        who = reached.get(str(event.actor_id))
        if not (deed := who and (_DEEDS[event.action] or _change_in(event))):
            continue
        if event.subject_id == str(approver.pk):
            yield (
                f"{event.actor_name}, {who}, {deed} the approving account {approver.username} "
                f"on {long_date(timezone.localdate(event.at))}. Confirm with its owner that they approved."
            )
        reached.setdefault(event.subject_id, "whose own account a preparer had lately had a hand in")


def doubts_on(review: Review) -> Iterable[tuple[Decision, list[str]]]:
    decisions = list(review.decisions.all())
    preparers = [each.pk for each in review.filing.contributors.all()] if decisions else []
    for each in decisions:
        approved = each.outcome == Decision.Outcome.APPROVED
        yield each, list(doubts_about(each.by, each.at, preparers)) if approved else []


def _change_in(event: Event) -> str:
    before, after = event.details["before"], event.details["after"]
    if set(after["roles"]) - set(before["roles"]) or after["is_active"] > before["is_active"]:
        return "gave a role or access to"
    return "changed the email address of" if after["email"] != before["email"] else ""
