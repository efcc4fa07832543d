from datetime import date
from itertools import groupby
from typing import Any

from django import forms
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from calculations._together.services import DueCharge, charges_due, start_together
from calculations.engine.months import add_months, month_of
from filings.inputs import DayField
from filings.jobs.models import Job
from filings.notice.calendar import Calendar, today
from filings.pages import Request, act
from filings.refusal import Refusal
from filings.staff.models import Role, User
from filings.tariff.models import Schedule
from filings.workflow.models import commission_calendar

_MONTHS_OFFERED = 6


class DateForm(forms.Form):
    effective = DayField(label="Effective date")


def due_together(request: Request) -> HttpResponse:
    firsts = [add_months(month_of(today()), step + 1) for step in range(_MONTHS_OFFERED)]
    form = DateForm({"effective": request.GET.get("effective", firsts[0])})
    context: dict[str, Any] = {"form": form, "firsts": firsts}
    if form.is_valid():
        effective, calendar = form.cleaned_data["effective"], commission_calendar()
        by_schedule = groupby(charges_due(effective), key=lambda each: each.subject.schedule)
        context["effective"] = effective
        context["schedules"] = [
            (schedule, rows, any("run" in row for row in rows))
            for schedule, own in by_schedule
            for rows in [[_as_it_stands(each, request.user, calendar) for each in own]]
        ]
    return render(request, "runs/together.html", context, status=200 if form.is_valid() else 400)


def _as_it_stands(charge: DueCharge, user: User, calendar: Calendar) -> dict[str, Any]:
    """The calculation is tried and not stored, so that what it lacks shows before anything is started."""
    if charge.statement:
        return {"charge": charge, "filing": charge.statement.filings.with_flags().first()}
    try:
        run = charge.calculated(user).run
    except Refusal as refusal:
        return {"charge": charge, "problems": refusal.problems}
    if run.notice_days is None:
        return {"charge": charge, "problems": [f"{run.title} sets no rate yet."]}
    return {"charge": charge, "run": run, "file_by": run.file_by(calendar)}


@require_POST
def draft_together(request: Request, pk: int) -> HttpResponse:
    request.user.require(Role.ANALYST)
    schedule, form = get_object_or_404(Schedule, pk=pk), DateForm(request.POST)
    effective: date | None = form.cleaned_data["effective"] if form.is_valid() else None
    back = reverse("due_together") + (f"?effective={effective}" if effective else "")

    def start() -> Job:
        ticked = request.POST.getlist("subjects")
        if effective is None or not all(each.isdecimal() and len(each) < 10 for each in ticked):
            raise Refusal("Choose a date, and then the charges that are due on it.")
        subjects = set(map(int, ticked))
        return start_together(
            by=request.user, schedule=schedule, effective=effective, subjects=subjects, back_url=back
        )

    return act(request, start, back=back, follow=True)
