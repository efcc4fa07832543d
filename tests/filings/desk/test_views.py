from datetime import date

import icalendar
import pytest
from django.test import Client
from django.urls import reverse

from filings.audit.models import Event
from filings.desk.models import FeedKey
from filings.tariff.notes import record_note
from filings.workflow import aftermath, drafting, transitions
from tests.filings.workflow.drafts import NOVEMBER_1, retitle
from tests.helpers import draft_filing, filed


@pytest.fixture
def filing(schedule, analyst, clock):
    clock("2014-09-15")
    return draft_filing(schedule, analyst, effective=NOVEMBER_1)


def needs(client, user):
    client.force_login(user)
    return [(duty.title, days_left) for duty, days_left in client.get("/").context["mine"]]


def subscribe(client, user):
    client.force_login(user)
    return client.post(reverse("subscription")).context["address"]


def events(address):
    calendar = icalendar.Calendar.from_ical(Client().get(address).content)
    return {each["uid"]: (each["dtstart"].dt, each["summary"]) for each in calendar.walk("vevent")}


def test_each_role_sees_what_needs_it(filing, analyst, manager, auditor, person, client):
    both = person("both", "analyst", "manager")
    transitions.send_for_review(by=both, filing=filing)
    assert needs(client, analyst) == needs(client, both) == [("File SBC Statement No. 1", 17)]
    assert needs(client, manager) == [("Review SBC Statement No. 1", 17)]
    assert needs(client, auditor) == []


def test_a_distant_deadline_waits_but_its_review_does_not(schedule, analyst, manager, client, clock):
    clock("2014-01-15")
    transitions.send_for_review(by=analyst, filing=draft_filing(schedule, analyst, effective=NOVEMBER_1))
    assert (needs(client, analyst), len(needs(client, manager))) == ([], 1)
    assert [duty.title for duty, _ in client.get("/").context["later"]] == ["File SBC Statement No. 1"]


def test_a_filing_is_followed_up_until_it_is_answered_or_refiled(filing, analyst, manager, client):
    filed(filing, analyst, manager)
    assert needs(client, analyst) == [("Record the Commission's answer to SBC Statement No. 1", None)]
    aftermath.record_disposition(
        by=analyst, filing=filing, kind="rejected", day=date(2014, 9, 15), reason="Form."
    )
    assert needs(client, analyst) == [("Refile SBC Statement No. 1", None)]
    aftermath.refile(by=analyst, filing=filing)
    assert needs(client, analyst) == [("File SBC Statement No. 2", 17)]


def test_the_calendar_shows_deadlines_effective_dates_and_holidays(filing, analyst, client):
    client.force_login(analyst)
    weeks = client.get(reverse("calendar"), {"month": "2014-10"}).context["weeks"]
    cells = [cell for week in weeks for cell in week]
    assert [(cell["day"], entry.title) for cell in cells for entry in cell["entries"]] == [
        (date(2014, 10, 2), "File SBC Statement No. 1"),
        (NOVEMBER_1, "Effective: SBC Statement No. 1"),
    ]
    assert [cell["day"] for cell in cells if cell["is_closed"] and cell["is_weekday"]] == [date(2014, 10, 13)]
    assert client.get(reverse("calendar"), {"month": "9999-12"}).context["month"] == date(2014, 9, 1)


def test_the_feed_needs_no_session_and_moves_a_date_rather_than_doubling_it(filing, analyst, client):
    address, title = subscribe(client, analyst), "A, B;\nEND:VEVENT"
    before = events(address)
    drafting.move_effective_date(
        by=analyst, filing=retitle(filing, analyst, title), effective=date(2014, 11, 2)
    )
    after = events(address)
    assert after.keys() == before.keys()
    assert list(after.values()) == [
        (date(2014, 10, 3), f"File {title}"),
        (date(2014, 11, 2), f"Effective: {title}"),
    ]


@pytest.mark.parametrize("how", ["revoked", "replaced", "deactivated"])
def test_a_feed_address_stops_working(analyst, client, how):
    address = subscribe(client, analyst)
    assert Client().get(address).status_code == 200
    if how == "deactivated":
        analyst.is_active = False
        analyst.save()
    else:
        client.post(reverse("revoke_subscription" if how == "revoked" else "subscription"))
    assert Client().get(address).status_code == 404


def test_the_feed_token_is_stored_nowhere(analyst, client):
    token = subscribe(client, analyst).rpartition("/")[2].removesuffix(".ics")
    kept = [FeedKey.objects.values(), Event.objects.values(), client.get(reverse("subscription")).text]
    assert token not in str([list(kept[0]), list(kept[1]), kept[2]])


def test_an_auditor_has_a_feed_and_it_follows_the_register(filing, analyst, manager, auditor, client):
    statement = filed(filing, analyst, manager).documents.get()
    record_note(by=analyst, document=statement, kind="postponed", day=date(2015, 1, 1))
    assert list(events(subscribe(client, auditor)).values()) == [(date(2015, 1, 1), f"Effective: {filing}")]


def test_the_analyst_is_told_when_nobody_may_decide(filing, analyst, client):
    transitions.send_for_review(by=analyst, filing=filing)
    client.force_login(analyst)
    assert "Nobody may decide on it" in client.get("/").text
