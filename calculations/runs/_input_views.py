from django import forms
from django.http import HttpResponse
from django.shortcuts import get_object_or_404

from calculations.runs import _signing
from calculations.runs._behind import inputs_behind
from calculations.runs._shown import shown
from calculations.runs.models import Run
from filings.pages import Request, bound, form_page
from filings.tariff._unconfirmed import unconfirmed
from filings.workflow.models import Filing


class SignOffForm(forms.Form):
    inputs = forms.TypedMultipleChoiceField(coerce=int, required=False)
    comment = forms.CharField(label="What you checked them against", required=False, max_length=2000)


def run_inputs(request: Request, pk: int) -> HttpResponse:
    if request.method == "POST":
        request.user.require(*_signing.ROLES)
    run = get_object_or_404(Run.objects.select_related("subject"), pk=pk)
    inputs = inputs_behind(run)[::-1]
    may_sign = request.user.has_role(*_signing.ROLES)
    form = bound(request, SignOffForm)
    form.fields["inputs"].choices = [(x.number, x.number) for x in inputs]  # type: ignore[attr-defined]

    def sign(form: SignOffForm) -> str:
        _signing.sign_off(by=request.user, run=run, **form.cleaned_data)
        return request.path

    return form_page(
        request,
        form,
        sign,
        title=f"Inputs behind run {run.pk}",
        back=run,
        done="Signed off.",
        template="runs/inputs.html",
        run=run,
        unconfirmed=unconfirmed(run.subject.schedule_id),
        filings=Filing.objects.filter(documents__basis__run=run),
        yours=shown([each for each in inputs if may_sign and each.awaits(request.user)]),
        others=shown([each for each in inputs if not (may_sign and each.awaits(request.user))]),
    )
