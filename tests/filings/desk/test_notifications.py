import socket
import time
from datetime import date

import pytest
from django.urls import reverse

from filings.audit.models import Event
from filings.desk import tasks
from filings.desk.models import Notification
from filings.jobs.queue import work_through_queue
from filings.workflow import drafting, office, transitions
from filings.workflow.models import StandIn
from rdm_site.embedded import embedded_worker
from tests.calculations.books import Office
from tests.filings.workflow.drafts import NOVEMBER_1, retitle
from tests.helpers import draft_filing, filed


@pytest.fixture
def filing(schedule, analyst, manager, clock, settings):
    settings.RDM_SENDS_MAIL, settings.RDM_SITE_URL = True, "https://rates.example"
    for user in (analyst, manager):
        user.email = f"{user.username}@example.com"
        user.save()
    clock("2014-09-15")
    return draft_filing(schedule, analyst, effective=NOVEMBER_1)


@pytest.fixture
def sent(mailoutbox):
    """Runs the periodic task twice, and gives the mail since it was last asked."""

    def run():
        tasks.remind()
        tasks.remind()
        mail = sorted((each.to[0].partition("@")[0], each.subject) for each in mailoutbox)
        mailoutbox.clear()
        return mail

    return run


def test_a_near_and_a_missed_deadline_are_each_told_once(filing, clock, sent):
    clock("2014-09-24")
    assert sent() == []
    clock("2014-09-25")
    assert sent() == [("analyst", "Due by October 2, 2014: File SBC Statement No. 1")]
    clock("2014-10-02")
    assert sent() == []
    clock("2014-10-03")
    assert sent() == [
        (who, "Missed on October 2, 2014: File SBC Statement No. 1") for who in ("analyst", "manager")
    ]
    assert Event.objects.filter(action="reminder.sent", actor=None).count() == 2


def test_a_moved_deadline_is_told_again_and_a_met_one_is_not(filing, analyst, manager, clock, sent):
    clock("2014-09-30")
    sent()
    drafting.move_effective_date(by=analyst, filing=filing, effective=date(2014, 11, 2))
    assert sent() == [("analyst", "Due by October 3, 2014: File SBC Statement No. 1")]
    filed(filing, analyst, manager)
    sent()
    clock("2014-10-06")
    assert sent() == []


def test_a_review_request_and_its_decision_are_told_once(filing, analyst, manager, sent):
    digest = transitions.send_for_review(by=analyst, filing=filing).digest
    assert sent() == [("manager", "Review SBC Statement No. 1")]
    transitions.return_to_analyst(by=manager, filing=filing, digest=digest, comment="Check SC 1.")
    assert sent() == [("analyst", "Returned: SBC Statement No. 1")]
    assert analyst.notifications.get().detail == "Returned by manager. Check SC 1."
    assert manager.notifications.get().is_read


def test_a_request_to_review_lapses_when_the_filing_is_changed(filing, analyst, manager, sent):
    transitions.send_for_review(by=analyst, filing=filing)
    retitle(filing, analyst)
    assert (sent(), manager.notifications.get().is_read) == ([], True)


def test_a_stand_in_hears_of_a_waiting_review_on_their_first_day(
    filing, analyst, manager, person, clock, sent
):
    senior, day = person("senior", "analyst", email="senior@example.com"), date(2014, 9, 16)
    office.name_stand_in(by=manager, stand_in=StandIn(absent=manager, deputy=senior, starts=day, ends=day))
    transitions.send_for_review(by=analyst, filing=filing)
    sent()
    clock("2014-09-16")
    assert sent() == [("senior", "Review SBC Statement No. 1")]


def test_a_trigger_is_told_as_soon_as_it_is_met(schedule, analyst, manager, clock):
    clock("2024-02-05")
    books = Office(schedule, analyst, manager)
    books.open_year(2024)
    books.bill("2024-01", amount=100)
    work_through_queue()
    tasks.remind()
    assert Notification.objects.filter(topic__startswith="rdm.trigger", stage="new").count() == 1


def test_a_title_cannot_add_a_header_and_the_mail_links_to_the_site(filing, analyst, mailoutbox):
    transitions.send_for_review(by=analyst, filing=retitle(filing, analyst, "A\nBcc: other@example.com"))
    tasks.send_mail()
    (mail,) = mailoutbox
    assert (mail.subject, mail.recipients()) == ("Review A Bcc: other@example.com", ["manager@example.com"])
    assert f"https://rates.example/filings/{filing.pk}/" in mail.body


def test_mail_waits_for_a_server_that_is_down(filing, analyst, settings, sent):
    transitions.send_for_review(by=analyst, filing=filing)
    working = settings.EMAIL_BACKEND
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
        settings.EMAIL_HOST, settings.EMAIL_PORT = deaf.getsockname()
        assert sent() == []
    settings.EMAIL_BACKEND = working
    assert len(sent()) == 1


def test_with_no_mail_server_it_still_shows_until_read(filing, analyst, manager, settings, sent, client):
    settings.RDM_SENDS_MAIL = False
    transitions.send_for_review(by=analyst, filing=filing)
    assert sent() == []
    client.force_login(manager)
    (news,) = client.get("/").context["news"]
    assert not client.post(reverse("read_notifications", args=[news.pk]), follow=True).context["news"]
    assert news.title in client.get(reverse("notifications")).text


@pytest.mark.django_db(transaction=True)
def test_the_embedded_beat_catches_up_as_it_starts(schedule, analyst, settings):
    if settings.REDIS_URL:
        pytest.skip("With Redis, beat is a process of its own.")
    draft_filing(schedule, analyst, effective=NOVEMBER_1)
    with embedded_worker():
        for _ in range(300):
            if Notification.objects.exists():
                break
            time.sleep(0.1)
    assert Notification.objects.get().stage == "missed 2014-10-02"
