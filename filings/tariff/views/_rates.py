"""A page's rates, each one's history, and all that are in force on a day."""

from datetime import timedelta
from decimal import ROUND_HALF_UP, Decimal

from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import render

from filings._charts import step_chart
from filings._units import rate_in
from filings.notice.calendar import today
from filings.pages import Request, download
from filings.refusal import refuse_any
from filings.tariff._rates_in_force import RateStep, history_of_rate, numbered_rate, rates_of, rates_workbook
from filings.tariff.views.browsing import _as_of, get_schedule
from filings.tariff.views.documents import get_document

_DRAWN_BEYOND_THE_LAST = timedelta(days=180)


def of_document(request: Request, pk: int) -> HttpResponse:
    document = get_document(pk)
    return render(request, "tariff/_page_rates.html", {"document": document, "rates": rates_of(document)})


def history(request: Request, pk: int, number: int) -> HttpResponse:
    document = get_document(pk)
    rate, steps = numbered_rate(document, number), history_of_rate(document, number)
    unit, chart = rate.printed.unit, None
    if drawn := [(x.starts, x.ends, x.value) for x in steps if x.is_in(unit) and x.value is not None]:
        edge = max(today(), steps[-1].starts + _DRAWN_BEYOND_THE_LAST)
        spans = [(starts, ends or edge, value) for starts, ends, value in drawn]
        chart = step_chart(rate.label, spans, lambda value: rate_in(value, unit or ""))
    rows = [(step, _percent(was, step)) for was, step in zip([None, *steps], steps, strict=False)]
    context = {"document": document, "rate": rate, "chart": chart, "rows": rows[::-1]}
    return render(request, "tariff/rate_history.html", context)


def _percent(was: RateStep | None, step: RateStep) -> str:
    if not (was and was.rate and was.value and step.is_in(was.rate.printed.unit)) or step.value is None:
        return ""
    percent = 100 * (step.value - was.value) / was.value
    return f"{percent.quantize(Decimal('0.1'), ROUND_HALF_UP):+z}%"


def workbook(request: Request, pk: int) -> HttpResponseBase:
    schedule, (form, day) = get_schedule(pk), _as_of(request)
    refuse_any(f"As of: {error}" for error in form["on"].errors)
    return download(rates_workbook(schedule, day), f"{schedule} rates on {day}.xlsx")
