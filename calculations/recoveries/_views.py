"""The pages on which a wrong rate is corrected or left to flow, and a run is approved."""

from functools import partial

from django import forms
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.views.decorators.http import require_POST

from calculations.recoveries import _approvals, _corrections
from calculations.recoveries._flowing import flow_page
from calculations.recoveries.models import Recovery
from calculations.recoveries.preparing import Preparer
from calculations.runs.models import Run
from filings.inputs import DayField, ReasonForm
from filings.pages import Request, act, bound, form_page
from filings.refusal import Refusal
from filings.staff.models import Role


class CorrectionForm(forms.Form):
    effective = DayField(label="Correction takes effect", help_text="It needs the period's usual notice.")


def _wrong_rate(recovery: Recovery) -> _corrections.WrongRate:
    if wrong := _corrections.wrong_rate(Preparer(recovery)):
        return wrong
    raise Refusal(f"No rate of {recovery} that is being billed differs from what today's inputs give.")


def correct(request: Request, pk: int) -> HttpResponse:
    request.user.require(Role.ANALYST)
    recovery = get_object_or_404(Recovery, pk=pk)
    wrong = _wrong_rate(recovery)
    return form_page(
        request,
        bound(request, CorrectionForm, initial={"effective": min(wrong.soonest, wrong.period.until)}),
        lambda form: _corrections.calculate_correction(
            by=request.user, recovery=recovery, **form.cleaned_data
        ),
        title=f"Correct {wrong.statement}",
        intro=f"{wrong.difference.message} The corrected rate runs to the same last day, and allows for "
        "what is billed before it starts: actual figures where they are loaded, and the forecast for the "
        "rest.",
        submit="Calculate the correction",
        back=recovery,
    )


def let_flow(request: Request, pk: int) -> HttpResponse:
    recovery = get_object_or_404(Recovery, pk=pk)
    wrong = _corrections.wrong_rate(Preparer(recovery))
    save = partial(_corrections.let_flow, recovery=recovery)
    return flow_page(request, wrong.difference if wrong else None, save, recovery)


@require_POST
def approve(request: Request, pk: int) -> HttpResponse:
    run, comment = get_object_or_404(Run, pk=pk), request.POST.get("comment", "")
    return act(
        request,
        lambda: _approvals.approve(by=request.user, run=run, comment=comment),
        back=run,
        done="Approved.",
    )


def withdraw(request: Request, pk: int) -> HttpResponse:
    request.user.require(Role.MANAGER)
    run = get_object_or_404(Run, pk=pk)
    return form_page(
        request,
        bound(request, ReasonForm),
        lambda form: _approvals.withdraw(by=request.user, run=run, comment=form.cleaned_data["reason"]).run,
        title=f"Withdraw the approval of run {run.pk}",
        submit="Withdraw",
        back=run,
    )
