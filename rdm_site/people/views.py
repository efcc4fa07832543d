from allauth.account import views as allauth
from django.contrib.auth import login
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, render

from filings.pages import Request, bound, form_page
from filings.staff import services
from filings.staff.models import Role, User
from rdm_site.people.forms import FirstAdministratorForm, UserChangeForm, UserForm


@login_not_required
def sign_in(request: HttpRequest) -> HttpResponseBase:
    """On an empty installation, signing in starts with becoming its first administrator."""
    if User.objects.exists():
        response: HttpResponseBase = allauth.login(request)
        return response

    def create(form: FirstAdministratorForm) -> str:
        login(
            request,
            services.add_first_administrator(user=form.instance, password=form.cleaned_data["new_password"]),
        )
        return "home"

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


def people(request: Request) -> HttpResponse:
    request.user.require(Role.ADMINISTRATOR, Role.AUDITOR)
    return render(request, "site/people.html", {"people": User.objects.order_by("-is_active", "username")})


def edit_person(request: Request, pk: int | None = None) -> HttpResponse:
    request.user.require(Role.ADMINISTRATOR)
    person = get_object_or_404(User, pk=pk) if pk else None
    service = services.update_user if person else services.add_user

    def save(form: UserForm) -> str:
        service(by=request.user, user=form.instance, password=form.cleaned_data["new_password"])
        return "people"

    form = bound(request, UserChangeForm if person else UserForm, instance=person)
    title = f"Edit {person.username}" if person else "Add a person"
    return form_page(request, form, save, title=title, back="people", done="Saved.")
