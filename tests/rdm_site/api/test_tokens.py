import re
from datetime import date

import pytest
from django.core.management import CommandError, call_command
from django.forms.models import model_to_dict

from filings.audit.models import Event
from filings.staff.services import update_user
from rdm_site.api.models import Token
from rdm_site.api.tokens import make_token
from tests.rdm_site.api.clients import Program

PAGE = "/accounts/tokens/"


def status_with(client, secret):
    return type(client)().get("/api/v1/me/", headers={"Authorization": f"Bearer {secret}"}).status_code


def test_a_token_is_shown_once_and_kept_only_as_a_hash(client, analyst):
    client.force_login(analyst)
    made = client.post(PAGE, {"name": "Billing system"})
    [secret] = re.findall(r'value="(rdm_[\w-]{43})"', made.text)
    assert "no-store" in made["Cache-Control"]
    assert status_with(client, secret) == 200
    assert "already have" in client.post(PAGE, {"name": "Billing system"}).text
    kept = [
        client.get(PAGE).text,
        model_to_dict(Token.objects.get()),
        [*Event.objects.values()],
        dict(client.session),
    ]
    assert secret[4:] not in str(kept)
    assert status_with(client, Token.objects.get().digest) == 401
    assert Event.objects.get(action="token.made").actor == analyst


@pytest.mark.parametrize(
    ("who", "revokes"), [("analyst", True), ("administrator", True), ("manager", False), ("auditor", False)]
)
def test_only_its_owner_or_an_administrator_revokes_a_token(client, request, as_analyst, who, revokes):
    client.force_login(request.getfixturevalue(who))
    assert ("Program 0" in client.get(PAGE).text) == (who != "manager")
    response = client.post(f"{PAGE}{Token.objects.get().pk}/revoke/")
    assert (response.status_code, status_with(client, as_analyst.secret)) == (
        (302, 401) if revokes else (403, 200)
    )
    assert Event.objects.filter(action="token.revoked", actor__username=who).exists() == revokes


def test_a_token_dies_with_its_owners_access_and_stays_dead(analyst, administrator, as_analyst):
    for active in (False, True):
        analyst.is_active = active
        update_user(by=administrator, user=analyst)
        as_analyst.get("me/", status=401)


def test_a_token_has_its_owners_roles_as_they_are_now(analyst, administrator, as_analyst):
    analyst.roles = ["auditor"]
    update_user(by=administrator, user=analyst)
    as_analyst.post("companies/", name="Example", status=403)


def test_a_token_works_through_its_last_day_in_new_york(client, analyst, clock):
    clock("2025-01-15 23:30")
    secret = make_token(by=analyst, name="For today", last_day=date(2025, 1, 15))
    assert status_with(client, secret) == 200
    assert Token.objects.get().last_used_on == date(2025, 1, 15)
    clock("2025-01-16 00:01")
    assert status_with(client, secret) == 401


def test_a_token_opens_no_page_and_so_makes_no_other(as_analyst):
    assert as_analyst.client.get(PAGE).url.startswith("/accounts/login/")


@pytest.mark.parametrize("column", ["owner", "revoked_at"])
def test_verify_notices_a_token_that_was_altered(client, analyst, manager, column):
    Program(analyst)
    client.force_login(analyst)
    client.post(f"{PAGE}{Token.objects.get().pk}/revoke/")
    call_command("verify")
    Token.objects.update(**{column: manager if column == "owner" else None})
    with pytest.raises((CommandError, SystemExit)):
        call_command("verify")
