"""Sign-ins and changes to the second step, for the audit log. allauth does these, and signals them."""

from typing import Any

from allauth.account import signals as account
from allauth.mfa import signals as mfa
from allauth.mfa.models import Authenticator
from django.dispatch import receiver
from django.http import HttpRequest

from filings.audit.log import change, record
from filings.staff._signals import account_changed
from filings.staff.models import User


def record_failed_sign_in(request: HttpRequest, user: User | None, cause: str) -> None:
    """An unknown username is left out: it is often a password typed in the wrong box."""
    summary = f"A sign-in as {user.username} failed: {cause}." if user else f"A sign-in failed: {cause}."
    with change(None):
        record(None, "user.sign_in_failed", user or User(pk=0), summary, address=request.META["REMOTE_ADDR"])


def _record_own(request: HttpRequest, user: User, action: str, deed: str) -> None:
    with change(user):
        event = record(user, action, user, f"{user.username} {deed}.", address=request.META["REMOTE_ADDR"])
        if action != "user.signed_in":
            account_changed.send(User, user=user, event=event)


@receiver(account.user_logged_in)
def signed_in(request: HttpRequest, user: User, sociallogin: object = None, **_: Any) -> None:
    deed = "signed in through OpenID Connect" if sociallogin else "signed in"
    _record_own(request, user, "user.signed_in", deed)


@receiver(mfa.authentication_failed)
def code_refused(request: HttpRequest, user: User, **_: Any) -> None:
    record_failed_sign_in(request, user, "wrong code")


@receiver(mfa.authenticator_used)
def code_used(request: HttpRequest, user: User, authenticator: Authenticator, **_: Any) -> None:
    if authenticator.type == Authenticator.Type.RECOVERY_CODES:
        _record_own(request, user, "user.recovery_code_used", "used a recovery code")


@receiver(mfa.authenticator_added)
def turned_on(request: HttpRequest, user: User, authenticator: Authenticator, **_: Any) -> None:
    if authenticator.type == Authenticator.Type.TOTP:
        _record_own(request, user, "user.totp_added", "turned on two-step sign-in")


@receiver(mfa.authenticator_removed)
def turned_off(request: HttpRequest, user: User, authenticator: Authenticator, **_: Any) -> None:
    if authenticator.type == Authenticator.Type.TOTP:
        _record_own(request, user, "user.totp_removed", "turned off two-step sign-in")


@receiver(mfa.authenticator_reset)
def codes_replaced(request: HttpRequest, user: User, **_: Any) -> None:
    _record_own(request, user, "user.recovery_codes_replaced", "made new recovery codes")
