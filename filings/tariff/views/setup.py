"""Companies and their schedules."""

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse

from filings.pages import Destination, Request, bound, form_page
from filings.tariff import _logo, services
from filings.tariff.forms import CompanyForm, ScheduleForm
from filings.tariff.models import Company, Schedule


def tariffs(request: Request) -> HttpResponse:
    return render(
        request, "tariff/tariffs.html", {"companies": Company.objects.prefetch_related("schedules")}
    )


def edit_company(request: Request, pk: int | None = None) -> HttpResponse:
    request.user.require(*services.SET_UP_ROLES)
    shown = get_object_or_404(Company, pk=pk) if pk else None

    def save(form: CompanyForm) -> str:
        company, file = form.record(), form.cleaned_data["logo_file"]
        if form.cleaned_data.get("remove_logo"):
            company.logo = None
        logo = file.read(_logo.MOST_BYTES + 1) if file else None
        services.save_company(by=request.user, company=company, logo=logo)
        return reverse("tariffs") if pk else reverse("add_schedule", query={"company": company.pk})

    return form_page(
        request,
        bound(request, CompanyForm, instance=shown),
        save,
        title="Edit company" if pk else "Add a company",
        intro="New leaves and statements take their name and issuing officer from here.",
        template="tariff/company.html",
        logo=_logo.inline(shown.logo) if shown else "",
        back="tariffs",
        done="Company saved.",
    )


def edit_schedule(request: Request, pk: int | None = None) -> HttpResponse:
    request.user.require(*services.SET_UP_ROLES)
    schedule = get_object_or_404(Schedule, pk=pk) if pk else None

    def save(form: ScheduleForm) -> Destination:
        is_first = not Schedule.objects.exists()
        saved = services.save_schedule(by=request.user, schedule=form.record())
        return "home" if is_first else saved  # where the set-up checklist goes on

    return form_page(
        request,
        bound(request, ScheduleForm, instance=schedule, initial=request.GET.dict()),
        save,
        title="Edit schedule" if pk else "Add a schedule",
        back="tariffs",
        done="Schedule saved.",
    )
