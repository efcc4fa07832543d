"""The pages on which a mechanism is set up."""

from copy import copy
from typing import Any

from django.contrib import messages
from django.forms.models import model_to_dict
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.text import capfirst

from calculations.engine.months import add_months
from calculations.mechanisms import forms, services
from calculations.mechanisms._shown import groups_of, sections_of
from calculations.mechanisms.models import (
    Mechanism,
    Migration,
    MigrationSales,
    ModificationTest,
    RateYear,
    Terms,
    TypedAdjustment,
)
from calculations.mechanisms.presets import PRESETS
from filings.audit.models import Event
from filings.notice.calendar import today
from filings.pages import Destination, RecordForm, Request, bound, form_page
from filings.staff.models import Role
from filings.tariff.models import Schedule
from filings.tariff.register import citation_warning


def mechanisms(request: Request) -> HttpResponse:
    found = Mechanism.objects.select_related("schedule__company").prefetch_related("rate_years")
    return render(request, "mechanisms/mechanisms.html", {"mechanisms": found})


def mechanism(request: Request, pk: int) -> HttpResponse:
    mechanism = get_object_or_404(Mechanism.objects.select_related("schedule__company"), pk=pk)
    terms = list(mechanism.terms.standing().reverse())
    now = next((each for each in terms if each.effective <= today() and not each.modified), None)
    warning = None
    if now and now.revision is not None:
        warning = citation_warning(mechanism.schedule, now.leaf, now.revision, today())
    context = {
        "mechanism": mechanism,
        "all_terms": terms,
        "presets": PRESETS,
        "citation_warning": warning,
        "years": mechanism.rate_years.reverse(),
        "events": Event.objects.about(mechanism).reverse()[:15],
    }
    return render(request, "mechanisms/mechanism.html", context)


def add_mechanism(request: Request) -> HttpResponse:
    request.user.require(Role.ANALYST)
    if not Schedule.objects.exists():
        messages.info(request, "First add your company and the schedule that has the mechanism.")
        return redirect("tariffs")

    def save(form: forms.NewMechanismForm) -> str:
        mechanism = services.save_mechanism(by=request.user, mechanism=form.record())
        request.session["unfinished_mechanism"] = mechanism.pk
        return reverse("add_terms", args=[mechanism.pk], query={"preset": form.cleaned_data["preset"]})

    # Going back from the terms changes the mechanism that was begun, and does not add a second.
    begun = Mechanism.objects.filter(pk=request.session.get("unfinished_mechanism", 0))
    unfinished = begun.filter(terms=None, rate_years=None).first()
    initial = {} if unfinished else {"schedule": Schedule.objects.latest("pk")}
    form = bound(request, forms.NewMechanismForm, instance=unfinished, initial=initial)
    return form_page(request, form, save, title="Set up an RDM", submit="Continue", back="mechanisms")


def edit_mechanism(request: Request, pk: int) -> HttpResponse:
    request.user.require(Role.ANALYST)
    mechanism = get_object_or_404(Mechanism, pk=pk)
    return form_page(
        request,
        bound(request, forms.MechanismForm, instance=mechanism),
        lambda form: services.save_mechanism(by=request.user, mechanism=form.record()),
        title=f"Settings of {mechanism}",
        back=mechanism,
    )


def terms(request: Request, pk: int) -> HttpResponse:
    terms = get_object_or_404(Terms, pk=pk)
    context = {"terms": terms, "sections": sections_of(terms), "groups": groups_of(terms)}
    return render(request, "mechanisms/terms.html", context)


def add_terms(request: Request, pk: int, replaces: int | None = None) -> HttpResponse:
    """Starts from the terms being corrected, a preset, or the latest terms."""
    request.user.require(Role.ANALYST)
    mechanism = get_object_or_404(Mechanism, pk=pk)
    corrected = get_object_or_404(mechanism.terms, pk=replaces) if replaces else None
    earlier = corrected or mechanism.terms.standing().filter(modified=False).last()
    new, groups, initial = Terms(), [], {}
    intro = "Earlier terms are kept. A run uses those in force on the last day of its last month."
    company, is_borrowed = mechanism.schedule.company.name, False
    if preset := PRESETS.get(request.GET.get("preset", "")):
        new, groups = preset._terms_for(company), preset.groups()
        if is_borrowed := not preset._is_of(company):
            intro = f"{preset._asks_of(company)} Check the classes, the charges and the dates too."
    elif earlier:
        new, groups, initial = (
            copy(earlier),
            list(earlier.groups.all()),
            model_to_dict(earlier, ["measured_with"]),
        )
        new.pk, new._state.adding, new.at = None, True, timezone.now()
        if not corrected:
            initial["effective"] = None
    new.mechanism, new.replaces = mechanism, corrected
    new.modified = corrected.modified if corrected else "modified" in request.GET
    formset = bound(request, forms.GroupFormSet, prefix="groups", initial=list(map(model_to_dict, groups)))

    def save(form: forms.TermsForm) -> Destination:
        rows = [row for row in formset if row.cleaned_data and not row.cleaned_data["DELETE"]]
        others = form.cleaned_data.get("measured_with", ())
        services.add_terms(
            by=request.user, terms=form.terms(), groups=[row.instance for row in rows], measured_with=others
        )
        return mechanism if mechanism.rate_years.exists() else reverse("add_rate_year", args=[pk])

    form = bound(request, forms.TermsForm, instance=new, initial=initial)
    if is_borrowed and request.POST.get("interim_rule") == Terms.Rule.EITHER:
        form.fields["interim_amounts"].required = True  # or the percent alone would be tested
    return form_page(
        request,
        form,
        save,
        formset=formset,
        title=f"{'Correct' if corrected else 'Enter'} the {'modified ' * new.modified}terms of {mechanism}",
        intro=intro,
        formset_first="Groups: each has one ledger and one rate",
        row_noun="a group",
        submit="Save the terms",
        back=mechanism,
        done="Terms saved.",
        grid=True,
    )


def _part_page(
    request: Request, form_class: type[RecordForm[Any]], part: Any, back: Destination | None, **page: Any
) -> HttpResponse:
    """`back` is where saving leads too; without it, that is the record's own page."""
    request.user.require(Role.ANALYST)

    def save(form: RecordForm[Any]) -> Any:
        saved = services.save_part(by=request.user, part=form.record())
        return back or saved

    noun = part._meta.verbose_name
    page.setdefault("title", f"Edit {noun}" if part.pk else f"Add {noun}")
    form = bound(request, form_class, instance=part, **page.pop("options", {}))
    return form_page(
        request, form, save, back=back or part.mechanism, done=f"{capfirst(noun)} saved.", **page
    )


def add_rate_year(request: Request, pk: int) -> HttpResponse:
    year = services.next_rate_year(get_object_or_404(Mechanism, pk=pk))
    return _part_page(request, forms.RateYearForm, year, None, title="Open a rate year")


def edit_rate_year(request: Request, pk: int) -> HttpResponse:
    return _part_page(request, forms.RateYearForm, get_object_or_404(RateYear, pk=pk), None)


def edit_modification_test(request: Request, pk: int) -> HttpResponse:
    year = get_object_or_404(RateYear, pk=pk)
    test = ModificationTest.objects.filter(rate_year=year).first() or ModificationTest(rate_year=year)
    title, options = "Materiality and ROE tests", {"groups": year.group_names()}
    return _part_page(request, forms.ModificationTestForm, test, year, title=title, options=options)


def adjustments(request: Request, pk: int) -> HttpResponse:
    return render(request, "mechanisms/adjustments.html", {"mechanism": get_object_or_404(Mechanism, pk=pk)})


def edit_adjustment(request: Request, pk: int, adjustment: int | None = None) -> HttpResponse:
    mechanism = get_object_or_404(Mechanism, pk=pk)
    part = (
        get_object_or_404(mechanism.adjustments, pk=adjustment)
        if adjustment
        else TypedAdjustment(mechanism=mechanism)
    )
    return _part_page(request, forms.AdjustmentForm, part, reverse("adjustments", args=[pk]))


def add_proration(request: Request, pk: int) -> HttpResponse:
    return _part_page(
        request,
        forms.ProrationForm,
        TypedAdjustment(mechanism=get_object_or_404(Mechanism, pk=pk)),
        reverse("adjustments", args=[pk]),
        title="Work out a proration adjustment",
        intro="It is the usage billed at the old rate, times the rate increase. Enter one for each charge.",
    )


def migration(request: Request, pk: int) -> HttpResponse:
    return render(request, "mechanisms/migration.html", {"migration": get_object_or_404(Migration, pk=pk)})


def edit_migration(request: Request, pk: int, migration: int | None = None) -> HttpResponse:
    mechanism = get_object_or_404(Mechanism, pk=pk)
    part = (
        get_object_or_404(mechanism.migrations, pk=migration) if migration else Migration(mechanism=mechanism)
    )
    return _part_page(request, forms.MigrationForm, part, None)


def edit_sales(request: Request, pk: int, sales: int | None = None) -> HttpResponse:
    migration = get_object_or_404(Migration, pk=pk)
    part = MigrationSales(migration=migration, month=migration.first)
    if sales:
        part = get_object_or_404(migration.sales, pk=sales)
    elif last := migration.sales.last():
        part.month, part.customer_charge = add_months(last.month, 1), last.customer_charge
        part.energy_rate, part.demand_rate = last.energy_rate, last.demand_rate
    intro = "The customer's sales, and the full tariff rates of the class that they left."
    return _part_page(request, forms.SalesForm, part, migration, intro=intro)
