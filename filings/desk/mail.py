"""Sending notifications by email, outside any transaction."""

import logging
from datetime import timedelta
from smtplib import SMTPDataError, SMTPRecipientsRefused

from django.conf import settings
from django.core.mail import EmailMessage
from django.utils import timezone

from filings.desk.models import Notification

logger = logging.getLogger(__name__)

STALE_AFTER = timedelta(days=3)
FOR_GOOD = 500  # An SMTP code from here up means that trying again will not help.


def send_waiting() -> None:
    """Each is claimed before it is sent, so two workers never both send it. A failure gives it back."""
    waiting = Notification.objects.filter(awaits_mail=True)
    for each in waiting.select_related("user").order_by("pk"):
        claimed = waiting.filter(pk=each.pk).update(awaits_mail=False)
        if not claimed or not each.user.is_active or each.at < timezone.now() - STALE_AFTER:
            continue
        try:
            _message(each).send()
        except ValueError as error:
            logger.warning("%s has no usable email address: %s", each.user.username, error)
        except OSError as error:  # smtplib's errors among them
            answer = _answer_to_message(error)
            if answer and answer >= FOR_GOOD:
                logger.warning("Mail to %s was refused: %s", each.user.username, error)
                continue
            logger.warning("Mail to %s will be tried again: %s", each.user.username, error)
            Notification.objects.filter(pk=each.pk).update(awaits_mail=True)
            if answer is None:
                return  # The server is at fault, and would fail the rest too.


def _answer_to_message(error: OSError) -> int | None:
    """The server's code, where it objects to this message or its recipient."""
    if isinstance(error, SMTPRecipientsRefused):
        return min(code for code, _ in error.recipients.values())
    return error.smtp_code if isinstance(error, SMTPDataError) else None


def _message(notification: Notification) -> EmailMessage:
    parts = (notification.title, notification.detail, settings.RDM_SITE_URL + notification.url)
    return EmailMessage(
        subject=" ".join(notification.title.split()),
        body="\n\n".join(filter(None, parts)) + "\n",
        to=[notification.user.email],
        headers={"Auto-Submitted": "auto-generated"},
    )
