"""Making, revoking and recognising tokens."""

import hashlib
import secrets
from datetime import date
from typing import Any

from django.db.models.signals import post_save
from django.dispatch import receiver
from django.utils import timezone

from filings.audit.log import change, record, save_valid
from filings.audit.seals import seal
from filings.notice.calendar import today
from filings.refusal import Refusal
from filings.staff._signals import access_ended, account_changed
from filings.staff.models import Role, User
from rdm_site.api.models import Token

_PREFIX = "rdm_"  # so that one that has leaked can be recognised


def make_token(*, by: User, name: str, last_day: date | None = None) -> str:
    """Gives the secret, which cannot be shown again."""
    secret = _PREFIX + secrets.token_urlsafe(32)
    with change(by):
        token = Token(owner=by, name=name, digest=_digest(secret), last_day=last_day)
        if token.has_expired:
            raise Refusal("The last day has already passed.")
        if by.tokens.filter(name=name, revoked_at=None).exists():
            raise Refusal(f"You already have a token named “{name}”. Revoke it, or choose another name.")
        save_valid(token)
        sealed = seal(token, only=["owner", "digest", "last_day"])
        event = record(by, "token.made", by, f"Made {token}.", token=token.pk, sealed=sealed)
        account_changed.send(User, user=by, event=event)
    return secret


def revoke_token(*, by: User | None, token: Token) -> None:
    roles = () if by == token.owner else (Role.ADMINISTRATOR,)
    with change(by, *roles):
        token.refresh_from_db()
        if token.revoked_at:
            raise Refusal("That token is already revoked.")
        token.revoked_at = timezone.now()
        token.save(update_fields=["revoked_at"])
        sealed = seal(token, only=["revoked_at"])
        record(by, "token.revoked", token.owner, f"Revoked {token}.", token=token.pk, sealed=sealed)


def token_for(secret: str) -> Token | None:
    standing = Token.objects.filter(revoked_at=None, owner__is_active=True).select_related("owner")
    token = standing.filter(digest=_digest(secret)).first()
    if token is None or token.has_expired:
        return None
    if token.last_used_on != today():  # once a day, so that reading seldom waits for a writer
        Token.objects.filter(pk=token.pk).update(last_used_on=today())
    return token


@receiver(post_save, sender=User)
def revoke_on_leaving(instance: User, **_: Any) -> None:
    """Someone who is let back in later does not get their old tokens back."""
    if not instance.is_active:
        _revoke_all(instance)


@receiver(access_ended)
def _revoke_all(user: User, **_: Any) -> None:
    for token in user.tokens.filter(revoked_at=None):
        revoke_token(by=None, token=token)


def _digest(secret: str) -> str:
    return hashlib.sha256(secret.encode()).hexdigest()
