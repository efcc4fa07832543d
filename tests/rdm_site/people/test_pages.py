import pytest
from django.test import Client

from filings.staff.models import User
from tests.helpers import PASSWORD
from tests.rdm_site.people.signing import is_signed_in, logged, sign_in


@pytest.fixture
def client(client, administrator):
    client.force_login(administrator)
    return client


def test_an_added_person_signs_in_with_their_roles(client):
    client.post(
        "/people/new/", {"username": "new", "roles": ["analyst", "manager"], "new_password": PASSWORD}
    )
    assert logged() == ["Added new: analyst and manager."]
    assert sign_in(Client(), "new").status_code == 302


@pytest.mark.parametrize(
    ("username", "password", "cause"),
    [("new", "short", "too short"), ("new", "", "required"), ("Administrator", PASSWORD, "is taken")],
)
def test_a_weak_password_or_a_taken_name_adds_nobody(client, username, password, cause):
    form = {"username": username, "roles": "analyst", "new_password": password}
    assert cause in client.post("/people/new/", form).text
    assert User.objects.count() == 1


@pytest.mark.parametrize("change", [{}, {"is_active": "on", "new_password": "another-invented-one"}])
def test_closing_an_account_or_setting_its_password_ends_its_sessions(client, analyst, change):
    theirs = Client()
    theirs.force_login(analyst)
    client.post(f"/people/{analyst.pk}/", {"roles": "analyst", **change})
    assert not is_signed_in(theirs)


def test_an_administrator_who_sets_their_own_password_stays_signed_in(client, administrator):
    form = {"roles": "administrator", "is_active": "on", "new_password": "another-invented-one"}
    client.post(f"/people/{administrator.pk}/", form)
    assert logged() == ["Set a new password for administrator."]
    assert is_signed_in(client)


def test_the_last_administrator_cannot_step_down(client, administrator):
    page = client.post(f"/people/{administrator.pk}/", {"roles": "analyst", "is_active": "on"})
    assert "without an administrator" in page.text
    assert User.objects.get().is_administrator


def test_taking_a_role_from_a_superuser_takes_effect(client, person):
    root = person("root", is_superuser=True)
    client.post(f"/people/{root.pk}/", {"roles": "auditor", "is_active": "on"})
    assert not User.objects.get(pk=root.pk).is_manager


def test_auditors_see_the_list_and_analysts_do_not(client, auditor, analyst):
    client.force_login(auditor)
    assert client.get("/people/").status_code == 200
    client.force_login(analyst)
    assert client.get("/people/").status_code == 403


def test_the_list_takes_a_fixed_number_of_queries(client, person, django_assert_max_num_queries):
    for number in range(20):
        person(f"analyst{number}", "analyst")
    with django_assert_max_num_queries(6):
        assert "analyst19" in client.get("/people/").text
