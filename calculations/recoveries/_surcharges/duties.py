"""Each surcharge's next statement."""

from collections.abc import Iterator
from datetime import date

from django.urls import reverse

from calculations.recoveries._surcharges.findings import cap_prompt, earlier_runs
from calculations.recoveries._surcharges.models import Surcharge
from calculations.recoveries._surcharges.preparing import next_dates
from calculations.recoveries._surcharges.timing import last_on_file, on_file
from filings.formats import long_date
from filings.staff.models import Role
from filings.tariff.models import Document
from filings.workflow.models import commission_calendar
from filings.workflow.registry import Duty


def surcharge_duties(today: date) -> Iterator[Duty]:
    """The number of queries is fixed, but for totals and for caps that step."""
    if not (leads := list(Surcharge.objects.filter(printed_with=None).prefetch_related("terms"))):
        return
    drafts = Document.objects.drafts().filter(kind=Document.Kind.STATEMENT)
    drafted = set(drafts.values_list("schedule", "series"))
    latest, calendar = last_on_file(leads), commission_calendar()
    for lead in (each for each in leads if (each.schedule_id, each.type) not in drafted):
        if not (dates := next_dates(lead, latest.get(lead.pk), today)):
            continue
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
                key, title = (
                    f"surcharge.cap.{lead.pk}.{dates.effective}",
                    f"{lead}: add terms with the new cap",
                )
                yield Duty(key, title, link, Role.ANALYST, due, prompt, announce=True)
