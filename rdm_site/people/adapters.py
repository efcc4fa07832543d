"""Where allauth's habits give way to ours: nobody signs up, and changes go through the services."""

import logging
from typing import Any

from allauth.account.adapter import DefaultAccountAdapter
from allauth.mfa.adapter import DefaultMFAAdapter
from allauth.mfa.models import Authenticator
from allauth.socialaccount.adapter import DefaultSocialAccountAdapter
from allauth.socialaccount.models import SocialAccount, SocialLogin
from django.http import HttpRequest

from filings.refusal import Refusal
from filings.staff.models import User
from filings.staff.services import change_own_password
from rdm_site.people import services
from rdm_site.people.events import record_failed_sign_in

logger = logging.getLogger(__name__)


class AccountAdapter(DefaultAccountAdapter):  # type: ignore[misc]
    error_messages = DefaultAccountAdapter.error_messages | {
        "username_password_mismatch": "That username and password do not match.",
        "too_many_login_attempts": "There have been too many failed attempts. Try again in five minutes.",
    }

    def is_open_for_signup(self, request: HttpRequest) -> bool:
        return False

    def set_password(self, user: User, password: str) -> None:
        change_own_password(by=user, password=password)

    def authentication_failed(self, request: HttpRequest, **credentials: Any) -> None:
        user = User.objects.filter(username__iexact=credentials.get("username", "")).first()
        record_failed_sign_in(request, user, "wrong password" if user else "unknown username")

    def respond_user_inactive(self, request: HttpRequest, user: User) -> Any:
        record_failed_sign_in(request, user, "no longer allowed to sign in")
        return super().respond_user_inactive(request, user)

    def _get_login_attempts_cache_key(self, request: HttpRequest, **credentials: Any) -> str:
        # allauth counts per host name, and each port or alias of this site would be a fresh allowance.
        return str(credentials.get("username", "")).lower()


class TotpAdapter(DefaultMFAAdapter):  # type: ignore[misc]
    def can_delete_authenticator(self, authenticator: Authenticator) -> bool:
        return not services.must_use_totp(authenticator.user)


def _issuer_of(account: SocialAccount) -> str | None:
    claims = account.extra_data.get("id_token") or account.extra_data
    issuer: str | None = claims.get("iss")
    return issuer


class ProviderAdapter(DefaultSocialAccountAdapter):  # type: ignore[misc]
    """The provider says who someone is. Whether they may sign in, and with what roles, is decided here."""

    def populate_user(self, request: HttpRequest, sociallogin: SocialLogin, data: Any) -> Any:
        """The last step before allauth matches on the id alone, which another issuer may give to anyone."""
        account = sociallogin.account
        known = SocialAccount.objects.filter(provider=account.provider, uid=account.uid).first()
        if known and _issuer_of(known) not in (None, _issuer_of(account)):
            record_failed_sign_in(request, known.user, "the link was made with another provider")
            raise Refusal("That account was linked through another provider, and must be unlinked first.")
        return super().populate_user(request, sociallogin, data)

    def pre_social_login(self, request: HttpRequest, sociallogin: SocialLogin) -> None:
        sociallogin.state["process"] = "login"  # nobody attaches an identity of their own choosing
        if sociallogin.is_existing:
            return
        emails = [address.email for address in sociallogin.email_addresses if address.verified]
        try:
            sociallogin.user = services.link_provider_account(account=sociallogin.account, emails=emails)
        except Refusal as refusal:
            record_failed_sign_in(request, None, str(refusal).rstrip("."))
            raise

    def on_authentication_error(self, request: HttpRequest, provider: Any, **details: Any) -> None:
        logger.warning("OpenID Connect sign-in failed (%s): %s", details["error"], details["exception"])
