"""The pages for tokens and for the API's reference."""

from django import forms
from django.db.models import F
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from filings.inputs import DayField
from filings.pages import Request, act, bound, paged
from filings.refusal import Refusal
from filings.staff.models import Role
from rdm_site.api.models import Token
from rdm_site.api.tokens import make_token, revoke_token


class TokenForm(forms.Form):
    name = forms.CharField(max_length=100, help_text="What will use it, such as Billing system.")
    last_day = DayField(required=False, help_text="If empty, it works until it is revoked.")


@never_cache
def tokens(request: Request) -> HttpResponse:
    """The secret is in the answer to the form alone: never in a session, a message or an address."""
    form, secret = bound(request, TokenForm), ""
    if form.is_valid():
        try:
            form, secret = TokenForm(), make_token(by=request.user, **form.cleaned_data)
        except Refusal as refusal:
            form.add_error(None, str(refusal))
    sees_all = request.user.has_role(Role.ADMINISTRATOR, Role.AUDITOR)
    shown = Token.objects.all() if sees_all else request.user.tokens.all()
    page = paged(
        request, shown.select_related("owner").order_by(F("revoked_at").desc(nulls_first=True), "-pk")
    )
    return render(request, "api/tokens.html", {"form": form, "secret": secret, "page": page})


@require_POST
def revoke(request: Request, pk: int) -> HttpResponse:
    token = get_object_or_404(Token, pk=pk)
    return act(request, lambda: revoke_token(by=request.user, token=token), back="tokens", done="Revoked.")


def reference(request: Request) -> HttpResponse:
    return render(request, "api/reference.html")
