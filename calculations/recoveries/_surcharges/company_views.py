"""A company's allocators and interest series."""

from itertools import groupby
from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render, resolve_url

from calculations.recoveries._surcharges import services
from calculations.recoveries._surcharges.forms import AllocatorForm, InterestRateForm
from calculations.recoveries._surcharges.models import Allocator, InterestRate, Surcharge
from filings.pages import Destination, RecordForm, Request, bound, form_page
from filings.staff.models import Role
from filings.tariff.models import Company

_COLUMNS = 6  # versions of an allocator that are set side by side


def allocators(request: Request, pk: int) -> HttpResponse:
    company, tables = get_object_or_404(Company, pk=pk), []
    for name, found in groupby(Allocator.objects.filter(company=company), key=lambda each: each.name):
        versions = list(found)[::-1]
        shown = versions[:_COLUMNS]
        classes = dict.fromkeys(each for version in shown for each in version.shares)
        rows = [(each, [version.percents.get(each) for version in shown]) for each in classes]
        tables.append((name, shown, rows, versions[_COLUMNS:]))
    rates = InterestRate.objects.filter(company=company).order_by("name", "-effective")
    return render(
        request, "surcharges/allocators.html", {"company": company, "tables": tables, "rates": rates}
    )


def add_allocator(request: Request, pk: int) -> HttpResponse:
    version = Allocator(company=get_object_or_404(Company, pk=pk), name=request.GET.get("name", ""))
    last = Allocator.objects.filter(company=pk, name=version.name, withdrawn=False).last()
    if charge := _asking(request):
        version.shares = {name: "" for group in charge.dated_terms[-1].group_rows for name in group.classes}
    if last:
        version.shares = last.shares
    return _form(request, version, "Add an allocator, or a new version of one")


def edit_allocator(request: Request, pk: int) -> HttpResponse:
    version = get_object_or_404(Allocator, pk=pk)
    return _form(request, version, f"Correct {version}")


def add_interest_rate(request: Request, pk: int) -> HttpResponse:
    version = InterestRate(company=get_object_or_404(Company, pk=pk), name=request.GET.get("name", ""))
    return _form(request, version, "Add an interest rate")


def edit_interest_rate(request: Request, pk: int) -> HttpResponse:
    version = get_object_or_404(InterestRate, pk=pk)
    return _form(request, version, f"Correct {version}")


def _asking(request: Request) -> Surcharge | None:
    """The charge from whose page the form was opened."""
    given = request.GET.get("for", "")[:9]
    return Surcharge.objects.filter(pk=given).first() if given.isdecimal() else None


def _form(request: Request, version: Allocator | InterestRate, title: str) -> HttpResponse:
    request.user.require(Role.ANALYST)
    charge = _asking(request)
    back: Destination = charge or resolve_url("allocators", version.company_id)
    if charge and not type(version).objects.filter(company=version.company_id, name=version.name).exists():
        version.effective = charge.begins

    def save(form: RecordForm[Any]) -> Destination:
        services.save_dated(by=request.user, version=form.record())
        return back

    form = bound(
        request, AllocatorForm if isinstance(version, Allocator) else InterestRateForm, instance=version
    )
    intro = "It serves every charge of the company that names it, from its date until the next version's."
    return form_page(request, form, save, title=title, back=back, intro=intro, done="Saved.")
