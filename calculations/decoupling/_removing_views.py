from django.http import HttpResponse
from django.shortcuts import get_object_or_404

from calculations.decoupling import _removing
from calculations.mechanisms.models import Mechanism, RateYear
from filings.inputs import ReasonForm
from filings.pages import Request, bound, form_page
from filings.staff.models import Role

_INTRO = "Only one that has never been calculated can be removed. The audit log keeps it, with your reason."


def remove_mechanism(request: Request, pk: int) -> HttpResponse:
    request.user.require(Role.ANALYST)
    mechanism = get_object_or_404(Mechanism, pk=pk)

    def remove(form: ReasonForm) -> str:
        _removing.remove_mechanism(by=request.user, mechanism=mechanism, **form.cleaned_data)
        return "mechanisms"

    return form_page(
        request,
        bound(request, ReasonForm),
        remove,
        title=f"Remove {mechanism}",
        intro=f"Its rate years go too, and its uploads are withdrawn. {_INTRO}",
        submit="Remove the mechanism",
        back=mechanism,
        done="Removed.",
    )


def remove_rate_year(request: Request, pk: int) -> HttpResponse:
    request.user.require(Role.ANALYST)
    year = get_object_or_404(RateYear, pk=pk)
    return form_page(
        request,
        bound(request, ReasonForm),
        lambda form: _removing.remove_rate_year(by=request.user, year=year, **form.cleaned_data),
        title=f"Remove the rate year {year}",
        intro=_INTRO,
        submit="Remove the rate year",
        back=year,
        done="Removed.",
    )
