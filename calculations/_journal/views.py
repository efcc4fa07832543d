"""The deferral rolled forward, and its journal entries."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any

from django import forms
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from calculations._journal import entries
from calculations._journal.entries import HEADER, JOURNALS, Journal, Movement, journal_of
from calculations.charts import Series, line_chart
from calculations.engine.money import total
from calculations.engine.months import iso_month
from calculations.inputs.models import Subject
from calculations.runs._exports import JournalExport
from filings.csvfiles import write_csv
from filings.inputs import MonthField
from filings.pages import Request, act, download
from filings.refusal import Refusal
from filings.staff.models import Role


class SpanForm(forms.Form):
    first = MonthField(label="From")
    last = MonthField(label="Through")

    def clean(self) -> None:
        if not self.errors and self.cleaned_data["last"] < self.cleaned_data["first"]:
            self.add_error("last", "The last month is before the first.")


class ExportForm(forms.Form):
    through = MonthField(required=False)


@dataclass(frozen=True)
class Rolled:
    name: object
    figures: list[Decimal]  # as the page's columns


def rolled(name: object, movements: Sequence[Movement], first: date, last: date) -> Rolled:
    within = [each for each in movements if first <= each.month <= last]
    causes = ("opening", "variance", "collected", "interest")
    figures = [
        _sum(x for x in movements if x.month < first),
        *(_sum(x for x in within if x.cause == c) for c in causes),
    ]
    return Rolled(name, [*figures, total(figures)])


def _with_deferral(pk: int) -> Subject:
    return get_object_or_404(Subject.objects.select_related("schedule"), pk=pk, kind__in=JOURNALS).specific


def deferral(request: Request, pk: int) -> HttpResponseBase:
    subject = _with_deferral(pk)
    kind = JOURNALS[subject.kind]
    columns = (
        "opening balance",
        "opening lines",
        kind.variance,
        "billed to customers",
        "interest",
        "closing balance",
    )
    context: dict[str, Any] = {"subject": subject, "columns": columns}
    try:
        journal = journal_of(subject)
    except Refusal as refusal:
        exports = subject.journal_exports.reverse()
        return render(
            request, "journal/deferral.html", context | {"problems": refusal.problems, "exports": exports}
        )
    context |= {"journal": journal, "problems": journal.left_out, "exports": journal.exports[::-1]}
    if journal.months:
        latest = {"first": iso_month(journal.months[-12:][0]), "last": iso_month(journal.months[-1])}
        context["form"] = form = SpanForm(latest | request.GET.dict())
        if form.is_valid():
            context |= _roll_forward(journal, **form.cleaned_data)
            if "csv" in request.GET:
                rows = ([each.name, *each.figures] for each in (*context["by_class"], context["in_all"]))
                return download(write_csv((kind.kept_by, *columns), rows), f"{subject} deferral.csv")
    sums = {"ledger": journal.ledger, "exported": journal.exported, "due": journal.due}
    return render(request, "journal/deferral.html", context | {name: _sum(x) for name, x in sums.items()})


def _roll_forward(journal: Journal, first: date, last: date) -> dict[str, Any]:
    ledger = journal.ledger
    classes = dict.fromkeys(each.service_class for each in ledger)
    by_class = (rolled(name, [x for x in ledger if x.service_class == name], first, last) for name in classes)
    months = [month for month in journal.months if first <= month <= last]
    by_month = [rolled(month, ledger, month, month) for month in months]
    balances = Series("Owed by customers", [each.figures[-1] for each in by_month])
    return {
        "by_class": [each for each in by_class if any(each.figures)],
        "by_month": by_month,
        "in_all": rolled("All classes", ledger, first, last),
        "lines": [each for each in ledger if each.cause == "opening" and first <= each.month <= last],
        "chart": line_chart("The deferral at each month's end", months, balances) if months else None,
    }


@require_POST
def export(request: Request, pk: int) -> HttpResponse:
    request.user.require(Role.ANALYST)
    subject, form = _with_deferral(pk), ExportForm(request.POST)

    def perform() -> None:
        if not form.is_valid():
            raise Refusal("Choose a month.")
        through = form.cleaned_data["through"]
        months = [month for month in journal_of(subject).months_due if through and month <= through]
        if through and not months:
            raise Refusal("Those months have been exported already.")
        entries.export(by=request.user, subject=subject, months=months)

    back = reverse("deferral", args=[pk], fragment="exports")
    return act(request, perform, back=back, done="Exported. Download each entry below, and post it.")


def exported(request: Request, pk: int) -> HttpResponseBase:
    return as_file(get_object_or_404(JournalExport, pk=pk))


def of_month(request: Request, subject: Subject, month: date) -> HttpResponseBase:
    """An analyst's first download exports the month, and every later one gives the same entry."""
    if known := subject.journal_exports.filter(month=month, is_catch_up=False).first():
        return as_file(known)
    if request.user.is_analyst and request.method != "HEAD":
        return as_file(*entries.export(by=request.user, subject=subject, months=[month]))
    rows = entries.entry_rows(journal_of(subject).entry_for(month), month, entries.accounts_of(subject))
    return download(write_csv(HEADER, rows), f"{subject} journal {iso_month(month)} not exported.csv")


def as_file(entry: JournalExport) -> HttpResponseBase:
    rows = entries.entry_rows(entries.movements_of(entry), entry.month, entry.accounts)
    name = f"{entry.subject} journal {iso_month(entry.month)}" + (
        f" catch-up {entry.pk}" if entry.is_catch_up else ""
    )
    return download(write_csv(HEADER, rows), f"{name}.csv")


def _sum(movements: Iterable[Movement]) -> Decimal:
    return total(each.amount for each in movements)
