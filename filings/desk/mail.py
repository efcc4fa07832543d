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
            logger.warning("Mail to %s will be tried again: %s", each.user.username, error)
            Notification.objects.filter(pk=each.pk).update(awaits_mail=True)
            if not isinstance(error, SMTPRecipientsRefused | SMTPDataError):
                return  # The server is at fault, and would fail the rest too.


def _message(notification: Notification) -> EmailMessage:
    parts = (notification.title, notification.detail, settings.RDM_SITE_URL + notification.url)
    return EmailMessage(
        subject=" ".join(notification.title.split()),
        body="\n\n".join(filter(None, parts)) + "\n",
        to=[notification.user.email],
        headers={"Auto-Submitted": "auto-generated"},
    )
