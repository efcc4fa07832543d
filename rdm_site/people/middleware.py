from typing import Any

from allauth.mfa.utils import is_mfa_enabled
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.deprecation import MiddlewareMixin

from filings.staff.models import User
from rdm_site.people.services import must_use_totp

_WAY_THERE = {"mfa_activate_totp", "account_reauthenticate", "account_logout"}


class RequireTotpMiddleware(MiddlewareMixin):
    """Where two-step sign-in is required, someone without it can only set it up."""

    def process_view(self, request: HttpRequest, *_: Any) -> HttpResponse | None:
        match = request.resolver_match
        if match and match.url_name in _WAY_THERE:
            return None
        user = request.user
        if isinstance(user, User) and must_use_totp(user) and not is_mfa_enabled(user):
            return redirect("mfa_activate_totp")
        return None
