import re

import pytest
from django.core.management import call_command

from filings.staff.models import User
from rdm_site.people.forms import setup_code
from tests.helpers import PASSWORD
from tests.rdm_site.people.signing import is_signed_in, logged, sign_in

NEW_PASSWORD = "another-invented-one"


@pytest.mark.parametrize(("code", "users"), [("0" * 16, 0), (None, 1)])
def test_the_first_administrator_needs_the_code_from_the_console(client, db, code, users):
    form = {"code": code or setup_code(), "username": "first", "roles": "analyst", "new_password": PASSWORD}
    client.post("/accounts/login/", form)
    assert [user.is_administrator for user in User.objects.all()] == [True] * users
    assert is_signed_in(client) == bool(users)


def test_sign_ins_and_failures_are_logged_without_what_was_typed(client, analyst):
    sign_in(client, "my-password-by-mistake")
    sign_in(client, "Analyst", "wrong")
    sign_in(client, "analyst")
    assert logged() == [
        "A sign-in failed: unknown username.",
        "A sign-in as analyst failed: wrong password.",
        "analyst signed in.",
    ]


def test_someone_who_has_left_cannot_sign_in(client, person):
    person("left", "analyst", is_active=False)
    sign_in(client, "left")
    assert not is_signed_in(client)
    assert logged() == ["A sign-in as left failed: no longer allowed to sign in."]


def test_five_failures_shut_one_username_for_five_minutes(client, analyst, manager, clock):
    clock("2026-03-02 10:00")
    for port in range(5):
        sign_in(client, "analyst", "wrong", headers={"host": f"localhost:{8000 + port}"})
    assert "too many failed attempts" in sign_in(client, "analyst").text
    assert sign_in(client, "manager").status_code == 302
    client.logout()
    clock("2026-03-02 10:06")
    sign_in(client, "analyst")
    assert is_signed_in(client)


def test_one_address_cannot_try_name_after_name(client, analyst, clock):
    clock("2026-03-02")
    for number in range(20):
        sign_in(client, f"guess{number}")
    assert "too many failed attempts" in sign_in(client, "analyst").text
    assert sign_in(client, "analyst", REMOTE_ADDR="127.0.0.2").status_code == 302


def test_a_changed_password_is_logged_and_replaces_the_old(client, analyst):
    client.force_login(analyst)
    change = {"oldpassword": PASSWORD, "password1": NEW_PASSWORD, "password2": NEW_PASSWORD}
    client.post("/accounts/password/", change)
    analyst.refresh_from_db()
    assert analyst.check_password(NEW_PASSWORD)
    assert is_signed_in(client)
    assert logged() == ["analyst changed their password."]


def test_users_and_passwords_made_at_the_console_are_logged(transactional_db, monkeypatch):
    monkeypatch.setattr("getpass.getpass", lambda prompt: NEW_PASSWORD)
    call_command("createsuperuser", username="root", email="root@example.com", interactive=False, verbosity=0)
    call_command("changepassword", "root")
    assert User.objects.get().check_password(NEW_PASSWORD)
    assert logged() == [
        "Added root at the console: analyst, manager, auditor and administrator.",
        "Set a new password for root at the console.",
    ]


def test_the_sign_in_page_offers_no_sign_up_and_no_provider_unless_one_is_set(client, analyst):
    page = client.get("/accounts/login/").text
    assert re.findall(r'action="([^"]*)"', page) == ["/accounts/login/"]
    assert client.get("/accounts/signup/").status_code == 404
    assert client.post("/accounts/oidc/company/login/").status_code == 404
