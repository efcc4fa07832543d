from typing import Any

from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_POST

from calculations.engine.cost_recovery import TITLES, Purpose, reconcile
from calculations.recording._filed_runs import latest_runs
from calculations.recoveries import presets, services
from calculations.recoveries._corrections import restated_true_up, wrong_rate
from calculations.recoveries._discount import approved_true_ups
from calculations.recoveries.forms import PeriodForm, RecoveryForm
from calculations.recoveries.models import Period, Recovery
from calculations.recoveries.preparing import Preparer
from filings.audit.models import Event
from filings.notice.calendar import today
from filings.pages import Request, act, bound, form_page
from filings.refusal import Refusal
from filings.staff.models import Role
from filings.workflow.models import commission_calendar


def recovery(request: Request, pk: int) -> HttpResponse:
    recovery = get_object_or_404(Recovery.objects.select_related("schedule__company"), pk=pk)
    prepare, calendar = Preparer(recovery), commission_calendar()
    calculated = {asked["period"] for asked in recovery.runs.values_list("asked", flat=True)}
    periods = [
        {
            "period": period,
            "is_calculated": period.pk in calculated,
            "file_by": period.notice.file_by(period.effective, calendar),
            "statements": [each for each, run in prepare.statements if run.asked["period"] == period.pk],
            "calculations": [_as_it_stands(prepare, period, purpose) for purpose in recovery.purposes],
            "approvals": approved_true_ups(period)[-1:] if recovery.is_por else [],
            "restated": list(restated_true_up(prepare, period)) if recovery.is_por else [],
        }
        for period in reversed(prepare.periods.values())
    ]
    context = {
        "recovery": recovery,
        "periods": periods,
        "wrong": wrong.difference if (wrong := wrong_rate(prepare)) else None,
        "missed": [each.missed_message for each in prepare._refunds_missed()],
        "tables": [
            (columns, max((entry.month for entry in prepare.tables[name]), default=None))
            for name, columns in recovery.intake.tables().items()
        ],
        "runs": latest_runs(recovery.runs.all()),
        "events": Event.objects.about(recovery).reverse()[:10],
    }
    return render(request, "recoveries/recovery.html", context)


def _as_it_stands(prepare: Preparer, period: Period, purpose: Purpose) -> dict[str, Any]:
    calculation = {"purpose": purpose.value, "title": TITLES[purpose]}
    try:
        return calculation | {"result": reconcile(prepare({"period": period.pk, "purpose": purpose}))}
    except Refusal as refusal:
        return calculation | {"problems": refusal.problems}


def add(request: Request, charge: str) -> HttpResponse:
    if charge not in presets.RECOVERIES:
        raise Http404
    return _recovery_form(request, Recovery(charge=charge, **presets.RECOVERIES[charge]), "Set up")


def edit(request: Request, pk: int) -> HttpResponse:
    return _recovery_form(request, get_object_or_404(Recovery, pk=pk), "Edit")


def _recovery_form(request: Request, recovery: Recovery, verb: str) -> HttpResponse:
    request.user.require(Role.ANALYST)
    return form_page(
        request,
        bound(request, RecoveryForm, instance=recovery),
        lambda form: services.save_recovery(by=request.user, recovery=form.record()),
        title=f"{verb}: {recovery.get_charge_display()}",
        back=recovery if recovery.pk else "charges",
    )


def add_period(request: Request, pk: int) -> HttpResponse:
    recovery = get_object_or_404(Recovery, pk=pk)
    return _period_form(request, presets.next_period(recovery, list(recovery.periods.all()), today()))


def edit_period(request: Request, pk: int) -> HttpResponse:
    return _period_form(request, get_object_or_404(Period, pk=pk))


def _period_form(request: Request, period: Period) -> HttpResponse:
    request.user.require(Role.ANALYST)
    return form_page(
        request,
        bound(request, PeriodForm, instance=period),
        lambda form: services.save_period(by=request.user, period=form.record()),
        title=f"{period.recovery}: {period if period.pk else 'a new period'}",
        back=period.recovery,
        grid=True,
    )


@require_POST
def remove_period(request: Request, pk: int) -> HttpResponse:
    period = get_object_or_404(Period, pk=pk)
    return act(
        request,
        lambda: services.remove_period(by=request.user, period=period),
        back=period,
        done=f"Removed {period}.",
    )


@require_POST
def calculate(request: Request, pk: int, purpose: str) -> HttpResponse:
    period = get_object_or_404(Period, pk=pk)
    if purpose not in period.recovery.purposes:
        raise Http404
    return act(
        request,
        lambda: services.calculate(by=request.user, period=period, purpose=Purpose(purpose)),
        back=period,
        follow=True,
    )
