"""Signing in as a person does, with a phone's authenticator app worked out from RFC 6238."""

import base64
import hmac
import time

from filings.audit.models import Event
from tests.helpers import PASSWORD


def sign_in(client, username, password=PASSWORD, **extra):
    return client.post("/accounts/login/", {"login": username, "password": password}, **extra)


def is_signed_in(client):
    return client.get("/jobs/").status_code == 200


def code_for(key):
    digest = hmac.digest(base64.b32decode(key), int(time.time() // 30).to_bytes(8), "sha1")
    start = digest[-1] & 15
    return f"{(int.from_bytes(digest[start : start + 4]) & 0x7FFFFFFF) % 10**6:06}"


def set_up_totp(client):
    """Returns the key and the recovery codes."""
    client.post("/accounts/confirm/", {"password": PASSWORD})
    key = client.get("/accounts/two-step/totp/activate/").context["form"].secret
    client.post("/accounts/two-step/totp/activate/", {"code": code_for(key)})
    return key, client.get("/accounts/two-step/recovery-codes/").context["unused_codes"]


def logged():
    return [event.summary for event in Event.objects.all()]
