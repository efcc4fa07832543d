from typing import Any

from celery import shared_task

from filings.desk import mail, notifications


@shared_task
def remind() -> None:
    notifications.remind()
    mail.send_waiting()


@shared_task
def send_mail() -> None:
    mail.send_waiting()


def catch_up(**_: Any) -> None:
    """When beat starts: it would otherwise wait out a whole interval first."""
    remind.delay()
