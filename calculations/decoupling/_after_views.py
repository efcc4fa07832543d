"""The pages for what follows a filing: corrections, conforming statements and changes of class."""

from typing import Any

from django import forms
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse

from calculations.decoupling import _conforming, _correcting
from calculations.decoupling._classes import save_class_dates
from calculations.decoupling._models import ClassDates, Reinstatement
from calculations.decoupling._reinstating import reinstate
from calculations.decoupling.books import Books
from calculations.decoupling.forms import InterimForm
from calculations.engine.months import add_months, last_day
from calculations.mechanisms.forms import ClassRecordForm
from calculations.mechanisms.models import Mechanism, RateYear
from calculations.runs.services import start_run
from filings.notice.calendar import ONE_DAY, today
from filings.pages import RecordForm, Request, act, bound, form_page
from filings.refusal import Refusal
from filings.staff.models import Role
from filings.tariff.models import Schedule
from filings.workflow.models import commission_calendar


class ClassDatesForm(ClassRecordForm[ClassDates]):
    class Meta(RecordForm.Meta):
        model = ClassDates
        fields = ["service_class", "first", "last", "heir", "authority", "withdrawn"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        heir, classes = self.fields["heir"], self.instance.mechanism.intake.known_names()["class"]
        choices = [("", ""), *((name, name) for name in classes)]
        self.fields["heir"] = forms.ChoiceField(
            choices=choices, required=False, label=heir.label, help_text=heir.help_text
        )


class ReinstatementForm(forms.ModelForm[Reinstatement]):
    class Meta:
        model = Reinstatement
        fields = ["authority"]


def class_dates(request: Request, pk: int, dates: int | None = None) -> HttpResponse:
    request.user.require(Role.ANALYST)
    mechanism = get_object_or_404(Mechanism, pk=pk)
    record = get_object_or_404(mechanism.class_dates, pk=dates) if dates else ClassDates(mechanism=mechanism)
    return form_page(
        request,
        bound(request, ClassDatesForm, instance=record),
        lambda form: save_class_dates(by=request.user, dates=form.record()).mechanism,
        title="Open or close a class",
        intro="Outside its months a class needs no revenue, and its targets and forecast are left out.",
        back=mechanism,
        done="Saved.",
    )


def reinstatement(request: Request, pk: int) -> HttpResponse:
    request.user.require(Role.MANAGER)
    year = get_object_or_404(RateYear, pk=pk)
    return form_page(
        request,
        bound(request, ReinstatementForm),
        lambda form: reinstate(by=request.user, year=year, **form.cleaned_data).rate_year,
        title=f"Apply the modification again from {year}",
        intro="A failed materiality test cancels it for later years too. This year's own test still applies.",
        submit="Record the authority",
        back=year,
    )


def correct(request: Request, pk: int) -> HttpResponse:
    request.user.require(Role.ANALYST)
    year = get_object_or_404(RateYear, pk=pk)
    books = Books(year.mechanism)
    if (statement := _correcting.correctable(books, year)) is None:
        return act(request, _nothing_to_correct, back=year)
    found, terms = _correcting.with_change(books, statement), books.terms_on(last_day(year.last))
    lawful = terms.notice_of(statement.kind).earliest_effective(today(), commission_calendar())
    soonest = max(add_months(lawful - ONE_DAY, 1), statement.starts)

    def start(form: InterimForm) -> Any:
        asked, back = found.asked(books, **form.cleaned_data), year.get_absolute_url()
        return start_run(by=request.user, subject=year.mechanism, method="rdm", asked=asked, back_url=back)

    return form_page(
        request,
        bound(request, InterimForm, initial={"effective": soonest}),
        start,
        title=f"Correct {statement.name}",
        submit="Calculate a corrected statement",
        back=year,
        template="decoupling/correct.html",
        found=found,
    )


def _nothing_to_correct() -> None:
    raise Refusal("No rate of this rate year can still be corrected. A difference flows into the next year.")


def conform(request: Request, pk: int) -> HttpResponse:
    schedule = get_object_or_404(Schedule, pk=pk)
    if request.method == "POST":
        request.user.require(Role.ANALYST)
    if draft := _conforming.draft_on(pk):
        return redirect(draft.filings.get())
    found = _conforming.still_to_come(_conforming.mismatches(schedule), today())
    return form_page(
        request,
        bound(
            request, InterimForm, initial={"effective": found and _conforming.earliest_date(schedule, found)}
        ),
        lambda form: _conforming.draft_conforming(by=request.user, schedule=schedule, **form.cleaned_data),
        title=f"{schedule}: the RDM Statement on file, against what is billed",
        submit="Draft a statement that says so",
        back=reverse("rates", query={"schedule": pk}),
        template="decoupling/conform.html",
        mismatches=found,
    )
