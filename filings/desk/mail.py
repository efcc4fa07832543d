"""Sending notifications by email, outside any transaction."""

import logging
from datetime import timedelta
from smtplib import SMTPDataError, SMTPRecipientsRefused

from django.conf import settings
from django.core.mail import EmailMessage
from django.db.models import Q
from django.utils import timezone

from filings.audit.models import Event
from filings.desk.models import Notification
from filings.jobs import _vitals

logger = logging.getLogger(__name__)

STALE_AFTER = timedelta(days=3)
FOR_GOOD = 500  # An SMTP code from here up means that trying again will not help.
_CLAIM_LASTS = timedelta(minutes=10)


def send_waiting() -> None:
    """Each is claimed for a while, so two workers never both send it, and one that dies loses nothing."""
    waiting = Notification.objects.filter(awaits_mail=True)
    for each in waiting.select_related("user").order_by("pk"):
        now, own = timezone.now(), Notification.objects.filter(pk=each.pk)
        free = Q(mail_claimed_at=None) | Q(mail_claimed_at__lt=now - _CLAIM_LASTS)
        if not waiting.filter(free, pk=each.pk).update(mail_claimed_at=now):
            continue
        if not (each.user.is_active or each.mail_to) or each.at < now - STALE_AFTER:
            own.update(awaits_mail=False)
            continue
        try:
            _message(each).send()
        except (OSError, ValueError) as error:  # smtplib's errors among them, and an unusable address
            answer = _answer_to_message(error) if isinstance(error, OSError) else FOR_GOOD
            is_final = bool(answer and answer >= FOR_GOOD)
            outcome = "was refused" if is_final else "will be tried again"
            logger.warning("Mail to %s %s: %s", each.user.username, outcome, error)
            _vitals.report(_vitals.MAIL, f"Mail to {each.user.username} {outcome}: {error}")
            own.update(awaits_mail=not is_final, mail_claimed_at=None)
            if answer is None:
                return  # The server is at fault, and would fail the rest too.
        else:
            own.update(awaits_mail=False)
            _vitals.report(_vitals.MAIL)


def _answer_to_message(error: OSError) -> int | None:
    """The server's code, where it objects to this message or its recipient."""
    if isinstance(error, SMTPRecipientsRefused):
        return min(code for code, _ in error.recipients.values())
    return error.smtp_code if isinstance(error, SMTPDataError) else None


def _message(notification: Notification) -> EmailMessage:
    parts = (notification.title, notification.detail, settings.RDM_SITE_URL + notification.url)
    # A copy in every mailbox, for `rdm verify --head`.
    head = Event.objects.values_list("hash", flat=True).last()
    return EmailMessage(
        subject=" ".join(notification.title.split()),
        body="\n\n".join(filter(None, (*parts, head and f"Head of the audit log: {head}"))) + "\n",
        to=[notification.mail_to or notification.user.email],
        headers={"Auto-Submitted": "auto-generated"},
    )
