"""The list of filings."""

from collections.abc import Sequence

from django import forms
from django.db.models import Q
from django.http import HttpResponse
from django.shortcuts import render

from filings.inputs import DayField
from filings.pages import Request, paged
from filings.tariff._query import Query
from filings.tariff.choices import ScheduleField
from filings.workflow import rules
from filings.workflow.models import Filing, FilingQuerySet, Status, commission_calendar

UNFILED = "unfiled"


def _matching(query: Query) -> Q:
    """By the words of its title, its case, its submission id or a document that it holds."""
    corrected = Filing.objects.filter(submission__corrections__submission_id=query.text)
    return (
        query.in_title
        | (Q(order_case__contains=query.case) if query.case else Q())
        | Q(submission__submission_id=query.text)
        | Q(pk__in=corrected)
        | Q(pk__in=Filing.objects.filter(documents__in=query.cited()))
    )


class FilingFilter(forms.Form):
    q = forms.CharField(
        label="Search",
        required=False,
        widget=forms.SearchInput({"placeholder": "Title, leaf, case or submission"}),
    )
    schedule = ScheduleField(required=False, empty_label="Any")
    status = forms.ChoiceField(
        choices=[("", "Any"), (UNFILED, "Not yet filed"), *Status.choices], required=False
    )
    start = DayField(label="Effective from", required=False)
    end = DayField(label="Effective to", required=False)

    def matches(self) -> FilingQuerySet | Sequence[Filing]:
        if not self.is_valid():
            return []
        asked, filings = self.cleaned_data, Filing.objects.with_flags()
        lookups = {"schedule": "schedule", "start": "effective__gte", "end": "effective__lte"}
        filings = filings.filter(**{lookup: asked[name] for name, lookup in lookups.items() if asked[name]})
        query = Query.read(asked["q"])
        filings = filings.filter(query.in_schedule, _matching(query) if query.text else Q())
        status = asked["status"]
        if status == UNFILED or status in rules.UNFILED:
            filings = filings.unfiled()
        # Status is derived, so the database cannot filter on it.
        return filings if status in ("", UNFILED) else [each for each in filings if each.status == status]


def filings(request: Request) -> HttpResponse:
    form, calendar = FilingFilter(request.GET), commission_calendar()
    page = paged(request, form.matches())
    rows = [(filing, filing.file_by(calendar)) for filing in page]
    context = {"form": form, "page": page, "rows": rows, "filtered": form.has_changed()}
    return render(request, "workflow/filings.html", context)
