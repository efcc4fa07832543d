import runpy

import pytest
import requests

from filings.refusal import Refusal
from filings.staff.models import User
from filings.staff.services import add_user
from tests.rdm_site.people.provider import CLIENT_ID, CLIENT_SECRET, running_provider
from tests.rdm_site.people.signing import is_signed_in, logged, set_up_totp, sign_in
from tests.servers import spare_port
from tests.shared import ROOT

CLAIMS = {"sub": "id-1", "email": "Rates@Example.com", "email_verified": True}


@pytest.fixture
def configure(settings, monkeypatch):
    def from_environment(**variables):
        for name, value in {"CLIENT_ID": CLIENT_ID, "CLIENT_SECRET": CLIENT_SECRET, **variables}.items():
            monkeypatch.setenv(f"RDM_OIDC_{name}", value)
        for name, value in runpy.run_path(ROOT / "rdm_site/settings/sign_in.py").items():
            if name.startswith(("RDM_OIDC", "SOCIALACCOUNT")):
                setattr(settings, name, value)

    monkeypatch.setenv("no_proxy", "127.0.0.1")
    return from_environment


@pytest.fixture
def provider(configure):
    with running_provider() as provider:
        configure(ISSUER=provider.url, NAME="Example ID")
        provider.claims = dict(CLAIMS)
        yield provider


@pytest.fixture
def rates(provider, administrator):
    user = User(username="rates", email="rates@example.com", roles=["auditor"])
    return add_user(by=administrator, user=user, password="")


def go_round(client, query=""):
    there = client.post(f"/accounts/oidc/company/login/{query}").url
    return client.get(requests.get(there, allow_redirects=False, timeout=30).headers["Location"])


def test_the_provider_says_who_and_the_roles_stay_ours(client, provider, rates):
    assert "Sign in with Example ID" in client.get("/accounts/login/").text
    provider.claims |= {"roles": ["administrator"], "groups": ["manager"]}
    assert go_round(client, "?next=/jobs/").url == "/jobs/"
    user = client.get("/jobs/").context["user"]
    assert (user.username, user.roles) == ("rates", ["auditor"])
    assert logged()[1:] == [
        "Linked rates to an OpenID Connect account.",
        "rates signed in through OpenID Connect.",
    ]


@pytest.mark.parametrize(
    ("claims", "cause"),
    [
        ({"email": "stranger@example.com"}, "Nobody who may sign in has the email address stranger@"),
        ({"email_verified": False}, "did not vouch for an email address"),
        ({"email": ""}, "did not vouch for an email address"),
    ],
)
def test_nobody_signs_themselves_up(client, provider, rates, claims, cause):
    provider.claims |= claims
    assert cause in go_round(client).text
    assert cause in logged()[-1]
    assert (is_signed_in(client), User.objects.count()) == (False, 2)


def test_a_provider_that_never_marks_addresses_verified_can_be_trusted(client, provider, rates, configure):
    configure(TRUST_EMAIL="true")
    del provider.claims["email_verified"]
    go_round(client)
    assert is_signed_in(client)


def test_an_address_that_two_people_share_signs_in_neither(client, rates, person):
    person("twin", "manager", email=rates.email)
    assert "More than one person" in go_round(client).text


def test_after_the_first_time_the_providers_id_counts_and_not_the_address(
    client, provider, rates, administrator
):
    go_round(client)
    client.logout()
    provider.claims = CLAIMS | {"email": "renamed@example.com"}
    go_round(client)
    assert is_signed_in(client)

    client.logout()
    provider.claims = CLAIMS | {"sub": "id-2"}
    assert "linked to another account" in go_round(client).text
    client.force_login(administrator)
    client.post(f"/people/{rates.pk}/unlink/")
    go_round(client)
    assert client.get("/jobs/").context["user"] == rates


def test_someone_who_has_left_is_not_let_in_by_the_provider(client, rates):
    go_round(client)
    client.logout()
    User.objects.filter(pk=rates.pk).update(is_active=False)
    assert go_round(client).url == "/accounts/inactive/"
    assert not is_signed_in(client)


@pytest.mark.parametrize("claims", [{"aud": "another-client"}, {"iss": "another-issuer"}, {"exp": 1}])
def test_a_token_that_is_stale_or_not_meant_for_us_is_refused(client, provider, rates, claims):
    provider.token_claims = claims
    assert go_round(client).status_code == 401
    assert not is_signed_in(client)


def test_a_signed_in_person_cannot_attach_an_identity_to_their_account(client, provider, analyst):
    client.force_login(analyst)
    assert go_round(client, "?process=connect").status_code == 403
    assert not analyst.socialaccount_set.exists()


def test_the_provider_does_not_skip_our_second_step(client, provider, person):
    person("both", "analyst", email="rates@example.com")
    sign_in(client, "both")
    set_up_totp(client)
    client.logout()
    assert go_round(client).url == "/accounts/two-step/authenticate/"
    assert not is_signed_in(client)


def test_someone_with_no_password_needs_no_code_and_cannot_give_themselves_one(client, rates, settings):
    settings.RDM_REQUIRE_TOTP = True
    go_round(client)
    assert is_signed_in(client)
    assert "have no password here" in client.get("/accounts/password/").text


def test_a_person_needs_a_password_or_an_address(provider, administrator):
    with pytest.raises(Refusal, match="Give a password, or the email address"):
        add_user(by=administrator, user=User(username="neither"), password="")


def test_passwords_still_work_while_the_provider_is_down(client, configure, analyst):
    configure(ISSUER=f"http://127.0.0.1:{spare_port()}")
    assert "could not be reached" in client.post("/accounts/oidc/company/login/").text
    sign_in(client, "analyst")
    assert is_signed_in(client)


def test_another_issuer_cannot_use_the_same_id(client, provider, configure, rates):
    go_round(client)
    client.logout()
    with running_provider() as other:
        configure(ISSUER=other.url)
        other.claims = dict(CLAIMS)
        assert "linked through another provider" in go_round(client).text
    assert not is_signed_in(client)
