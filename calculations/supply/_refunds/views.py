from typing import Any

from django import forms
from django.http import HttpResponse
from django.shortcuts import get_object_or_404

from calculations.intake._refund_tables import REFUND_TABLES
from calculations.recording._filed_runs import latest_runs
from calculations.supply._refunds.approved import METHOD
from calculations.supply._refunds.duties import unsettled_message
from calculations.supply._refunds.method import MOST_MONTHS, calculate_refund
from calculations.supply._refunds.preparing import RefundPreparer
from calculations.supply.models import GasSupply
from filings.inputs import MonthField
from filings.jobs.models import Job
from filings.pages import Request, bound, form_page


class RefundForm(forms.Form):
    sections = {"route": "How it reaches customers"}

    first = MonthField(label="First month billed wrongly")
    last = MonthField(label="Last month billed wrongly")
    interest_through = MonthField(required=False, help_text="Empty for no interest.")
    route = forms.ChoiceField(
        choices=[
            ("gsc", "As a credit per therm in coming GSCs"),
            ("reconciliation", "Through the annual gas cost reconciliation"),
        ],
        widget=forms.RadioSelect,
    )
    starts = MonthField(
        label="First GSC to carry it", required=False, help_text="Only for a credit in the GSC."
    )
    months = forms.IntegerField(
        label="Months to spread it over", min_value=1, max_value=MOST_MONTHS, initial=1
    )

    def clean(self) -> dict[str, Any]:
        route, starts = self.cleaned_data.pop("route", None), self.cleaned_data.get("starts")
        if route == "gsc" and not starts and "starts" not in self.errors:
            self.add_error("starts", "Give the month of the first GSC.")
        elif route == "reconciliation" and starts:
            self.add_error("starts", "Leave this empty: no GSC carries it by that route.")
        return self.cleaned_data


def factor_refund(request: Request, pk: int) -> HttpResponse:
    supply = get_object_or_404(GasSupply.objects.select_related("schedule__company"), pk=pk)
    prepare = RefundPreparer(supply)
    months = prepare.unsettled()

    def calculate(form: RefundForm) -> Job:
        return calculate_refund(by=request.user, supply=supply, **form.cleaned_data)

    return form_page(
        request,
        bound(request, RefundForm, initial={"first": months[0], "last": months[-1]} if months else {}),
        calculate,
        title="A wrong factor of adjustment",
        back=supply,
        template="supply/refund.html",
        supply=supply,
        unsettled=unsettled_message(months),
        tables=[
            (columns, max((each.month for each in prepare.tables[field]), default=None))
            for field, columns in REFUND_TABLES.items()
        ],
        refunds=prepare.months.refunds,
        runs=latest_runs(supply.runs.filter(method_key=METHOD)),
    )
