"""A rate year, and the reconciliations that are run for it."""

from datetime import date
from typing import Any

from django.db.models import Q
from django.http import Http404, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from calculations._journal.views import of_month
from calculations.cases.zips import unzip_files
from calculations.decoupling import _correcting, comparing, forms, triggers
from calculations.decoupling._restated import restated
from calculations.decoupling._untested import lacks_amount
from calculations.decoupling.books import _books_of
from calculations.decoupling.coverage import coverage_of
from calculations.decoupling.importing import import_case
from calculations.decoupling.models import Proposal, RecordedStatement, Trigger
from calculations.decoupling.preparing import Request as Reconcile
from calculations.decoupling.what_if import WhatIf
from calculations.engine.months import add_months, iso_month, last_day
from calculations.mechanisms.models import Mechanism, RateYear
from calculations.recording._filed_runs import latest_runs, with_filed
from calculations.runs.models import Run
from calculations.runs.services import start_run
from filings.jobs.models import Job
from filings.notice.calendar import ONE_DAY, today
from filings.pages import Request, bound, form_page
from filings.staff.models import Role
from filings.workflow.models import Filing, commission_calendar

RUNS_SHOWN = 30
_RECORDED = RecordedStatement.objects.filter(status=Proposal.Status.APPROVED).values("number")
DIFFERENCES_SHOWN = 500


def _year(pk: int) -> RateYear:
    return get_object_or_404(RateYear.objects.select_related("mechanism__schedule__company", "watch"), pk=pk)


def _run(pk: int | str) -> Run:
    return get_object_or_404(Run, pk=pk, method_key="rdm")


def _start(request: Request, year: RateYear, **asked: Any) -> Job:
    what = Reconcile(year.pk, **asked).as_asked()
    return start_run(
        by=request.user, subject=year.mechanism, method="rdm", asked=what, back_url=year.get_absolute_url()
    )


def rate_year(request: Request, pk: int) -> HttpResponse:
    year = _year(pk)
    books = _books_of(year.mechanism_id)
    in_force = [
        each for each in books.all_terms if each.effective <= last_day(year.last) and not each.modified
    ]
    runs = year.mechanism.runs.filter(asked__rate_year=pk)
    context: dict[str, Any] = {
        "year": year,
        "runs": latest_runs(runs, _RECORDED, shown=RUNS_SHOWN),
        "filings": Filing.objects.filter(documents__basis__run__in=runs).with_flags(),
        "proposals": year.mechanism.proposals.filter(Q(rate_year=year) | Q(rate_year=None, status="waiting")),
        "triggers": year.triggers.select_related("decided_by"),
        "has_modified_terms": any(each.modified for each in books.all_terms),
        "correctable": _correcting.correctable(books, year),
        "restated": restated(year),
        "is_first": year == books.years[0],
    }
    if in_force:
        coverage = list(coverage_of(books, year, in_force[-1]))
        through = books.through(year)
        needed = (
            "targets",
            "billed",
            "customers",
            "interest",
            *(["forecast"] if through == year.last else []),
        )
        context |= {
            "terms": in_force[-1],
            "coverage": coverage,
            "through": through,
            "untested": lacks_amount(in_force[-1], year),
            "to_upload": next(
                (each.table for each in coverage if each.is_empty and each.table.name in needed), None
            ),
            "file_by": in_force[-1].notice_of("annual").file_by(year.effective, commission_calendar()),
        }
    return render(request, "decoupling/rate_year.html", context)


@require_POST
def reconcile(request: Request, pk: int) -> HttpResponse:
    return redirect(_start(request, _year(pk)))


def interim(request: Request, pk: int) -> HttpResponse:
    request.user.require(Role.ANALYST)
    year = _year(pk)
    terms = year.mechanism.terms.standing().filter(modified=False).last()
    earliest = (
        terms.notice_of("interim").earliest_effective(today(), commission_calendar()) if terms else today()
    )
    return form_page(
        request,
        bound(request, forms.InterimForm, initial={"effective": add_months(earliest - ONE_DAY, 1)}),
        lambda form: _start(request, year, kind="interim", **form.cleaned_data),
        title="Calculate an interim adjustment",
        intro="The date offered is the earliest first of a month that leaves lawful notice.",
        submit="Calculate",
        back=year,
    )


def what_if(request: Request, pk: int) -> HttpResponse:
    request.user.require(Role.ANALYST)
    run = _run(pk)
    year, interim = _year(run.asked["rate_year"]), run.kind == "interim"
    asked = {"kind": "interim", "effective": run.effective} if interim else {"effective": run.effective}
    if corrects := run.case.case.terms.corrects:
        asked |= {"corrects": corrects, "through": run.through}
    form = bound(request, forms.WhatIfForm)
    if run.kind != "to_date" and not run.is_what_if:
        del form.fields["rest_of_year_percent"]
    return form_page(
        request,
        form,
        lambda form: _start(request, year, what_if=WhatIf(**form.cleaned_data), **asked),
        title="Try a what-if",
        intro="It starts from the current inputs, changes nothing, and cannot be filed.",
        submit="Calculate",
        back=run,
    )


def compare(request: Request, pk: int) -> HttpResponse:
    run, chosen = _run(pk), request.GET.get("with", "")
    others = with_filed(run.subject.runs.exclude(pk=pk), _RECORDED)
    same_year = others.filter(asked__rate_year=run.asked["rate_year"], pk__lt=pk)
    other = _run(chosen) if chosen.isdecimal() and len(chosen) < 10 else same_year.first() or others.first()
    context: dict[str, Any] = {"run": run, "other": other, "others": others[:200]}
    if other:
        inputs = comparing.in_inputs(other.case.case, run.case.case)
        context |= {
            "results": comparing.in_results(other.result, run.result),
            "inputs": inputs[:DIFFERENCES_SHOWN],
            "inputs_not_shown": max(len(inputs) - DIFFERENCES_SHOWN, 0),
            "terms": comparing.in_terms(other.case.case, run.case.case),
        }
    return render(request, "decoupling/compare.html", context)


def journal_entry(request: Request, pk: int, month: str) -> HttpResponseBase:
    run = _run(pk)
    months: dict[str, date] = {iso_month(each): each for each in run.result.period.months}
    if month not in months or run.is_what_if:
        raise Http404
    return of_month(request, Mechanism.objects.get(pk=run.subject_id), months[month])


def decide_trigger(request: Request, pk: int) -> HttpResponse:
    request.user.require(Role.MANAGER)
    trigger = get_object_or_404(Trigger, pk=pk)
    return form_page(
        request,
        bound(request, forms.TriggerDecisionForm),
        lambda form: triggers.decide_trigger(by=request.user, trigger=trigger, **form.cleaned_data).rate_year,
        title="Decide on an interim adjustment",
        intro=f"{trigger}. {trigger.detail}",
        submit="Record the decision",
        back=trigger.rate_year,
    )


def import_folder(request: Request) -> HttpResponse:
    request.user.require(Role.ANALYST)

    def load(form: forms.ImportForm) -> RateYear:
        file = form.cleaned_data.pop("file")
        return import_case(by=request.user, files=unzip_files(file.read(), file.name), **form.cleaned_data)

    return form_page(
        request,
        bound(request, forms.ImportForm),
        load,
        title="Import an input folder",
        intro="It becomes a mechanism. Any opening balances and continuing rates wait for a manager.",
        submit="Import",
        back=reverse("mechanisms"),
        done="Imported.",
    )
