"""The page on which a draft statement is given its layout and billing cycles."""

from datetime import date
from typing import Any

from django import forms
from django.http import HttpResponse
from django.shortcuts import get_object_or_404

from filings.formats import long_date
from filings.inputs import DayField
from filings.pages import Request, bound, form_page
from filings.printing._by_period import Cycle
from filings.statements import _spans
from filings.tariff.models import Document
from filings.workflow import rules


class SpansForm(forms.Form):
    edition = forms.IntegerField(widget=forms.HiddenInput)
    by_period = forms.BooleanField(
        label="Group the rows by period and unit", required=False, help_text="Billing cycles always do."
    )

    def __init__(self, *args: Any, statement: Document, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.initial = {"edition": statement.edition, "by_period": statement.by_period}
        self.days, known = _spans.days_of(statement), statement.billing_cycles
        self.sections = {
            f"number_{day}": f"{end.capitalize()} day {long_date(day)}" for day, end in self.days.items()
        }
        for day in self.days:
            cycle = known.get(day)
            self.fields[f"number_{day}"] = forms.IntegerField(
                label="Billing cycle",
                required=False,
                min_value=1,
                max_value=_spans.MOST_CYCLES,
                initial=cycle and cycle.number,
            )
            self.fields[f"day_{day}"] = DayField(
                label="Its date", required=False, initial=cycle and cycle.day
            )

    def clean(self) -> None:
        self.cycles: dict[date, Cycle] = {}
        for day in self.days:
            number, read = (self.cleaned_data.get(f"{part}_{day}") for part in ("number", "day"))
            if number and read:
                self.cycles[day] = Cycle(number, read)
            elif number or read:
                self.add_error(
                    f"day_{day}" if number else f"number_{day}", "Give both the cycle and its date."
                )


def spans(request: Request, pk: int) -> HttpResponse:
    statement = get_object_or_404(Document, pk=pk, kind=Document.Kind.STATEMENT, filings__isnull=False)
    filing = rules.EDIT.require(statement.filings.get(), request.user)

    def save(form: SpansForm) -> Any:
        statement.edition, by_period = form.cleaned_data["edition"], form.cleaned_data["by_period"]
        return _spans.set_spans(by=request.user, statement=statement, by_period=by_period, cycles=form.cycles)

    return form_page(
        request,
        bound(request, SpansForm, statement=statement),
        save,
        title=f"Layout and billing cycles of {statement}",
        intro="For batch billings, give the cycle that stands for each day. Leave all empty for none.",
        back=filing,
        grid=True,
    )
