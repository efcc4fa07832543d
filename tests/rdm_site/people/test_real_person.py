"""An approval names the person who gave it, and a change to an account reaches its owner."""

import csv
from io import BytesIO, StringIO
from zipfile import ZipFile

import pytest
from django.core import mail as outbox
from django.test import Client

from filings.desk import agenda, mail
from filings.staff import services as staff
from filings.staff.models import User
from filings.workflow.models import Release
from rdm_site.api.tokens import make_token, token_for
from tests.helpers import draft_filing, filed

RESET = "what-the-administrator-chose"


@pytest.fixture
def preparer(person):
    return person("preparer", "analyst", "administrator")


@pytest.fixture
def manager(person):
    return person("manager", "manager", first_name="Rates", last_name="Manager", email="manager@example.com")


def evidence_of(filing, name):
    stored = Release.objects.get(review__filing=filing).evidence.read()
    return list(csv.DictReader(StringIO(ZipFile(BytesIO(stored)).read(name).decode("utf-8-sig"))))


def signed_in(user):
    client = Client()
    client.force_login(user)
    return client


def test_a_second_account_under_the_managers_name_is_named_and_flagged(schedule, preparer, manager):
    twin = User(username="manager2", first_name="Rates", last_name="Manager", roles=["manager"])
    filing = filed(
        draft_filing(schedule, preparer), preparer, staff.add_user(by=preparer, user=twin, password=RESET)
    )
    [approval] = evidence_of(filing, "approvals.csv")
    assert (approval["by"], approval["username"]) == ("Rates Manager (manager2)", "manager2")
    assert "preparer, who worked on this, added the approving account manager2" in approval["flag"]
    assert "Rates Manager (manager2)" in {each["actor_name"] for each in evidence_of(filing, "history.csv")}
    assert approval["flag"] in signed_in(manager).get(filing.get_absolute_url()).text


@pytest.mark.parametrize(
    ("by", "when", "flag"),
    [
        ("preparer", "2025-03-01", "reset the password of"),
        ("preparer", "2024-11-01", ""),
        ("administrator", "2025-03-01", ""),
    ],
)
def test_only_a_recent_reset_by_a_preparer_is_flagged(
    schedule, preparer, administrator, manager, clock, by, when, flag
):
    clock(when)
    staff.update_user(by=User.objects.get(username=by), user=manager, password=RESET)
    clock("2025-03-03")
    [approval] = evidence_of(filed(draft_filing(schedule, preparer), preparer, manager), "approvals.csv")
    assert (flag in approval["flag"], bool(approval["flag"])) == (True, bool(flag))


def test_a_reset_by_way_of_a_second_administrator_is_flagged(schedule, preparer, manager):
    between = staff.add_user(by=preparer, user=User(username="it", roles=["administrator"]), password=RESET)
    staff.update_user(by=between, user=manager, password=RESET)
    [approval] = evidence_of(filed(draft_filing(schedule, preparer), preparer, manager), "approvals.csv")
    assert approval["flag"].startswith(
        "it, whose own account a preparer had lately had a hand in, reset the password of"
    )


def test_a_promotion_by_a_preparer_is_flagged(schedule, preparer, auditor):
    auditor.roles = ["manager"]
    staff.update_user(by=preparer, user=auditor)
    [approval] = evidence_of(filed(draft_filing(schedule, preparer), preparer, auditor), "approvals.csv")
    assert "gave a role or access to" in approval["flag"]


@pytest.mark.parametrize("deed", ["reset", "shut out and let back"])
def test_sessions_tokens_and_the_calendar_address_end_for_good(administrator, manager, deed):
    session, token, feed = (
        signed_in(manager),
        make_token(by=manager, name="Mine"),
        agenda.open_feed(by=manager),
    )
    if deed == "reset":
        staff.update_user(by=administrator, user=manager, password=RESET)
    for manager.is_active in (False, True) if deed != "reset" else ():
        staff.update_user(by=administrator, user=manager)
    assert "/accounts/login/" in session.get("/").url
    assert (token_for(token), agenda.holder_of(feed)) == (None, None)


def test_a_reset_password_opens_only_the_form_for_a_new_one(client, administrator, manager):
    staff.update_user(by=administrator, user=manager, password=RESET)
    client.post("/accounts/login/", {"login": "manager", "password": RESET})
    form = client.get("/filings/").url
    assert (
        "Someone else knows"
        in client.post(form, {"oldpassword": RESET, "password1": RESET, "password2": RESET}).text
    )
    token = make_token(by=manager, name="Made in between")
    client.post(
        form, {"oldpassword": RESET, "password1": "one-of-my-very-own", "password2": "one-of-my-very-own"}
    )
    assert (client.get("/filings/").status_code, token_for(token)) == (200, None)


def test_news_of_a_change_goes_to_the_old_address_too(settings, administrator, manager):
    settings.RDM_SENDS_MAIL = True
    manager.email = "elsewhere@example.com"
    staff.update_user(by=administrator, user=manager, password=RESET)
    mail.send_waiting()
    told = [each.to[0] for each in outbox.outbox if "Set a new password for manager" in each.body]
    assert sorted(told) == ["elsewhere@example.com", "manager@example.com"]
    assert "What changed: email address." in outbox.outbox[0].body
    assert "Head of the audit log: " in outbox.outbox[0].body
    assert manager.notifications.filter(is_read=False).count() == 2
