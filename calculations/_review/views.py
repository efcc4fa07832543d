from datetime import date
from decimal import Decimal
from typing import Any

from django import forms
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.template.loader import render_to_string

from calculations._review.stated import IN_THE_TERMS, save_stated, stated_for
from calculations.engine._tie_outs import Thresholds
from calculations.inputs._stated import TYPICAL_USAGE, TieOutFigures
from calculations.inputs.models import Subject
from calculations.runs._reviewing import REVIEWS, Standing, by_rule, report_of
from calculations.runs.models import Run
from filings._units import per, rate_in
from filings.audit._remembering import Moment
from filings.formats import figure, month_name
from filings.inputs import FigureField
from filings.names import folded
from filings.notice.calendar import today
from filings.pages import Request, bound, form_page
from filings.staff.models import Role
from filings.statements.in_effect import rates_in_effect


class FiguresForm(forms.Form):
    """A figure that is left empty is not stated."""

    edition = forms.IntegerField(widget=forms.HiddenInput)

    def __init__(
        self, *args: Any, stated: TieOutFigures, asked: dict[str, forms.Field], **kwargs: Any
    ) -> None:
        super().__init__(*args, **kwargs)
        self.initial["edition"] = stated.edition
        self.stated, self.keys = stated, {f"figure_{place}": key for place, key in enumerate(asked)}
        for name, key in self.keys.items():
            self.fields[name] = asked[key]
            self.initial[name] = stated.named().get(key)

    def record(self) -> TieOutFigures:
        given = {key: self.cleaned_data[name] for name, key in self.keys.items()}
        self.stated.figures = {key: f"{value:f}" for key, value in given.items() if value is not None}
        self.stated.edition = self.cleaned_data["edition"]
        return self.stated


def _page(
    request: Request, run: Run, first: date | None, asked: dict[str, forms.Field], **page: Any
) -> HttpResponse:
    def save(form: FiguresForm) -> Run:
        save_stated(by=request.user, stated=form.record())
        return run

    form = bound(request, FiguresForm, stated=stated_for(run.subject, first), asked=asked)
    return form_page(request, form, save, back=run, done="Saved.", grid=True, **page)


def _reviewed(request: Request, pk: int) -> Run:
    request.user.require(Role.ANALYST)
    return get_object_or_404(Run, pk=pk, method_key__in=REVIEWS)


def thresholds(request: Request, pk: int) -> HttpResponse:
    run = _reviewed(request, pk)
    is_rdm = run.method_key == "rdm"
    asked: dict[str, forms.Field] = {
        each.name: FigureField(
            label=each.label, required=False, min_value=0, help_text=f"{figure(each.default)} if empty"
        )
        for each in Thresholds.declared(REVIEWS[run.method_key].statement)
        if not (is_rdm and each.name in IN_THE_TERMS)
    }
    if not is_rdm:
        asked[TYPICAL_USAGE] = FigureField(
            label="A typical customer's usage in a month", required=False, min_value=0
        )
    intro = (
        "How far a figure may be from the one that it is held against. The manager sees any that you change."
    )
    return _page(request, run, None, asked, title=f"Tie-out thresholds of {run.subject}", intro=intro)


def independent_figures(request: Request, pk: int) -> HttpResponse:
    run = _reviewed(request, pk)
    if (first := REVIEWS[run.method_key].year_of(run)) is None:
        raise Http404
    labels = REVIEWS[run.method_key].figures_asked(run)
    asked: dict[str, forms.Field] = {key: FigureField(label=x, required=False) for key, x in labels.items()}
    intro = "Copy them from the order and the ledger, not from this run. Each is optional."
    return _page(
        request, run, first, asked, title=f"Figures to tie to, from {month_name(first)}", intro=intro
    )


def tie_outs(request: Request, pk: int) -> HttpResponse:
    run = get_object_or_404(Run, pk=pk)
    report = report_of(run)
    return render(
        request, "review/tie_outs.html", {"run": run, "kinds": by_rule(report), "not_run": report.not_run}
    )


def charges(request: Request) -> HttpResponse:
    """Fetched after the home page, which then does not wait for any ledger."""
    return HttpResponse(Moment().recall(_charges, _charges))


def _charges() -> str:
    rows = [
        (subject, standing, _rates_today(subject, standing))
        for review in REVIEWS.values()
        for subject, standing in review.standings()
    ]
    return render_to_string("review/_charges.html", {"rows": rows})


def _rates_today(subject: Subject, standing: Standing) -> list[str]:
    found = rates_in_effect(schedule=subject.schedule, first=today(), statement_type=standing.statement_type)
    if found.unknown:
        return ["Unknown"]
    own, by_unit = set(map(folded, standing.classes)), dict[str, list[Decimal]]()
    for each in found.rates:
        if not own or folded(each.service_class) in own:
            by_unit.setdefault(each.unit, []).append(each.rate)
    spans = {unit: dict.fromkeys(rate_in(f(x), unit) for f in (min, max)) for unit, x in by_unit.items()}
    return [f"{' to '.join(span)} {per(unit)}" for unit, span in spans.items()]
