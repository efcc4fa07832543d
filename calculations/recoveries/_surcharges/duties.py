"""Each surcharge's next statement, and what is amiss with the one on file."""

from collections.abc import Iterator
from datetime import date

from django.urls import reverse

from calculations.engine._surcharge.statement import compute
from calculations.engine.money import total
from calculations.recoveries._surcharges.findings import cap_prompt, earlier_runs
from calculations.recoveries._surcharges.gathering import outlasting
from calculations.recoveries._surcharges.models import Surcharge
from calculations.recoveries._surcharges.preparing import Preparer, next_dates
from calculations.recoveries._surcharges.timing import Dates, Filed, last_on_file, on_file
from filings.formats import dollars, long_date
from filings.notice.calendar import Calendar
from filings.refusal import Refusal
from filings.staff.models import Role
from filings.statements.in_effect import rates_in_effect
from filings.tariff.models import Document
from filings.workflow.models import commission_calendar
from filings.workflow.registry import Duty

_MATERIAL_PERCENT = 10  # forecasts and estimates are revised all the time, and the true-up is for that


def surcharge_duties(today: date) -> Iterator[Duty]:
    """The number of queries is fixed, but for totals, caps that step, ended charges and stale runs."""
    leads = list(Surcharge.objects.filter(printed_with=None).prefetch_related("terms", "components"))
    if not leads:
        return
    drafts = Document.objects.drafts().filter(kind=Document.Kind.STATEMENT)
    drafted = set(drafts.values_list("schedule", "series"))
    latest, calendar = last_on_file(leads), commission_calendar()
    for lead in (each for each in leads if (each.schedule_id, each.type) not in drafted):
        if last := latest.get(lead.pk):
            yield from _wrong(lead, last, today)
            yield from _still_billed(lead, today)
        if dates := next_dates(lead, last, today):
            yield from _next(lead, dates, calendar)


def _next(lead: Surcharge, dates: Dates, calendar: Calendar) -> Iterator[Duty]:
    terms, day = lead.terms_on(dates.effective), long_date(dates.effective)
    due = terms.notice.file_by(dates.effective, calendar)
    yield Duty(
        f"surcharge.{lead.pk}.{dates.effective}",
        f"{lead}: file the {lead.type} Statement",
        lead.get_absolute_url(),
        Role.ANALYST,
        due,
        f"The statements that it totals change on {day}." if lead.is_total else f"Effective {day}.",
    )
    if terms.cap_steps_after:
        earlier = list(earlier_runs(on_file(lead)[-terms.cap_steps_after :], lead, dates.effective))
        if prompt := cap_prompt(lead, dates.effective, earlier):
            link = reverse("add_surcharge_terms", args=[lead.pk])
            key, title = f"surcharge.cap.{lead.pk}.{dates.effective}", f"{lead}: add terms with the new cap"
            yield Duty(key, title, link, Role.ANALYST, due, prompt, announce=True)


def _wrong(lead: Surcharge, last: Filed, today: date) -> Iterator[Duty]:
    """While the rate is still billed, and a correction could help."""
    run, dates = last.run, last.dates
    if (
        not (run and dates and run.freshness.stale_because)
        or lead.is_total
        or dates.until < today.replace(day=1)
    ):
        return
    try:
        now = compute(Preparer(lead)(run.asked))
    except Refusal:
        return  # the charge's page says what it lacks
    filed, right = (
        total(x.amount for each in result.charges for x in each.groups) for result in (run.result, now)
    )
    if abs(right - filed) * 100 > abs(filed) * _MATERIAL_PERCENT:
        yield Duty(
            f"surcharge.wrong.{last.statement.pk}",
            f"{lead}: consider correcting {last.statement}",
            reverse("surcharge_dates", args=[lead.pk]),
            Role.ANALYST,
            detail=f"It recovers {dollars(filed)}, and today's inputs give {dollars(right)}. "
            "Otherwise the next true-up takes up the difference.",
            announce=True,
        )


def _still_billed(lead: Surcharge, today: date) -> Iterator[Duty]:
    """Where some of its charges go on, the next statement mends it."""
    if lead.statement_ends:
        found = rates_in_effect(schedule=lead.schedule, first=today, last=date.max, statement_type=lead.type)
        for each in list(outlasting(lead, found.rates))[-1:]:
            title = f"{lead}: cancel the {lead.type} Statement, or let the charge run on"
            key, link = f"surcharge.outlasts.{lead.pk}.{each.starts}", lead.get_absolute_url()
            yield Duty(key, title, link, Role.ANALYST, each.starts, each.message, announce=True)
