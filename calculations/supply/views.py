from copy import copy
from datetime import date
from decimal import Decimal
from typing import Any

from django.db.models import Max, Min
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from calculations.charts import Series, line_chart
from calculations.engine.months import add_months, month_of
from calculations.inputs.models import InputRow
from calculations.intake.gas_tables import DEGREE_DAYS
from calculations.recoveries._surcharges.models import Surcharge
from calculations.recoveries.models import Recovery
from calculations.supply import services
from calculations.supply._after_filing import mismatch_notices, missed_refunds
from calculations.supply._refunds.duties import unsettled_message
from calculations.supply._refunds.preparing import RefundPreparer
from calculations.supply.forms import BillForm, MonthForm, SupplyForm, TermsForm
from calculations.supply.models import GasSupply, SupplyTerms
from calculations.supply.proration import prorate_bill
from calculations.supply.statement import STATEMENT_TYPE
from filings.audit.models import Event
from filings.notice.calendar import today
from filings.pages import Request, bound, form_page
from filings.refusal import Refusal
from filings.staff.models import Role
from filings.statements.in_effect import rates_in_effect
from filings.tariff.models import Schedule

_MONTHS_SHOWN = 24


def charges(request: Request) -> HttpResponse:
    subjects = [
        *GasSupply.objects.select_related("schedule__company"),
        *Recovery.objects.select_related("schedule__company"),
        *Surcharge.objects.select_related("schedule__company"),
    ]
    context = {
        "subjects": subjects,
        "companies": list(dict.fromkeys(x.schedule.company for x in subjects if isinstance(x, Surcharge))),
        "kinds": Recovery.Charge.choices,
        "has_schedule": Schedule.objects.exists(),
    }
    return render(request, "supply/charges.html", context)


def supply(request: Request, pk: int) -> HttpResponse:
    supply = get_object_or_404(GasSupply.objects.select_related("schedule__company"), pk=pk)
    form = MonthForm(request.GET or None)
    if form.is_valid():
        return redirect(supply.worksheet_url(form.cleaned_data["month"]))
    coming = add_months(month_of(today()), 1)
    since = add_months(coming, -_MONTHS_SHOWN)
    prepare = RefundPreparer(supply)
    statements = prepare.months.statements
    saved = set(supply.worksheets.filter(month__gte=since).values_list("month", flat=True))
    context = {
        "supply": supply,
        "form": form,
        "coming": coming,
        "unsettled": unsettled_message(prepare.unsettled()),
        "mismatches": list(mismatch_notices(supply)),
        "missed": missed_refunds(supply.pk),
        "terms": supply.terms.reverse(),
        "months": [
            {
                "month": month,
                "is_saved": month in saved,
                "statements": [
                    (each, run, Decimal(run.summary["average_cost"]), Decimal(run.summary["charge"]))
                    for each, run in statements
                    if run.through == month
                ],
            }
            for month in sorted(saved | {coming}, reverse=True)
        ],
        "chart": _chart(supply, since),
        "events": Event.objects.about(supply).reverse()[:6],
    }
    return render(request, "supply/supply.html", context)


def _chart(supply: GasSupply, since: date) -> dict[str, Any] | None:
    """Of filed statements, however they came to be filed. Where classes differ, the first class's."""
    found = rates_in_effect(
        schedule=supply.schedule, first=since, last=date.max, statement_type=STATEMENT_TYPE
    )
    rates = dict(sorted({each.starts: each.rate for each in reversed(found.rates)}.items()))
    if not rates:
        return None
    series = Series("Filed charge, dollars per therm", list(rates.values()))
    return line_chart("The filed Gas Supply Charge over time", list(rates), series, by_day=True)


def edit_supply(request: Request, pk: int | None = None) -> HttpResponse:
    request.user.require(Role.ANALYST)
    supply = get_object_or_404(GasSupply, pk=pk) if pk is not None else GasSupply(name="Gas Supply Charge")

    def save(form: SupplyForm) -> GasSupply | str:
        saved = services.save_supply(by=request.user, supply=form.record())
        return saved if pk else reverse("add_supply_terms", args=[saved.pk])

    form, back = bound(request, SupplyForm, instance=supply), supply if pk else "charges"
    return form_page(
        request, form, save, title=f"{'Edit' if pk else 'Set up'} the Gas Supply Charge", back=back
    )


def add_terms(request: Request, pk: int) -> HttpResponse:
    supply = get_object_or_404(GasSupply, pk=pk)
    terms = copy(supply.terms.last() or SupplyTerms(supply=supply))
    terms.pk, terms._state.adding, terms.edition, terms.source = None, True, 0, ""
    terms.effective = add_months(month_of(today()), 1)
    return _terms_form(request, terms, "New terms")


def edit_terms(request: Request, pk: int) -> HttpResponse:
    terms = get_object_or_404(SupplyTerms, pk=pk)
    return _terms_form(request, terms, f"Correct the terms {terms}")


def _terms_form(request: Request, terms: SupplyTerms, title: str) -> HttpResponse:
    request.user.require(Role.ANALYST)
    return form_page(
        request,
        bound(request, TermsForm, instance=terms),
        lambda form: services.save_terms(by=request.user, terms=form.record()),
        title=title,
        intro="They govern each statement that takes effect from their date. What is filed stays as filed. "
        "If you change the factor of adjustment of a filed month, you are next asked to work out its refund.",
        back=terms.supply,
        grid=True,
    )


def proration(request: Request, pk: int) -> HttpResponse:
    supply, form = get_object_or_404(GasSupply, pk=pk), BillForm(request.GET or None)
    rows = InputRow.objects.filter(upload__in=supply.uploads.standing().filter(table=DEGREE_DAYS.name))
    context = {
        "supply": supply,
        "form": form,
        "loaded": rows.aggregate(first=Min("month"), last=Max("month")),
    }
    if form.is_valid():
        try:
            context["bill"] = prorate_bill(supply=supply, **form.cleaned_data)
        except Refusal as refusal:
            context["problems"] = refusal.problems
    return render(request, "supply/proration.html", context)
