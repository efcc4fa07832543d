import logging
from collections.abc import Callable
from functools import wraps
from uuid import uuid4

from allauth.account import views as allauth
from allauth.account.utils import perform_login
from allauth.mfa.models import Authenticator
from allauth.socialaccount.models import SocialAccount
from django.conf import settings
from django.contrib.auth import update_session_auth_hash
from django.contrib.auth.decorators import login_not_required
from django.core.cache import cache
from django.db import OperationalError
from django.db.models import Exists, OuterRef, QuerySet
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, render, resolve_url
from django.views.decorators.http import require_POST
from requests import RequestException

from filings.audit.models import Event
from filings.pages import Request, act, bound, form_page
from filings.refusal import Refusal
from filings.staff import services as staff
from filings.staff.models import Role, User
from rdm_site.people import services
from rdm_site.people.forms import FirstAdministratorForm, UserAddForm, UserChangeForm

logger = logging.getLogger(__name__)


@login_not_required
def sign_in(request: HttpRequest) -> HttpResponseBase:
    """On an empty installation, signing in starts with becoming its first administrator."""
    if User.objects.exists():
        # Attempts are counted in the database, and one that cannot be counted would pass for one too many.
        if request.method == "POST" and not cache.add(f"sign-in-probe:{uuid4()}", True, 1):
            raise OperationalError("A sign-in attempt could not be counted.")
        response: HttpResponseBase = allauth.login(request)
        return response

    def create(form: FirstAdministratorForm) -> str:
        user = staff.add_first_administrator(user=form.instance, password=form.cleaned_data["new_password"])
        perform_login(request, user)
        return "set_up" if user.is_analyst else "home"

    initial = {"code": request.GET.get("code"), "roles": [Role.ADMINISTRATOR, Role.ANALYST]}
    return form_page(
        request,
        bound(request, FirstAdministratorForm, initial=initial),
        create,
        title="Create the first administrator",
        intro="This installation is empty. You can add your colleagues next.",
        submit="Create and sign in",
        back="account_login",
    )


def leg(view: Callable[..., HttpResponse]) -> Callable[..., HttpResponse]:
    """One leg of an OpenID Connect sign-in, which explains itself when it fails."""

    @wraps(view)
    def explained(request: HttpRequest, provider_id: str) -> HttpResponse:
        try:
            return view(request, provider_id)
        except RequestException as error:
            logger.warning("The OpenID Connect provider could not be reached: %s", error)
            problem, status = "The provider could not be reached. Try again shortly.", 502
        except Refusal as refusal:
            problem, status = f"{refusal} An administrator can put that right.", 403
        return render(request, "socialaccount/authentication_error.html", {"problem": problem}, status=status)

    return explained


def change_password(request: Request) -> HttpResponse:
    if not request.user.has_usable_password():
        raise Refusal(f"You sign in with {settings.RDM_OIDC_NAME}, and have no password here.")
    response: HttpResponse = allauth.password_change(request)
    return response


def _people() -> QuerySet[User]:
    return User.objects.annotate(
        uses_totp=Exists(Authenticator.objects.filter(user=OuterRef("pk"))),
        is_linked=Exists(SocialAccount.objects.filter(user=OuterRef("pk"))),
    )


def people(request: Request) -> HttpResponse:
    request.user.require(Role.ADMINISTRATOR, Role.AUDITOR)
    return render(request, "people/people.html", {"people": _people().order_by("-is_active", "username")})


def add_person(request: Request) -> HttpResponse:
    request.user.require(Role.ADMINISTRATOR)

    def save(form: UserAddForm) -> str:
        staff.add_user(by=request.user, user=form.instance, password=form.cleaned_data["new_password"])
        return "people"

    form = bound(request, UserAddForm)
    return form_page(request, form, save, title="Add a person", back="people", submit="Add", done="Added.")


def edit_person(request: Request, pk: int) -> HttpResponse:
    request.user.require(Role.ADMINISTRATOR)
    person = get_object_or_404(_people(), pk=pk)

    def save(form: UserChangeForm) -> str:
        staff.update_user(by=request.user, user=person, password=form.cleaned_data["new_password"])
        if person != request.user:
            return "people"
        request.user = person
        update_session_auth_hash(request, person)
        return "people" if person.is_administrator else "home"

    return form_page(
        request,
        bound(request, UserChangeForm, instance=person),
        save,
        title=f"Edit {person.username}",
        back="people",
        done="Saved.",
        template="people/person.html",
        person=person,
        events=Event.objects.about(person).reverse()[:15],
    )


@require_POST
def reset_totp(request: Request, pk: int) -> HttpResponse:
    person = get_object_or_404(User, pk=pk)
    return act(
        request,
        lambda: services.reset_totp(by=request.user, user=person),
        back=resolve_url("edit_person", pk),
        done=f"{person.username} can now sign in without a code, and set up a new phone.",
    )


@require_POST
def unlink_provider(request: Request, pk: int) -> HttpResponse:
    person = get_object_or_404(User, pk=pk)
    return act(
        request,
        lambda: services.unlink_provider_account(by=request.user, user=person),
        back=resolve_url("edit_person", pk),
        done="Unlinked. The next sign-in is matched by email address again.",
    )
