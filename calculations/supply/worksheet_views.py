"""The page on which a month is entered."""

from datetime import date
from itertools import zip_longest
from typing import Any, BinaryIO, cast

from django.core.exceptions import ValidationError
from django.http import Http404, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_POST

from calculations.cases.gas import purchases_csv
from calculations.engine._tie_outs import impossible_in, of_purchases, of_supply_charge
from calculations.engine.gas.cost import FIGURE_NAMES, supply_charge
from calculations.engine.months import last_day, month_of
from calculations.inputs import mapping
from calculations.inputs.models import Alias
from calculations.intake.gas_tables import PURCHASES
from calculations.supply import services
from calculations.supply._after_filing import mismatch_notices
from calculations.supply._review import evidence_for
from calculations.supply.forms import WorksheetForm
from calculations.supply.inputs import INCENTIVES, Inputs
from calculations.supply.models import GasSupply, Worksheet
from calculations.supply.preparing import Preparer
from calculations.supply.purchases import preview_purchases, read_purchases
from filings.formats import month_name
from filings.inputs import MonthField
from filings.notice.calendar import today
from filings.pages import Request, act, bound, download, form_page
from filings.refusal import Refusal, refuse_any
from filings.workflow.models import commission_calendar
from filings.workflow.models._calendar import calendar_for

_PAGE = "supply/worksheet.html"


def _month(pk: int, text: str) -> tuple[GasSupply, date]:
    try:
        month = month_of(MonthField().clean(text))
    except ValidationError:
        raise Http404 from None
    return get_object_or_404(GasSupply.objects.select_related("schedule__company"), pk=pk), month


def worksheet(request: Request, pk: int, month: str, actual: bool = False) -> HttpResponse:
    supply, first_day = _month(pk, month)
    prepare = Preparer(supply)
    versions = list(supply.worksheets.filter(month=first_day, actual=actual).select_related("by").reverse())
    latest = next(iter(versions), None)
    shown = next((each for each in versions if str(each.version) == request.GET.get("version")), latest)
    inputs = shown.inputs if shown else prepare.starting_point(first_day, actual)
    form = bound(
        request, WorksheetForm, inputs=inputs, month=first_day, version=shown.version if shown else 0
    )

    def save(form: WorksheetForm) -> Worksheet:
        file = form.cleaned_data["confirmed"]
        return services.save_worksheet(
            by=request.user,
            supply=supply,
            month=first_day,
            actual=actual,
            inputs=form.inputs(),
            after_version=form.cleaned_data["version"],
            file=cast(BinaryIO, file.open()) if file else None,
            file_name=form.cleaned_data["file_name"] if file else "",
        )

    runs = {statement: run for statement, run in prepare.statements if run.through == first_day}
    page: dict[str, Any] = {
        "title": f"{month_name(first_day)}: {'actual costs' if actual else 'estimates'}",
        "supply": supply,
        "month": first_day,
        "actual": actual,
        "shown": shown,
        "versions": versions,
        "editable": request.user.is_analyst and shown == latest,
        "statements": list(runs),
        "mismatches": list(mismatch_notices(supply, first_day, last_day(first_day))),
        "is_filed": any(each.state == each.State.FILED for each in runs),
        "is_drafted": any(run.asked["actual"] == actual for run in runs.values()),
        **_preview(request, supply, first_day, form),
        **_beside(form, inputs, prepare.before(first_day)),
        **(_outcome(prepare, shown) if shown else {}),
    }
    if "file" in request.FILES:
        return render(request, _PAGE, page | {"form": form})
    return form_page(request, form, save, back=supply, done="Saved.", template=_PAGE, **page)


def _preview(request: Request, supply: GasSupply, month: date, form: WorksheetForm) -> dict[str, Any]:
    """Of a file that was just chosen; or again, where the save that confirmed one is sent back."""
    if not form.is_bound:
        return {}
    form.is_valid()
    typed = form.typed_purchases() if form.purchases.is_valid() else ()
    aliases: list[Alias] = []
    try:
        if file := form.cleaned_data.get("file"):
            aliases += mapping.answers(supply, PURCHASES, request.POST)
            read = preview_purchases(
                by=request.user, supply=supply, file=file.file, name=file.name, known=typed, aliases=aliases
            )
        elif stored := form.cleaned_data.get("confirmed"):
            read = read_purchases(supply, stored.open(), form.cleaned_data.get("file_name", ""), typed)
        else:
            return {}
    except Refusal as refusal:
        form.add_error(None, ValidationError([str(problem) for problem in refusal.problems]))
        return {"questions": mapping.questions(supply, refusal, aliases)}
    lines, whole = read.costs_beside(typed)
    report = of_purchases(read.rows, evidence_for(Preparer(supply), month, actual=False))
    return {"previewed": read, "lines": lines, "whole": whole, "cautions": report.warnings}


def _beside(form: WorksheetForm, inputs: Inputs | None, earlier: Worksheet | None) -> dict[str, Any]:
    """Each field, with the month before's figure and whether it is still the same."""
    before = earlier.inputs.by_name() if earlier else {}
    # After a refusal the form holds what was typed, and its rows may no longer be the saved ones.
    inputs = None if form.is_bound else inputs
    unchanged = inputs.unchanged_from(earlier.inputs) if inputs and earlier else ()

    def cell(field: Any, name: str) -> dict[str, Any]:
        return {"field": field, "before": before.get(name), "unchanged": name in unchanged}

    def purchase(row: Any, name: str = "", saved: object = None) -> dict[str, Any]:
        cells = [cell(row[key], f"{name} {key}") for key in ("quantity", "rate")]
        return {"form": row, "saved": saved, "cells": cells}

    saved = zip(inputs.purchase_names(), inputs.purchases, strict=True) if inputs else ()
    additions = {f"{each.name} (addition)" for each in inputs.additions} if inputs else set()
    return {
        "earlier": earlier,
        "unchanged": unchanged,
        "unchanged_additions": [name for name in unchanged if name in additions],
        "purchases": [purchase(row, *each) for row, each in zip_longest(form.purchases, saved, fillvalue=())],
        "new_purchase": purchase(form.purchases.empty_form),
        "figures": [cell(form[key], name) for key, name in FIGURE_NAMES.items()],
        "savings": [
            cell(form[key], name) | {"inside": form[f"{key}_inside"]} for key, name in INCENTIVES.items()
        ],
    }


def _outcome(prepare: Preparer, shown: Worksheet) -> dict[str, Any]:
    try:
        prepared = prepare.month_of(shown)
        result = supply_charge(prepared.case)
        refuse_any(impossible_in(prepared.case, result))
    except Refusal as refusal:
        return {"problems": refusal.problems}
    evidence = evidence_for(prepare, prepared.case.terms.effective, actual=shown.actual)
    terms, conditions = prepared.case.terms, prepared.conditions(result)
    return {
        "case": prepared.case,
        "result": result,
        "warnings": [each.message for each in of_supply_charge(prepared.case, result, evidence).warnings],
        "conditions": conditions,
        "is_allowed": all(each.holds for each in conditions),
        "file_by": terms.notice.file_by(terms.effective, commission_calendar()),
        "earliest": terms.notice.earliest_effective(today(), calendar_for(terms.notice)),
    }


@require_POST
def calculate(request: Request, pk: int, month: str, actual: bool = False) -> HttpResponse:
    supply, first_day = _month(pk, month)
    return act(
        request,
        lambda: services.calculate(by=request.user, supply=supply, month=first_day, actual=actual),
        back=supply.worksheet_url(first_day, actual),
        follow=True,
    )


def purchases(request: Request, pk: int) -> HttpResponseBase:
    """The file that a version was loaded from; or its rows, to be changed in Excel and loaded again."""
    sheet = get_object_or_404(Worksheet, pk=pk)
    if sheet.file:
        return download(sheet.file.open(), sheet.file_name)
    return download(purchases_csv(sheet.inputs.purchases), f"Purchases, {sheet}.csv")


def purchases_template(request: Request) -> HttpResponseBase:
    return download(purchases_csv(()), "purchases.csv")
