import pytest
from django.core.management import call_command
from django.test import Client

from tests.rdm_site.people.signing import code_for, is_signed_in, logged, set_up_totp, sign_in

# allauth signals a new authenticator on commit.
pytestmark = pytest.mark.django_db(transaction=True)


@pytest.fixture
def phone(analyst):
    client = Client()
    sign_in(client, "analyst")
    return set_up_totp(client)


def passes(code):
    client = Client()
    sign_in(client, "analyst")
    assert not is_signed_in(client)
    client.post("/accounts/two-step/authenticate/", {"code": code})
    return is_signed_in(client)


def test_a_code_signs_in_once_and_a_wrong_one_never(phone):
    code = code_for(phone[0])
    assert [passes("12345"), passes(code), passes(code)] == [False, True, False]
    assert logged()[1:4] == [
        "analyst turned on two-step sign-in.",
        "A sign-in as analyst failed: wrong code.",
        "analyst signed in.",
    ]


def test_a_recovery_code_works_once(phone):
    assert [passes(phone[1][0]), passes(phone[1][0]), passes(phone[1][1])] == [True, False, True]
    assert logged().count("analyst used a recovery code.") == 2


def test_codes_cannot_be_guessed_at_length(phone):
    assert not any(passes("12345") for _ in range(5))
    assert not passes(code_for(phone[0]))


def test_only_an_administrator_resets_it_for_a_lost_phone(client, phone, analyst, manager, administrator):
    client.force_login(manager)
    assert client.post(f"/people/{analyst.pk}/reset-two-step/").status_code == 403
    client.force_login(administrator)
    client.post(f"/people/{analyst.pk}/reset-two-step/")
    assert logged()[-1] == "Reset two-step sign-in for analyst."
    client.logout()
    sign_in(client, "analyst")
    assert is_signed_in(client)


def test_the_console_resets_it_when_no_administrator_can(client, phone):
    call_command("resettotp", "analyst")
    sign_in(client, "analyst")
    assert is_signed_in(client)


def test_new_codes_and_turning_it_off_are_logged(client, analyst):
    sign_in(client, "analyst")
    set_up_totp(client)
    client.post("/accounts/two-step/recovery-codes/generate/")
    client.post("/accounts/two-step/totp/deactivate/")
    assert logged()[-2:] == ["analyst made new recovery codes.", "analyst turned off two-step sign-in."]
    assert analyst.notifications.filter(detail__contains="turned off two-step sign-in").count() == 1


def test_where_required_it_comes_before_any_page_and_cannot_be_turned_off(client, analyst, settings):
    settings.RDM_REQUIRE_TOTP = True
    sign_in(client, "analyst")
    assert client.get("/jobs/").url == "/accounts/two-step/totp/activate/"
    set_up_totp(client)
    assert is_signed_in(client)
    assert "You cannot deactivate" in client.post("/accounts/two-step/totp/deactivate/").text
    assert is_signed_in(client)
