from typing import Any

from allauth.mfa.utils import is_mfa_enabled
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.deprecation import MiddlewareMixin

from filings.staff.models import User
from rdm_site.people.services import must_use_totp

_WAY_THERE = {"mfa_activate_totp", "account_reauthenticate", "account_logout"}
_TO_A_NEW_PASSWORD = {"account_change_password", "account_logout"}


class RequireTotpMiddleware(MiddlewareMixin):
    """Someone whose password was reset can only choose another, and then set up any required second step."""

    def process_view(self, request: HttpRequest, *_: Any) -> HttpResponse | None:
        match = request.resolver_match
        name, user = match and match.url_name, request.user
        if isinstance(user, User) and user.must_change_password and user.has_usable_password():
            return None if name in _TO_A_NEW_PASSWORD else redirect("account_change_password")
        if name in _WAY_THERE:
            return None
        if isinstance(user, User) and must_use_totp(user) and not is_mfa_enabled(user):
            return redirect("mfa_activate_totp")
        return None
